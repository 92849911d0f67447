"""Small SEG-Y files with one oddity each, written by segyio."""

from pathlib import Path

import numpy as np
import segyio
import xarray as xr

import seisporo

INLINES, CROSSLINES = np.arange(100, 114, 2), np.arange(20, 29)
DEPTHS = 20.0 * np.arange(50)


def cube_velocity():
    """Water down to 60 m on the first inline, one sample deeper on each inline after it."""
    noise = np.random.default_rng(1).normal(0, 30, (INLINES.size, CROSSLINES.size, DEPTHS.size))
    water = 3 + np.arange(INLINES.size)[:, None, None] > np.arange(DEPTHS.size)
    return np.where(water, 1480, np.round(1800 + 2.5 * DEPTHS + noise)).astype(np.float32)


def map_position(inline, crossline):
    return 430000.25 + 25 * crossline - 5 * inline, 6477000.5 + 5 * crossline + 25 * inline


def write_segy(path, traces, headers, *, interval=20000, format=5, endian="big", binary=None):
    spec = segyio.spec()
    spec.format, spec.endian = format, endian
    spec.samples, spec.tracecount = np.arange(len(traces[0])), len(traces)
    with segyio.create(path, spec) as file:
        file.bin.update({3217: interval, **(binary or {})})
        for number, (trace, header) in enumerate(zip(traces, headers, strict=True)):
            file.header[number] = {115: len(trace), 117: interval, **header}
            file.trace[number] = np.array(trace, file.dtype)
    return Path(path)


def write_cube(path, values, *, cells=None, line_bytes=(189, 193), header=None, **layout):
    cells = list(np.ndindex(values.shape[:2])) if cells is None else cells
    headers = []
    for row, column in cells:
        inline, crossline = 100 + 2 * int(row), 20 + int(column)
        x, y = map_position(inline, crossline)
        numbers = dict(zip(line_bytes, (inline, crossline), strict=True))
        headers.append({71: -100, 181: round(100 * x), 185: round(100 * y), **numbers})
        headers[-1].update(header or {})
    return write_segy(path, [values[tuple(cell)] for cell in cells], headers, **layout)


def write_line(path, values, cdps=None, header=None, **layout):
    cdps = range(500, 500 + len(values)) if cdps is None else cdps
    headers = [{5: n + 1, 21: cdp, 73: 1000 + 25 * n, 77: 9000} for n, cdp in enumerate(cdps)]
    return write_segy(path, values, [{**h, **(header or {})} for h in headers], **layout)


def labelled_cube(values, name="velocity"):
    labels = {"inline": INLINES, "crossline": CROSSLINES, "depth": DEPTHS}
    return xr.DataArray(values, labels, list(labels), name)


def save_zarr(array, path):
    array.to_zarr(path, consolidated=False)
    return Path(path)


def mapped(path, **options):
    seisporo.map_volume(path, "out.zarr", **{"domain": "depth", "overwrite": True, **options})
    return xr.open_zarr("out.zarr").load().drop_attrs(deep=False)


def store_bytes(path):
    files = (file for file in Path(path).rglob("*") if file.is_file())
    return {file.relative_to(path).as_posix(): file.read_bytes() for file in files}


def never_compute(*args, **kwargs):
    raise AssertionError("computed too early")


def has(result, flag):
    return ((result.flags & flag) != 0).values
