"""Sizes, energies and reactions, from their formulas to arrays."""
