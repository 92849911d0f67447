"""The package version, which the build and every store read."""

__version__ = "0.3.0"
