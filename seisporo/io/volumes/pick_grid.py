"""Velocity picks as a source of traces, gridded when they are read."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis, Survey, require_sample_count
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.scattered import linear_weights
from seisporo.core.units import FASTEST_WATER, SLOWEST_WATER, VELOCITY_FACTORS, axis_unit_factor
from seisporo.io.text.columns import without_nines
from seisporo.io.volumes.picks import Picks, read_picks
from seisporo.io.volumes.source import MOMENT_POWERS, Source, sampled_axis, settle_domain

MAX_TRACES = 10_000_000
_DEFAULT_STEPS = {"time": 4.0, "depth": 10.0}

Function = tuple[Float64, Float64]
"""The levels and velocities picked at one position, from the top down."""


class PickSource(Source):
    options_used = ("cdp_step", "cdps_per_inline")

    def __init__(self, path: Path, options: ReadOptions, notes: Notes) -> None:
        picks = _usable(path, read_picks(path, notes), notes)
        if options.cdps_per_inline and picks.keys == ("cdp",):
            row, column = np.divmod(picks.position[:, 0] - 1, options.cdps_per_inline)
            position = np.column_stack([row + 1, column + 1])
            picks = replace(picks, keys=("inline", "crossline"), position=position)
        self.path, self.unit = path, picks.velocity_unit
        self.domain = domain = settle_domain(options, path, picks.domain)
        unit = (options.depth_unit if domain == "depth" else None) or picks.level_unit
        levels = picks.level * axis_unit_factor(domain, unit, picks.level, path.name, notes)
        self.positions, self.functions = split_functions(path, replace(picks, level=levels))
        self.encoding = f"{levels.size} picks at {len(self.functions)} positions, as {picks.layout}"
        self.survey = _survey(path, picks.keys, self.positions, options.cdp_step or 1, notes)

        step = sampled_axis(options, domain, 2, _DEFAULT_STEPS[domain])
        self.sample_count = (
            math.floor((levels.max() - step.values[0]) / np.ptp(step.values) + 1e-6) + 1
        )
        require_sample_count(self.sample_count, "--sample-interval")
        self._axis = sampled_axis(options, domain, self.sample_count, _DEFAULT_STEPS[domain])
        self.velocity_type = picks.velocity_type
        kind = options.velocity_type or picks.velocity_type or ""
        self._power = MOMENT_POWERS.get((kind, domain))
        factor = VELOCITY_FACTORS[
            options.velocity_unit or self.unit or _likely_unit(picks.velocity)
        ]
        self._seabeds = np.array([_seabed(f, self._power, factor) for f in self.functions])
        self._last_levels = np.array([function[0][-1] for function in self.functions])
        targets = np.column_stack([self.survey.coordinate(key) for key in picks.keys])
        self._weights = linear_weights(self.positions, targets.astype(np.float64))
        widest = max(np.diff(levels, prepend=0).max() for levels, _ in self.functions)
        notes.assume(
            f"{path.name}: interpolated between picks up to {widest:.3g} {self._axis.unit} apart"
        )
        if beyond := np.count_nonzero(self._weights.outside):
            notes.assume(f"{path.name}: {beyond} traces beyond the picks copy the nearest edge")

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        return self._axis

    def read(self, window: Window) -> Float32:
        ranges = np.ix_(
            *(np.arange(size)[s] for size, s in zip(self.survey.shape, window, strict=True))
        )
        cells = np.ravel_multi_index(ranges, self.survey.shape)
        values = self._mix(cells.ravel())
        last = self._weights.apply(self._last_levels, cells.ravel())
        values[self._axis.values > last[:, np.newaxis] + 1e-9] = np.nan
        return values.astype(np.float32).reshape(*cells.shape, self.sample_count)

    def _mix(self, cells: Array) -> Float64:
        """Mix moments rather than velocities, which mixes the interval velocities likewise.

        Functions meet at equal time below the seabed, so that water is never mixed with rock.
        """
        levels = np.maximum(self._axis.values, 1e-9)
        seabed = self._weights.apply(self._seabeds, cells)[:, np.newaxis]
        through_water = np.minimum(levels / np.maximum(seabed, 1e-12), 1)
        below = np.maximum(levels - seabed, 0)
        power, total = self._power or 1, np.zeros(below.shape)
        for points, weights in zip(
            self._weights.points[cells].T, self._weights.weights[cells].T, strict=True
        ):
            for point in np.unique(points[weights > 0]):
                rows = (points == point) & (weights > 0)
                own = through_water[rows] * self._seabeds[point] + below[rows]
                velocity = grid_function(self.functions[point], own, self._power)
                total[rows] += weights[rows, np.newaxis] * own * velocity**power
        return np.asarray((total / levels) ** (1 / power))


def _likely_unit(velocity: Float64) -> str:
    return "km/s" if velocity.max() < 20 else "ft/s" if velocity.max() > 9000 else "m/s"


def _seabed(function: Function, power: int | None, factor: float) -> float:
    """The level of the last pick that has only water above it, for RMS and average picks."""
    if power is None:
        return 0.0
    levels, velocity = (values[function[0] > 0] for values in function)
    slopes = np.diff(levels * (factor * velocity) ** power, prepend=0) / np.diff(levels, prepend=0)
    slowest, fastest = sorted(limit**power for limit in (SLOWEST_WATER, FASTEST_WATER))
    in_water = np.logical_and.accumulate((slowest <= slopes) & (slopes <= fastest))
    return float(levels[in_water].max(initial=0))


def grid_function(function: Function, levels: Float64, power: int | None) -> Float64:
    """Velocity at `levels`. RMS and average picks keep one interval velocity between picks."""
    picked, velocity = function
    if power is None or picked[-1] <= 0:
        return np.interp(levels, picked, velocity)
    knots = np.append(0, picked[picked > 0])
    moments = np.append(0, (picked * velocity**power)[picked > 0])
    # Continued below the last pick, so that neighbours that reach deeper have something to mix.
    last_slope = np.diff(moments)[-1] / np.diff(knots)[-1]
    beyond = np.maximum(levels - knots[-1], 0) * (
        last_slope if last_slope > 0 else velocity[-1] ** power
    )
    below_top = np.maximum(levels, 1e-9)
    layered = ((np.interp(below_top, knots, moments) + beyond) / below_top) ** (1 / power)
    # A pick at zero bounds no interval, so it can only be honoured by a ramp to the next.
    return np.where(levels < knots[1], np.interp(levels, picked, velocity), layered)


def _usable(path: Path, picks: Picks, notes: Notes) -> Picks:
    placed = np.isfinite(picks.position).all(axis=1) & (picks.position % 1 == 0).all(axis=1)
    # 9999 is a null, unless it lies among the other picks, as it may in ft/s.
    others = without_nines(picks.velocity)
    null = np.isnan(others) & ~(picks.velocity < np.nanmax(others, initial=0))
    known = np.isfinite(picks.level) & (picks.velocity > 0) & ~null
    if not placed[known].all():
        raise InputError(
            f"{path}, line {picks.line_numbers[known & ~placed][0]}: the {' or '.join(picks.keys)} "
            "is missing or not a whole number.",
            "Give it on every line, in the first column unless the columns are named.",
        )
    if not (picks.level[known] > 0).any():
        raise InputError(f"{path} holds no velocity picks.", "Check that it is the right file.")
    if not known.all():
        notes.doubt(
            f"{path}, line {picks.line_numbers[~known][0]}: a pick has no time or velocity; "
            f"{np.count_nonzero(~known)} such picks were left out."
        )
    names = "position", "level", "velocity", "line_numbers"
    return replace(picks, **{name: getattr(picks, name)[known] for name in names})


def split_functions(path: Path, picks: Picks) -> tuple[Float64, list[Function]]:
    """The distinct positions, and the function at each."""
    order = np.lexsort((picks.level, *picks.position.T[::-1]))
    position, level, velocity = picks.position[order], picks.level[order], picks.velocity[order]
    moves = np.append(True, np.diff(position, axis=0).any(axis=1))
    repeats = ~moves & np.append(False, np.diff(level) == 0)
    conflicts = np.flatnonzero(repeats & np.append(False, np.diff(velocity) != 0))
    if conflicts.size:
        first, second = picks.line_numbers[order][[conflicts[0] - 1, conflicts[0]]]
        raise InputError(
            f"{path}, lines {first} and {second}: two velocities at one position and level.",
            "Remove one. Unnamed columns must be position, time and velocity, in that order.",
        )
    starts = np.flatnonzero(moves[~repeats])[1:]
    levels, velocities = (np.split(values[~repeats], starts) for values in (level, velocity))
    if len(levels) > 2 and max(map(len, levels)) == 1:
        raise InputError(
            f"{path} has only one pick at each position, so its columns are not what they seem.",
            "Put their names above them: cdp, time and velocity.",
        )
    return position[moves], list(zip(levels, velocities, strict=True))


def _survey(
    path: Path, keys: tuple[str, ...], positions: Float64, step: int, notes: Notes
) -> Survey:
    first, last = positions.min(axis=0), positions.max(axis=0)
    if np.prod((last - first) // step + 1) > MAX_TRACES:
        raise InputError(
            f"The picks of {path} span {' and '.join(keys)} {first} to {last}, which would make "
            f"more than {MAX_TRACES} traces.",
            "Look for a mistyped number, or thin the grid with --cdp-step.",
        )
    labels: list[Array] = [
        np.arange(int(a), int(b) + 1, step) for a, b in zip(first, last, strict=True)
    ]
    if len(keys) == 2:
        return Survey(dict(zip(keys, labels, strict=True)))
    gaps = np.diff(positions[:, 0])
    if gaps.size and np.count_nonzero(gaps > 20 * np.median(gaps)) >= 3:
        notes.doubt(
            f"The CDPs of {path.name} come in clusters, as those of a 3D survey do, but were "
            "gridded as one line. For a cube, give --cdps-per-inline."
        )
    return Survey({"trace": np.arange(labels[0].size)}, {"cdp": labels[0]})
