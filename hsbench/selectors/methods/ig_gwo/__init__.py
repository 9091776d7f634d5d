"""``ig-gwo`` and ``gwo``: grey wolf searches."""
