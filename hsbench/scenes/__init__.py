"""Scenes: the catalogue, and reading and writing users' files."""
