"""From the configuration to a list of solves."""
