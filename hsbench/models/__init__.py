"""The models that score a selection."""
