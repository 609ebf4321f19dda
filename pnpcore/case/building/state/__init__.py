"""A state on another grid: an earlier result, remapped, and kept neutral."""
