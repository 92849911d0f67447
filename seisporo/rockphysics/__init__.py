"""Evaluate rock-physics equations on numpy arrays. Moduli are in GPa and densities in g/cm3."""
