"""Tabulate a model's velocity surfaces once, and invert them into a lookup table."""

from functools import lru_cache

import numpy as np

from seisporo.arrays import Float64
from seisporo.errors import InputError
from seisporo.kernels.lookup import Table
from seisporo.models.base import Model

SURFACES = ("estimate", "lower", "upper")

# Slowness rather than velocity is evenly spaced: it puts the nodes at low velocity, where the
# surfaces are flattest and porosity changes fastest.
_SLOWNESS_NODES = {"constant clay": 8192, "varying clay": 4096}
_CLAY_NODES = 321
_POROSITY_NODES = {"constant clay": 32769, "varying clay": 2049}
# Room at both ends of the slowness axis, so that the end nodes lie off every surface.
_MARGIN = 0.01
# A surface may jump at its first porosity (a suspension does). Start on the continuous part.
_FIRST_POROSITY_OFFSET = 1e-9
_ROUNDING_M_PER_S = 1e-6


@lru_cache(maxsize=16)
def inverse_table(model: Model, clay: float | None) -> Table:
    """The table for one exact `clay` fraction, or for any clay if that is None."""
    kind = "varying clay" if clay is None else "constant clay"
    clays = np.linspace(0, 1, _CLAY_NODES) if clay is None else np.array([clay])
    low, high = model.porosity_range
    porosity = np.linspace(low + _FIRST_POROSITY_OFFSET, high, _POROSITY_NODES[kind])
    by_name = model.surfaces(porosity, clays[:, np.newaxis])
    surfaces = [by_name[name] for name in SURFACES if name in by_name]
    for surface in surfaces:
        _require_falling(model, surface, porosity, clays)

    slowness = np.linspace(
        (1 - _MARGIN) / max(surface.max() for surface in surfaces),
        (1 + _MARGIN) / min(surface.min() for surface in surfaces),
        _SLOWNESS_NODES[kind],
    )
    values = np.empty((len(surfaces), clays.size, slowness.size), np.float32)
    for rows, surface in zip(values, surfaces, strict=True):
        for row, velocity in zip(rows, surface, strict=True):
            row[:] = _invert(1 / velocity, porosity, slowness)
    scalars = slowness[0], 1 / (slowness[1] - slowness[0]), low, high, model.shale_line
    return Table(values, *np.array(scalars, np.float32))


def _invert(curve: Float64, porosity: Float64, slowness: Float64) -> Float64:
    """Porosity at each `slowness` on one curve, continued along its end slopes.

    Holding porosity to its range before the kernel interpolates would cut the corners.
    """
    curve = np.maximum.accumulate(curve)
    step = porosity[1] - porosity[0]
    # A flat end has no finite slope. It becomes a jump within one cell of the table.
    steepest = (porosity[-1] - porosity[0]) / (slowness[1] - slowness[0]) / 16
    first, last = step / np.maximum(np.diff(curve)[[0, -1]], step / steepest)
    return np.asarray(
        np.interp(slowness, curve, porosity)
        + first * np.minimum(slowness - curve[0], 0)
        + last * np.maximum(slowness - curve[-1], 0)
    )


def _require_falling(model: Model, surface: Float64, porosity: Float64, clays: Float64) -> None:
    rising = np.diff(surface) > _ROUNDING_M_PER_S
    if rising.any():
        row, column = np.argwhere(rising)[0]
        raise InputError(
            f"With these parameters, velocity in the model {model.name} rises with porosity from "
            f"{porosity[column]:.2f} on (at clay {clays[row]:.2f}), so one velocity would have "
            "two porosities.",
            "Lower max_porosity, or move the parameters back toward their defaults.",
        )
