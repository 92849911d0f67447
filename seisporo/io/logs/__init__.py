"""Well logs in LAS files and typed tables."""
