"""One module per file format; ``detection`` tells them apart."""
