"""The file of a finished calibration."""
