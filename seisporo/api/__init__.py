"""The public functions that work on DataArrays. Lazy input gives a lazy result."""
