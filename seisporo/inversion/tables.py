"""Tabulate a model once, and invert it into a lookup table."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.inversion.forward import Curve, check_curves, sample_curves
from seisporo.kernels.table import BOUNDED, BRANCHES, PLAIN, SPARE_VALUES, Limits, Table
from seisporo.models.base import MAX_STRESS
from seisporo.models.fit import TYPICAL_CLAY, Fit, Spread
from seisporo.models.mixtures import Mixture
from seisporo.models.registry import AnyModel, is_built_in


class _Nodes(NamedTuple):
    stress: int
    clay: int
    slowness: int
    porosity: int
    """Of the forward curves that are inverted."""


# By whether stress and clay vary. Slowness rather than velocity is evenly spaced: it puts the
# nodes at low velocity, where the surfaces are flattest and porosity changes fastest. Its count is
# odd, so that the rows of a table do not all fall into the same cache sets.
_NODES = {
    (False, False): _Nodes(1, 1, 8192, 32769),
    (False, True): _Nodes(1, 321, 4133, 2049),
    (True, False): _Nodes(1025, 1, 1061, 513),
    (True, True): _Nodes(121, 193, 901, 351),
}
# With three channels the finest table would take 250 MB, for digits that no calibration has.
_CALIBRATED_NODES = _Nodes(41, 65, 901, 201)
# Room at both ends of the slowness axis, so that the end nodes lie off every surface.
_MARGIN = 0.01
_NORMAL_Q90 = 1.2816


class Calibrated(NamedTuple):
    """What a calibration adds to the table of its fit's model."""

    fit: Fit
    spread: Spread
    velocity_range: tuple[float, float]
    velocity_error: float
    """One standard deviation, as a share of the velocity."""


class Inverse(NamedTuple):
    channels: dict[str, int]
    """The channel that each variable ends up in."""
    table: Table


def inverse_table(
    model: AnyModel,
    clay: float | None,
    stress: float | None,
    calibrated: Calibrated | None,
    impedance: bool = False,
) -> Inverse:
    """The table for one exact `clay` and `stress`, or for any value of those that are None.

    With `impedance`, that takes the place of velocity throughout.
    """
    # A user's model may hold state that its hash does not see.
    return (_cached if is_built_in(model) else _build)(model, clay, stress, calibrated, impedance)


def node_count(clay: float | None, stress: float | None, calibrated: Calibrated | None) -> int:
    """Of the table that `inverse_table` would build."""
    nodes = _nodes(clay, stress, calibrated)
    return nodes.stress * nodes.clay * nodes.slowness


def _nodes(clay: float | None, stress: float | None, calibrated: Calibrated | None) -> _Nodes:
    both_vary = stress is clay is None
    return _CALIBRATED_NODES if calibrated and both_vary else _NODES[stress is None, clay is None]


def _build(
    model: AnyModel,
    clay: float | None,
    stress: float | None,
    calibrated: Calibrated | None,
    impedance: bool = False,
) -> Inverse:
    nodes = _nodes(clay, stress, calibrated)
    clays = measured = np.linspace(0, 1, nodes.clay) if clay is None else np.array([clay])
    if calibrated and clay is None:
        clays = calibrated.fit.effective_clay(measured)
    stresses = MAX_STRESS * np.linspace(0, 1, nodes.stress) ** 4 if stress is None else [stress]
    levels, sheets = np.minimum(stresses, MAX_STRESS), []
    if not is_built_in(model):  # it may be nonsense outside the range that it declares
        levels = np.clip(levels, *(model.stress_range or (0, 0)))
        clays = np.minimum(clays, model.max_clay)
    # A sheet has a row for each clay value, or if there is only one, for each stress.
    for rows in [levels] if clay is not None else levels[:, np.newaxis]:
        sheets.append(sample_curves(model, clays, rows, nodes.porosity))
        # A calibration may reach porosities past the minimum of velocity, which then is held.
        if not calibrated:
            check_curves(model, sheets[-1], *np.broadcast_arrays(clays, rows))
        if impedance:
            sheets[-1] = sample_curves(model, clays, rows, nodes.porosity, impedance)
    velocities = [curve.velocity for sheet in sheets for curve in sheet.values()]
    slowness = np.linspace(
        (1 - _MARGIN) / max(velocity.max() for velocity in velocities),
        (1 + _MARGIN) / min(velocity.min() for velocity in velocities),
        nodes.slowness,
    )
    names = (*sheets[0], *(("porosity_q10", "porosity_q90") if calibrated else ()))
    shape = nodes.stress, nodes.clay, nodes.slowness, len(names)
    flat = np.zeros(math.prod(shape) + SPARE_VALUES, np.float32)
    values = flat[:-SPARE_VALUES].reshape(len(sheets), -1, *shape[2:])
    for number, sheet in enumerate(sheets):
        channels = {name: invert_curve(curve, slowness) for name, curve in sheet.items()}
        if calibrated:
            given = measured[:, np.newaxis] if clay is None else np.asarray(TYPICAL_CLAY)
            channels |= _calibrated_channels(calibrated, channels, slowness, given)
        for channel, name in enumerate(names):
            values[number, ..., channel] = channels[name]
    layout = (
        BRANCHES if isinstance(model, Mixture) else BOUNDED if "porosity_lower" in names else PLAIN
    )
    axes = np.array([slowness[0], 1 / (slowness[1] - slowness[0]), MAX_STRESS], np.float32)
    limits = _limits(model, calibrated, clay is None)
    return Inverse(
        _channels(names),
        Table(flat, shape, 1, layout, bool(calibrated), axes[0], axes[1], axes[2], limits),
    )


_cached = lru_cache(maxsize=8)(_build)


def _channels(names: tuple[str, ...]) -> dict[str, int]:
    """Porosity is always the first, also where that is a branch's."""
    return {"porosity": 0} | {name: n for n, name in enumerate(names) if not name.startswith("_")}


def _calibrated_channels(
    calibrated: Calibrated, channels: dict[str, Float64], slowness: Float64, clay: Float64
) -> dict[str, Float64]:
    """The estimate, and how far each quantile lies from it."""
    fit, changed = calibrated.fit, {}
    if isinstance(fit.model, Mixture):
        estimate = channels[f"porosity_{fit.model.branch}"]
    else:
        estimate = np.maximum.accumulate(fit.estimate(channels, slowness, clay), axis=1)
        changed["porosity"] = estimate
    held = np.clip(estimate, *fit.model.porosity_range)
    distances = calibrated.spread.at(slowness)
    return changed | quantile_channels(held, slowness, distances, calibrated.velocity_error)


def quantile_channels(
    porosity: Float64, slowness: Float64, distances: Sequence[Float64], velocity_error: float
) -> dict[str, Float64]:
    """How far q10 and q90 lie from `porosity` (row, slowness), once velocity is uncertain too."""
    channels = {}
    for name, side, distance in zip(("q10", "q90"), (-1, 1), distances, strict=True):
        # The error of the velocity is independent of the rock's, so the two add in squares.
        shifted = slowness / (1 - side * _NORMAL_Q90 * velocity_error)
        moved = np.array([np.interp(shifted, slowness, row) for row in porosity]) - porosity
        channels[f"porosity_{name}"] = side * np.hypot(distance, moved)
    return channels


def _limits(model: AnyModel, calibrated: Calibrated | None, clay_varies: bool) -> Limits:
    low, high = model.stress_range or (0, MAX_STRESS)
    # Under a calibration, measured clay is not the clay that the model sees.
    clay = (np.inf, np.inf) if calibrated and clay_varies else (model.shale_line, model.max_clay)
    velocity = calibrated.velocity_range if calibrated else (0, np.inf)
    limits = *model.porosity_range, *clay, low, min(high, MAX_STRESS), *velocity
    return Limits(*np.array(limits, np.float32))


def invert_curve(curve: Curve, slowness: Float64) -> Float64:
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
