"""The finite-volume equations, on dimensionless arrays."""
