"""Write and read the zarr store of results: its layout, shards, locks and checksums."""
