"""Forward models, velocity from porosity and clay, and their registry."""
