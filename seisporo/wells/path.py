"""Where each sample of a log lies: below sea level, below the seabed, and on the map."""

from pathlib import Path

import numpy as np
from wellpathpy.mincurve import minimum_curvature

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import flag_of
from seisporo.core.options.wells import LogOptions
from seisporo.io.logs import header
from seisporo.io.logs.curve_search import without_nulls
from seisporo.io.logs.curves import LogFile
from seisporo.io.logs.deviation import Directions, Track, downward, read_deviation
from seisporo.io.logs.index import TVD_NAMES, TVDSS_NAMES, Index
from seisporo.io.logs.kinds import METRES, log_unit

_MAP_NAMES = {"x": ("XLOC", "X", "EASTING", "UTMX"), "y": ("YLOC", "Y", "NORTHING", "UTMY")}
_STATION_SPACING = 1.0
_TALLEST_RIG = 150.0


def locate_samples(
    log: LogFile, index: Index, options: LogOptions, notes: Notes
) -> tuple[dict[str, Float64], dict[str, float]]:
    """Those of tvdss, burial, x and y that can be known, and the kb and water_depth behind them."""
    datums, survey, stated = _datums(log, index, options, notes), None, None
    if options.survey:
        if index.reference != "md":
            raise InputError(
                "A survey needs measured depth, and the log's depths are not.",
                "Leave out --survey.",
            )
        path, log_end = Path(options.survey), index.depth[-1]
        survey, kb, stated = read_deviation(
            path, options.well_name, index.metres_per_unit, log_end, notes
        )
        if kb is not None and "kb" not in datums:
            notes.assume(f"KB {kb:g} m, from {path.name} (--kb)")
            datums["kb"] = kb
        elif kb is not None and isinstance(survey, Directions) and abs(kb - datums["kb"]) > 2:
            notes.doubt(f"{path.name} gives a KB of {kb:g} m, and {datums['kb']:g} m is used.")
    kb, water_depth = datums.get("kb"), datums.get("water_depth")
    wellhead = options.well_xy or header.wellhead(log) or stated
    if survey:
        per_metre = 1 / METRES[options.map_unit or header.map_unit(log)]
        if index.depth[-1] > survey.md[-1] + 30:
            notes.doubt(
                f"The survey {path.name} ends at {survey.md[-1]:g} m, and the log at "
                f"{index.depth[-1]:.0f} m. Below it the well goes straight on."
            )
        if isinstance(survey, Track):
            if survey.from_rig_floor:
                survey = survey._replace(tvdss=survey.tvdss - _required_kb(path, kb))
            _check_kb(survey.md, survey.tvdss, kb, path, notes)
            found = _from_track(survey, index.depth, wellhead)
        else:
            tvdss, north, east = _from_directions(path, survey, index.depth, kb, notes)
            found = {"tvdss": tvdss}
            if survey.first_position and not wellhead:
                _, north_0, east_0 = _minimum_curvature(survey, survey.md[:1])
                x, y = survey.first_position
                wellhead = x - per_metre * east_0[0], y - per_metre * north_0[0]
            if wellhead:
                found |= {"x": wellhead[0] + per_metre * east, "y": wellhead[1] + per_metre * north}
    else:
        found = _from_curves(log, index, kb, notes)
        if wellhead and (options.well_xy or "x" not in found):
            found |= {n: np.full(index.depth.size, v) for n, v in zip("xy", wellhead, strict=True)}
    if index.reference == "seabed":
        found["burial"] = index.depth
        if water_depth is not None:
            found["tvdss"] = index.depth + water_depth
    elif "tvdss" in found and water_depth is not None:
        found["burial"] = found["tvdss"] - water_depth
    else:
        notes.assume("every sample is rock, as the seabed is not known (--kb, --water-depth)")
    return {n: found[n] for n in ("tvdss", "burial", "x", "y") if n in found}, datums


def _datums(log: LogFile, index: Index, options: LogOptions, notes: Notes) -> dict[str, float]:
    """Those of kb and water_depth that the options or the header give."""
    datums = {}
    for name, read in (("kb", header.rig_floor), ("water_depth", header.water_depth)):
        given, own = getattr(options, name), read(log, index.metres_per_unit)
        words, flag = name.replace("_", " ").replace("kb", "KB"), flag_of(name)
        if given is None and own is not None:
            notes.assume(f"{words} {own:g} m, from the header ({flag})")
        elif own and abs(abs(given / own) * METRES["ft"] - 1) < 0.02:
            notes.doubt(f"{flag} is in m, and {given:g} is the header's {own:g} m in feet.")
        elif own and abs(given - own) > 1:
            notes.assume(f"{words} {given:g} m as given, and not the header's {own:g} m")
        if (value := own if given is None else given) is not None:
            datums[name] = value
    if len(datums) < 2 and (items := header.unreadable_datums(log)):
        notes.doubt(f"{items[0]!r} in {log.path.name} is no length, and is not used.")
    if len(datums) == 2 and (height := datums["kb"] + min(datums["water_depth"], 0)) > _TALLEST_RIG:
        notes.doubt(
            f"The rig floor lies {height:.0f} m above the sea or the ground. Check that --kb is in "
            "m, and that on land --water-depth is minus the height of the ground."
        )
    return datums


def _required_kb(path: Path, kb: float | None) -> float:
    if kb is None:
        raise InputError(f"The survey {path} counts from the rig floor.", "Add --kb.")
    return kb


def along_path(md: Float64, known_md: Float64, tvdss: Float64) -> Float64:
    """Depth below sea level at `md`. Beyond what is known, the well is taken as vertical."""
    return np.asarray(md - np.interp(md, known_md, known_md - tvdss))


def _from_curves(log: LogFile, index: Index, kb: float | None, notes: Notes) -> dict[str, Float64]:
    md, found = index.depth, {}
    for name, aliases in (*_MAP_NAMES.items(), ("tvdss", TVDSS_NAMES), ("tvd", TVD_NAMES)):
        curve = next((curve for curve in log.curves if curve.key in aliases), None)
        if curve is None:
            continue
        values = without_nulls(curve.values)[index.rows]
        # Zero is a null, except as a depth just below the rig floor.
        known = np.isfinite(values) & ((values != 0) | ((md < 100) & (name not in _MAP_NAMES)))
        if known.sum() < 2:
            continue
        if name in _MAP_NAMES:
            found[name] = np.interp(md, md[known], values[known])
        else:
            factor = METRES.get(log_unit(curve.unit), index.metres_per_unit)
            found[name] = along_path(md, md[known], downward(md[known], factor * values[known]))
    if not ("x" in found and "y" in found):
        found = {name: values for name, values in found.items() if name not in _MAP_NAMES}
    if index.reference in ("tvd", "tvdss"):
        found[index.reference] = md
    if index.reference == "seabed":
        found.pop("tvdss", None)
    elif "tvdss" in found:
        notes.assume(f"depth below sea level from {log.path.name} itself")
        if index.reference == "md":
            _check_kb(md, found["tvdss"], kb, log.path, notes)
    elif kb is not None:
        found["tvdss"] = found.get("tvd", md) - kb
        if "tvd" not in found:
            notes.assume("a vertical well (--survey)")
    return found


def _check_kb(md: Float64, tvdss: Float64, kb: float | None, path: Path, notes: Notes) -> None:
    """Measured depth exceeds the vertical by the KB, and by more only once the well has turned."""
    excess = md[0] - tvdss[0]
    if kb is not None and not kb - 5 <= excess <= kb + 5 + 0.3 * max(md[0] - 300, 0):
        notes.doubt(
            f"The vertical depths in {path.name} are used, and do not fit a KB of {kb:g} m: they "
            f"start {excess:.0f} m short of the measured depth."
        )


def _from_track(
    track: Track, md: Float64, wellhead: tuple[float, float] | None
) -> dict[str, Float64]:
    beyond = np.maximum(md - track.md[-1], 0) / np.diff(track.md)[-1]
    found = {name: np.interp(md, track.md, getattr(track, name)) for name in "xy"}
    found["tvdss"] = along_path(np.minimum(md, track.md[-1]), track.md, track.tvdss)
    if wellhead and np.hypot(track.x[0], track.y[0]) <= track.md[0] + 1:  # offsets from it
        found |= {name: found[name] + origin for name, origin in zip("xy", wellhead, strict=True)}
    return {name: v + beyond * np.diff(getattr(track, name))[-1] for name, v in found.items()}


def _from_directions(
    path: Path, survey: Directions, md: Float64, kb: float | None, notes: Notes
) -> tuple[Float64, Float64, Float64]:
    """Depth below sea level, and m north and east of the wellhead."""
    kb = _required_kb(path, kb)
    tvd, north, east = _minimum_curvature(survey, np.append(md, survey.md[0]))
    if survey.first_tvd is not None:
        tvd += survey.first_tvd - tvd[-1]
    if survey.md[0] * np.radians(survey.inclination[0]) > 20:
        unknown = "position is" if survey.first_tvd is not None else "position and depth are"
        notes.doubt(
            f"The survey {path.name} starts at {survey.md[0]:g} m, already inclined, so its "
            f"{unknown} a guess. Add the stations above."
        )
    return tvd[:-1] - kb, north[:-1], east[:-1]


def _minimum_curvature(survey: Directions, md: Float64) -> list[Float64]:
    """Vertical depth, north and east of the wellhead, on circular arcs between the stations."""
    if survey.md[0] > 0:  # tie it to the rig floor
        tied = [np.append(0.0, values) for values in survey[:3]]
        survey = Directions(tied[0], tied[1], tied[2], None)
    inclination, azimuth = np.radians(survey.inclination), np.radians(survey.azimuth)
    level = np.sin(inclination)
    tangents = np.array([np.cos(inclination), level * np.cos(azimuth), level * np.sin(azimuth)])
    # Stations added on each arc leave the arc as it is, and make straight lines between them do.
    end = max(md.max(), survey.md[-1]) + _STATION_SPACING
    stations = np.union1d(survey.md, np.arange(0, end, _STATION_SPACING))
    leg = np.minimum(np.searchsorted(survey.md, stations, "right"), survey.md.size - 1)
    share = np.minimum((stations - survey.md[leg - 1]) / np.diff(survey.md)[leg - 1], 1)
    first, second = tangents[:, leg - 1], tangents[:, leg]
    turn = np.arccos(np.clip((first * second).sum(axis=0), -1, 1)) / np.pi
    weights = [part * np.sinc(part * turn) for part in (1 - share, share)]
    down, north, east = weights[0] * first + weights[1] * second
    angles = np.degrees([np.arctan2(np.hypot(north, east), down), np.arctan2(east, north)])
    offsets = minimum_curvature(stations, angles[0], angles[1].round(9) % 360)[:3]
    return [np.interp(md, stations, offset) for offset in offsets]
