"""Expanding a config into cells, which finds all bad input."""
