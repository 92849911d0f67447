"""Views of a model: its velocity surfaces, and their contours at one velocity."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from seisporo.errors import InputError
from seisporo.inversion.porosity import porosity as look_up_porosity
from seisporo.models.registry import get_model
from seisporo.velocity.companions import CLAY


def velocity_surfaces(
    porosity: ArrayLike | None = None,
    clay: ArrayLike | None = None,
    *,
    model: str = "bounds",
    params: Mapping[str, float] | None = None,
) -> xr.Dataset:
    """The forward model: P-wave velocity on a grid of porosity and clay (Flatøy 2016, Figure 7).

    Args:
        porosity: A fraction or a list of them. By default the model's whole range.
        clay: A fraction of the whole rock or a list of them. By default 0 to 1.
        model: A name from `seisporo models`.
        params: Values in place of the model's defaults.

    Returns:
        `velocity` (the Hill surface), `velocity_lower` and `velocity_upper`, in m/s.
    """
    resolved = get_model(model, params)
    low, high = resolved.porosity_range
    phi = _coordinate("porosity", np.linspace(low, high, 97) if porosity is None else porosity)
    if ((phi < low) | (phi > high)).any():
        raise InputError(
            f"The model {resolved.name} does not describe porosity outside {low:g} to {high:g}.",
            "Give fractions in that range.",
        )
    phi, clays = xr.broadcast(phi, _clay_coordinate(clay))
    return xr.Dataset(
        {
            "velocity" + ("" if name == "estimate" else f"_{name}"): (
                phi.dims,
                surface,
                {"long_name": f"P-wave velocity, {name}", "units": "m/s"},
            )
            for name, surface in resolved.surfaces(phi.data, clays.data).items()
        },
        coords={**phi.coords, **clays.coords},
        attrs={"model": resolved.name},
    )


def porosity_clay_curves(
    velocity: float,
    clay: ArrayLike | None = None,
    *,
    model: str = "bounds",
    params: Mapping[str, float] | None = None,
) -> xr.Dataset:
    """Every pair of porosity and clay that gives one `velocity` in m/s (Flatøy 2016, Figure 12).

    Returns what `porosity` does, along the dimension `clay` (by default 0 to 1).
    """
    return look_up_porosity(float(velocity), _clay_coordinate(clay), model=model, params=params)


def _clay_coordinate(clay: ArrayLike | None) -> xr.DataArray:
    coordinate = _coordinate("clay", np.linspace(0, 1, 101).round(2) if clay is None else clay)
    CLAY.check(coordinate)
    return coordinate


def _coordinate(name: str, values: ArrayLike) -> xr.DataArray:
    values = np.asarray(values, np.float64)
    if values.ndim > 1:
        raise InputError(f"The {name} has {values.ndim} dimensions.", "Give a number or a list.")
    labels = (name,) * values.ndim, values, {"long_name": name, "units": "1"}
    return xr.DataArray(values, coords={name: labels}, dims=labels[0])
