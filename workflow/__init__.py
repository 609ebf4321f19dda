"""The Python behind the rules: what to solve, solving it, and presenting the results."""
