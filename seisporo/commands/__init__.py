"""One module for each command, which opens files, calls the packages below, and summarises."""
