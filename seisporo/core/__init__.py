"""Define the grids, units, options, errors and flags that every other package shares."""
