"""``split-merge``: virtual bands, split and merged."""
