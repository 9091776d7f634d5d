"""Partial least squares: one fast fit, its cross-validation, and the regressor made of them."""
