"""Plan a mapping job, split it into tiles, and run them."""
