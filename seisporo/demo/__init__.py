"""Build a synthetic survey with known porosity, for trying seisporo without data."""
