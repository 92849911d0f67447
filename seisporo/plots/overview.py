"""Draw overviews of a whole store, from a sample of limited size."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from seisporo.core.arrays import Array
from seisporo.core.dimensions import lateral_dimensions, vertical_dimension
from seisporo.core.grid import Survey
from seisporo.plots import style
from seisporo.plots.slice_data import take_slice
from seisporo.plots.slices import colour_scale

_PATCHES, _PATCH_TRACES = 64, 8
_MAP_CELLS = 150


def sample_traces(store: xr.Dataset) -> dict[str, Array]:
    """Return porosity, bounds and quantiles (trace, sample) of a few hundred scattered traces."""
    dims = lateral_dimensions(store["porosity"])
    survey = Survey({str(dim): store[dim].to_numpy() for dim in dims})
    patches = [dict(zip(dims, w, strict=True)) for w in survey.patches(_PATCHES, _PATCH_TRACES)]
    size = store["porosity"].shape[-1]
    return {
        name: np.concatenate(
            [store[name].variable.isel(p).to_numpy().reshape(-1, size) for p in patches]
        )
        for name in ("porosity", *(end for band in style.bands_of(store) for end in band[:2]))
    }


def draw_trend(ax: Axes, store: xr.Dataset, traces: Mapping[str, Array]) -> None:
    level = store[vertical_dimension(store["porosity"])]

    def percentile(name: str, share: float) -> Array:
        found, known = np.full(level.size, np.nan), np.isfinite(traces[name]).any(axis=0)
        found[known] = np.nanpercentile(traces[name][:, known], share, axis=0)
        return found

    for low, high, label, colour in style.bands_of(traces):
        ends = percentile(low, 50), percentile(high, 50)
        ax.fill_betweenx(
            level, *ends, color=colour, alpha=0.7, linewidth=0, label=f"median {label}"
        )
    ax.plot(percentile("porosity", 50), level, color=style.ESTIMATE, label="median estimate")
    for share, label in ((5, "90% of the traces' estimates"), (95, "")):
        ax.plot(percentile("porosity", share), level, ":", color=style.ESTIMATE, label=label)
    ax.set(xlabel=style.POROSITY_LABEL, ylabel=style.label_of(level), xlim=(0, None))
    style.point_down(ax)
    ax.legend(loc="lower right", fontsize="small")


def draw_map(ax: Axes, store: xr.Dataset, wells: Sequence[Mapping[str, Any]]) -> None:
    """Draw the traces on a map, coloured by their porosity at the middle depth or time.

    The store of a line must have map positions.
    """
    vertical = vertical_dimension(store["porosity"])
    level = store[vertical][store.sizes[vertical] // 2]
    if store["porosity"].ndim == 3:
        part = take_slice(store, {vertical: level.item()}, _MAP_CELLS).data
    else:
        step = max(store["porosity"].shape[0] // _MAP_CELLS**2, 1)
        part = store.isel({vertical: store.sizes[vertical] // 2, "trace": slice(None, None, step)})
    lateral = [str(dim) for dim in part["porosity"].dims]
    if "cdp_x" in store.coords:
        x, y = (part[name].load() for name in ("cdp_x", "cdp_y"))
        ax.set_aspect("equal", "datalim")
    else:
        y, x = (part[dim] for dim in lateral)
    porosity = part["porosity"].load()
    east, north = (array.variable.set_dims(porosity.sizes).to_numpy() for array in (x, y))
    size = max(90_000 / max(porosity.shape) ** 2, 6) if porosity.ndim == 2 else 12
    ax.scatter(east, north, size, style.HOLE, linewidths=0)
    colours = colour_scale("porosity", [porosity.to_numpy()], None)
    points = ax.scatter(east, north, size, porosity.data.ravel(), linewidths=0, **colours)
    label = f"{style.POROSITY_LABEL} at {level.item():g} {level.attrs['units']}"
    ax.figure.colorbar(points, ax=ax, label=label)
    if "cdp_x" in store.coords:
        _mark_corners(ax, part, lateral, east, north)
        _mark_wells(ax, wells, east, north)
    ax.set(xlabel=style.label_of(x), ylabel=style.label_of(y))
    ax.margins(0.12)
    ax.ticklabel_format(useOffset=False, style="plain")
    ax.locator_params(nbins=5)


def _mark_corners(ax: Axes, part: xr.Dataset, dims: list[str], east: Array, north: Array) -> None:
    names = ["cdp"] if len(dims) == 1 and "cdp" in part.coords else dims
    for corner in np.ndindex((2,) * len(dims)):
        cell = tuple(-end for end in corner)
        if np.isfinite(east[cell]):
            text = "\n".join(f"{n} {part[n][i].item():g}" for n, i in zip(names, cell, strict=True))
            style.name_point(ax, text, east[cell], north[cell])


def _mark_wells(ax: Axes, wells: Sequence[Mapping[str, Any]], east: Array, north: Array) -> None:
    """Mark only the wells near the survey, since a distant one would shrink the survey to a dot."""
    centre = np.array([np.nanmean(east), np.nanmean(north)])
    reach = 2 * np.nanmax(np.hypot(east - centre[0], north - centre[1]))
    for well in (well for well in wells if "residuals" in well or "x" in well):
        path = np.array([np.ravel(well.get("residuals", well)[name]) for name in "xy"])
        if np.hypot(*(path[:, 0] - centre)) <= reach:
            ax.plot(*path, color="black", marker="o", markevery=[0], markerfacecolor="white")
            style.name_point(ax, well["name"], *path[:, 0])
