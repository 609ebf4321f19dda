"""From the solver's steps to a result in SI units, in memory or as NetCDF."""

FORMAT = 1  # of results; it rises only if an older reader would misread a newer file
