"""Draw a well's logs and results side by side, against depth."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.io.logs.core_plugs import read_core
from seisporo.io.logs.frame import WellFrame
from seisporo.io.logs.kinds import METRES_PER_INCH
from seisporo.io.text.table import read_table
from seisporo.plots import style
from seisporo.plots.well_logs import FROM_WELL, WellResult, opened_result
from seisporo.wells.labels import labels_of, with_intervals

_File = str | PathLike[str] | None


def plot_well(
    well: WellResult,
    *,
    tops: _File = None,
    core: _File = None,
    depth_range: Sequence[float] | None = None,
    axes: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Draw velocity, porosity with its bounds and density porosity, and clay with the caliper.

    The depth axis is vertical depth below sea level if that is known, and otherwise measured depth.

    Args:
        well: The result of `well_porosity`, or the file that it wrote.
        tops: A table of formations and their depths.
        core: A table of core plugs, with their measured depth and porosity.
        depth_range: The first and the last depth to show, in m.
        axes: Three axes to draw in. By default a new figure is made.

    Returns:
        The axes of the velocity, the porosity and the clay.

    Examples:
        >>> axes = seisporo.plot_well("A-3.csv", depth_range=(1800, 2400))
    """
    whole, notes = opened_result(well), Notes()
    style.variables_of(whole, "vp", "porosity", remedy=FROM_WELL)
    whole = _with_tops(whole, tops, notes)
    well, (depth, label) = whole, vertical_depth(whole)
    if depth_range:
        shown = (depth >= min(depth_range)) & (depth <= max(depth_range))
        if not shown.any():
            raise InputError("No sample of the well lies in that range.", "Check --depth-range.")
        well, depth = whole.isel(depth=shown), depth[shown]
    left, middle, right = panels = style.several_axes(axes, 3, (10, 9))
    left.plot(well["vp"], depth, color=style.MEASURED, linewidth=0.6, label="sonic")
    _draw_porosity(middle, well, depth)
    if "cube_velocity" in well:
        left.plot(well["cube_velocity"], depth, color=style.MARK, linewidth=1.3, label="cube")
    # Rock curves take no clay.
    has_clay = "gamma_index" not in well or ("clay" in well and bool(well["clay"].notnull().any()))
    shaliness = well.get("clay", np.nan * well["vp"]) if has_clay else well["gamma_index"]
    right.plot(shaliness, depth, color="#117733", linewidth=0.6)
    if "caliper" in well:
        _draw_caliper(right, well["caliper"].to_numpy() / METRES_PER_INCH, depth)
    span = depth.max(), depth.min()
    if core:
        md = whole["depth"].to_numpy()
        plugs, porosity = read_core(Path(core), WellFrame.of(whole), notes)
        at = np.interp(plugs, md, vertical_depth(whole)[0], np.nan, np.nan)
        middle.scatter(
            porosity, at, 9, "white", edgecolors="black", linewidths=0.6, zorder=4, label="core"
        )
    left.set(xlabel=style.VELOCITY_LABEL, ylabel=label, xlim=_usual_range(left))
    low, high = _usual_range(middle)
    middle.set(xlabel=style.POROSITY_LABEL, xlim=(max(min(low, 0), -0.1), min(max(high, 0.45), 1)))
    right.set(xlabel=style.CLAY_LABEL if has_clay else "gamma-ray index", xlim=(0, 1))
    style.set_title(left, str(well.attrs.get("name", "")))
    _draw_tops(panels, well, depth)
    for ax in panels:
        ax.grid(color="0.9")
        ax.set_axisbelow(True)
        ax.set_ylim(span[0] + 0.5, span[1] - 0.5)
    for ax in [middle, left][: 1 + ("cube_velocity" in well)]:
        ax.legend(
            loc="lower right" if ax is middle else "upper right", fontsize="small", framealpha=0.9
        )
    notes.issue_warnings()
    return panels


def vertical_depth(well: xr.Dataset) -> tuple[Float64, str]:
    """Return the depth to draw against, and its axis label.

    A well that runs flat or rises is drawn against measured depth.
    """
    if "tvdss" in well.coords and (np.diff(well["tvdss"]) > 0).mean() > 0.98:
        return well["tvdss"].to_numpy(), "depth below sea level (m)"
    return well["depth"].to_numpy(), "measured depth (m)"


def _with_tops(well: xr.Dataset, tops: _File, notes: Notes) -> xr.Dataset:
    if tops is None:
        return well
    return with_intervals(well, "formation", read_table(Path(tops), notes), notes)


def _draw_porosity(ax: Axes, well: xr.Dataset, depth: Float64) -> None:
    for low, high, label, colour in style.bands_of(well):
        ax.fill_betweenx(
            depth, well[low], well[high], color=colour, alpha=0.7, linewidth=0, label=label
        )
    if "porosity_density" in well:
        ax.plot(
            well["porosity_density"], depth, color=style.MEASURED, linewidth=0.5, label="density"
        )
    ax.plot(well["porosity"], depth, color=style.ESTIMATE, linewidth=0.7, label="estimate")
    if "cube_porosity" in well:
        ax.plot(well["cube_porosity"], depth, color=style.MARK, linewidth=1.3, label="cube")
    for band in [b for b in (style.STATISTICAL, style.ELASTIC) if f"cube_{b.low}" in well][:1]:
        ends = np.column_stack([well[f"cube_{end}"] for end in band[:2]])
        ax.plot(ends, depth, ":", color=style.MARK, linewidth=1, label=[f"its {band.label}", ""])
    if "bad_hole" in well and (bad := well["bad_hole"].to_numpy() > 0).any():
        margin = ax.get_yaxis_transform()
        ax.fill_betweenx(depth, 0.97, 1, bad, color="#aa3377", transform=margin, label="bad hole")


def _draw_caliper(beside: Axes, inches: Array, depth: Float64) -> None:
    ax = beside.twiny()
    ax.plot(inches, depth, color="#888888", linewidth=0.6)
    low, high = _usual_range(ax)
    ax.set_xlabel("caliper (inches)", color="#666666")
    ax.set_xlim(high - 2.5 * max(high - low, 4), high)  # clear of the clay, on the right


def _draw_tops(panels: Sequence[Axes], well: xr.Dataset, depth: Float64) -> None:
    numbers, names = labels_of(well, "formation")
    for row in np.flatnonzero((np.diff(numbers) != 0) & (numbers[1:] >= 0)) + 1:
        for ax in panels:
            ax.axhline(depth[row], color="#555555", linewidth=0.7, linestyle="--")
        options: dict[str, Any] = {"va": "top", "fontsize": "x-small", "parse_math": False}
        panels[0].text(
            0.02,
            depth[row],
            names[numbers[row]],
            transform=panels[0].get_yaxis_transform(),
            **options,
        )


def _usual_range(ax: Axes) -> tuple[float, float]:
    """Return the x limits that fit the curves of `ax`, ignoring the spikes that every log has."""
    drawn = np.concatenate([np.asarray(line.get_xdata(), np.float64) for line in ax.lines])
    drawn = drawn[np.isfinite(drawn)]
    low, high = np.percentile(drawn, [0.3, 99.7]) if drawn.size else (0, 1)
    room = 0.08 * (high - low or abs(high) or 1)
    return low - room, high + room
