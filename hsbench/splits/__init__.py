"""Dividing labelled pixels into training and test sets, and the training set into tuning folds."""
