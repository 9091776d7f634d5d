"""Bands for use rather than for comparison: how many, and which."""
