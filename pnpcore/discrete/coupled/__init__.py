"""The equations for all unknowns at once. Each piece of physics adds its terms in its own file."""
