"""Iterations on the potential that solve one implicit step."""
