"""Draw the maps of an interval in map coordinates."""

from collections.abc import Sequence
from contextlib import suppress
from os import PathLike

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from seisporo.core.arrays import Array
from seisporo.core.dimensions import survey_of, variable_of
from seisporo.core.errors import InputError, Notes
from seisporo.intervals.cells import Cells
from seisporo.intervals.details import one_zone, opened_maps
from seisporo.plots import style
from seisporo.plots.slices import Limits, colour_scale
from seisporo.wells.collection import Wells, open_wells

_MOST_CELLS = 600


def plot_map(
    maps: str | PathLike[str] | xr.Dataset,
    variable: str | None = None,
    *,
    zone: str | None = None,
    wells: Wells | None = None,
    window: Sequence[float] | None = None,
    limits: Limits | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw one map of an interval, with the contours of its top, wells and a scale bar.

    Args:
        maps: The result of `interval_maps`, or the .nc file that it wrote. The result for a line is
            drawn as a profile.
        variable: The map to draw. By default it is the mean `porosity`.
        zone: The name of the zone to draw, if the maps have several.
        wells: Log files, a table of wells as `calibrate` takes it, or Datasets from `read_well`.
            Each well is marked where it crosses the interval.
        window: The part to show, in map coordinates: the least and greatest x, then the least and
            greatest y.
        limits: The lowest and the highest value of the colour scale. By default they are the 1st
            and 99th percentiles of the values shown.
        ax: The axes to draw in. By default a new figure is made.

    Returns:
        The axes that were drawn in.

    Examples:
        >>> ax = seisporo.plot_map("reservoir.nc", "pore_thickness", wells="wells.csv")
    """
    data, notes = one_zone(opened_maps(maps), zone), Notes()
    values = variable_of(data[[n for n in data.data_vars if data[n].ndim]], variable or "porosity")
    ax = style.one_axes(ax, (7.5, 6))
    style.set_title(
        ax, ", ".join([*map(str, np.ravel(data.get("zone", []))), str(values.long_name)])
    )
    if values.ndim == 1:
        _draw_profile(ax, data, values)
        return ax
    if "cdp_x" not in data.coords:
        raise InputError("The maps have no map positions.", "Draw them with xarray's .plot().")
    east, north = (data[name].to_numpy() for name in ("cdp_x", "cdp_y"))
    part = _shown(east, north, window and style.checked_window(window))
    east, north, shown = east[part], north[part], values.to_numpy()[part]
    ax.pcolormesh(
        east, north, np.zeros(east.shape), cmap="Greys", vmin=-0.12, vmax=1, rasterized=True
    )
    mesh = ax.pcolormesh(
        east, north, shown, rasterized=True, **colour_scale(str(values.name), [shown], limits)
    )
    ax.figure.colorbar(mesh, ax=ax, label=style.label_of(values.rename(None)), pad=0.02, shrink=0.8)
    _draw_contours(ax, east, north, data["top"].to_numpy()[part])
    extent = window or (east.min(), east.max(), north.min(), north.max())
    for well in open_wells(wells, (), notes):
        x, y = (well[name].to_numpy() for name in "xy")
        at = _entry(well, data)
        ax.plot(x, y, color="black", marker="o", markevery=[at], markerfacecolor="white")
        style.name_point(ax, well.attrs["name"], x[at], y[at])
    _frame(ax, data, style.checked_window(extent), margin=0 if window else 0.05)
    notes.issue_warnings()
    return ax


def _entry(well: xr.Dataset, maps: xr.Dataset) -> int:
    """Return the sample at which a well meets the interval, or else comes nearest to its depth."""
    if "tvdss" not in well.variables or maps["top"].isnull().all():
        return 0
    cells = Cells.of(survey_of(maps["top"].expand_dims("depth", -1)), Notes())
    levels, depth = [maps[name].to_numpy() for name in ("top", "base")], well["tvdss"].to_numpy()
    top = base = np.full(depth.size, np.nan)
    with suppress(InputError):  # the positions lie on no regular grid
        top, base = cells.at(levels, np.column_stack([well["x"], well["y"]]), Notes())
    if (inside := np.flatnonzero((depth >= top) & (depth <= base))).size:
        return int(inside[inside.size // 2])
    top = np.where(np.isnan(top), np.nanmedian(levels[0]), top)
    return int(np.nan_to_num(np.abs(depth - top), nan=np.inf).argmin())


def _shown(east: Array, north: Array, window: Sequence[float] | None) -> tuple[slice, ...]:
    """Return slices of the cells that the window touches, thinned to the size of a picture."""
    inside = np.ones(east.shape, bool)
    if window:
        inside = (
            (window[0] <= east) & (east <= window[1]) & (window[2] <= north) & (north <= window[3])
        )
    if not inside.any() or min(east.shape) < 2:
        raise InputError("There is no area to draw.", "Give --window in map coordinates.")
    spans = ((max(v.min() - 2, 0), v.max() + 3) for v in np.nonzero(inside))
    return tuple(slice(start, stop, (stop - start) // _MOST_CELLS + 1) for start, stop in spans)


def _draw_contours(ax: Axes, east: Array, north: Array, top: Array) -> None:
    known = top[np.isfinite(top)]
    if known.size > 3 and np.ptp(known) > 1:
        levels = MaxNLocator(8, steps=[1, 2, 2.5, 5, 10]).tick_values(known.min(), known.max())
        lines = ax.contour(east, north, top, levels, colors="black", linewidths=0.5, linestyles="-")
        ax.clabel(lines, fmt="%g m", fontsize="x-small")


def _frame(ax: Axes, maps: xr.Dataset, extent: Sequence[float], margin: float) -> None:
    room = margin * max(extent[1] - extent[0], extent[3] - extent[2])
    ax.set(xlim=(extent[0] - room, extent[1] + room), ylim=(extent[2] - room, extent[3] + room))
    ax.set(
        aspect="equal", xlabel=style.label_of(maps["cdp_x"]), ylabel=style.label_of(maps["cdp_y"])
    )
    ax.ticklabel_format(useOffset=False, style="plain")
    ax.locator_params(nbins=5)
    length = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, extent[1] - extent[0])[1]
    unit = maps["cdp_x"].attrs.get("units", "m")
    text = f"{length / 1000:g} km" if unit == "m" and length >= 1000 else f"{length:g} {unit}"
    ax.add_artist(
        AnchoredSizeBar(
            ax.transData, length, text, "lower right", pad=0.4, size_vertical=length / 40
        )
    )


def _draw_profile(ax: Axes, maps: xr.Dataset, values: xr.DataArray) -> None:
    along = maps["cdp" if "cdp" in maps.coords else values.dims[0]]
    if f"{values.name}_q10" in maps:
        low, high = (maps[f"{values.name}_{end}"] for end in ("q10", "q90"))
        ax.fill_between(
            along, low, high, color=style.QUANTILES, alpha=0.6, linewidth=0, label="q10 to q90"
        )
        ax.legend(fontsize="small")
    ax.plot(along, values, color=style.ESTIMATE)
    ax.set(xlabel=style.label_of(along), ylabel=style.label_of(values.rename(None)))
