"""Draw inlines, crosslines, and depth or time slices."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from seisporo.core.arrays import Array
from seisporo.core.dimensions import variable_of
from seisporo.core.errors import InputError
from seisporo.core.flags import Flag
from seisporo.core.options.keywords import PlaceKeywords
from seisporo.plots import style
from seisporo.plots.slice_data import Slice, Volume, as_dataset, take_slice

Limits = tuple[float, float]
# Where a sample has several flags, the first of these is drawn.
_TELLING_FLAGS = [flag for flag in Flag if flag > Flag.WATER and flag != Flag.BOUND_AT_LIMIT]
_COVERS = (
    (Flag.WATER, style.WATER, "water"),
    (Flag.SLOWER_THAN_MODEL, style.SLOWER, "slower than the model"),
    (Flag.FASTER_THAN_MODEL, style.FASTER, "faster than the model"),
)
_HOLE_STYLE: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": style.HOLE,
    "hatch": "////",
    "linewidth": 0,
}


def plot_slice(
    volume: Volume,
    variable: str | None = None,
    *,
    inline: float | None = None,
    crossline: float | None = None,
    depth: float | None = None,
    time: float | None = None,
    window: Sequence[float] | None = None,
    limits: Limits | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw one slice of a cube, or a whole line.

    For a cube, give one of `inline`, `crossline`, `depth` and `time`. By default the middle inline
    is drawn. Samples with no value are hatched. If the volume has `flags`, water and porosity that
    is held at a limit have colours of their own.

    Args:
        volume: The name of a store, or a Dataset or DataArray. Only the slice is read.
        variable: The variable to draw. By default it is `porosity`, or else the first variable.
        inline: The number of the inline to draw.
        crossline: The number of the crossline to draw.
        depth: The depth to draw, in m. The nearest sample is used.
        time: The two-way time to draw, in s. The nearest sample is used.
        window: The part to show, in the units of the axes: left, right, top and bottom.
        limits: The lowest and the highest value of the colour scale. By default they are the 1st
            and 99th percentiles of the values shown.
        ax: The axes to draw in. By default a new figure is made.

    Returns:
        The axes that were drawn in.

    Examples:
        >>> ax = seisporo.plot_slice("porosity.zarr", depth=2100)
    """
    data = as_dataset(volume)
    name = variable or ("porosity" if "porosity" in data else str(next(iter(data.data_vars))))
    variable_of(data, name)  # refuses a missing variable
    place = {"inline": inline, "crossline": crossline, "depth": depth, "time": time}
    cut = take_slice(data, place, window=window)
    ax = style.one_axes(ax, (9, 5))
    draw_slices(cut, [name], [ax], limits)
    return ax


def plot_bounds(
    volume: Volume,
    *,
    limits: Limits | None = None,
    axes: Sequence[Axes] | None = None,
    **place: Unpack[PlaceKeywords],
) -> list[Axes]:
    """Draw the lower bound, the estimate and the upper bound side by side, on one colour scale.

    Args:
        volume: The name of a store, or a Dataset, made with a model that has bounds.
        limits: The lowest and the highest value of the colour scale. By default they are the 1st
            and 99th percentiles of the values shown.
        axes: Three axes to draw in. By default a new figure is made.
        **place: ``inline``, ``crossline``, ``depth`` in m or ``time`` in s, and ``window``, as for
            `plot_slice`.

    Returns:
        The three axes, from left to right.

    Examples:
        >>> axes = seisporo.plot_bounds("plain.zarr", inline=1056)
    """
    remedy = "Map with a model that has bounds."
    return _plot_band(as_dataset(volume), style.ELASTIC, remedy, place, limits, axes)


def plot_quantiles(
    volume: Volume,
    *,
    limits: Limits | None = None,
    axes: Sequence[Axes] | None = None,
    **place: Unpack[PlaceKeywords],
) -> list[Axes]:
    """Draw q10, the estimate and q90 side by side, on one colour scale.

    Args:
        volume: The name of a store, or a Dataset, made with a calibration.
        limits: The lowest and the highest value of the colour scale. By default they are the 1st
            and 99th percentiles of the values shown.
        axes: Three axes to draw in. By default a new figure is made.
        **place: ``inline``, ``crossline``, ``depth`` in m or ``time`` in s, and ``window``, as for
            `plot_slice`.

    Returns:
        The three axes, from left to right.

    Examples:
        >>> axes = seisporo.plot_quantiles("porosity.zarr", inline=1056)
    """
    remedy = "Map with --calibration."
    return _plot_band(as_dataset(volume), style.STATISTICAL, remedy, place, limits, axes)


def _plot_band(
    data: xr.Dataset,
    band: style.Band,
    remedy: str,
    place: Mapping[str, Any],
    limits: Limits | None,
    axes: Sequence[Axes] | None,
) -> list[Axes]:
    names = [band.low, "porosity", band.high]
    style.variables_of(data, *names, remedy=remedy)
    at = {name: value for name, value in place.items() if name != "window"}
    cut = take_slice(data, at, window=place.get("window"))
    panels = style.several_axes(axes, 3, (13, 4.6))
    draw_slices(cut, names, panels, limits)
    return panels


def draw_slices(
    cut: Slice, names: Sequence[str], panels: Sequence[Axes], limits: Limits | None
) -> None:
    def read(name: str) -> Array:
        return np.array(cut.data[name].variable.compute().transpose(cut.down, cut.across).data)

    values, first = [read(name) for name in names], cut.data[names[0]]
    flags = values[0] if names[0] == "flags" else read("flags") if "flags" in cut.data else None
    if flags is not None:  # .where() makes them floats
        flags = np.nan_to_num(flags, nan=Flag.NO_DATA.value).astype(np.uint8)
    kinds = _kinds(first, values, flags)
    covers = [_covers(name, flags, values[0].shape) for name in names]
    shown = [np.where(np.isnan(cover), v, np.nan) for v, cover in zip(values, covers, strict=True)]
    colours = _class_colours(len(kinds)) if kinds else colour_scale(names[0], shown, limits)
    x, y = (_labels(cut.data, dim) for dim in (cut.across, cut.down))
    edges = (_edges(x.to_numpy()), _edges(y.to_numpy()))
    plain = ListedColormap([c for _, c, _ in _COVERS])
    for ax, name, panel, cover in zip(panels, names, shown, covers, strict=True):
        ax.add_patch(Rectangle((0, 0), 1, 1, transform=ax.transAxes, zorder=-1, **_HOLE_STYLE))
        mesh = ax.pcolorfast(*edges, panel, **colours)
        ax.pcolorfast(*edges, cover, cmap=plain, vmin=0, vmax=len(_COVERS) - 1)
        ax.set_xlabel(style.label_of(x))
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        ax.ticklabel_format(useOffset=False, style="plain")
        if cut.is_section:
            style.point_down(ax)
        style.set_title(ax, ", ".join(filter(None, (style.name_of(cut.data[name]), cut.title))))
    panels[0].set_ylabel(style.label_of(y))
    bar = panels[0].figure.colorbar(mesh, ax=list(panels), pad=0.015, aspect=30)
    if kinds:
        bar.set_ticks(range(len(kinds)), labels=kinds, parse_math=False)
    else:
        bar.set_label(style.POROSITY_LABEL if len(names) > 1 else style.label_of(first))
    keys = [
        Patch(facecolor=c, label=label)
        for n, (_, c, label) in enumerate(_COVERS)
        if np.equal(covers, n).any()
    ]
    keys += [Patch(label="no value", **_HOLE_STYLE)] * bool(
        (np.isnan(shown) & np.isnan(covers)).any()
    )
    if keys:
        panels[-1].legend(handles=keys, loc="lower right", fontsize="small", framealpha=1)


def _covers(name: str, flags: Array | None, shape: tuple[int, ...]) -> Array:
    """Return the index in `_COVERS` of each sample that must not look like a result, or NaN."""
    if flags is None:
        return np.full(shape, np.nan)
    used = (
        _COVERS
        if name in ("porosity", style.STATISTICAL.low, style.STATISTICAL.high)
        else _COVERS[:1]
    )
    return np.select([(flags & flag) != 0 for flag, _, _ in used], range(len(used)), np.nan)


def _class_colours(count: int) -> dict[str, Any]:
    others = colormaps["tab20"](np.arange(2, 2 * count, 2) % 19)
    return {"cmap": ListedColormap([style.UNMARKED, *others]), "vmin": -0.5, "vmax": count - 0.5}


def _kinds(variable: xr.DataArray, values: list[Array], flags: Array | None) -> list[str]:
    """Return the class names of flags or zones, and replace `values[0]` by the class numbers."""
    if variable.name not in ("flags", "zone") or flags is None:
        return []
    if variable.name == "zone":
        kinds, numbers = str(variable.attrs["flag_meanings"]).split(), values[0]
    else:
        kinds = ["in range", *(flag.name.lower() for flag in _TELLING_FLAGS)]
        numbers = np.select([(flags & flag) != 0 for flag in _TELLING_FLAGS], range(1, len(kinds)))
    values[0] = np.where(flags & Flag.NO_DATA, np.nan, numbers)
    return [kind.replace("_", " ") for kind in kinds]


def colour_scale(name: str, values: Sequence[Array], limits: Limits | None) -> dict[str, Any]:
    known = np.concatenate([panel[np.isfinite(panel)] for panel in values])
    low, high = limits or (np.percentile(known, [1, 99]) if known.size else (0, 1))
    if limits and not low < high:
        raise InputError(
            f"The colours would run from {low:g} to {high:g}.", "Give --limits LOW,HIGH."
        )
    if name == "overpressure" and not limits:
        low, high = -max(-low, high), max(-low, high)
    cmap = style.SIGNED_COLOUR_MAP if name == "overpressure" else style.COLOUR_MAP
    return {"cmap": cmap, "vmin": low, "vmax": high if high > low else low + 1e-3}


def _labels(data: xr.Dataset, dim: str) -> xr.DataArray:
    """Return the coordinate to draw along `dim`. A line uses its CDPs if they are monotonic."""
    if "cdp" in data.coords and data["cdp"].dims == (dim,):
        steps = np.diff(data["cdp"])
        if (steps > 0).all() or (steps < 0).all():
            return data["cdp"]
    unit = {"depth": "m", "time": "s"}.get(dim)
    return data[dim].assign_attrs({"units": unit} | data[dim].attrs) if unit else data[dim]


def _edges(centres: Array) -> Array:
    if centres.size == 1:
        return np.asarray(centres[0] + np.array([-0.5, 0.5]))
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])
