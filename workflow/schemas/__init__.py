"""The closed schema of the configuration."""
