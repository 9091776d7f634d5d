"""What a file says about its values: wavelengths, scales and the place on the map."""
