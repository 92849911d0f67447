"""Draw figures, including those of the HTML report."""
