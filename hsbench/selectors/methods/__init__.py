"""A module for each method or family, named as users know it; a package where it has helpers."""
