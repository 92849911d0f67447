"""Run the commands. Each module opens files, calls the lower packages, and summarises."""
