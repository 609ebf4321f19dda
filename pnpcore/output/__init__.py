"""From the solver's steps to a result in SI units, in memory or as NetCDF."""
