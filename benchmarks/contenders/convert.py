"""Convert SEG-Y to zarr with segysak, and compute nothing.

python convert.py VELOCITY.sgy OUT.zarr
"""

import sys
import warnings

import dask
import xarray as xr
from segysak.progress import Progress

Progress.set_defaults(disable=True)
warnings.simplefilter("ignore")
lines = {"iline": 189, "xline": 193}
cube = xr.open_dataset(sys.argv[1], engine="sgy_engine", dim_byte_fields=lines, chunks={"iline": 8})
for variable in (cube, *cube.variables.values()):
    variable.attrs = {}
with dask.config.set(num_workers=2):
    cube.to_zarr(sys.argv[2])
