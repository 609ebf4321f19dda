"""This tree against the released commit, each in processes of its own."""
