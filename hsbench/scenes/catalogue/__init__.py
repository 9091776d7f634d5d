"""The standard scenes: what they are, and how their files get here."""
