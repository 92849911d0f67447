"""Grids, units, options, errors and flags: what every other package shares."""
