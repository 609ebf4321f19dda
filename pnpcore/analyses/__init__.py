"""Transient, steady and small-signal analyses of a discrete problem."""
