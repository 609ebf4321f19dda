"""A script for each rule."""
