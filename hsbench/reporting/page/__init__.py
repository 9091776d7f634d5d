"""report.html and what goes into it."""
