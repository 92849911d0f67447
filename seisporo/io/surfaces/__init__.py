"""Horizons, with one module for each format."""
