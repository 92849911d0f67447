"""Read checkshots as Datasets, and convert such Datasets for the well tie."""

from os import PathLike
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis
from seisporo.core.options.parser import parse_options
from seisporo.core.options.velocity import CheckshotOptions
from seisporo.core.variables import variable_attributes
from seisporo.io.logs.checkshot import Checkshot
from seisporo.io.text.columns import POSITIONS
from seisporo.velocity.checkshots import read_checkshots


def read_checkshot(
    path: str | PathLike[str],
    *,
    checkshot_columns: str | None = None,
    well_name: str | None = None,
    well_xy: tuple[float, float] | None = None,
    well_lines: tuple[int, int] | int | None = None,
    kb: float | None = None,
    survey: str | PathLike[str] | None = None,
) -> xr.Dataset:
    """Read a checkshot, which is a table of depth against travel time in a well.

    Args:
        path: A text table. Its header or `checkshot_columns` must say whether the times are one-way
            or two-way.
        checkshot_columns: What each column of numbers holds, such as "tvdss,twt" or
            "md_ft,skip,owt". It is needed if the header does not say.
        well_name: The well to read, if the file holds several.
        well_xy: The well's map position, in the survey's coordinates.
        well_lines: The well's inline and crossline, or its CDP on a line, in place of `well_xy`.
        kb: The height of the rig floor above sea level in m, for depths given as md or tvd.
        survey: A file with the well's deviation survey, which starts at `well_xy`.

    Returns:
        A Dataset against `depth` in m below sea level. It holds two-way `time` in s, and
        `interval_velocity` in m/s, which is ``2 dz / dt`` for the interval that ends at each level.
        The attributes hold `name` and the position, as `cdp_x` and `cdp_y`, `inline` and
        `crossline`, or `cdp`. A deviated well also has the coordinates `x` and `y`.

    Examples:
        >>> checkshot = seisporo.read_checkshot("checkshot.txt")
        >>> round(float(checkshot.time.sel(depth=500)), 3)
        0.588
    """
    given: dict[str, Any] = {
        "checkshot": path,
        "checkshot_columns": checkshot_columns,
        "well_name": well_name,
    }
    given |= {"well_xy": well_xy, "well_lines": well_lines, "kb": kb, "survey": survey}
    if checkshot_columns is not None:  # one list of names, and not one name for each well
        given["checkshot_columns"] = [checkshot_columns]
    notes = Notes()
    checkshot, *_ = read_checkshots(parse_options(CheckshotOptions, given), notes)
    notes.issue_warnings()
    interval = np.append(np.nan, 2 * np.diff(checkshot.depth) / np.diff(checkshot.time))
    track = () if checkshot.track is None else checkshot.track.T
    places: dict[str, Any] = {name: ("depth", v) for name, v in zip("xy", track, strict=False)}
    return xr.Dataset(
        {
            "time": ("depth", checkshot.time, variable_attributes("time")),
            "interval_velocity": ("depth", interval, variable_attributes("velocity")),
        },
        Axis("depth", checkshot.depth).coordinates() | places,
        {"name": checkshot.name, **checkshot.position},
    )


def as_checkshot(dataset: Any) -> Checkshot:
    if not (isinstance(dataset, xr.Dataset) and {"depth", "time"} <= set(dataset.variables)):
        raise InputError(
            "A checkshot must be a Dataset of time in s against depth in m.",
            "Read it with read_checkshot().",
        )
    depth, time = (dataset[name].to_numpy().astype(np.float64) for name in ("depth", "time"))
    known = np.isfinite(depth) & np.isfinite(time)
    depth, time = depth[known], time[known]
    if not (depth.size and (np.diff(depth) > 0).all() and (np.diff(time) > 0).all()):
        raise InputError("A checkshot's depths and times must both increase.", "Sort and clean it.")
    position = {key: float(dataset.attrs[key]) for key in POSITIONS if key in dataset.attrs}
    has_track = all(name in dataset.coords and dataset[name].dims == ("depth",) for name in "xy")
    track = np.column_stack([dataset[name] for name in "xy"])[known] if has_track else None
    return Checkshot(str(dataset.attrs.get("name", "well")), depth, time, position, track)
