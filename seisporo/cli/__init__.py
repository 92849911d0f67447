"""The command line: options, messages and progress."""
