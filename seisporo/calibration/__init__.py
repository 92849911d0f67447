"""Fit a model to wells, and score it on the wells that were left out."""
