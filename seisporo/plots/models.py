"""Draw a model's velocity surfaces, and their contours at one velocity."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from seisporo.api.surfaces import porosity_clay_curves, velocity_surfaces
from seisporo.core.errors import InputError
from seisporo.core.flags import HELD, Flag
from seisporo.models.base import Model
from seisporo.models.mixtures import Mixture
from seisporo.models.registry import get_model
from seisporo.plots import style

_SURFACES = {
    "velocity_lower": "lower bound",
    "velocity": "estimate",
    "velocity_upper": "upper bound",
}


def plot_surfaces(
    model: str | Model = "bounds",
    params: Mapping[str, Any] | None = None,
    *,
    stress: float | None = None,
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Draw a model's velocity against porosity and clay (as in Flatøy 2016, Figure 7).

    A model with bounds gets three panels on one colour scale, and any other model gets one panel.
    The area beyond the shale line is blank, because no rock lies there.

    Args:
        model: A name from `seisporo models`, or a `Model` of your own.
        params: Parameter values that replace the model's defaults, such as ``{"fluid_bulk": 2.6}``.
        stress: The net stress in MPa, for the models that depend on it.
        axes: The axes to draw in, one for each panel. By default a new figure is made.

    Returns:
        The axes of the panels, from left to right.

    Examples:
        >>> axes = seisporo.plot_surfaces("bounds")
    """
    shale_line = _with_surfaces(model, params).shale_line
    surfaces = velocity_surfaces(model=model, params=params, stress=stress)
    porosity, names = surfaces["porosity"], [name for name in _SURFACES if name in surfaces]
    panels = style.several_axes(axes, len(names), (2 + 3.7 * len(names), 4.4))
    span = [float(f(surfaces[name])) for name in names for f in (np.min, np.max)]
    levels = MaxNLocator(20).tick_values(min(span), max(span))
    for ax, name in zip(panels, names, strict=True):
        filled = ax.contourf(
            porosity, surfaces["clay"], surfaces[name].T, levels, cmap=style.COLOUR_MAP
        )
        line = shale_line * (1 - porosity)
        ax.fill_between(porosity, line, 1, color="white", linewidth=0)
        ax.plot(porosity, line, color=style.MEASURED, linewidth=0.8, label="shale line")
        ax.set(xlabel=style.POROSITY_LABEL, ylim=(0, 1))
        style.set_title(ax, f"{surfaces.attrs['model']}: {_SURFACES[name]}")
    panels[0].set_ylabel(style.CLAY_LABEL)
    panels[-1].legend(loc="upper right", fontsize="small")
    panels[0].figure.colorbar(filled, ax=panels, label=style.VELOCITY_LABEL, pad=0.015)
    return panels


def plot_porosity_clay(
    velocity: float,
    model: str | Model = "bounds",
    params: Mapping[str, Any] | None = None,
    *,
    stress: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the pairs of porosity and clay that give one velocity (Flatøy 2016, Figure 12).

    Args:
        velocity: The P-wave velocity in m/s.
        model: A name from `seisporo models`, or a `Model` of your own.
        params: Parameter values that replace the model's defaults, such as ``{"fluid_bulk": 2.6}``.
        stress: The net stress in MPa, for the models that depend on it.
        ax: The axes to draw in. By default a new figure is made.

    Returns:
        The axes that were drawn in.

    Examples:
        >>> ax = seisporo.plot_porosity_clay(3000)
    """
    resolved = _with_surfaces(model, params)
    curves = porosity_clay_curves(velocity, model=model, params=params, stress=stress)
    ax, clay = style.one_axes(ax, (6.4, 5)), curves["clay"]
    # A porosity that is held at a limit of the model does not give this velocity.
    held = (curves["flags"] & HELD) != 0
    curves = curves.where((curves["flags"] & Flag.CLAY_PAST_SHALE_LINE) == 0)
    if "porosity_lower" in curves:
        ends = curves["porosity_lower"], curves["porosity_upper"]
        ax.fill_between(clay, *ends, color=style.BOUNDS, linewidth=0, label="elastic bounds")
    ax.plot(clay, curves["porosity"].where(~held), color=style.ESTIMATE, label="estimate")
    ax.plot(clay, 1 - clay / resolved.shale_line, ":", color=style.MEASURED, label="shale line")
    ax.set(xlabel=style.CLAY_LABEL, ylabel=style.POROSITY_LABEL, xlim=(0, 1))
    ax.set_ylim(0, resolved.porosity_range[1] + 0.02)
    style.set_title(ax, f"{resolved.name} at {float(velocity):g} m/s")
    ax.legend(loc="upper right", fontsize="small")
    return ax


def _with_surfaces(model: str | Model, params: Mapping[str, Any] | None) -> Model:
    resolved = get_model(model, params)
    if isinstance(resolved, Mixture):
        raise InputError(
            f"In the model {resolved.name}, clay settles porosity, so it has no surface.",
            "Draw it on a well with --kind crossplot.",
        )
    return resolved
