"""The run folder: its database, and the records read from it."""
