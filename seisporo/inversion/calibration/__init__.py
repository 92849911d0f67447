"""Define, read and print the file of a finished calibration."""
