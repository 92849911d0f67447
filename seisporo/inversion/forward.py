"""Sample a model along curves of falling velocity, check them, and invert them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError
from seisporo.models.base import Model
from seisporo.models.mixtures import BRANCHES, Mixture
from seisporo.models.registry import AnyModel

SURFACE_NAMES = {
    "velocity": "porosity",
    "velocity_lower": "porosity_lower",
    "velocity_upper": "porosity_upper",
}

# A surface may jump at its first porosity (a suspension does). Start on the continuous part.
_FIRST_POROSITY_OFFSET = 1e-9
_ROUNDING_M_PER_S = 1e-6
_POSSIBLE_M_PER_S = (100, 20_000)


class ChannelCurve(NamedTuple):
    """The sampled curve behind one channel of a table. Both arrays have the shape (row, node)."""

    velocity: Float64
    values: Float64


def sample_curves(
    model: AnyModel, clays: Float64, stress: Float64, nodes: int, impedance: bool = False
) -> dict[str, ChannelCurve]:
    """Return the model's curves by variable name, in the order of a table's channels.

    A name that starts with _ is not a variable of the result. `clays` and `stress` each have one
    value, or one for each row. With `impedance`, each curve's velocity is multiplied by the model's
    density.
    """
    if isinstance(model, Mixture):
        return _branches(model, stress[:, np.newaxis], nodes, impedance)
    low, high = model.porosity_range
    if not 0 <= low < high < 1:
        raise InputError(
            f"The model {model.name} has a porosity range of {low:g} to {high:g}.",
            "Give two rising fractions, from 0 to below 1.",
        )
    porosity = np.linspace(low + _FIRST_POROSITY_OFFSET, high, nodes)
    surfaces = evaluate(model, porosity, clays[:, np.newaxis], stress[:, np.newaxis])
    weight = _density(model, surfaces) if impedance else 1.0
    return {
        name: ChannelCurve(weight * surfaces[key], np.broadcast_to(porosity, surfaces[key].shape))
        for key, name in SURFACE_NAMES.items()
        if key in surfaces
    }


def has_density(model: AnyModel) -> bool:
    if isinstance(model, Mixture):
        return True
    return "density" in evaluate(model, np.array(model.porosity_range), np.zeros(1), np.ones(1))


def _density(model: AnyModel, surfaces: Mapping[str, Float64]) -> Float64:
    if "density" not in surfaces:
        raise InputError(
            f"The model {model.name} has no density, and so no impedance.",
            "Choose one that has, such as bounds, or leave out --model and give --rock.",
        )
    return surfaces["density"]


def check_curves(
    model: AnyModel, curves: dict[str, ChannelCurve], clays: Float64, stress: Float64
) -> None:
    for name, curve in curves.items():
        if name.startswith("porosity"):
            _require_falling(model, curve, clays, stress)
    if "porosity_lower" in curves:
        estimate, lower, upper = (curve.velocity for curve in curves.values())
        if (np.maximum(lower - estimate, estimate - upper) > _ROUNDING_M_PER_S).any():
            raise InputError(
                f"The velocity of the model {model.name} leaves its own bounds.",
                "Keep velocity_lower <= velocity <= velocity_upper.",
            )


def evaluate(model: Model, porosity: Float64, clay: Float64, stress: Float64) -> dict[str, Float64]:
    """Return a model's surfaces, broadcast to the common shape of porosity, clay and stress."""
    surfaces = model.surfaces(porosity, clay, stress)
    keys = set(surfaces) if isinstance(surfaces, Mapping) else set()
    if "velocity" not in keys or len(keys & set(SURFACE_NAMES)) == 2:
        raise InputError(
            f"surfaces() of the model {model.name} does not return what the engine needs.",
            'Return {"velocity": ...}, with both "velocity_lower" and "velocity_upper" or neither.',
        )
    shape = np.broadcast_shapes(porosity.shape, clay.shape, stress.shape)
    return {key: np.broadcast_to(np.asarray(v, np.float64), shape) for key, v in surfaces.items()}


def _branches(
    model: Mixture, stress: Float64, nodes: int, impedance: bool
) -> dict[str, ChannelCurve]:
    position, ends = np.linspace(0, 1, nodes)[np.newaxis], model.end_clay(stress)
    curves: dict[str, ChannelCurve] = {}
    positions = {}
    for branch in sorted(BRANCHES, key=lambda branch: branch != model.branch):
        clay = ends["peak"] + position * (ends[branch] - ends["peak"])
        rock = {name: np.asarray(values) for name, values in model.curve(clay, stress).items()}
        if impedance:
            rock["velocity"] = rock["velocity"] * rock["density"]
        curves[f"porosity_{branch}"] = ChannelCurve(rock["velocity"], rock["porosity"])
        curves[f"clay_{branch}"] = ChannelCurve(rock["velocity"], clay)
        positions[f"_{branch}"] = ChannelCurve(
            rock["velocity"], np.broadcast_to(position, clay.shape)
        )
    return curves | positions


def _require_falling(model: AnyModel, curve: ChannelCurve, clays: Float64, stress: Float64) -> None:
    low, high = _POSSIBLE_M_PER_S
    impossible = ~((curve.velocity > low) & (curve.velocity < high))
    faulty = impossible[:, 1:] | impossible[:, :-1] | (np.diff(curve.velocity) > _ROUNDING_M_PER_S)
    if not faulty.any():
        if (curve.velocity[:, -1] < curve.velocity[:, 0]).any():
            return
        raise InputError(
            f"Velocity in the model {model.name} does not change with porosity.", "Let it fall."
        )
    row, column = np.argwhere(faulty)[0]
    place = f"clay {clays[row]:.2f}" + f" and {stress[row]:.3g} MPa" * (
        model.stress_range is not None
    )
    if impossible[row, column : column + 2].any():
        raise InputError(
            f"The model {model.name} gives {curve.velocity[row, column + 1]:.4g} m/s at a porosity "
            f"of {curve.values[row, column]:.2f} (at {place}).",
            "Check its parameters and its porosity range. Velocity is in m/s.",
        )
    raise InputError(
        f"With these parameters, velocity in the model {model.name} rises with porosity from "
        f"{curve.values[row, column]:.2f} on (at {place}), so one velocity would have two "
        "porosities.",
        "Lower its highest porosity, or move the parameters back toward their defaults.",
    )


def invert_curve(curve: ChannelCurve, slowness: Float64) -> Float64:
    """Return each row's value at each `slowness`, extrapolated along the row's end slopes.

    Clipping porosity to its range before the kernel interpolates would round off the corners.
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
