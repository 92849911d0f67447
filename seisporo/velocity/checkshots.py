"""Pair checkshot files with their options, and find each well's trace in a survey."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey
from seisporo.core.options.base import flag_of
from seisporo.core.options.velocity import CheckshotOptions
from seisporo.io.logs.checkshot import Beside, Checkshot, read_checkshot
from seisporo.io.logs.deviation import read_deviation
from seisporo.io.text.groups import WellName

# How far from the nearest trace a well may lie, in trace spacings.
_REACH = 2


def read_checkshots(options: CheckshotOptions, notes: Notes) -> list[Checkshot]:
    """Read each well's checkshot with its own share of the `options`."""
    if options.fit != "scale" and not options.checkshot:
        raise InputError(f"There is no well to fit a {options.fit} to.", "Add --checkshot.")
    given = {name: getattr(options, name) for name in options.described() if name != "fit"}
    given = {name: values for name, values in given.items() if values}
    count = max(map(len, given.values()), default=0)
    for name, values in given.items():
        if not options.checkshot:
            raise InputError(
                f"{flag_of(name)} describes a checkshot, and there is none.", "Add --checkshot."
            )
        if len(values) not in (1, count):
            raise InputError(
                f"There are {count} wells, and {len(values)} values of {name}.",
                f"Give {flag_of(name)} once for all wells, or once for each.",
            )
    wells = (
        {name: values[n % len(values)] for name, values in given.items()} for n in range(count)
    )
    return [_read_one(notes, **well) for well in wells]


def _read_one(
    notes: Notes,
    checkshot: str,
    checkshot_columns: tuple[str, ...] | None = None,
    well_name: str | None = None,
    well_xy: tuple[float, ...] = (),
    well_lines: tuple[float, ...] = (),
    kb: float | None = None,
    survey: str = "none",
) -> Checkshot:
    if well_lines and well_xy:
        raise InputError("A well has two positions.", "Give --well-xy or --well-lines, not both.")
    lines = ("cdp",) if len(well_lines) == 1 else ("inline", "crossline")
    keys = ("cdp_x", "cdp_y") if well_xy else lines
    position = dict(zip(keys, well_xy or well_lines, strict=False))
    given = Path(checkshot), checkshot_columns, well_name
    if survey == "none":
        return read_checkshot(*given, kb, position, notes)
    # Imported here, since only a deviated well needs the library behind it.
    from seisporo.io.logs.trajectory import along_path, follow

    stations, stated_kb, wellhead = read_deviation(
        Path(survey), WellName(well_name), 1.0, np.inf, notes
    )
    kb, md = stated_kb if kb is None else kb, np.linspace(0, stations.md[-1], 2001)
    wellhead = (well_xy[0], well_xy[1]) if well_xy else wellhead
    path = follow(Path(survey), stations, md, kb, wellhead, "m", notes)
    if "x" not in path or well_lines:
        raise InputError(f"The survey {survey} needs the wellhead on the map.", "Give --well-xy.")
    beside = Beside(partial(along_path, known_md=md, tvdss=path["tvdss"]), "m")
    found = read_checkshot(*given, kb, position, notes, beside)
    downward = np.maximum.accumulate(path["tvdss"])
    track = np.column_stack([np.interp(found.depth, downward, path[name]) for name in "xy"])
    middle = dict(zip(("cdp_x", "cdp_y"), np.median(track, axis=0).tolist(), strict=True))
    return replace(found, position=middle, track=track)


def traces_along(
    checkshot: Checkshot, survey: Survey, home: tuple[int, ...]
) -> list[tuple[int, ...]]:
    """The trace nearest to each level. One that lies outside the survey has that of `home`."""
    if checkshot.track is None or not survey.has("cdp_x", "cdp_y"):
        return [home] * checkshot.depth.size
    from scipy.spatial import KDTree

    reach, traces = _REACH * survey.trace_spacing(), [survey.coordinate(f"cdp_{n}") for n in "xy"]
    boxed = zip(traces, checkshot.track.T, strict=True)
    near = np.flatnonzero(
        np.all([(v >= own.min() - reach) & (v <= own.max() + reach) for v, own in boxed], axis=0)
    )
    if not near.size:
        return [home] * checkshot.depth.size
    distance, nearest = KDTree(np.column_stack([v[near] for v in traces])).query(checkshot.track)
    cells = np.column_stack(np.unravel_index(near[nearest], survey.shape)).tolist()
    return [
        tuple(cell) if far <= reach else home for cell, far in zip(cells, distance, strict=True)
    ]


def nearest_trace(checkshot: Checkshot, survey: Survey) -> tuple[int, ...]:
    """The index of the trace nearest to the well."""
    if not survey.shape:
        return ()
    lines = "INLINE,CROSSLINE" if len(survey.shape) == 2 else "CDP"
    options = f"--well-lines {lines}" + " or --well-xy X,Y" * survey.has("cdp_x", "cdp_y")
    for keys in (("inline", "crossline"), ("cdp",), ("cdp_x", "cdp_y")):
        if survey.has(*keys) and all(key in checkshot.position for key in keys):
            break
    else:
        raise InputError(
            f"Nothing says where in this survey the well {checkshot.name} lies.", f"Add {options}."
        )
    traces = np.array([survey.coordinate(key) for key in keys], np.float64)
    well = np.array([checkshot.position[key] for key in keys])
    distance = np.linalg.norm(traces - well[:, np.newaxis], axis=0)
    nearest = int(np.nanargmin(distance))
    cell = tuple(int(index) for index in np.unravel_index(nearest, survey.shape))
    if keys[0] == "cdp_x":
        outside = distance[nearest] > _REACH * survey.trace_spacing()
    else:
        steps = [np.diff(np.unique(numbers)).max(initial=1) for numbers in traces]
        outside = (np.abs(traces[:, nearest] - well) > 0.75 * np.array(steps)).any()
    if outside:
        unit = survey.map_unit if keys[0] == "cdp_x" else "line numbers"
        raise InputError(
            f"The well {checkshot.name} lies outside the survey, {distance[nearest]:.0f} {unit} "
            f"from the nearest trace ({survey.name_trace(cell)}).",
            f"Check its position. To tie it to a trace all the same, give --well-lines {lines}.",
        )
    return cell
