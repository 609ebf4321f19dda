"""Formulas: parsed as data, checked for dimension, evaluated on arrays."""
