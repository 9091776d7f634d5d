"""``TunedSVC``: its grid search and its two engines."""
