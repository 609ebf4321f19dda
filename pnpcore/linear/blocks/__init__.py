"""Solvers for Newton's matrix on all unknowns, which has a small block for each node of a graph."""
