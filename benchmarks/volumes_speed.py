"""Measure the time and the memory of a volume's range on a million traces."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import chdir

import numpy as np
import pandas as pd
import xarray as xr

import seisporo

_SIDE, _CELL, _WELLS = 1000, 12.5, 10
_RUN = """
import json, sys, warnings, seisporo
warnings.simplefilter("ignore")
seisporo.interval_maps("big.zarr", "big.nc", overwrite=True, **json.loads(sys.argv[1]))
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def million_traces() -> None:
    """Run `interval` in a fresh process, without and with all that makes a range costly."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        _write_survey()
        plain = {"top": 1900, "base": 2020}
        errors = {"depth_error": 10, "thickness_error": 8, "contact_error": 5}
        jobs = {
            "500 realisations": plain,
            "with a cut-off, a contact and their errors": plain
            | errors
            | {"cutoff": 0.2, "contact": 2000},
        }
        jobs[f"and with {_WELLS} wells"] = list(jobs.values())[-1] | {"wells": "wells.csv"}
        print("\nA MILLION TRACES")
        for label, options in jobs.items():
            started, command = (
                time.perf_counter(),
                [sys.executable, "-c", _RUN, json.dumps(options)],
            )
            peak = int(subprocess.run(command, check=True, capture_output=True).stdout) / 1024
            print(f"{label:<46}{time.perf_counter() - started:6.1f} s{peak:6.0f} MB")


def _write_survey() -> None:
    random, depth = np.random.default_rng(0), np.arange(1700.0, 2300, 15)
    x, y = np.meshgrid(*[_CELL * np.arange(_SIDE)] * 2, indexing="ij")
    pattern = (150 * np.sin(x / 900) * np.cos(y / 1300)).astype(np.float32)
    values = pattern[..., np.newaxis] + (3100 + 100 * np.sin(depth / 40)).astype(np.float32)
    dims = "inline", "crossline"
    labels = {dim: 1 + np.arange(_SIDE) for dim in dims} | {
        "depth": ("depth", depth, {"units": "m"})
    }
    labels |= {"cdp_x": (dims, 450_000 + x), "cdp_y": (dims, 6_500_000 + y)}
    xr.DataArray(values, labels, (*dims, "depth"), "velocity", {"units": "m/s"}).to_netcdf("v.nc")
    zones = [{"name": "reservoir", "top": 1900, "base": 2020, "rock": "sand"}]
    seisporo.map_volume("v.nc", "big.zarr", seabed=100, zones=zones, sync=False)
    rows, md = [], np.arange(1700, 2300, 0.5)
    for number in range(_WELLS):
        density = 2.25 + random.normal(0, 0.03) + random.normal(0, 0.06, md.size)
        pd.DataFrame({"md_m": md, "rhob": density}).to_csv(f"{number}.csv", index=False)
        east, north = random.uniform(500, _SIDE * _CELL - 500, 2)
        rows.append((f"W-{number}", f"{number}.csv", 0, 450_000 + east, 6_500_000 + north))
    pd.DataFrame(rows, columns=["name", "file", "kb_m", "x", "y"]).to_csv("wells.csv", index=False)
