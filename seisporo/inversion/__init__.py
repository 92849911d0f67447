"""Turn velocity into porosity on numpy blocks, with inverse tables, zones and calibrations."""
