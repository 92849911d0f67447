"""Draw figures that explain a result, in the style of the papers behind the models."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from seisporo.api.checkshots import read_checkshot
from seisporo.api.surfaces import velocity_surfaces
from seisporo.core.errors import InputError
from seisporo.models.base import Model
from seisporo.models.trend import GRAVITY, CompactionTrend
from seisporo.plots import style
from seisporo.plots.well_logs import WellResult, opened_result
from seisporo.plots.well_panels import vertical_depth
from seisporo.wells.columns import required

_DEPTH_LABEL = "depth below sea level (m)"
_BOUNDS = {
    "velocity_upper": ("upper bound", "--"),
    "velocity": ("estimate", "-"),
    "velocity_lower": ("lower bound", ":"),
}


def plot_moduli(
    model: str | Model = "bounds",
    params: Mapping[str, Any] | None = None,
    *,
    clay: float = 0.0,
    stress: float | None = None,
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Draw a model's P-wave modulus and velocity against porosity, with any bounds.

    The P-wave modulus is the density times the square of the velocity.

    Args:
        model: A name from `seisporo models`, or a `Model` of your own.
        params: Parameter values that replace the model's defaults, such as ``{"fluid_bulk": 2.6}``.
        clay: The clay as a fraction of the whole rock.
        stress: The net stress in MPa, for the models that depend on it.
        axes: Two axes to draw in. By default a new figure is made.

    Returns:
        The axes of the modulus and of the velocity.

    Examples:
        >>> axes = seisporo.plot_moduli("bounds", clay=0.1)
    """
    curves = velocity_surfaces(clay=clay, model=model, params=params, stress=stress)
    if "density" not in curves or "porosity" not in curves.dims:
        raise InputError(f"The model {curves.attrs['model']} has no such curves.", "Draw `bounds`.")
    left, right = panels = style.several_axes(axes, 2, (10, 4.4), share=False)
    for name, (label, line) in _BOUNDS.items():
        if name in curves:
            modulus = curves["density"] * curves[name] ** 2 / 1e6
            left.plot(curves["porosity"], modulus, line, color=style.ESTIMATE, label=label)
            right.plot(curves["porosity"], curves[name], line, color=style.ESTIMATE)
    left.set(xlabel=style.POROSITY_LABEL, ylabel="P-wave modulus (GPa)", ylim=(0, None))
    right.set(xlabel=style.POROSITY_LABEL, ylabel=style.VELOCITY_LABEL)
    style.set_title(left, f"{curves.attrs['model']}, clay {clay:g}")
    left.legend(fontsize="small")
    return panels


def plot_time_depth(
    checkshot: str | PathLike[str] | xr.Dataset,
    well: WellResult | None = None,
    *,
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Draw a checkshot's time-depth curve and its interval velocity, with a well's for comparison.

    Args:
        checkshot: A checkshot table, or a Dataset from `read_checkshot`.
        well: The result of `well_porosity`, or the file that it wrote. By default only the
            checkshot is drawn.
        axes: Two axes to draw in. By default a new figure is made.

    Returns:
        The axes of the time-depth curve and of the interval velocity.

    Examples:
        >>> axes = seisporo.plot_time_depth("checkshot.txt", "A-3.csv")
    """
    shots = checkshot if isinstance(checkshot, xr.Dataset) else read_checkshot(checkshot)
    time, interval = style.variables_of(
        shots, "time", "interval_velocity", remedy="Use read_checkshot()."
    )
    left, right = panels = style.several_axes(axes, 2, (9, 7))
    if well is not None:
        logs = opened_result(well)
        depth = required(logs, "tvdss", "This picture")
        right.plot(logs["vp"], depth, color="#999999", linewidth=0.5, label="sonic")
        if "twt" in logs:
            left.plot(logs["twt"], depth, color="#999999", label="sonic")
        if "cube_velocity" in logs:
            right.plot(logs["cube_velocity"], depth, color=style.MARK, label="cube")
    left.plot(time, shots["depth"], ".-", color=style.ESTIMATE, label="checkshot")
    right.stairs(
        interval[1:],
        shots["depth"],
        orientation="horizontal",
        baseline=None,
        color=style.ESTIMATE,
        linewidth=1.5,
        label="checkshot",
        zorder=3,
    )
    left.set(xlabel="two-way time (s)", ylabel=_DEPTH_LABEL)
    right.set(xlabel=f"interval {style.VELOCITY_LABEL}")
    style.set_title(left, str(shots.attrs.get("name", "")))
    for ax in panels:
        style.point_down(ax)
    right.legend(fontsize="small")
    return panels


def plot_branches(well: WellResult, *, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """Draw the clay and the porosity of both branches of `bam` or `textural`, beside the logs.

    The gamma ray shows which branch applies at each depth.

    Args:
        well: The result of `well_porosity` with one of these models, or the file that it wrote.
        axes: Two axes to draw in. By default a new figure is made.

    Returns:
        The axes of the clay and of the porosity.

    Examples:
        >>> well = seisporo.well_porosity("A-3.las", model="bam")
        >>> axes = seisporo.plot_branches(well)
    """
    logs = opened_result(well)
    names = [
        f"{quantity}_{branch}"
        for quantity in ("clay", "porosity")
        for branch in ("grain", "matrix")
    ]
    style.variables_of(logs, *names, remedy="Run `seisporo well` with --model bam.")
    (depth, label), panels = vertical_depth(logs), style.several_axes(axes, 2, (8, 9))
    if "gamma_index" not in logs and "gamma_ray" in logs:
        sand, shale = np.nanpercentile(logs["gamma_ray"], [5, 95])
        logs = logs.assign(
            gamma_index=((logs["gamma_ray"] - sand) / (shale - sand or 1)).clip(0, 1)
        )
    measured = {
        "clay": ("gamma_index", "gamma-ray index"),
        "porosity": ("porosity_density", "density"),
    }
    for ax, (quantity, (log, words)) in zip(panels, measured.items(), strict=True):
        if log in logs:
            ax.plot(logs[log], depth, color="#999999", linewidth=0.5, label=words)
        for branch, colour in (("grain", style.QUANTILES), ("matrix", style.ESTIMATE)):
            ax.plot(
                logs[f"{quantity}_{branch}"],
                depth,
                color=colour,
                linewidth=0.7,
                label=f"{branch} bears the load",
            )
        style.point_down(ax)
        ax.legend(loc="lower right", fontsize="small")
    panels[0].set(xlabel=style.CLAY_LABEL, ylabel=label, xlim=(0, 1))
    panels[1].set(xlabel=style.POROSITY_LABEL, xlim=(0, 0.6))
    style.set_title(panels[0], str(logs.attrs.get("name", "")))
    return panels


def plot_pressure(
    well: WellResult, trend: CompactionTrend | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw hydrostatic pressure, the overburden and the pore pressure against depth, in MPa.

    Args:
        well: The result of `well_porosity`, or the file that it wrote. If it was made with
            ``keep_stress``, the pore pressure that was used is drawn. With ``keep_overpressure``,
            the pore pressure that the porosity implies is drawn.
        trend: The compaction trend that gives the overburden. The default is ``CompactionTrend()``.
        ax: The axes to draw in. By default a new figure is made.

    Returns:
        The axes that were drawn in.

    Examples:
        >>> well = seisporo.well_porosity("A-3.las", keep_stress=True)
        >>> ax = seisporo.plot_pressure(well)
    """
    logs, trend = opened_result(well), trend or CompactionTrend()
    depth, burial = (required(logs, name, "This picture") for name in ("tvdss", "burial"))
    # On land the water table is taken to lie at the ground.
    hydrostatic = trend.fluid_density * GRAVITY * np.maximum(np.maximum(depth, burial), 0) / 1000
    overburden = hydrostatic + trend.net_stress(burial)
    ax = style.one_axes(ax, (6, 7))
    if "overpressure" in logs:
        ax.plot(
            hydrostatic + logs["overpressure"],
            depth,
            color=style.QUANTILES,
            linewidth=0.5,
            label="implied by porosity",
        )
    ax.plot(hydrostatic, depth, color=style.ESTIMATE, label="hydrostatic")
    ax.plot(overburden, depth, color=style.MEASURED, label="overburden")
    if "stress" in logs:
        ax.plot(
            overburden - logs["stress"], depth, "--", color=style.MARK, label="pore pressure used"
        )
    ax.set(xlabel="pressure (MPa)", ylabel=_DEPTH_LABEL, xlim=(0, 1.05 * overburden.max() + 1))
    style.set_title(ax, str(logs.attrs.get("name", "")))
    style.point_down(ax)
    ax.legend(loc="upper right", fontsize="small")
    return ax
