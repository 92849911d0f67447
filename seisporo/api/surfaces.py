"""Evaluate a model's velocity surfaces, and their contours at one velocity."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from seisporo.api.porosity import porosity as look_up_porosity
from seisporo.core.errors import InputError
from seisporo.core.variables import variable_attributes
from seisporo.inversion.forward import evaluate
from seisporo.models.base import Model
from seisporo.models.mixtures import Mixture
from seisporo.models.registry import get_model
from seisporo.velocity.companions import CLAY, STRESS

_ATTRIBUTES = {
    "velocity": ("P-wave velocity", "m/s"),
    "velocity_lower": ("lower bound on P-wave velocity", "m/s"),
    "velocity_upper": ("upper bound on P-wave velocity", "m/s"),
    "shear_velocity": ("S-wave velocity", "m/s"),
    "density": ("bulk density", "g/cm3"),
    "dry_bulk": ("bulk modulus of the dry frame", "GPa"),
    "dry_shear": ("shear modulus of the dry frame", "GPa"),
    "porosity": ("porosity", "1"),
}


def velocity_surfaces(
    porosity: ArrayLike | None = None,
    clay: ArrayLike | None = None,
    *,
    model: str | Model = "bounds",
    params: Mapping[str, Any] | None = None,
    stress: ArrayLike | None = None,
) -> xr.Dataset:
    """Evaluate a forward model on a grid of porosity, clay and stress (Flatøy 2016, Figure 7).

    Args:
        porosity: A fraction or a list of fractions. By default it covers the model's whole range.
            `textural` and `bam` take no porosity. They compute it from clay and stress, and return
            it.
        clay: The clay as a fraction of the whole rock, or a list of such fractions. By default it
            runs from 0 to 1.
        model: A name from `seisporo models`, or a `Model` of your own.
        params: Parameter values that replace the model's defaults, such as ``{"fluid_bulk": 2.6}``.
        stress: The net stress in MPa or a list of stresses, for the models that depend on it.

    Returns:
        A Dataset of `velocity` in m/s. Depending on the model, it also holds `velocity_lower`,
        `velocity_upper` and `shear_velocity` in m/s, `density` in g/cm3, and `dry_bulk` and
        `dry_shear` in GPa. For `textural` and `bam` they are NaN where there is more clay than pure
        shale holds.

    Examples:
        >>> surfaces = seisporo.velocity_surfaces(porosity=[0.1, 0.2, 0.3], clay=0.1)
        >>> surfaces.velocity.values.round(-1).tolist()
        [4170.0, 3770.0, 3410.0]
    """
    resolved = get_model(model, params)
    if resolved.stress_range and stress is None:
        raise InputError(f"The model {resolved.name} depends on stress.", "Give --stress in MPa.")
    axes = {"clay": _clay_coordinate(clay)}
    if stress is not None:
        axes["stress"] = _coordinate("stress", stress, variable_attributes("stress"))
        STRESS.check(axes["stress"])
    if isinstance(resolved, Model):
        axes = {"porosity": _porosity_coordinate(resolved, porosity), **axes}
    elif porosity is not None:
        raise InputError(
            f"In the model {resolved.name}, clay and stress settle the porosity.",
            "Leave out porosity, and give clay=.",
        )
    grids = dict(zip(axes, xr.broadcast(*axes.values()), strict=True))
    clays, stresses = grids["clay"].data, grids.get("stress", xr.DataArray(0.0)).data
    if isinstance(resolved, Mixture):
        most = resolved.end_clay(stresses)["matrix"]
        clays = np.where(clays <= most + 1e-9, np.minimum(clays, most), np.nan)
        surfaces = resolved.curve(clays, stresses)
    else:
        surfaces = evaluate(resolved, grids["porosity"].data, clays, stresses)
    variables = {
        name: (
            grids["clay"].dims,
            np.array(values),
            dict(zip(("long_name", "units"), _ATTRIBUTES.get(name, ()), strict=False)),
        )
        for name, values in surfaces.items()
    }
    coordinates = {name: axis.coords[name] for name, axis in axes.items()}
    return xr.Dataset(variables, coordinates, {"model": resolved.name})


def porosity_clay_curves(
    velocity: float,
    clay: ArrayLike | None = None,
    *,
    model: str | Model = "bounds",
    params: Mapping[str, Any] | None = None,
    stress: float | None = None,
) -> xr.Dataset:
    """Return the pairs of porosity and clay that give one velocity (Flatøy 2016, Figure 12).

    Args:
        velocity: The P-wave velocity in m/s.
        clay: The clay as a fraction of the whole rock, or a list of such fractions. By default it
            runs from 0 to 1.
        model: A name from `seisporo models`, or a `Model` of your own.
        params: Parameter values that replace the model's defaults, such as ``{"fluid_bulk": 2.6}``.
        stress: The net stress in MPa, for the models that depend on it.

    Returns:
        The Dataset that `porosity` returns, along the dimension `clay`.

    Examples:
        >>> curves = seisporo.porosity_clay_curves(3000, clay=[0.0, 0.2, 0.4])
        >>> [round(float(value), 2) for value in curves.porosity]
        [0.48, 0.32, 0.21]
    """
    clays = _clay_coordinate(clay)
    return look_up_porosity(float(velocity), clays, model=model, params=params, stress=stress)


def _porosity_coordinate(model: Model, porosity: ArrayLike | None) -> xr.DataArray:
    low, high = model.porosity_range
    phi = _coordinate("porosity", np.linspace(low, high, 97) if porosity is None else porosity)
    if ((phi < low) | (phi > high)).any():
        raise InputError(
            f"The model {model.name} does not describe porosity outside {low:g} to {high:g}.",
            "Give fractions in that range.",
        )
    return phi


def _clay_coordinate(clay: ArrayLike | None) -> xr.DataArray:
    coordinate = _coordinate("clay", np.linspace(0, 1, 101).round(2) if clay is None else clay)
    CLAY.check(coordinate)
    return coordinate


def _coordinate(
    name: str, values: ArrayLike, attributes: dict[str, str] | None = None
) -> xr.DataArray:
    values = np.asarray(values, np.float64)
    if values.ndim > 1:
        raise InputError(f"The {name} has {values.ndim} dimensions.", "Give a number or a list.")
    labels = (name,) * values.ndim, values, attributes or {"long_name": name, "units": "1"}
    return xr.DataArray(values, coords={name: labels}, dims=labels[0])
