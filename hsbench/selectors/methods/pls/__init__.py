"""The methods of chemometrics, which judge bands by partial least squares."""
