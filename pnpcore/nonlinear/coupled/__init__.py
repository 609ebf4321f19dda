"""Newton's method on all unknowns at once."""
