"""From a planned solve to its NetCDF file."""
