"""The zarr store of results: its layout, its shards, and its life from claim to finish."""
