"""``swap-search``: hsbench's own method."""
