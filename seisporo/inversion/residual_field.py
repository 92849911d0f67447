"""Spread the residuals of a calibration at its wells into the rock around them."""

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
# The nugget keeps the weights finite where two wells almost coincide, such as at a sidetrack.
_NUGGET = 1e-3


@dataclass(frozen=True, eq=False)
class ResidualField:
    """The residuals at the wells, interpolated by simple kriging on each of many levels.

    The field is exactly 0 farther than `reach` from every well. A level is a depth after
    flattening, which moves each horizon to its mean depth at the wells.
    """

    points: Float64
    """The x, y, level number and kriging weight of each point, as (point, 4), sorted by well."""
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
        """Krige the residuals of the `wells`.

        Each well is an array with the rows level, x, y and residual, and with a column for each bin
        from the top down.
        """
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
        """Return the correction for samples of `shape`, or None if all are out of reach."""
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
        out_shape, depth, trace = as_traces(depth, [np.arange(x.size).reshape(x.shape)])
        out = np.empty((len(trace), depth.shape[1]), np.float32)
        read_levels(
            np.ascontiguousarray(on_levels.T),
            trace.ravel().astype(np.int64),
            depth,
            self.top,
            self.step,
            out,
        )
        return (
            out.reshape(out_shape)
            if out_shape == shape
            else np.broadcast_to(out.reshape(out_shape), shape).copy()
        )


def covariance(distance: Float64, near: Nearness) -> Float64:
    """Return the covariance matrix of the wells' residuals.

    It is divided by the part of their variance that neighbouring wells share.
    """
    nugget = (1 - near.strength) / near.strength + _NUGGET
    return np.asarray(wendland(distance / near.reach) + nugget * np.eye(distance.shape[-1]))


def flattened(depth: Array, horizons: Mapping[str, Any], levels: Mapping[str, float]) -> Array:
    """Return `depth`, stretched so that each of the `horizons` lies at its level.

    The stretch is linear between horizons. Above the first and below the last, depths shift with
    the nearest horizon.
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
    """Return the level of each horizon, which is its mean depth at the wells that cross it."""
    depths: dict[str, list[float]] = {}
    for horizons in wells:
        for name, depth in horizons.items():
            depths.setdefault(name, []).append(depth)
    return {name: float(np.mean(values)) for name, values in depths.items()}


def horizon_names(zones: Iterable[ZoneOptions]) -> dict[str, str]:
    """Return the field name of each horizon, keyed by its name in a calibration's wells."""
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
    """Return the correction for a job's `zones`, for each curve where blind wells justified one."""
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
        if wells and (nearness := curve.near_wells) and nearness.reach and nearness.strength:
            length = bin_length_of(name, calibration.bin)
            found[name] = _kriged(wells, curve, zones, False, length, nearness)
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
    for well, horizon_depths in zip(wells, met, strict=True):
        residuals = np.array((well.porosity_with_clay if with_clay else None) or well.porosity)
        if curve:  # the offsets of the job's zones must not be added twice
            blank = ("",) * residuals.size
            for row, names in enumerate(
                zip(well.formation or blank, well.zone or blank, strict=True)
            ):
                residuals[row] -= next(
                    (curve.offset_in(n) for n in names if formation_key(n) in named), 0
                )
        rows.append(
            np.array(
                [flattened(np.array(well.depth), horizon_depths, levels), well.x, well.y, residuals]
            )
        )
    return ResidualField.of(rows, bin_length, near, levels)


def _on_levels(well: Float64, depths: Float64, bin_length: float) -> Float64:
    """Return a well's x, y and residual at each of `depths`.

    Beyond a run of bins, the residual fades to 0 within one bin length, and is then NaN.
    """
    depth, x, y, residual = well
    nearest = np.abs(depths[:, np.newaxis] - depth).min(axis=1)
    starts = np.flatnonzero(np.diff(depth, prepend=-np.inf) > 2.01 * bin_length)
    ends = np.append(starts[1:] - 1, depth.size - 1)
    knots = np.concatenate([depth, depth[starts] - bin_length, depth[ends] + bin_length])
    values = np.append(residual, np.zeros(2 * starts.size))[np.argsort(knots)]
    faded = np.where(nearest <= bin_length, np.interp(depths, np.sort(knots), values), np.nan)
    return np.array([np.interp(depths, depth, x), np.interp(depths, depth, y), faded])
