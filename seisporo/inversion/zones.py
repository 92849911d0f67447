"""Describe the zones of a job, and find the zone of each sample."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, UInt8, as_traces
from seisporo.core.errors import InputError, Notes
from seisporo.core.files import require_readable
from seisporo.core.grid import Survey
from seisporo.core.options.base import Domain
from seisporo.core.options.rock import ZoneOptions
from seisporo.inversion.calibration.records import ZoneRecord
from seisporo.inversion.pore_fluid import USUAL_SATURATION, PoreFluid
from seisporo.io.surfaces.horizon import Surface, open_horizon
from seisporo.kernels.horizons import find_zones
from seisporo.models.fit import Fit

Fields = Mapping[str, Array]
"""What is known of each sample besides its velocity, as arrays that broadcast to the velocity.

There may be `depth` below sea level and `burial` below the seabed in m, `x` and `y`, the masks
`water` and `repaired`, `clay`, `stress`, `overpressure`, and `facies` as each sample's `RockType`.
Horizons and shares of sand have the names that `horizon_field`, `gap_field` and
`share_field` give.
"""
SATURATION_STEPS = (
    0.0,
    0.002,
    0.005,
    0.01,
    0.017,
    0.028,
    0.045,
    0.07,
    0.11,
    0.17,
    0.27,
    0.43,
    0.7,
    1.0,
)
"""The tabulated saturations. They crowd near 0, as a little gas slows rock nearly like a lot."""
_ROUNDING = 1e-3
"""The tolerance in m on a horizon's depth, which may be interpolated or converted from feet."""


Opened = dict[str, tuple[Surface, Notes]]
"""The horizons that have been read, each with its notes, by file name."""


def horizon_field(file: str) -> str:
    return f"horizon {file}"


def gap_field(field: str) -> str:
    """Return the name of the mask of traces where the horizon `field` is filled across a gap."""
    return f"gaps of {field}"


def saturation_field(file: str) -> str:
    return f"saturation {file}"


def share_field(file: str) -> str:
    return f"net-to-gross {file}"


class Zone(ZoneOptions):
    """A zone's options, with its model as an object and with the options inherited from the job."""

    label: str = "background"
    on_curves: bool = False
    """True if a calibration's curves give the porosity, and the model gives only the bounds."""
    fitted: ZoneRecord | None = None
    """The calibration's record of the zone, if its model was fitted."""
    fit: Fit | None = None
    """The fit that is in use. `build_rock` chooses it from `fitted`, to suit the job's clay."""
    is_at_one_well: bool = False
    """True if one well's own tops stand in for the horizons."""
    number: int = 0
    """The zone's number in a result. The legs of a zone, which each hold one fluid, share it."""
    pores: PoreFluid | None = None
    """The fluid of a leg. The zone itself has None, and holds brine wherever no leg does."""
    floor: float | str | None = None
    """The contact at which a leg ends."""
    middle: float | None = None
    """The depth in m that sets a leg's pressure, or None if the pressure is stated."""
    step: int = 0
    """The index in `SATURATION_STEPS`. A leg whose saturation varies is listed once per step."""

    @property
    def leg_saturation(self) -> float:
        if isinstance(self.saturation, str):
            return SATURATION_STEPS[self.step]
        return USUAL_SATURATION if self.saturation is None else self.saturation

    def __str__(self) -> str:
        def level(value: float | str) -> str:
            return Path(value).name if isinstance(value, str) else f"{value:g} m"

        ends = (("below", self.top), ("above", self.base))
        where = " and ".join(f"{word} {level(end)}" for word, end in ends if end is not None)
        curves = f"the curve of {self.rock}" if self.rock else "rock curves"
        parts = [curves if self.on_curves else self.model.describe()]
        parts += [f"clay {self.clay:g}"] if self.clay is not None else []
        parts += [f"overpressure {self.overpressure:g} MPa"] * bool(self.overpressure)
        if isinstance(self.net_to_gross, float):
            parts.append(f"net-to-gross {self.net_to_gross:g}")
        rock = "no porosity" if self.rock == "none" else ", ".join(parts)
        return f"{self.label} ({where}): {rock}" if where else rock


def check_zones(zones: Sequence[ZoneOptions]) -> None:
    """Refuse a zone that can hold no sample, as far as constant depths can show that."""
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
    zones: Sequence[ZoneOptions],
    survey: Survey,
    domain: Domain,
    notes: Notes,
    top: float,
    opened: Opened,
) -> dict[str, Surface]:
    """Return each horizon by the name of its field, for velocity in `domain`.

    `top` is the depth in m at which the velocity starts. A file that is in `opened` is not read
    again, unless this survey would read it otherwise.
    """
    horizons = {}
    for zone, name in ((each, level) for each in zones for level in each.levels):
        if not isinstance(name, str) or horizon_field(name) in horizons:
            continue
        surface, file_notes = opened.get(name, (None, notes))
        if surface is None or not surface.suits(survey, top):
            path = Path(name)
            require_readable(path, "Give a top, a base or a contact as a depth or a horizon file.")
            # A contact is flat in depth, not in time.
            is_contact = name not in (zone.top, zone.base)
            default: Domain | None = "depth" if domain == "depth" or is_contact else None
            remedy = 'Give its zone domain = "depth" or domain = "time".'
            stated = None if is_contact else zone.domain
            surface = open_horizon(
                path, survey, stated, file_notes := Notes(), default, remedy, top, zone.file_unit
            )
        notes.add(file_notes)
        surface.overview(survey, notes)
        if name in opened and opened[name][0].middle * surface.middle < 0:
            raise InputError(
                f"{name} lies above sea level as judged from one well, and below it from another.",
                'Put the line "# positive down" or "# positive up" first in it.',
            )
        opened[name] = surface, file_notes
        horizons[horizon_field(name)] = surface
        if surface.domain not in ("depth", domain):
            raise InputError(
                f"The horizon {name} is in time, and the velocity in depth.",
                "Give the horizon in depth.",
            )
    return horizons


def zone_numbers(zones: Sequence[Zone], fields: Fields) -> UInt8:
    """Return the index of the last zone that holds each sample. A sample on a top is inside."""
    given = np.asarray(fields["depth"])

    def depth_of(level: float | str | None, otherwise: float) -> Array:
        if isinstance(level, str):
            return fields[horizon_field(level)] - _ROUNDING
        # Use the precision of the depths, so that a float32 depth can equal the level exactly.
        return np.asarray(otherwise if level is None else level, np.result_type(given, 1.0))

    rows = np.array([n for n, zone in enumerate(zones) if n and not zone.step], np.uint8)
    tops = [depth_of(zones[n].top, -np.inf) for n in rows]
    bases = [
        np.minimum(depth_of(zones[n].base, np.inf), depth_of(zones[n].floor, np.inf)) for n in rows
    ]
    shape, depth, levels = as_traces(given, tops + bases)
    numbers = np.zeros((len(levels), depth.shape[1]), np.uint8)
    find_zones(depth, levels[:, : len(tops)].copy(), levels[:, len(tops) :].copy(), rows, numbers)
    return numbers.reshape(shape)
