"""Read the text files that people type or export from spreadsheets."""
