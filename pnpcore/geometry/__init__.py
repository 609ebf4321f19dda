"""Grids, faces and surfaces, as arrays without units."""
