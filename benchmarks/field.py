"""Locate the public field data."""

import csv
import os
import sys
from pathlib import Path

import numpy as np
import xarray as xr

import seisporo


def field_data() -> Path:
    if not (folder := os.environ.get("SEISPORO_DATA")):
        sys.exit("Set SEISPORO_DATA to the folder of field data.")
    return Path(folder)


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def north_sea_wells() -> dict[str, xr.Dataset]:
    with (field_data() / "wells.csv").open() as file:
        return {
            row["name"]: seisporo.read_well(
                field_data() / row["file"], kb=row["kb_m"], water_depth=row["water_depth_m"]
            )
            for row in csv.DictReader(file)
        }
