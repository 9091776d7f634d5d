"""What methods share: the scene's pixels, and their moments, information and distances."""
