"""Where each sample of a log lies: below sea level, below the seabed, and on the map."""

from pathlib import Path

import numpy as np
from wellpathpy.mincurve import minimum_curvature

from seisporo.arrays import Float64
from seisporo.errors import InputError, Notes
from seisporo.io.logs import header
from seisporo.io.logs.curves import LogFile
from seisporo.io.logs.finding import without_nulls
from seisporo.io.logs.index import TVDSS_NAMES, Index
from seisporo.io.logs.kinds import log_unit
from seisporo.io.text.deviation import Directions, Track, read_deviation
from seisporo.io.units import LENGTH_FACTORS
from seisporo.wells.options import LogOptions

_MAP_NAMES = {"x": ("XLOC", "X", "EASTING", "UTMX"), "y": ("YLOC", "Y", "NORTHING", "UTMY")}
_STATION_SPACING = 1.0


def locate_samples(
    log: LogFile, index: Index, options: LogOptions, notes: Notes
) -> tuple[dict[str, Float64], dict[str, float]]:
    """Those of tvdss, burial, x and y that can be known, and the kb and water_depth behind them."""
    datums = {}
    for name, read in (("kb", header.rig_floor), ("water_depth", header.water_depth)):
        if (value := getattr(options, name)) is not None:
            datums[name] = value
        elif (value := read(log, index.metres_per_unit)) is not None:
            datums[name] = value
            option, words = name.replace("_", "-"), name.replace("_", " ").replace("kb", "KB")
            notes.assume(f"{words} {value:g} m, from the header (--{option})")
    kb, water_depth = datums.get("kb"), datums.get("water_depth")
    wellhead = options.well_xy or header.wellhead(log)
    if options.survey:
        found = _from_survey(Path(options.survey), index, kb, wellhead, notes)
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


def along_path(md: Float64, known_md: Float64, tvdss: Float64) -> Float64:
    """Depth below sea level at `md`. Beyond what is known, the well is taken as vertical."""
    return np.asarray(md - np.interp(md, known_md, known_md - tvdss))


def _from_curves(log: LogFile, index: Index, kb: float | None, notes: Notes) -> dict[str, Float64]:
    md, found = index.depth, {}
    for name, aliases in (*_MAP_NAMES.items(), ("tvdss", TVDSS_NAMES), ("tvd", ("TVD",))):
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
            factor = LENGTH_FACTORS.get(log_unit(curve.unit), index.metres_per_unit)
            downward = factor * values[known] * np.sign(values[known][-1] - values[known][0])
            found[name] = along_path(md, md[known], downward)
    if not ("x" in found and "y" in found):
        found = {name: values for name, values in found.items() if name not in _MAP_NAMES}
    if index.reference in ("tvd", "tvdss"):
        found[index.reference] = md
    if index.reference == "seabed":
        found.pop("tvdss", None)
    elif "tvdss" in found:
        notes.assume(f"depth below sea level from {log.path.name} itself")
        if kb is not None and index.reference == "md" and (md - found["tvdss"]).min() < kb - 5:
            notes.doubt(f"The vertical depths in {log.path.name} do not fit a KB of {kb:g} m.")
    elif kb is not None:
        found["tvdss"] = found.get("tvd", md) - kb
        if "tvd" not in found:
            notes.assume("a vertical well (--survey)")
    return found


def _from_survey(
    path: Path, index: Index, kb: float | None, wellhead: tuple[float, float] | None, notes: Notes
) -> dict[str, Float64]:
    if index.reference != "md":
        raise InputError(
            "A survey needs measured depth, and the log's depths are not.", "Leave out --survey."
        )
    md, survey = index.depth, read_deviation(path, notes)
    if md[-1] > survey.md[-1] + 30:
        notes.doubt(
            f"The survey {path.name} ends at {survey.md[-1]:g} m, and the log at {md[-1]:.0f} m. "
            "Below it the well goes straight on."
        )
    if isinstance(survey, Track):
        beyond = np.maximum(md - survey.md[-1], 0) / np.diff(survey.md)[-1]
        inside = [np.interp(md, survey.md, values) for values in (survey.x, survey.y)]
        inside.insert(0, along_path(np.minimum(md, survey.md[-1]), survey.md, survey.tvdss))
        ends = (np.diff(values)[-1] for values in survey[1:])
        return {n: v + beyond * e for n, v, e in zip(Track._fields[1:], inside, ends, strict=True)}
    if kb is None:
        raise InputError(f"The survey {path} counts from the rig floor.", "Add --kb.")
    tvd, north, east = _minimum_curvature(survey, md)
    position = {"x": wellhead[0] + east, "y": wellhead[1] + north} if wellhead else {}
    return {"tvdss": tvd - kb, **position}


def _minimum_curvature(survey: Directions, md: Float64) -> list[Float64]:
    """Vertical depth, north and east of the wellhead, on circular arcs between the stations."""
    if survey.md[0] > 0:  # tie it to the rig floor
        survey = Directions(*(np.append(0.0, values) for values in survey))
    inclination, azimuth = np.radians(survey.inclination), np.radians(survey.azimuth)
    level = np.sin(inclination)
    tangents = np.array([np.cos(inclination), level * np.cos(azimuth), level * np.sin(azimuth)])
    # Stations added on each arc leave the arc as it is, and make straight lines between them do.
    end = max(md[-1], survey.md[-1]) + _STATION_SPACING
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
