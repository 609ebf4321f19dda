"""Timed runs of pnpcore and its peers on the closed cell."""
