"""A case solved for every combination of some values, with a summary and its figure."""
