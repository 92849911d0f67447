"""Turn a store of porosity into maps and volumes between two horizons."""
