"""File formats, one module each, and the grids that they describe."""
