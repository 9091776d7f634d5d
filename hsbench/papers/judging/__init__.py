"""Our scores against the printed numbers, and against our own earlier ones."""
