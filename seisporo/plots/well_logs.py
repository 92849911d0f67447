"""Draw crossplots of a well's logs and results."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from os import PathLike
from pathlib import Path
from typing import cast

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from seisporo.api.surfaces import velocity_surfaces
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import one_or_more
from seisporo.models.base import Model
from seisporo.models.mixtures import Mixture
from seisporo.models.registry import get_model
from seisporo.models.trend import CompactionTrend
from seisporo.plots import style
from seisporo.wells.logs import read_result

WellResult = str | PathLike[str] | xr.Dataset
FROM_WELL = "Give what `seisporo well` or well_porosity() made of a log with sonic and density."
_TYPICAL_STRESS = 20.0
_IMPEDANCE_LABEL = "acoustic impedance ((m/s)(g/cm³))"


def plot_against_density(well: WellResult, *, ax: Axes | None = None) -> Axes:
    """Draw a well's estimated porosity against its density porosity, in good hole.

    Args:
        well: The result of `well_porosity`, or the file that it wrote.
        ax: The axes to draw in. By default a new figure is made.

    Returns:
        The axes that were drawn in.

    Examples:
        >>> ax = seisporo.plot_against_density("A-3.csv")
    """
    well = opened_result(well)
    truth, estimate = _in_good_hole(well, "porosity_density", "porosity")
    ax = style.one_axes(ax, (6.8, 5.6))
    _scatter(ax, truth, estimate)
    end = np.nanmax(np.append([truth, estimate], 0.1)) + 0.02
    ax.axline((0, 0), slope=1, color=style.MEASURED, linewidth=0.8)
    ax.set(xlabel=f"density {style.POROSITY_LABEL}", ylabel=f"estimated {style.POROSITY_LABEL}")
    ax.set(xlim=(0, end), ylim=(0, end), aspect="equal")
    error = (estimate - truth).to_numpy()
    scores = f"RMS {np.sqrt(np.mean(error**2)):.3f}, bias {error.mean():+.3f}" if error.size else ""
    style.set_title(ax, "  ".join([str(well.attrs.get("name", "")), scores]).strip())
    return ax


def plot_crossplot(
    well: WellResult,
    model: str | Model | Sequence[str | Model] = "bounds",
    *,
    clay: float | None = None,
    stress: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw velocity against density porosity in good hole, with the curves of `model`.

    For a well that was run with ``quantity="impedance"``, impedance is drawn in place of velocity.

    Args:
        well: The result of `well_porosity`, or the file that it wrote.
        model: One or several models, as names or `Model` objects. Their bounds are dashed.
        clay: The clay for the curves, as a fraction of the whole rock. The default is each model's
            own.
        stress: The net stress for the curves, in MPa. By default it is the stress at the well's
            median burial, or 20 if the burial is unknown.
        ax: The axes to draw in. By default a new figure is made.

    Returns:
        The axes that were drawn in.

    Examples:
        >>> ax = seisporo.plot_crossplot("A-3.csv", "bounds", clay=0.2)
    """
    well = opened_result(well)
    on_impedance = "impedance" in well
    porosity, vp = _in_good_hole(well, "porosity_density", "impedance" if on_impedance else "vp")
    if stress is None and "burial" in vp.coords and vp.size:
        stress = round(float(CompactionTrend().net_stress(vp["burial"].median())), 1)
    ax, stress = style.one_axes(ax, (8, 5.6)), _TYPICAL_STRESS if stress is None else stress
    _scatter(ax, porosity, vp)
    for each, colour in zip(map(get_model, one_or_more(model)), _curve_colours(), strict=False):
        model_clay = (each.default_clay or 0) if clay is None else clay
        along = None if isinstance(each, Mixture) else model_clay  # a mixture spans all clay
        curves = velocity_surfaces(clay=along, model=cast(Model, each), stress=stress)
        if on_impedance:
            curves = _as_impedance(curves, each.name)
        label = each.name + f", clay {model_clay:g}" * (each.default_clay is not None)
        label += f", {stress:g} MPa" * (each.stress_range is not None)
        ax.plot(curves["porosity"], curves["velocity"], color=colour, label=label)
        if "velocity_lower" in curves:
            bounds = np.column_stack([curves["velocity_lower"], curves["velocity_upper"]])
            ax.plot(
                curves["porosity"],
                bounds,
                "--",
                color=colour,
                linewidth=0.9,
                label=["its bounds", ""],
            )
    ax.set(xlabel=f"density {style.POROSITY_LABEL}", xlim=(0, None))
    ax.set_ylabel(_IMPEDANCE_LABEL if on_impedance else style.VELOCITY_LABEL)
    style.set_title(ax, str(well.attrs.get("name", "")))
    ax.legend(loc="upper right", fontsize="small")
    return ax


def _as_impedance(curves: xr.Dataset, model: str) -> xr.Dataset:
    if "density" not in curves:
        raise InputError(f"The model {model} has no density, and so no impedance.", "Leave it out.")
    names = [name for name in curves.data_vars if str(name).startswith("velocity")]
    return curves.assign({name: curves[name] * curves["density"] for name in names})


def opened_result(well: WellResult) -> xr.Dataset:
    return read_result(Path(well), Notes()) if isinstance(well, str | PathLike) else well


def _curve_colours() -> Iterator[str]:
    return cycle((style.MARK, "#222222", "#ee7733", "#aa3377", "#0077bb", "#888888"))


def _in_good_hole(well: xr.Dataset, *names: str) -> list[xr.DataArray]:
    arrays = style.variables_of(well, *names, remedy=FROM_WELL)
    usable = np.all([array.notnull() for array in arrays], axis=0)
    usable &= well["bad_hole"].to_numpy() == 0 if "bad_hole" in well else True
    return [array[usable] for array in arrays]


def _scatter(ax: Axes, x: xr.DataArray, y: xr.DataArray) -> None:
    points = ax.scatter(x, y, 4, x["depth"], cmap=style.COLOUR_MAP, linewidths=0, rasterized=True)
    ax.figure.colorbar(points, ax=ax, label="measured depth (m)").ax.invert_yaxis()
