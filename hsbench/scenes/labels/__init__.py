"""Classes and groups, from whatever people keep them in."""
