"""Read and write horizons, maps and polygons, with one module for each format."""
