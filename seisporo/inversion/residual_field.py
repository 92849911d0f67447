"""Carry what a calibration misses at its wells into the rock around them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, as_traces
from seisporo.core.options.rock import ZoneOptions
from seisporo.core.rock_types import formation_key
from seisporo.inversion.calibration.file import Calibration
from seisporo.inversion.calibration.records import CurveRecord, Nearness, Residuals, bin_length_of
from seisporo.inversion.zones import Fields, horizon_field
from seisporo.kernels.horizons import flatten
from seisporo.kernels.residuals import read_levels, spread_points, wendland

_LEVELS_PER_BIN = 5
# Keeps the weights finite where two wells all but coincide, as a sidetrack does.
_NUGGET = 1e-3


@dataclass(frozen=True, eq=False)
class ResidualField:
    """Simple kriging on each of many levels. It is exactly 0 beyond `reach` of all wells.

    A level is a depth, once the horizons have been brought to their mean depth at the wells.
    """

    points: Float64
    """Shape (point, 4): x, y, the number of its level, and its weight. Well by well."""
    reach: float
    top: float
    step: float
    levels: int
    horizons: Mapping[str, float]
    """The level of each horizon that the correction follows, by the name of its field."""

    @classmethod
    def of(
        cls,
        wells: Sequence[Float64],
        bin_length: float,
        near: Nearness,
        horizons: Mapping[str, float],
    ) -> Self:
        """Each well is (level, x, y, residual) against its bins, downward."""
        step = bin_length / _LEVELS_PER_BIN
        top = min(well[0, 0] for well in wells) - bin_length - step
        depths = np.arange(top, max(well[0, -1] for well in wells) + bin_length + 2 * step, step)
        on_levels = np.array([_on_levels(well, depths, bin_length) for well in wells])
        points, numbers = [], []
        for level in range(depths.size):
            numbers.append(np.flatnonzero(np.isfinite(on_levels[:, 2, level])))
            x, y, residual = on_levels[numbers[-1], :, level].T
            distance = np.hypot(x - x[:, np.newaxis], y - y[:, np.newaxis])
            weights = np.linalg.solve(covariance(distance, near), residual)
            points.append(np.column_stack([x, y, np.full(x.size, level), weights]))
        by_well = np.argsort(np.concatenate(numbers), kind="stable")
        return cls(np.concatenate(points)[by_well], near.reach, top, step, depths.size, horizons)

    def at(self, fields: Fields, shape: tuple[int, ...]) -> Float32 | None:
        """The correction for samples of `shape`, or None if all are out of reach."""
        x, y = np.broadcast_arrays(*(np.asarray(fields[name], np.float64) for name in "xy"))
        near = np.ones(len(self.points), bool)
        for column, values in zip(self.points.T, (x, y), strict=False):
            near &= column > np.fmin.reduce(values, None, initial=np.inf) - self.reach
            near &= column < np.fmax.reduce(values, None, initial=-np.inf) + self.reach
        if not near.any():
            return None
        on_levels = np.zeros((self.levels, x.size), np.float32)
        spread_points(x.flatten(), y.flatten(), self.points[near], self.reach, on_levels)
        depth = flattened(fields["depth"], fields, self.horizons)
        own, depth, trace = as_traces(depth, [np.arange(x.size).reshape(x.shape)])
        out = np.empty((len(trace), depth.shape[1]), np.float32)
        read_levels(
            np.ascontiguousarray(on_levels.T),
            trace.ravel().astype(np.int64),
            depth,
            self.top,
            self.step,
            out,
        )
        return out.reshape(own) if own == shape else np.broadcast_to(out.reshape(own), shape).copy()


def covariance(distance: Float64, near: Nearness) -> Float64:
    """Between the misses of wells, over the part of their variance that a neighbour shares."""
    own = (1 - near.strength) / near.strength + _NUGGET
    return np.asarray(wendland(distance / near.reach) + own * np.eye(distance.shape[-1]))


def flattened(depth: Array, horizons: Mapping[str, Any], levels: Mapping[str, float]) -> Array:
    """`depth`, stretched so that each of the `horizons` comes to lie at its level.

    It is linear between them. Above the first and below the last, it moves with that one.
    """
    names = sorted(levels.keys() & horizons.keys(), key=lambda name: (levels[name], name))
    if not names:
        return depth
    known = [np.where(np.isfinite(horizons[name]), horizons[name], levels[name]) for name in names]
    shape, rows, at_traces = as_traces(depth, known)
    flat = np.empty((len(at_traces), rows.shape[1]))
    flatten(rows, at_traces, np.array([levels[name] for name in names], np.float64), flat)
    return flat.reshape(shape)


def mean_levels(wells: Iterable[Mapping[str, float]]) -> dict[str, float]:
    """The level of each horizon, from its depth at each well that meets it."""
    depths: dict[str, list[float]] = {}
    for horizons in wells:
        for name, depth in horizons.items():
            depths.setdefault(name, []).append(depth)
    return {name: float(np.mean(values)) for name, values in depths.items()}


def horizon_names(zones: Iterable[ZoneOptions]) -> dict[str, str]:
    """The field of each horizon, by the name under which a calibration's wells have its depth."""
    names = {}
    for zone in zones:
        key = formation_key(zone.formation)
        for name, level in ((f"base of {key}", zone.base), (key, zone.top)):
            if isinstance(level, str):
                names[name] = horizon_field(level)
    return names


def residual_fields(
    calibration: Calibration, zones: Sequence[ZoneOptions], with_clay: bool
) -> dict[str, ResidualField]:
    """Return the correction of each curve that blind wells justified, for a job's `zones`."""
    found, curves = {}, calibration.curves or {}
    wells = [well.residuals for well in calibration.wells if well.residuals]
    strength = 1.0 if calibration.strength is None else calibration.strength
    near = Nearness(reach=calibration.reach, strength=strength)
    named = {formation_key(zone.formation) for zone in zones} - {""}
    if any(formation_key(name) in named for well in wells for name in set(well.formation or ())):
        near = calibration.with_formations or near
    if wells and near.reach and near.strength:
        curve = curves.get("clay_rich" if with_clay else "mixture")
        found["mixture"] = _kriged(wells, curve, zones, with_clay, calibration.bin, near)
    for name, curve in curves.items():
        wells = [w.rock_residuals[name] for w in calibration.wells if name in w.rock_residuals]
        if wells and (own := curve.near_wells) and own.reach and own.strength:
            length = bin_length_of(name, calibration.bin)
            found[name] = _kriged(wells, curve, zones, False, length, own)
    return found


def _kriged(
    wells: Sequence[Residuals],
    curve: CurveRecord | None,
    zones: Sequence[ZoneOptions],
    with_clay: bool,
    bin_length: float,
    near: Nearness,
) -> ResidualField:
    fields, named = horizon_names(zones), {formation_key(z.formation) for z in zones} - {""}
    met = [{fields[n]: z for n, z in (w.horizons or {}).items() if n in fields} for w in wells]
    levels, rows = mean_levels(met), []
    for well, own in zip(wells, met, strict=True):
        misses = np.array((well.porosity_with_clay if with_clay else None) or well.porosity)
        if curve:  # what the job's zones add must not be added again
            blank = ("",) * misses.size
            for row, names in enumerate(
                zip(well.formation or blank, well.zone or blank, strict=True)
            ):
                misses[row] -= next(
                    (curve.offset_in(n) for n in names if formation_key(n) in named), 0
                )
        rows.append(
            np.array([flattened(np.array(well.depth), own, levels), well.x, well.y, misses])
        )
    return ResidualField.of(rows, bin_length, near, levels)


def _on_levels(well: Float64, depths: Float64, bin_length: float) -> Float64:
    """x, y and residual. Past a run of bins the residual fades within one bin, then is NaN."""
    depth, x, y, residual = well
    nearest = np.abs(depths[:, np.newaxis] - depth).min(axis=1)
    starts = np.flatnonzero(np.diff(depth, prepend=-np.inf) > 2.01 * bin_length)
    ends = np.append(starts[1:] - 1, depth.size - 1)
    knots = np.concatenate([depth, depth[starts] - bin_length, depth[ends] + bin_length])
    values = np.append(residual, np.zeros(2 * starts.size))[np.argsort(knots)]
    faded = np.where(nearest <= bin_length, np.interp(depths, np.sort(knots), values), np.nan)
    return np.array([np.interp(depths, depth, x), np.interp(depths, depth, y), faded])
