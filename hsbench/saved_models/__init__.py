"""A trained model as plain arrays: what it holds, its file, and how it meets new data."""
