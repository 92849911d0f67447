"""Decide which samples of each trace are water."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisporo.arrays import Array, Float64, Window
from seisporo.errors import InputError, Notes
from seisporo.io.formats import require_readable
from seisporo.io.grid import Survey
from seisporo.io.text.horizon import read_horizon
from seisporo.kernels.traces import count_water_samples
from seisporo.velocity.values import SLOWEST_WATER

FASTEST_WATER = 1550.0
"""In m/s. Warm, salty or deep sea water reaches about this."""
_DEEPEST_SEA = 11_000.0


@dataclass(frozen=True, eq=False)
class Seabed:
    description: str
    depth: Float64 | None
    """In m for each trace of the survey, or None to find it from the velocity."""

    def within(self, window: Window) -> Float64 | None:
        return None if self.depth is None else self.depth[window]


def water_samples(velocity: Array, depth: Float64, seabed: Float64 | None) -> Array:
    """How many samples at the top of each trace are water. Traces run along the last axis."""
    if seabed is None:
        traces = np.require(velocity, np.float32, ["C", "W"]).reshape(-1, depth.size)
        counts = count_water_samples(traces, SLOWEST_WATER, FASTEST_WATER)
        return counts.reshape(velocity.shape[:-1])
    return np.asarray(np.searchsorted(depth, np.nan_to_num(seabed, nan=-np.inf)))


def open_seabed(seabed: float | str, survey: Survey, notes: Notes) -> Seabed:
    """From "auto", "none", a depth in m, or the name of a horizon file."""
    if seabed == "auto":
        return Seabed(
            f"the top of each trace, down to the first sample above {FASTEST_WATER:g} m/s", None
        )
    if seabed == "none":
        return Seabed("none", np.broadcast_to(-np.inf, survey.shape))
    if isinstance(seabed, str):
        require_readable(Path(seabed), "Give --seabed auto, none, a depth in m, or a horizon file.")
        depth = read_horizon(Path(seabed), survey, notes)
        _require_possible(float(np.nanmax(depth)), f"The seabed in {seabed} reaches")
        return Seabed(f"above the horizon {Path(seabed).name}", depth)
    _require_possible(seabed, "The seabed is given as")
    return Seabed(f"above {seabed:g} m", np.broadcast_to(float(seabed), survey.shape))


def _require_possible(depth: float, subject: str) -> None:
    if not 0 <= depth <= _DEEPEST_SEA:
        raise InputError(
            f"{subject} {depth:g} m, where no seabed lies.",
            "Give --seabed in metres below sea level, positive down, or --seabed none on land.",
        )
