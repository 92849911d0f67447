"""Pair checkshot files with their options, and find each well's trace in a survey."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Footprint, Survey
from seisporo.core.options.base import flag_of
from seisporo.core.options.velocity import CheckshotOptions
from seisporo.core.positions import MAP
from seisporo.io.logs.checkshot import Beside, Checkshot, read_checkshot
from seisporo.io.logs.deviation import read_deviation
from seisporo.io.text.groups import WellName

# The greatest distance of a well from its nearest trace, in trace spacings.
_REACH = 2


def read_checkshots(options: CheckshotOptions, notes: Notes) -> list[Checkshot]:
    """Read each well's checkshot. Each option has one value for all wells, or one for each."""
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
    # The import is slow, and only a deviated well needs it.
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
    """Return the trace nearest to each level, or `home` for a level outside the survey."""
    if checkshot.track is None or not survey.has("cdp_x", "cdp_y"):
        return [home] * checkshot.depth.size
    reach, nearest = _REACH * survey.trace_spacing(), _nearest_cells(survey, MAP, checkshot.track)
    return [cell if np.hypot(*apart) <= reach else home for cell, apart in nearest]


def _nearest_cells(
    survey: Survey, keys: tuple[str, ...], points: Float64
) -> Iterator[tuple[tuple[int, ...], Float64]]:
    """Yield the trace nearest to each point, and its offset along each of the `keys`.

    The search starts in the survey's overview and narrows down, so that it reads few trace headers.
    """
    overview = survey.overview()
    stride = max(int(np.diff(lines).max(initial=1)) for lines in overview.lines)
    halvings = (stride - 1).bit_length() if stride > 1 else int(survey.has_unread_positions)
    everywhere = overview.points(keys)
    for point in points:
        at, offsets = overview, everywhere - point
        for step in (*(2**n for n in range(halvings)[::-1]), 0):
            if not np.isnan(distance := np.square(offsets).sum(axis=1)).all():
                place = np.unravel_index(best := np.nanargmin(distance), at.shape)
                cell = tuple(int(lines[n]) for lines, n in zip(at.lines, place, strict=True))
                apart = offsets[best]
            if step:
                around = np.add.outer(cell, step * np.arange(-2, 3))
                at = Footprint(survey, np.ix_(*around.clip(0, np.array(survey.shape)[:, None] - 1)))
                offsets = at.points(keys) - point
        yield cell, apart


def nearest_trace(checkshot: Checkshot, survey: Survey) -> tuple[int, ...]:
    """Return the index of the trace nearest to the well. Refuse a well outside the survey."""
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
    cell, apart = next(
        _nearest_cells(survey, keys, np.array([[checkshot.position[k] for k in keys]]))
    )
    if keys == MAP:
        outside = np.hypot(*apart) > _REACH * survey.trace_spacing()
    else:
        numbers = (survey.labels[k] if k in survey.labels else survey.per_trace[k] for k in keys)
        steps = [np.diff(np.unique(own)).max(initial=1) for own in numbers]
        outside = (np.abs(apart) > 0.75 * np.array(steps)).any()
    if outside:
        unit = survey.map_unit if keys[0] == "cdp_x" else "line numbers"
        raise InputError(
            f"The well {checkshot.name} lies outside the survey, {np.linalg.norm(apart):.0f} "
            f"{unit} from the nearest trace ({survey.name_trace(cell)}).",
            f"Check its position. To tie it to a trace all the same, give --well-lines {lines}.",
        )
    return cell
