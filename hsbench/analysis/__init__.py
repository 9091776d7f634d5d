"""Numbers drawn from stored cells: scores by setting, tests, ranks and stability. Nothing here draws."""
