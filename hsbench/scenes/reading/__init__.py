"""Finding the cube in a file, whatever its format."""
