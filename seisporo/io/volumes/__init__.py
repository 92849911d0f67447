"""Read volumes and lines of traces, with one module for each format."""
