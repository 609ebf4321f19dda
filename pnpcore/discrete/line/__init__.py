"""The inert equations on one row of cells, in the few array operations that a small grid repays."""
