"""Forward models, their registry, and the compaction trend."""
