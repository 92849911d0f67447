"""Porosity from velocity on numpy blocks: inverse tables, zones and calibrations."""
