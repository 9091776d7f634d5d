"""``filter-search``: filters chosen by centre and width."""
