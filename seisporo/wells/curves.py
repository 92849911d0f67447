"""Gather each curve of a well from its files and its runs, on the depths of the first file."""

import re

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.wells import LogOptions
from seisporo.io.logs import header, kinds
from seisporo.io.logs.curve_search import (
    convert,
    find_curve,
    named_curve,
    no_such_curve,
    other_runs,
    without_nulls,
)
from seisporo.io.logs.curves import LogCurve, LogFile
from seisporo.io.logs.index import Index
from seisporo.wells.sonic_checks import check_sonic_unit

_KINDS = {
    "vp": kinds.SONIC,
    "density": kinds.DENSITY,
    "gamma_ray": kinds.GAMMA_RAY,
    "caliper": kinds.CALIPER,
    "bit_size": kinds.BIT_SIZE,
    "density_correction": kinds.DENSITY_CORRECTION,
    "neutron": kinds.NEUTRON,
    "water_saturation": kinds.WATER_SATURATION,
    "porosity_log": kinds.POROSITY,
}
KEPT = ("vp", "density", "gamma_ray", "caliper", "neutron", "water_saturation", "porosity_log")
_JOINED = ("vp", "density")
_DENSITY_POROSITY = re.compile(r"DPHI|DPHZ|DPOR|PHID|PORD")
_SAMPLES_AT_JOINT = 50


def read_curves(
    logs: list[LogFile], indexes: list[Index], options: LogOptions, notes: Notes
) -> tuple[dict[str, Float64], list[str]]:
    """Return the curves by their names in a well, and a note on the source of each kept curve."""
    curves, sources, used, sonic = {}, [], {logs[0]}, None
    for name, kind in _KINDS.items():
        is_named = getattr(options, kind.option.replace("-", "_"), None) is not None
        if name == "porosity_log" and not is_named and "density" in curves:
            continue
        # Few jobs use these two curves, so a faulty one is noted as an assumption, not a warning.
        curve_notes = Notes() if name in ("neutron", "water_saturation") and not is_named else notes
        runs = _runs(name, logs, indexes, options, curve_notes)
        for text in curve_notes.warnings if curve_notes is not notes else ():
            notes.assume(text)
        for log, curve, values in runs:
            label = f"{curve}" + f" in {log.path.name}" * (log is not logs[0])
            if name not in curves:
                curves[name], sonic = values, sonic or (curve if name == "vp" else None)
                sources += [f"{name.replace('_', ' ')} from {label}"] * (name in KEPT)
            elif name in _JOINED and _continues(curves[name], values, label, kind.option, notes):
                curves[name] = np.where(np.isnan(curves[name]), values, curves[name])
                sources[-1] += f", and {label}"
            else:
                continue
            used.add(log)
    if "density" not in curves and options.density is None:
        for log, index in zip(logs, indexes, strict=True):
            if "density" not in curves and (found := _density_from_porosity(log, notes)):
                curves["density"] = _on_depths(found[0][index.rows], index.depth, indexes[0].depth)
                sources.append(f"density from {found[1]}")
                used.add(log)
    for log in (log for log in logs if log not in used):
        notes.warn(f"{log.path.name} adds nothing to {logs[0].path.name}, and is not used.")
    if sonic and kinds.log_unit(sonic.unit) in ("", "us/ft") and not options.sonic_unit:
        check_sonic_unit(sonic, indexes[0].depth, curves, notes)
    return curves, sources


def _runs(
    name: str, logs: list[LogFile], indexes: list[Index], options: LogOptions, notes: Notes
) -> list[tuple[LogFile, LogCurve, Float64]]:
    """Return the logging runs of one kind of curve, the best first, in the package's unit."""
    kind = _KINDS[name]
    wanted = getattr(options, kind.option.replace("-", "_")) if name in KEPT else None
    runs: list[tuple[LogFile, LogCurve, Float64]] = []
    for log, index in zip(logs, indexes, strict=True) if wanted != "none" else ():
        if runs and name not in _JOINED:
            break
        best = named_curve(log, wanted) if wanted else find_curve(log, kind, notes)
        others = other_runs(log, best) if best and name in _JOINED and not wanted else []
        for curve in [best, *others] if best else []:
            try:
                values = convert(
                    log, curve, kind, options.sonic_unit if name == "vp" else None, notes
                )
            except InputError as error:
                if not runs and (wanted or name == "vp"):
                    raise
                notes.warn(f"{error.cause} It is not used.")
                continue
            values = values[index.rows]
            if log is not logs[0]:
                values = _moved(log, curve, values, index, indexes[0], name in _JOINED, notes)
                if np.isnan(values).all() and not runs:
                    raise InputError(
                        f"{log.path} covers other depths than {logs[0].path}.", "Leave it out."
                    )
            runs.append((log, curve, values))
    if wanted not in (None, "none") and not runs:
        raise no_such_curve(logs, wanted)
    return runs


def _moved(
    log: LogFile,
    curve: LogCurve,
    values: Float64,
    index: Index,
    main: Index,
    matters: bool,
    notes: Notes,
) -> Float64:
    beyond = np.isfinite(values) & ((index.depth < main.depth[0]) | (index.depth > main.depth[-1]))
    if matters and beyond.sum() > 0.1 * np.isfinite(values).sum():
        remark = notes.warn if curve.key in kinds.SONIC.aliases else notes.assume
        remark(
            f"{log.path.name}: {beyond.sum()} samples of {curve.name} lie beyond the depths of the "
            "first log, and are not used"
        )
    return _on_depths(values, index.depth, main.depth)


def _continues(known: Float64, run: Float64, label: str, option: str, notes: Notes) -> bool:
    """Return whether a `run` fills gaps in the `known` curve, and matches it where they meet.

    A shear sonic, for example, does not match a P-wave sonic.
    """
    has, offers = np.flatnonzero(np.isfinite(known)), np.flatnonzero(np.isfinite(run))
    shared, new = np.intersect1d(has, offers), np.setdiff1d(offers, has)
    if not (has.size and new.size) or shared.size > 0.5 * offers.size:
        notes.assume(f"no use is made of {label} (--{option})")
        return False
    if shared.size:
        ratio, limit = np.median(run[shared] / known[shared]), 1.15
    else:
        near = [
            rows[
                np.argsort(
                    np.abs(rows - other[np.searchsorted(other, rows).clip(max=other.size - 1)])
                )
            ]
            for rows, other in ((offers, has), (has, offers))
        ]
        offered, held = (
            np.median(v[n[:_SAMPLES_AT_JOINT]]) for v, n in zip((run, known), near, strict=True)
        )
        ratio, limit = offered / held, 1.45
    if not 1 / limit < ratio < limit:
        notes.warn(f"{label} is {ratio:.2f} times the {option} beside it, and is not joined to it.")
    return bool(1 / limit < ratio < limit)


def _density_from_porosity(log: LogFile, notes: Notes) -> tuple[Float64, LogCurve] | None:
    """Recover density from a density porosity, which is all that some older logs give."""
    curve = next((curve for curve in log.curves if _DENSITY_POROSITY.match(curve.key)), None)
    if curve is None or not np.isfinite(porosity := without_nulls(curve.values)).any():
        return None
    if (scale := header.porosity_scale(log)) is None:
        notes.warn(
            f"{log.path.name} has no density, and its {curve.name} is not used, as no MDEN or MATR "
            "in its header says for which matrix that is."
        )
        return None
    in_percent = np.nanpercentile(np.abs(porosity), 90) > 1
    matrix, fluid = scale
    notes.assume(f"density from {curve.name}, with {matrix:g} and {fluid:g} g/cm3")
    density = matrix - porosity / (100 if in_percent else 1) * (matrix - fluid)
    low, high = kinds.DENSITY.possible
    return np.where((low <= density) & (density <= high), density, np.nan), curve


def _on_depths(values: Float64, given: Float64, wanted: Float64) -> Float64:
    """Interpolate linearly to the `wanted` depths, but not across rows that the file skips."""
    moved = np.interp(wanted, given, values, np.nan, np.nan)
    if given.size > 1:
        steps, row = np.diff(given), np.searchsorted(given, wanted).clip(1, given.size - 1)
        moved[(steps[row - 1] > 5 * np.median(steps)) & ~np.isin(wanted, given)] = np.nan
    return moved
