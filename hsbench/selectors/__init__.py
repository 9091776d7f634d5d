"""Band selectors: one module per method or family."""
