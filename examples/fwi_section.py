"""A 2D FWI model, as raw floats, to a store of porosity with bounds.

The first part makes up the file that an inversion code would write.
"""

import tempfile
from pathlib import Path

import numpy as np
import xarray as xr

import seisporo

SHAPE, SPACING = (400, 240), 12.5


def write_model(path: Path) -> None:
    """Water over compacting shale, with a dome of faster sandstone."""
    x, z = np.meshgrid(*(SPACING * np.arange(size) for size in SHAPE), indexing="ij")
    top_of_sand = 1900 - 400 * np.exp(-(((x - 2500) / 900) ** 2))
    rock = 1750 + 0.55 * z + 450 * (np.abs(z - top_of_sand - 100) < 100)
    np.where(z < 150, 1485, rock).astype(np.float32).tofile(path)


with tempfile.TemporaryDirectory() as folder:
    model, clay, store = (Path(folder, name) for name in ("vp.bin", "clay.csv", "porosity.zarr"))
    write_model(model)
    clay.write_text("depth,clay\n150,0.45\n3000,0.35\n")

    # The same as: seisporo map vp.bin porosity.zarr --domain depth --shape 400,240 ...
    summary = seisporo.map_volume(
        model, store, domain="depth", shape=SHAPE, spacing=SPACING, clay=clay, delta=0.03
    )
    print(summary, end="\n\n")

    crest = xr.open_zarr(store).isel(trace=200).sel(depth=slice(0, None, 16))
    print(crest.reset_coords(drop=True).to_dataframe().to_string(float_format="%.3f"))
