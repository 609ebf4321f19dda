"""A cyclic voltammogram, by each contender at its cheapest setting that gets the peaks right."""
