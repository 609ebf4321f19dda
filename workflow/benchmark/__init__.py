"""Timed runs of pnpcore, of its peers and of its last release."""
