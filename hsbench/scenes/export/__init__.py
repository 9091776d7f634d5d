"""Writing reduced cubes and label maps."""
