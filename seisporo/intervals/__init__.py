"""From a store of porosity to maps and volumes between two horizons."""
