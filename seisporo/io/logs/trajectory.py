"""Convert measured depth to vertical depth and map position, along a deviation survey."""

from pathlib import Path

import numpy as np
from wellpathpy.mincurve import minimum_curvature

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.io.logs.deviation import Directions, Track
from seisporo.io.logs.kinds import METRES

_LONGEST_WELL = 30_000
_STATION_SPACING = 1.0


def follow(
    path: Path,
    survey: Directions | Track,
    md: Float64,
    kb: float | None,
    wellhead: tuple[float, float] | None,
    map_unit: str,
    notes: Notes,
) -> dict[str, Float64]:
    """Return tvdss in m at each `md`, with x and y if the well's map position is known."""
    if md.max() > survey.md[-1] + 30:
        notes.warn(
            f"The survey {path.name} ends at {survey.md[-1]:g} m, and the log at {md.max():.0f} m. "
            "Below it the well goes straight on."
        )
    if isinstance(survey, Track):
        if survey.from_rig_floor:
            survey = survey._replace(tvdss=survey.tvdss - _required_kb(path, kb))
        check_kb(survey.md, survey.tvdss, kb, path, notes)
        return _from_track(survey, md, wellhead)
    tvdss, north, east = _from_directions(path, survey, md, kb, notes)
    per_metre = 1 / METRES[map_unit]
    if survey.first_position and not wellhead:
        _, first_north, first_east = _minimum_curvature(survey, survey.md[:1])
        x, y = survey.first_position
        wellhead = x - per_metre * first_east[0], y - per_metre * first_north[0]
    if not wellhead:
        return {"tvdss": tvdss}
    return {
        "tvdss": tvdss,
        "x": wellhead[0] + per_metre * east,
        "y": wellhead[1] + per_metre * north,
    }


def _required_kb(path: Path, kb: float | None) -> float:
    if kb is None:
        raise InputError(f"The survey {path} counts from the rig floor.", "Add --kb.")
    return kb


def along_path(md: Float64, known_md: Float64, tvdss: Float64) -> Float64:
    """Return the depth below sea level at `md`. Beyond `known_md`, assume a vertical well."""
    return np.asarray(md - np.interp(md, known_md, known_md - tvdss))


def check_kb(md: Float64, tvdss: Float64, kb: float | None, path: Path, notes: Notes) -> None:
    """Warn if the first vertical depth does not agree with the KB.

    Measured depth exceeds tvdss by the KB, and by more only once the well has deviated.
    """
    excess = md[0] - tvdss[0]
    if kb is not None and not kb - 5 <= excess <= kb + 5 + 0.3 * max(md[0] - 300, 0):
        notes.warn(
            f"The vertical depths in {path.name} are used, and do not fit a KB of {kb:g} m: they "
            f"start {excess:.0f} m short of the measured depth."
        )


def _from_track(
    track: Track, md: Float64, wellhead: tuple[float, float] | None
) -> dict[str, Float64]:
    beyond = np.maximum(md - track.md[-1], 0) / np.diff(track.md)[-1]
    found = {name: np.interp(md, track.md, getattr(track, name)) for name in "xy"}
    found["tvdss"] = along_path(np.minimum(md, track.md[-1]), track.md, track.tvdss)
    # The track's x and y are offsets from the wellhead.
    if wellhead and np.hypot(track.x[0], track.y[0]) <= track.md[0] + 1:
        found |= {name: found[name] + origin for name, origin in zip("xy", wellhead, strict=True)}
    return {name: v + beyond * np.diff(getattr(track, name))[-1] for name, v in found.items()}


def _from_directions(
    path: Path, survey: Directions, md: Float64, kb: float | None, notes: Notes
) -> tuple[Float64, Float64, Float64]:
    """Return the depth below sea level and the offsets north and east of the wellhead, all in m."""
    kb = _required_kb(path, kb)
    tvd, north, east = _minimum_curvature(survey, np.append(md, survey.md[0]))
    if survey.first_tvd is not None:
        tvd += survey.first_tvd - tvd[-1]
    if survey.md[0] * np.radians(survey.inclination[0]) > 20:
        unknown = "position is" if survey.first_tvd is not None else "position and depth are"
        notes.warn(
            f"The survey {path.name} starts at {survey.md[0]:g} m, already inclined, so its "
            f"{unknown} a guess. Add the stations above."
        )
    return tvd[:-1] - kb, north[:-1], east[:-1]


def _minimum_curvature(survey: Directions, md: Float64) -> list[Float64]:
    """Return the offsets down, north and east from the wellhead, on arcs between the stations."""
    if survey.md[0] > 0:  # tie the survey to the rig floor
        tied = [np.append(0.0, values) for values in survey[:3]]
        survey = Directions(tied[0], tied[1], tied[2], None)
    inclination, azimuth = np.radians(survey.inclination), np.radians(survey.azimuth)
    level = np.sin(inclination)
    tangents = np.array([np.cos(inclination), level * np.cos(azimuth), level * np.sin(azimuth)])
    # Extra stations on an arc do not change it, and make linear interpolation accurate enough.
    end = max(md.max(), survey.md[-1]) + _STATION_SPACING
    if end > _LONGEST_WELL:
        raise InputError(
            f"The well's survey or its log reaches {end - _STATION_SPACING:.0f} m, and no well is "
            f"longer than {_LONGEST_WELL} m.",
            "Correct that depth, or its unit.",
        )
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
