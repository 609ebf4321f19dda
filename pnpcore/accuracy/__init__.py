"""Estimating a solve's error from coarser ones, and choosing the grid and steps of the next."""
