"""The tables and figures of a paper's page."""
