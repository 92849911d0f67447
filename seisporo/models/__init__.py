"""Define the forward models, their registry, and the compaction trend."""
