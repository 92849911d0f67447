"""Well logs: their path, their petrophysics, and what a model makes of them."""
