"""Decide which samples of each trace lie above the rock: in water, or on land above the ground."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.errors import InputError, Notes, not_none
from seisporo.core.files import require_readable
from seisporo.core.grid import Axis, Footprint, Survey
from seisporo.core.options.base import Domain
from seisporo.core.options.velocity import CorrectionOptions
from seisporo.core.units import FASTEST_WATER, SLOWEST_WATER
from seisporo.io.surfaces.horizon import Surface, open_horizon
from seisporo.kernels.levels import count_down_to
from seisporo.kernels.traces import count_water_samples
from seisporo.velocity.frame import Frame, level_at
from seisporo.velocity.resampling import interpolate

_DEEPEST = {"depth": 11_000.0, "time": 15.0}
_HIGHEST_GROUND = 9000.0
_TOLERANCE = {"depth": 1e-3, "time": 1e-6}


@dataclass(frozen=True, eq=False)
class Seabed:
    description: str
    level: Float64 | None
    """The level of the seabed in m or s. NaN means no water, and None means find it from velocity.

    In the result of `at`, it has a value for each trace. Before that, it holds only the range.
    """
    domain: Domain = "depth"
    surface: Surface | None = None

    def at(self, footprint: Footprint) -> "Seabed":
        """Return the seabed at the traces of `footprint`. The other methods need this form."""
        if self.level is None:
            return self
        level = self.surface.at(footprint).values if self.surface else self.level
        return Seabed(
            self.description, np.broadcast_to(level, math.prod(footprint.shape)), self.domain
        )

    @property
    def is_absent(self) -> bool:
        """True if the user stated that there is no water."""
        return self.description == "none"

    def water_samples(self, velocity: Float32, axis: Axis, depth: Float64) -> Array:
        """Return the number of water samples at the top of each trace of `velocity`."""
        if self.level is None:
            return count_water_samples(velocity, SLOWEST_WATER, FASTEST_WATER)
        levels = depth if self.domain == "depth" else axis.values[np.newaxis]
        return count_down_to(levels, self._base(axis))

    def resampled_water(self, axis: Axis, before: Float64, after: Float64) -> Array:
        """Return the number of water samples in each resampled trace, for a stated seabed.

        `before` holds the depths of the samples of `axis`, and `after` the depths of the new
        samples.
        """
        base = self._base(axis)
        if self.domain == "time":
            times = axis.values[np.newaxis]
            wanted = np.minimum(base, axis.values[-1])[:, np.newaxis]
            base = interpolate(before, times, wanted, base.size).ravel() + np.float64(
                _TOLERANCE["depth"]
            )
        # Output above the first sample has no depth, and must not end the count.
        above = np.arange(after.shape[1]) < np.isnan(after).argmin(axis=1, keepdims=True)
        return count_down_to(np.where(above, -np.inf, after), base)

    def depths(self, depth: Float64, water_samples: Array, ground: float) -> Float64:
        """Return each trace's seabed depth: as stated, at its last water sample, or at `ground`."""
        found = np.where(water_samples > 0, level_at(depth, water_samples - 1), ground)
        if self.level is None or self.domain == "time":
            return found
        return np.where(np.isnan(self.level), found, self.level)

    def _base(self, axis: Axis) -> Float64:
        assert self.level is not None
        # A sample right on the seabed is the top of the rock in a depth model, but in time it
        # closes the last interval of water.
        nudge = _TOLERANCE[self.domain] * (1 if axis.domain == "time" else -1)
        return self.level + nudge


def open_seabed(options: CorrectionOptions, survey: Survey, frame: Frame, notes: Notes) -> Seabed:
    seabed, stated, axis = options.seabed, options.seabed_domain, frame.axis
    if stated and (seabed in ("auto", "none") or not isinstance(seabed, str)):
        raise InputError(
            "Only a horizon file has a domain; a seabed given as a number is a depth.",
            "Leave out --seabed-domain.",
        )
    if options.ground is not None:
        return _open_ground(options, survey, frame, notes)
    if seabed == "auto":
        rule = f"the top of each trace, down to the first sample above {FASTEST_WATER:g} m/s"
        return Seabed(rule, None)
    if seabed == "none":
        return Seabed("none", np.array([np.nan]))
    if not isinstance(seabed, str):
        _require_possible(seabed, "depth", "The seabed is given as")
        return Seabed(f"above {seabed:g} m", np.array([float(seabed)]))
    path = Path(seabed)
    require_readable(path, "Give --seabed auto, none, a depth in m, or a horizon file.")
    default = axis.domain if axis.domain == "depth" else None
    remedy = "Add --seabed-domain depth or --seabed-domain time."
    surface = open_horizon(
        path, survey, stated, notes, default, remedy, frame.top, options.horizon_unit
    )
    level, domain = _range_of(surface, survey, notes), not_none(surface.domain)
    if domain not in ("depth", axis.domain):
        raise InputError(
            f"The horizon {path} is in time, and the velocity in depth.",
            "Give it in metres: a seabed lies 0.74 m deep for each ms of two-way time.",
        )
    _require_possible(float(np.nanmax(level)), domain, f"The seabed in {path} reaches")
    if domain == "depth" and np.nanmax(level) < 5:
        notes.warn(f"The seabed in {path.name} is at most {np.nanmax(level):g} m deep. Is it in m?")
    return Seabed(f"above the {domain} horizon {path.name}", level, domain, surface)


def _open_ground(options: CorrectionOptions, survey: Survey, frame: Frame, notes: Notes) -> Seabed:
    if options.seabed not in ("auto", "none"):
        raise InputError(
            "The ground and the seabed would both be the top of the rock.",
            "Give --ground alone. Along a coast, its elevation is negative under the sea.",
        )
    surface = None
    if isinstance(options.ground, str):
        path = Path(options.ground)
        require_readable(path, "Give --ground an elevation in m, or a horizon file.")
        surface = open_horizon(path, survey, None, notes, "depth", "", None, options.horizon_unit)
        level = _range_of(surface, survey, notes)
        if surface.domain == "time":
            raise InputError(f"The ground in {path} is in time.", "Give it as elevation in m.")
        name = f"the ground in {path.name}"
    else:
        assert options.ground is not None
        level, name = np.array([0.0 - options.ground]), "the ground"
    lowest, highest = 0.0 - np.nanmax(level), 0.0 - np.nanmin(level)
    span = f"{lowest:.0f} to " * bool(lowest < highest) + f"{highest:.0f} m above sea level"
    if highest > _HIGHEST_GROUND or lowest < -_DEEPEST["depth"]:
        raise InputError(f"There is no ground at {span}.", "Give --ground in m.")
    if lowest > max(-frame.top, frame.datum) + 1:
        notes.warn(
            f"All of the velocity lies below the ground, which is {span}. If its zero is not sea "
            "level, give --datum."
        )
    return Seabed(f"{name} lies {span}", level, surface=surface)


def _range_of(surface: Surface, survey: Survey, notes: Notes) -> Float64:
    levels = surface.overview(survey, notes)
    return np.array([np.nanmin(levels), np.nanmax(levels)])


def _require_possible(level: float, domain: Domain, subject: str) -> None:
    if not 0 <= level <= _DEEPEST[domain]:
        raise InputError(
            f"{subject} {level:g} {'m' if domain == 'depth' else 's'}, where no seabed lies.",
            "Give --seabed below sea level, positive down. On land, give --ground instead.",
        )
