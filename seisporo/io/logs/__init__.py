"""What is measured in a well: logs, surveys, checkshots and core."""
