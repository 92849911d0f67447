"""Write the synthetic survey as a user would receive it, and score a result against its truth."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from seisporo.demo.geology import build_basin
from seisporo.errors import InputError, Notes
from seisporo.io.formats import open_source
from seisporo.io.segy.writing import write_segy
from seisporo.io.source import ReadOptions

_MARKER = "README.txt"
_MARKER_TEXT = "Synthetic data written by `seisporo demo`, which replaces it when run again.\n"


@dataclass(frozen=True)
class DemoFiles:
    velocity: Path
    clay: Path
    truth: Path
    result: Path


def write_survey(folder: Path) -> DemoFiles:
    names = "velocity.sgy", "clay.sgy", "true-porosity.sgy", "porosity.zarr"
    _claim(folder, names)
    files = DemoFiles(*(folder / name for name in names))
    basin = build_basin()
    for path, values, title in (
        (files.velocity, basin.velocity, "P-wave interval velocity, m/s"),
        (files.clay, basin.clay, "clay, fraction of the rock"),
        (files.truth, basin.porosity, "porosity, fraction"),
    ):
        whole = tuple(slice(0, size) for size in basin.survey.shape)
        write_segy(
            path, basin.survey, basin.axis, [(whole, values)], [f"Synthetic {title}"], Notes()
        )
    return files


def score(files: DemoFiles) -> tuple[float, float]:
    """RMS error of the estimate, and the share of the truth inside the bounds."""
    source = open_source(files.truth, ReadOptions(), Notes())
    truth = source.read(tuple(slice(0, size) for size in source.survey.shape))
    result = xr.open_zarr(files.result, chunks=None)
    rock = (truth >= 0) & result["porosity"].notnull().to_numpy()
    estimate, lower, upper = (
        result[f"porosity{suffix}"].to_numpy()[rock] for suffix in ("", "_lower", "_upper")
    )
    error = np.sqrt(np.mean((estimate - truth[rock]) ** 2))
    return float(error), float(np.mean((lower <= truth[rock]) & (truth[rock] <= upper)))


def _claim(folder: Path, names: tuple[str, ...]) -> None:
    """Never write over a user's own velocity.sgy."""
    marker = folder / _MARKER
    if marker.is_file() and marker.read_bytes() == _MARKER_TEXT.encode():
        return
    for path in (folder / name for name in (*names, _MARKER)):
        if path.exists():
            raise InputError(
                f"{path} exists, and the demo did not write it.", "Give the demo a new folder."
            )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        marker.write_bytes(_MARKER_TEXT.encode())
    except OSError as error:
        raise InputError(
            f"The demo cannot write in {folder}: {error.strerror}.", "Give it another folder."
        ) from error
