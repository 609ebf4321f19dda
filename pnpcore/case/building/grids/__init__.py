"""Choosing a grid that resolves the double layers, and judging a given one."""
