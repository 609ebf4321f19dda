"""The second stage, from values to a checked description: the keys, and which go together."""
