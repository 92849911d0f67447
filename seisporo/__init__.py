"""Porosity volumes with upper and lower bounds from seismic P-wave velocity."""
