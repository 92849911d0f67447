"""Find a curve by its name or its unit, and convert it to the package's unit."""

import re

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.io.logs.curves import LogCurve, LogFile, plain_name
from seisporo.io.logs.kinds import DENSITY, GAMMA_RAY, NULLS, POROSITY, SONIC, Kind, log_unit

_FASTEST_USUAL_LOG = 6500
_OTHER_MEASUREMENTS = re.compile(
    r"DT\d*[SRT]|VS|ACS|S(?!ON|LOW)|.*S$|.*(?:SH|STON|SWAVE|SVEL|FAST|DTSLOW|XX|YY)"  # shear
    r"|.*(?:MUD|DTM|FLUID|MATRIX|RHOM)"
)
_IDENTIFYING_UNITS = {SONIC.option: ("us/ft", "us/m"), DENSITY.option: tuple(DENSITY.units)}


def named_curve(log: LogFile, name: str) -> LogCurve | None:
    exact = [curve for curve in log.curves if curve.name.upper() == name.upper()]
    found = exact or [curve for curve in log.curves if curve.key == plain_name(name)]
    return _only(log, found, "one") if found else None


def no_such_curve(logs: list[LogFile], name: str) -> InputError:
    names = [curve.name for log in logs for curve in log.curves]
    return InputError(f"{logs[0].path} has no curve called {name!r}.", suggest(name.upper(), names))


def find_curve(log: LogFile, kind: Kind, notes: Notes) -> LogCurve | None:
    """Return the curve of this `kind`, or None if the log has none.

    The first alias with at least half the coverage of the fullest one is taken. If no alias is
    present, a curve is taken if it is the only one whose unit and values identify this kind.
    """
    live = [curve for curve in log.curves if _coverage(curve)]
    if named := [curve for alias in kind.aliases for curve in live if curve.key == alias]:
        best = next(c for c in named if 2 * _coverage(c) >= max(map(_coverage, named)))
        namesakes = [curve for curve in named if curve.key == best.key]
        best = max(namesakes, key=_coverage)
        if kind is SONIC:  # runs over other depths are joined later
            _only(log, [curve for curve in namesakes if _overlap(curve, best)], "--sonic")
        if kind in (SONIC, DENSITY) and (others := [c.name for c in named if c.key != best.key]):
            notes.assume(
                f"{best.name} as the {kind.option}, not {', '.join(others)} (--{kind.option})"
            )
        return best
    found = [
        curve
        for curve in live[log.is_las :]
        if log_unit(curve.unit) in _IDENTIFYING_UNITS.get(kind.option, ())
        and not _OTHER_MEASUREMENTS.match(curve.key)
        and _fits(without_nulls(curve.values), kind, log_unit(curve.unit))
    ]
    if len(found) != 1:
        return None
    notes.warn(
        f"{log.path.name}: {found[0]} is taken as the {kind.option} for its unit alone "
        f"(--{kind.option})."
    )
    return found[0]


def other_runs(log: LogFile, curve: LogCurve) -> list[LogCurve]:
    """Return the curve's other runs with data, named the same or like DT2 and DT_RUN2."""
    stem = re.sub(r"(?:R|RUN)?\d$", "", curve.key)
    alike = (c for c in log.curves if re.fullmatch(rf"{re.escape(stem)}(?:(?:R|RUN)?\d)?", c.key))
    return [other for other in alike if other is not curve and _coverage(other)]


def _overlap(curve: LogCurve, other: LogCurve) -> bool:
    both = np.isfinite(without_nulls(curve.values) + without_nulls(other.values))
    return bool(both.sum() > 0.5 * _coverage(curve))


def convert(log: LogFile, curve: LogCurve, kind: Kind, unit: str | None, notes: Notes) -> Float64:
    """Return a curve in the package's unit, with NaN for nulls and impossible values.

    `unit` is the user's choice, and overrides the unit in the file.
    """
    subject, raw = f"{log.path.name}: {curve.name}", without_nulls(curve.values)
    if curve.unreadable:
        notes.warn(f"{subject} has cells that are no numbers, first {curve.unreadable}.")
    if not np.isfinite(raw).any():
        raise InputError(
            f"{subject} holds only nulls.", f"Name another curve with --{kind.option}."
        )
    values = kind.converted(raw, _unit(subject, raw, kind, unit or log_unit(curve.unit), notes))
    low, high = kind.possible
    possible = (values >= low) & (values <= high)
    if count := np.count_nonzero(~possible & (raw > 0)):
        notes.assume(f"{subject}: {count} impossible values are taken as gaps")
    if kind is SONIC and (median := np.median(values[possible])) > _FASTEST_USUAL_LOG:
        notes.warn(f"{subject} has a median of {median:.0f} m/s. Check its unit (--sonic-unit).")
    return np.where(possible, values, np.nan)


def without_nulls(values: Float64) -> Float64:
    return np.where(np.isin(values, NULLS) | ~(np.abs(values) < 1e20), np.nan, values)


def _coverage(curve: LogCurve) -> int:
    return int(np.isfinite(without_nulls(curve.values)).sum())


def _only(log: LogFile, found: list[LogCurve], option: str) -> LogCurve:
    if any(not np.array_equal(c.values, found[0].values, equal_nan=True) for c in found[1:]):
        raise InputError(
            f"{log.path} has {len(found)} different curves called {found[0].key}.",
            f"Name {option} of {', '.join(curve.name for curve in found)} in full."
            if log.is_las
            else "Rename all but one.",
        )
    return found[0]


def _fits(raw: Float64, kind: Kind, unit: str) -> bool:
    # Zero and negative values are nulls too, except in a curve that can be negative.
    raw = raw[np.isfinite(raw) & ((raw > 0) | (kind.possible[0] < 0))]
    values = kind.converted(raw, unit)
    if kind is POROSITY:  # porosity is often set to zero in shale, and zero fits any unit
        values = values[np.abs(values) > kind.typical[0]]
    possible = (values >= kind.possible[0]) & (values <= kind.possible[1])
    if not values.size or possible.mean() < (0.95 if kind is POROSITY else 0.7):
        return False
    return bool(kind.typical[0] <= np.median(values) <= kind.typical[1])


def _unit(subject: str, raw: Float64, kind: Kind, stated: str, notes: Notes) -> str:
    fitting = [unit for unit in kind.units if _fits(raw, kind, unit)]
    if stated in fitting or (fitting and kind is GAMMA_RAY):  # gamma ray is used only in ratios
        return stated if stated in fitting else fitting[0]
    has = f"{subject} has a median of {np.nanmedian(raw[raw != 0] if raw.any() else raw):.4g}"
    if not fitting:
        raise InputError(
            f"{has}, which no {kind.option} log has in {' or '.join(kind.units)}.",
            f"Name the right curve with --{kind.option}.",
        )
    if kind is SONIC and stated:
        raise InputError(
            f"{has}, which is not the sonic of rock in {stated!r}.",
            f"Add --sonic-unit {fitting[0]} if that is its unit, or name another with --sonic.",
        )
    if fitting[:2] == ["m/s", "ft/s"] and np.nanpercentile(raw, 1) > 4400:  # water, in ft/s
        raise InputError(f"{has}, which could be m/s or ft/s.", "Add --sonic-unit.")
    hint = " (--sonic-unit)" * (kind is SONIC)
    notes.assume(f"{subject} is in {fitting[0]}, judged from its values{hint}")
    return fitting[0]
