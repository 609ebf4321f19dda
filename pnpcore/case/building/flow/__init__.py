"""From a velocity to the flows through a grid's faces, with the checks that it must pass."""
