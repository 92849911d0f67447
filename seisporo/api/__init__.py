"""The functions on DataArrays. Lazy input gives a lazy result."""
