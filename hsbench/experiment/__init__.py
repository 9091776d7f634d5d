"""From a config to stored cells: planning, running and the store."""
