"""``--preprocess``: steps that are applied to each spectrum by itself, so that nothing is fitted."""
