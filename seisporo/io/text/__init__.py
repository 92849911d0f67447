"""Files that people type or export from spreadsheets."""
