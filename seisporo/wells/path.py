"""Locate each sample of a log below sea level, below the seabed, and on the map."""

from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import flag_of
from seisporo.core.options.wells import LogOptions
from seisporo.io.logs import header
from seisporo.io.logs.curve_search import without_nulls
from seisporo.io.logs.curves import LogFile
from seisporo.io.logs.deviation import Directions, downward, read_deviation
from seisporo.io.logs.index import TVD_NAMES, TVDSS_NAMES, Index
from seisporo.io.logs.kinds import METRES, log_unit
from seisporo.io.logs.trajectory import along_path, check_kb, follow
from seisporo.io.text.groups import WellName

_MAP_NAMES = {"x": ("XLOC", "X", "EASTING", "UTMX"), "y": ("YLOC", "Y", "NORTHING", "UTMY")}
_TALLEST_RIG = 150.0


def locate_samples(
    log: LogFile, index: Index, options: LogOptions, well: WellName, notes: Notes
) -> tuple[dict[str, Float64], dict[str, float]]:
    """Return tvdss, burial, x and y as far as they are known, and the kb and water_depth used."""
    datums, survey, stated = _datums(log, index, options, notes), None, None
    if options.survey:
        if index.reference != "md":
            raise InputError(
                "A survey needs measured depth, and the log's depths are not.",
                "Leave out --survey.",
            )
        path, log_end = Path(options.survey), index.depth[-1]
        survey, kb, stated = read_deviation(path, well, METRES[index.usual_unit], log_end, notes)
        if kb is not None and "kb" not in datums:
            notes.assume(f"KB {kb:g} m, from {path.name} (--kb)")
            datums["kb"] = kb
        elif kb is not None and isinstance(survey, Directions) and abs(kb - datums["kb"]) > 2:
            notes.warn(f"{path.name} gives a KB of {kb:g} m, and {datums['kb']:g} m is used.")
    kb, water_depth = datums.get("kb"), datums.get("water_depth")
    wellhead = options.well_xy or header.wellhead(log) or stated
    if survey:
        map_unit = options.map_unit or header.map_unit(log)
        found = follow(path, survey, index.depth, kb, wellhead, map_unit, notes)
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
    """Return kb and water_depth in m, as far as the options or the header give them."""
    datums = {}
    for name, read in (("kb", header.rig_floor), ("water_depth", header.water_depth)):
        given, in_header = getattr(options, name), read(log, METRES[index.usual_unit])
        words, flag = name.replace("_", " ").replace("kb", "KB"), flag_of(name)
        if given is None and not index.settles_unit and in_header != read(log, METRES["ft"]):
            notes.warn(f"The {words} of {log.path.name} has no unit, and is read in m ({flag}).")
        if given is None and in_header is not None:
            notes.assume(f"{words} {in_header:g} m, from the header ({flag})")
        elif in_header and abs(abs(given / in_header) * METRES["ft"] - 1) < 0.02:
            notes.warn(f"{flag} is in m, and {given:g} is the header's {in_header:g} m in feet.")
        elif in_header and abs(given - in_header) > 1:
            notes.assume(f"{words} {given:g} m as given, and not the header's {in_header:g} m")
        if (value := in_header if given is None else given) is not None:
            datums[name] = value
    if len(datums) < 2 and (items := header.unreadable_datums(log)):
        notes.warn(f"{items[0]!r} in {log.path.name} is no length, and is not used.")
    if len(datums) == 2 and (height := datums["kb"] + min(datums["water_depth"], 0)) > _TALLEST_RIG:
        notes.warn(
            f"The rig floor lies {height:.0f} m above the sea or the ground. Check that --kb is in "
            "m, and that on land --water-depth is minus the height of the ground."
        )
    return datums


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
            factor = METRES.get(log_unit(curve.unit), METRES[index.usual_unit])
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
            check_kb(md, found["tvdss"], kb, log.path, notes)
    elif kb is not None:
        found["tvdss"] = found.get("tvd", md) - kb
        if "tvd" not in found:
            notes.assume("a vertical well (--survey)")
    return found
