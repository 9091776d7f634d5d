"""What the papers claim and print."""
