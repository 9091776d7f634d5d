"""Computing cells: the jobs, and the workers that perform them."""
