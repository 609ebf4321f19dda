"""The ordinary time step in 1D, whose cost is mostly that of calling NumPy."""
