"""Solvers for the M-matrices of the scheme."""
