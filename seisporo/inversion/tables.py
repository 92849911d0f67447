"""Tabulate a model once, and invert it into a lookup table."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from seisporo.arrays import Float64
from seisporo.inversion.curves import Curve, sample_curves
from seisporo.kernels.table import BRANCHES, SURFACES, Limits, Table
from seisporo.models.base import MAX_STRESS
from seisporo.models.mixtures import Mixture
from seisporo.models.registry import AnyModel, is_built_in


class _Nodes(NamedTuple):
    stress: int
    clay: int
    slowness: int
    porosity: int
    """Of the forward curves that are inverted."""


# By whether stress and clay vary. Slowness rather than velocity is evenly spaced: it puts the
# nodes at low velocity, where the surfaces are flattest and porosity changes fastest.
_NODES = {
    (False, False): _Nodes(1, 1, 8192, 32769),
    (False, True): _Nodes(1, 321, 4096, 2049),
    (True, False): _Nodes(1025, 1, 1024, 513),
    (True, True): _Nodes(121, 193, 896, 351),
}
# Room at both ends of the slowness axis, so that the end nodes lie off every surface.
_MARGIN = 0.01


class Inverse(NamedTuple):
    names: tuple[str, ...]
    """Of the variable that each channel ends up as. A channel that none needs comes last."""
    table: Table


def inverse_table(model: AnyModel, clay: float | None, stress: float | None) -> Inverse:
    """The table for one exact `clay` and `stress`, or for any value of those that are None."""
    # A user's model may hold state that its hash does not see.
    return (_cached if is_built_in(model) else _build)(model, clay, stress)


def _build(model: AnyModel, clay: float | None, stress: float | None) -> Inverse:
    nodes = _NODES[stress is None, clay is None]
    clays = np.linspace(0, 1, nodes.clay) if clay is None else np.array([clay])
    stresses = MAX_STRESS * np.linspace(0, 1, nodes.stress) ** 4 if stress is None else [stress]
    sheets = [sample_curves(model, clays, min(s, MAX_STRESS), nodes.porosity) for s in stresses]
    velocities = [curve.velocity for sheet in sheets for curve in sheet.values()]
    slowness = np.linspace(
        (1 - _MARGIN) / max(velocity.max() for velocity in velocities),
        (1 + _MARGIN) / min(velocity.min() for velocity in velocities),
        nodes.slowness,
    )
    values = np.empty((len(sheets[0]), nodes.stress, nodes.clay, nodes.slowness), np.float32)
    for level, sheet in enumerate(sheets):
        for channel, curve in enumerate(sheet.values()):
            values[channel, level] = _invert(curve, slowness)
    layout = BRANCHES if isinstance(model, Mixture) else SURFACES
    axes = np.array([slowness[0], 1 / (slowness[1] - slowness[0]), MAX_STRESS], np.float32)
    table = Table(values, layout, axes[0], axes[1], axes[2], _limits(model))
    return Inverse(tuple(filter(None, sheets[0])), table)


_cached = lru_cache(maxsize=16)(_build)


def _limits(model: AnyModel) -> Limits:
    porosity = (0, 1) if isinstance(model, Mixture) else model.porosity_range
    low, high = model.stress_range or (0, MAX_STRESS)
    limits = *porosity, model.shale_line, model.max_clay, low, min(high, MAX_STRESS)
    return Limits(*np.array(limits, np.float32))


def _invert(curve: Curve, slowness: Float64) -> Float64:
    """Each row's value at each `slowness`, continued along its end slopes.

    Holding porosity to its range before the kernel interpolates would cut the corners.
    """
    rows = np.maximum.accumulate(1 / curve.velocity, axis=1)
    inside = np.array([np.interp(slowness, *row) for row in zip(rows, curve.values, strict=True)])
    # A flat end has no finite slope. It becomes a jump within one cell of the table.
    least_run = 16 * (slowness[1] - slowness[0]) / (rows.shape[1] - 1)
    runs = np.maximum(rows[:, [1, -1]] - rows[:, [0, -2]], least_run)
    slopes = (curve.values[:, [1, -1]] - curve.values[:, [0, -2]]) / runs
    inside += slopes[:, :1] * np.minimum(slowness - rows[:, :1], 0)
    inside += slopes[:, 1:] * np.maximum(slowness - rows[:, -1:], 0)
    return inside
