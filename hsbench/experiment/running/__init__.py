"""Computing cells: the tasks, and the workers that perform them."""
