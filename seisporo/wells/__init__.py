"""Read well logs, find their path and petrophysics, and apply a model to them."""
