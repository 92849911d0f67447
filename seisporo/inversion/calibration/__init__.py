"""A finished calibration: its file, and what it changes in a lookup."""
