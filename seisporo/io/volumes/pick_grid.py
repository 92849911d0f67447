"""Serve velocity picks as traces, which are gridded when they are read."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.errors import Notes
from seisporo.core.grid import Axis, require_sample_count
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.positions import MAP
from seisporo.core.scattered import Triangulation
from seisporo.core.units import VELOCITY_FACTORS, axis_unit_factor
from seisporo.io.volumes.pick_functions import (
    grid_function,
    note_dummy_picks,
    seabed_of,
    split_functions,
    with_even_water,
    with_seabeds_filled,
)
from seisporo.io.volumes.pick_list import Picks
from seisporo.io.volumes.pick_survey import survey_of_picks
from seisporo.io.volumes.picks import read_picks
from seisporo.io.volumes.source import MOMENT_POWERS, Source, sampled_axis, settle_domain

_DEFAULT_STEPS = {"time": 4.0, "depth": 10.0}


class PickSource(Source):
    options_used = ("cdp_step", "cdps_per_inline", "line", "spacing")

    def __init__(self, path: Path, options: ReadOptions, notes: Notes) -> None:
        picks = _without_km(read_picks(path, options, notes))
        self.datum = picks.datum
        self.path, self.unit = path, picks.velocity_unit
        self.domain = domain = settle_domain(options, path, picks.domain)
        unit = (options.depth_unit if domain == "depth" else None) or picks.level_unit
        levels = picks.level * axis_unit_factor(domain, unit, picks.level, path.name, notes)
        self.positions, self.functions = split_functions(path, replace(picks, level=levels))
        self.encoding = f"{levels.size} picks at {len(self.functions)} positions, as {picks.layout}"
        self.survey = survey_of_picks(path, picks, self.positions, options, notes)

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
        note_dummy_picks(path, self.functions, self._axis.unit, notes)
        if self._power:
            given = self.positions, self.functions, self._power, factor
            self.functions = with_seabeds_filled(path, *given, notes)
        self._seabeds = np.array([seabed_of(f, self._power, factor) for f in self.functions])
        self.functions = list(map(with_even_water, self.functions, self._seabeds))
        self._last_levels = np.array([function[0][-1] for function in self.functions])
        targets = np.column_stack([self.survey.coordinate(key) for key in picks.keys])
        self._weights = Triangulation(self.positions).weights(targets.astype(np.float64))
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
        """Interpolate the velocity functions laterally to the traces in `cells`.

        The moments, level * velocity**power, are mixed, which mixes the interval velocities in the
        same way. Functions are aligned at the seabed, so that water is never mixed with rock.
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
                shifted = through_water[rows] * self._seabeds[point] + below[rows]
                velocity = grid_function(self.functions[point], shifted, self._power)
                total[rows] += weights[rows, np.newaxis] * shifted * velocity**power
        return np.asarray((total / levels) ** (1 / power))


def _without_km(picks: Picks) -> Picks:
    if picks.map_unit != "km":
        return picks
    position = picks.position * (1000 if picks.keys == MAP else 1)
    on_map = None if picks.on_map is None else 1000 * picks.on_map
    return replace(picks, position=position, on_map=on_map, map_unit="m")


def _likely_unit(velocity: Float64) -> str:
    return "km/s" if velocity.max() < 20 else "ft/s" if velocity.max() > 9000 else "m/s"
