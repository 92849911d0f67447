"""Map porosity as a capable user would without seisporo: segyio, dask, np.interp, to_zarr.

python script.py VELOCITY.sgy OUT.zarr CURVES.npz default|ours
"""

import sys
import warnings

import dask
import dask.array
import numpy as np
import segyio
import xarray as xr
from zarr.codecs import BloscCodec

INLINES_PER_TASK = 8
NAMES = ("porosity", "porosity_lower", "porosity_upper")

path, output, table, codec = sys.argv[1:]
curves = dict(np.load(table))
with segyio.open(path) as file:
    labels = {"inline": file.ilines, "crossline": file.xlines, "depth": file.samples}
inlines, crosslines, samples = (len(values) for values in labels.values())


@dask.delayed
def read(first, count):
    with segyio.open(path, ignore_geometry=True) as file:
        traces = file.trace.raw[first * crosslines : (first + count) * crosslines]
    return traces.reshape(count, crosslines, samples)


def look_up(velocity, name):
    porosity = np.interp(velocity, curves[name], curves["nodes"]).astype(np.float32)
    return np.round(porosity * 2**14) / 2**14 if codec == "ours" else porosity


blocks = []
for first in range(0, inlines, INLINES_PER_TASK):
    count = min(INLINES_PER_TASK, inlines - first)
    blocks.append(dask.array.from_delayed(read(first, count), (count, crosslines, samples), "f4"))
velocity = dask.array.concatenate(blocks)
result = xr.Dataset(
    {name: (list(labels), velocity.map_blocks(look_up, name, dtype="f4")) for name in NAMES}, labels
)
ours = {"compressors": BloscCodec(cname="lz4", shuffle="bitshuffle")}
warnings.simplefilter("ignore")
with dask.config.set(num_workers=2):
    result.to_zarr(output, encoding=dict.fromkeys(NAMES, ours) if codec == "ours" else None)
