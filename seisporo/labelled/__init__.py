"""The velocity functions of the Python API: DataArrays in and out, and lazy stays lazy."""
