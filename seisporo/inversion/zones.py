"""Which model holds where."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, Float64, UInt8, as_traces
from seisporo.core.errors import InputError, Notes
from seisporo.core.files import require_readable
from seisporo.core.grid import Survey
from seisporo.core.options.base import Domain
from seisporo.core.options.rock import ZoneOptions
from seisporo.inversion.fields import Fields, present
from seisporo.inversion.lookup import Lookup
from seisporo.io.surfaces.horizon import read_horizon
from seisporo.io.text.profile import Profile
from seisporo.kernels.horizons import find_zones
from seisporo.models.registry import AnyModel

Level = float | str | None
"""A depth in m, the name of a horizon file, or no limit."""
_ROUNDING = 1e-3
"""In m. A horizon that was interpolated, or came in feet, may miss a sample by this much."""


@dataclass(frozen=True, eq=False)
class Zone:
    name: str
    model: AnyModel
    lookup: Lookup | None
    """None where rock curves give the porosity, and the model only its bounds."""
    clay: float | None = None
    """The zone's own, in place of the job's."""
    top: Level = None
    base: Level = None
    overpressure: float = 0.0
    rock: str | None = None
    sand_share: float | Profile | str | None = None
    """Its net-to-gross. A name is that of one among the fields."""

    def __str__(self) -> str:
        def level(value: float | str) -> str:
            return Path(value).name if isinstance(value, str) else f"{value:g} m"

        ends = (("below", self.top), ("above", self.base))
        where = " and ".join(f"{word} {level(end)}" for word, end in ends if end is not None)
        own = [f"clay {self.clay:g}"] if self.clay is not None else []
        own += [f"overpressure {self.overpressure:g} MPa"] * bool(self.overpressure)
        own += [f"net-to-gross {self.sand_share:g}"] if isinstance(self.sand_share, float) else []
        if self.rock == "none":
            own = ["no porosity"]
        elif self.lookup:
            own.insert(0, self.model.describe())
        else:
            own.insert(0, f"the curve of {self.rock}" if self.rock else "rock curves")
        model = ", ".join(own)
        return f"{self.name} ({where}): {model}" if where else model


def check_zones(zones: Sequence[ZoneOptions]) -> None:
    """Refuse a zone that could hold no sample, as far as depths alone show it."""
    spans = [_span(zone) for zone in zones]
    for number, (zone, span) in enumerate(zip(zones, spans, strict=True), 1):
        if zone.top is None and zone.base is None:
            raise InputError(f"Zone {number} has no limit.", "Give it a top, a base, or both.")
        if span and not span[0] < span[1]:
            raise InputError(
                f"The base of zone {number} is not below its top.",
                "Give depths in m below sea level, positive down.",
            )
        for later, other in enumerate(spans[number:], number + 1):
            if span and other and other[0] <= span[0] and span[1] <= other[1]:
                raise InputError(
                    f"Zone {later} covers all of zone {number}, and a later zone wins.",
                    "List the zones from the top down, or give each a top and a base.",
                )


def _span(zone: ZoneOptions) -> tuple[float, float] | None:
    if isinstance(zone.top, str) or isinstance(zone.base, str):
        return None
    return -np.inf if zone.top is None else zone.top, np.inf if zone.base is None else zone.base


def open_horizons(
    zones: Sequence[ZoneOptions], survey: Survey, domain: Domain, notes: Notes, top: float
) -> dict[str, tuple[Float64, Domain]]:
    """The level of each horizon file at every trace, for velocity in `domain`.

    `top` is the depth at which that starts, in m.
    """
    horizons = {}
    for zone in zones:
        for name in (zone.top, zone.base):
            if not isinstance(name, str) or name in horizons:
                continue
            require_readable(Path(name), "Give a zone's top and base as depths or horizon files.")
            default = domain if domain == "depth" else None
            remedy = 'Give its zone domain = "depth" or domain = "time".'
            horizons[name] = read_horizon(
                Path(name), survey, zone.domain, notes, default, remedy, top
            )
            if horizons[name][1] not in ("depth", domain):
                raise InputError(
                    f"The horizon {name} is in time, and the velocity in depth.",
                    "Give the horizon in depth.",
                )
    return horizons


def zone_numbers(zones: Sequence[Zone], fields: Fields[Array]) -> UInt8:
    """For each sample, the last zone that holds it. A sample right on a top is in that zone."""

    given = np.asarray(present(fields.depth))

    def depth_of(level: Level, otherwise: float) -> Array:
        if isinstance(level, str):
            return fields.horizons[level] - _ROUNDING
        # In the precision of the depths, so that one of float32 can lie right on it.
        return np.asarray(otherwise if level is None else level, np.result_type(given, 1.0))

    tops = [depth_of(zone.top, -np.inf) for zone in zones[1:]]
    bases = [depth_of(zone.base, np.inf) for zone in zones[1:]]
    shape, depth, levels = as_traces(given, tops + bases)
    numbers = np.zeros((len(levels), depth.shape[1]), np.uint8)
    find_zones(depth, levels[:, : len(tops)].copy(), levels[:, len(tops) :].copy(), numbers)
    return numbers.reshape(shape)
