"""Draw a section along any path through a cube, with horizons and wells."""

from collections.abc import Sequence
from itertools import compress, pairwise
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.text import Text
from numpy.typing import ArrayLike

from seisporo.core.arrays import Array, Float64
from seisporo.core.dimensions import (
    axis_of,
    lateral_dimensions,
    survey_of,
    variable_of,
    vertical_dimension,
)
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis, Survey
from seisporo.core.placement import Placement
from seisporo.core.positions import MAP
from seisporo.io.surfaces.horizon import open_horizon
from seisporo.plots import style
from seisporo.plots.slice_data import MOST_CELLS, Slice, Volume, as_dataset
from seisporo.plots.slices import Limits, colour_scale, draw_slices
from seisporo.store.metadata import fill_value
from seisporo.wells.collection import Wells, open_wells

_READ_AT_ONCE = 24
_WELL_WIDTH, _WELL_REACH, _OVERHANG = 0.012, 0.05, 0.08
"""A well's drawn width, its greatest distance from the path, and the path's extension beyond the
end wells, as fractions of the section's length."""
_WELL_STEP = 0.05
"""The farthest that a well moves between two samples, as a fraction of the section's length."""


def plot_section(
    volume: Volume,
    variable: str | None = None,
    *,
    path: ArrayLike | None = None,
    wells: Wells | None = None,
    through: Sequence[str] = (),
    horizons: Sequence[str | PathLike[str]] = (),
    window: Sequence[float] | None = None,
    limits: Limits | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a cube along a path, with each well's density porosity on the same colour scale.

    Args:
        volume: The name of a store, or a Dataset or DataArray with map positions.
        variable: The variable to draw. By default it is `porosity`, or else the first variable.
        path: The map x and y of each corner of the path. By default the path runs through the
            wells, or along the whole of a 2D line.
        wells: Log files, a table of wells as `calibrate` takes it, or Datasets from `read_well`.
            Wells within 5% of the path's length are projected onto it, and a warning names the
            others. Bad hole is left white.
        through: The names of the wells to use, in order. By default all wells inside the cube
            are used, ordered along the direction in which they spread most.
        horizons: Horizon files to draw as lines.
        window: The part to show: the first and last distance along the path in map units, then the
            top and bottom in m or s.
        limits: The lowest and the highest value of the colour scale. By default they are the 1st
            and 99th percentiles of the values shown.
        ax: The axes to draw in. By default a new figure is made.

    Returns:
        The axes that were drawn in.

    Examples:
        >>> ax = seisporo.plot_section(
        ...     "porosity.zarr", wells="wells.csv", horizons=["top.gri", "base.gri"]
        ... )
    """
    data, notes = as_dataset(volume), Notes()
    name = variable or ("porosity" if "porosity" in data else str(next(iter(data.data_vars))))
    grid = variable_of(data, name)
    survey, axis = survey_of(grid), axis_of(grid, notes)
    if not survey.has(*MAP):
        raise InputError("A section needs map positions.", "Draw a slice instead.")
    logs = open_wells(wells, through, notes)
    corners = _corners(path, logs, bool(through), survey)
    window = window and style.checked_window(window)
    distance, points = _stations(corners, survey.trace_spacing(), window)
    cut = _along(data, name, survey, axis, distance, points, window)
    scale = colour_scale(name, [cut.data[name].to_numpy()], limits)
    ax = style.one_axes(ax, (11, 5.2))
    draw_slices(cut, [name], [ax], (scale["vmin"], scale["vmax"]))
    frame = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
    unit = (data.attrs.get("job") or {}).get("horizon_unit")
    for horizon in [horizons] if isinstance(horizons, str | PathLike) else horizons:
        _draw_horizon(ax, Path(horizon), distance, points, axis, unit, notes)
    levels = cut.data[cut.down].to_numpy()
    log = "porosity_density" if name.startswith("porosity") else {"velocity": "vp"}.get(name, name)
    other_texts = len(ax.texts)
    shown = Axis(axis.domain, levels)
    far = [w for w in logs if not _draw_well(ax, w, log, distance, points, shown, scale, notes)]
    if far and not window:
        names = ", ".join(well.attrs["name"] for well in far)
        notes.warn(
            f"These wells lie beside, above or below the section, and are not drawn: {names}."
        )
    ax.set(**frame)
    _stack_names(ax, ax.texts[other_texts:])
    notes.issue_warnings()
    return ax


def _middles(wells: list[xr.Dataset], placement: Placement, skips: bool) -> Float64:
    """Return the middle of each well's part in the cube. With `skips`, omit wells with none."""
    middles, outside = [], []
    for well in wells:
        track = np.column_stack([well["x"], well["y"]])
        is_inside = np.isfinite(placement(track)).all(axis=0)
        middles.append(np.nanmedian(track[is_inside] if is_inside.any() else track, axis=0))
        outside.append(skips and not is_inside.any())
    return np.array(middles if all(outside) else [*compress(middles, np.logical_not(outside))])


def _placement(survey: Survey) -> Placement:
    if (placement := Placement.on_map(survey, 0.5)) is None:
        raise InputError("The map positions lie on no regular grid.", "Draw a slice instead.")
    return placement


def _corners(
    path: ArrayLike | None, wells: list[xr.Dataset], is_ordered: bool, survey: Survey
) -> Float64:
    if path is not None:
        corners = np.ravel(np.asarray(path, np.float64))
        if corners.size < 4 or corners.size % 2 or not np.ptp(corners.reshape(-1, 2), axis=0).any():
            raise InputError("The path has no length.", "Give --path X,Y,X,Y and so on.")
        return corners.reshape(-1, 2)
    if len(survey.shape) == 1:
        corners = np.column_stack([survey.coordinate(name) for name in MAP])
        return corners[np.isfinite(corners).all(axis=1)]
    if not wells:
        raise InputError("Nothing says where the section runs.", "Give --path or --wells.")
    heads = _middles(wells, _placement(survey), not is_ordered)
    if not np.ptp(heads, axis=0).any():  # along the survey, through the one well
        _, points = survey.sampled_positions()
        return np.asarray(heads[0] + np.outer([-0.25, 0.25], np.ptp(points, axis=0) * [1, 0]))
    if not is_ordered:
        direction = np.linalg.svd(heads - heads.mean(axis=0), full_matrices=False)[2][0]
        heads = heads[np.argsort(heads @ (direction * np.sign(direction[0] or 1)))]
    heads = heads[np.append(True, np.diff(heads, axis=0).any(axis=1))]
    legs = np.diff(heads, axis=0)
    first, last = (
        _OVERHANG * np.hypot(*legs.T).sum() * leg / np.hypot(*leg) for leg in legs[[0, -1]]
    )
    return np.vstack([heads[0] - first, heads, heads[-1] + last])


def _stations(
    corners: Float64, spacing: float, window: Sequence[float] | None
) -> tuple[Float64, Float64]:
    """Return the distances and the map positions of evenly spaced stations along the path."""
    along = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    first, last = np.clip(window[:2], 0, along[-1]) if window else (0, along[-1])
    if not first < last:
        raise InputError(f"The path is {along[-1]:.0f} long.", "Give --window within that.")
    distance = np.linspace(first, last, int(np.clip(2 * (last - first) / spacing, 2, MOST_CELLS)))
    return distance, np.column_stack([np.interp(distance, along, values) for values in corners.T])


def _along(
    data: xr.Dataset,
    name: str,
    survey: Survey,
    axis: Axis,
    distance: Float64,
    points: Float64,
    window: Sequence[float] | None,
) -> Slice:
    """Return the section made of the nearest trace to each station, with its flags."""
    cells = np.rint(_placement(survey)(points)).T
    inside = np.flatnonzero(np.isfinite(cells).all(axis=1))
    start, stop = (
        np.searchsorted(axis.values, (window[2], window[3] + 1e-6)) if window else (0, axis.size)
    )
    if not inside.size or start == stop:
        raise InputError(
            "The section lies outside the volume.", "Check the wells, --path and --window."
        )
    samples = slice(int(start), int(stop), (stop - start) // MOST_CELLS + 1)
    levels, vertical = axis.values[samples], vertical_dimension(data[name])
    variables = {}
    for variable in dict.fromkeys([name, *["flags"] * ("flags" in data)]):
        source = data[variable].variable.transpose(*lateral_dimensions(data[name]), vertical)
        values = np.full(
            (distance.size, levels.size), fill_value(variable, source.dtype), source.dtype
        )
        for rows in np.array_split(inside, inside.size // _READ_AT_ONCE + 1):
            wanted = cells[rows].astype(np.int64)
            box = map(slice, wanted.min(axis=0), wanted.max(axis=0) + 1)
            values[rows] = source[(*box, samples)].to_numpy()[
                tuple((wanted - wanted.min(axis=0)).T)
            ]
        variables[variable] = ("distance", axis.domain), values, source.attrs
    along = "distance", distance, {"long_name": "distance along the path", "units": survey.map_unit}
    coordinates = {"distance": along, **Axis(axis.domain, levels).coordinates()}
    return Slice(xr.Dataset(variables, coordinates), "distance", axis.domain, "", True)


def _draw_horizon(
    ax: Axes,
    path: Path,
    distance: Float64,
    points: Float64,
    axis: Axis,
    unit: str | None,
    notes: Notes,
) -> None:
    line = Survey({"station": np.arange(distance.size)}, dict(zip(MAP, points.T, strict=True)))
    top = float(axis.values[0]) if axis.domain == "depth" else 0.0
    surface = open_horizon(path, line, None, notes, axis.domain, "", top, unit)
    if (domain := surface.domain) != axis.domain:
        raise InputError(
            f"{path} is in {domain}, and the section in {axis.domain}.", "Leave it out."
        )
    ax.plot(distance, surface.overview(line, notes, keeps_holes=True), color="black", linewidth=0.9)


def _draw_well(
    ax: Axes,
    well: xr.Dataset,
    log: str,
    distance: Float64,
    points: Float64,
    axis: Axis,
    scale: dict[str, Any],
    notes: Notes,
) -> bool:
    """Draw a well's log as a strip of the section's samples. Return False if it is too far away."""
    name, vertical = well.attrs["name"], "tvdss" if axis.domain == "depth" else "twt"
    if vertical not in well.variables:
        notes.warn(f"The well {name} has no {vertical}, and is not drawn.")
        return True
    level = well[vertical].to_numpy()
    cell = np.rint(np.interp(level, axis.values, np.arange(axis.size), np.nan, np.nan))

    def means(values: Array) -> Float64:
        known = np.isfinite(cell) & np.isfinite(values)
        rows = cell[known].astype(np.int64)
        counts = np.bincount(rows, minlength=axis.size)
        return np.bincount(rows, values[known], axis.size) / np.where(counts, counts, np.nan)

    x, y = (means(well[own].to_numpy()) for own in "xy")
    if not (rows := np.flatnonzero(np.isfinite(x))).size:
        return False
    rows = np.arange(rows[0], rows[-1] + 1)
    places = [np.interp(rows, np.flatnonzero(np.isfinite(x)), v[np.isfinite(x)]) for v in (x, y)]
    apart = np.hypot(
        *(np.subtract.outer(own, along) for own, along in zip(places, points.T, strict=True))
    )
    if np.median(apart.min(axis=1)) > _WELL_REACH * np.ptp(distance):
        return False
    stations = _stations_along(apart)
    has_strayed = apart[np.arange(rows.size), stations] > 2 * _WELL_REACH * np.ptp(distance)
    centre = distance[np.where(has_strayed, apart.argmin(axis=1), stations)]
    half = _WELL_WIDTH * np.ptp(distance) / 2
    values = well[log].to_numpy() if log in well else np.full(level.size, np.nan)
    values = np.where(well["bad_hole"] > 0, np.nan, values) if "bad_hole" in well else values
    step = np.abs(np.diff(axis.values)).min(initial=np.ptp(axis.values))
    edges = np.append(axis.values[rows], axis.values[rows[-1]] + step) - step / 2
    sides = np.append(centre, centre[-1])[:, np.newaxis] + [-half, half]
    ax.fill_betweenx(edges, *sides.T, facecolor="white", linewidth=0, zorder=3)
    ax.pcolormesh(
        sides, np.column_stack([edges] * 2), means(values)[rows, np.newaxis], zorder=3, **scale
    )
    ax.plot(sides, edges, color="black", linewidth=0.6, zorder=3)
    options: dict[str, Any] = {
        "ha": "center",
        "va": "top",
        "fontsize": "small",
        "parse_math": False,
    }
    box = {"facecolor": "white", "linewidth": 0, "pad": 1}
    ax.text(
        centre[0], 0.99, name, transform=ax.get_xaxis_transform(), bbox=box, zorder=4, **options
    )
    return True


def _stations_along(apart: Float64) -> Array:
    """Return the station of each level of a well, given their distances as (level, station).

    The search starts where the well is nearest to the path, and moves from there in small steps.
    Otherwise a deviated well would jump between the legs of a path that doubles back.
    """
    start, first = np.unravel_index(apart.argmin(), apart.shape)
    stations, step = np.full(len(apart), first), max(int(_WELL_STEP * apart.shape[1]), 2)
    for levels in (range(start, len(apart)), range(start, -1, -1)):
        for before, level in pairwise(levels):
            low = max(stations[before] - step, 0)
            stations[level] = low + apart[level, low : stations[before] + step + 1].argmin()
    return stations


def _stack_names(ax: Axes, names: Sequence[Text]) -> None:
    """Move each well's name down until it covers no other."""
    taken: list[Any] = []
    for name in names:
        while (box := name.get_window_extent().padded(2)).count_overlaps(taken):
            name.set_y(name.get_position()[1] - 1.05 * box.height / ax.bbox.height)
        taken.append(box)
