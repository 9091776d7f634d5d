"""Optical filters and camera channels: their response curves, their files, and what they would measure."""
