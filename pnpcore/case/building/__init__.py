"""The third stage, from a description to the discrete problem: grid, sampling and assembly."""
