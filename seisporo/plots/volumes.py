"""Draw the uncertainty of a volume, its sources, and the volume against the contact's depth."""

from collections.abc import Sequence
from os import PathLike

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from seisporo.intervals.details import main_total, one_zone, opened_maps, volume_details
from seisporo.plots import style

_MULTIPLES = ((1e9, "billion "), (1e6, "million "), (0, ""))


def plot_volume_range(
    maps: str | PathLike[str] | xr.Dataset,
    variable: str | None = None,
    *,
    zone: str | None = None,
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Draw a volume's realisations, a tornado chart, and the volume above each contact.

    Args:
        maps: The result of `interval_maps`, or the .nc file that it wrote.
        variable: The total to draw. By default it is `in_place` or `co2_capacity` if the maps have
            one, and else `pore_volume`.
        zone: The name of the zone to draw, if the maps have several.
        axes: Three axes to draw in. By default a new figure is made.

    Returns:
        The three axes, from left to right.

    Examples:
        >>> axes = seisporo.plot_volume_range("reservoir.nc")
    """
    maps = one_zone(opened_maps(maps), zone)
    variable = variable or main_total(maps)
    details, centre = volume_details(maps, variable=variable), maps[variable]
    size, word = next(each for each in _MULTIPLES if details[variable].max() >= 2 * each[0])
    unit = size or 1
    histogram, tornado, curve = found = style.several_axes(axes, 3, (13, 4.2), share=False)
    ends = [maps[variable + end].item() / unit for end in ("_q10", "", "_q90")]
    _draw_histogram(histogram, details[variable] / unit, ends)
    _draw_tornado(tornado, details["swing"] / unit, ends[1])
    curve.plot(details["volume_above"] / unit, details["contact_depth"], color=style.ESTIMATE)
    if "contact" in details.attrs:
        span = [[max(ends[1] - ends[0], 0)], [max(ends[2] - ends[1], 0)]]
        label = "as stated, with q10 and q90"
        curve.errorbar(ends[1], details.contact, xerr=span, fmt="o", color=style.MARK, label=label)
        curve.legend(fontsize="small")
    curve.set_ylabel("depth of the contact (m)")
    style.point_down(curve)
    titles = f"{details.sizes['realisation']} realisations", "q10 to q90 from each error alone"
    for ax, title in zip(found, (*titles, "against the contact"), strict=True):
        style.set_title(ax, title)
        ax.set_xlabel(f"{centre.long_name} ({word}{centre.units})")
    return found


def _draw_histogram(ax: Axes, volumes: xr.DataArray, ends: list[float]) -> None:
    room = 1e-3 * max(float(volumes.max()), 1e-3)
    limits = float(volumes.min()) - room, float(volumes.max()) + room
    counts = ax.hist(volumes, 30, range=limits, color=style.BOUNDS)[0]
    names = ("q10 (P90)", "--"), ("estimate", "-"), ("q90 (P10)", ":")
    for value, (name, line) in zip(ends, names, strict=True):
        ax.axvline(value, color=style.ESTIMATE, linestyle=line, label=f"{name}: {value:.4g}")
    ax.set(ylabel="realisations", ylim=(0, 1.4 * np.max(counts)))
    ax.legend(fontsize="small", loc="upper right", framealpha=1)


def _draw_tornado(ax: Axes, swings: xr.DataArray, centre: float) -> None:
    low, high = swings.to_numpy().T
    ax.use_sticky_edges = False
    ax.barh(np.arange(low.size), high - low, 0.6, low, color=style.QUANTILES)
    ax.axvline(centre, color=style.ESTIMATE)
    ax.set_yticks(np.arange(low.size), swings["source"].to_numpy())
    ax.set_ylim(max(low.size, 4) - 0.5, -0.5)
