"""One image or many as a data set: pairing their files, gathering their pixels, and laying them out."""
