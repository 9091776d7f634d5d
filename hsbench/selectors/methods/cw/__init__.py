"""``cw``: cluster-wise selection."""
