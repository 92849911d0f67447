"""The one road from velocity to porosity, for a number, a log, a section and a tile of a cube."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from seisporo.core.arrays import Array, UInt8, flat_view
from seisporo.core.flags import HELD, Flag, Mark
from seisporo.core.rock_types import RockType
from seisporo.core.variables import variable_attributes
from seisporo.inversion.curve_tables import CurveLookup
from seisporo.inversion.fields import Fields, present
from seisporo.inversion.residual_field import ResidualField
from seisporo.inversion.typed_rock import MASKED, TypedRock
from seisporo.inversion.zones import Zone, zone_numbers
from seisporo.io.text.profile import Profile
from seisporo.kernels.residuals import shift_porosity
from seisporo.kernels.traces import read_curve
from seisporo.models.registry import AnyModel
from seisporo.models.trend import BURIAL_STEP, BURIALS, CompactionTrend

if TYPE_CHECKING:  # they bring pydantic, which most jobs do without
    from seisporo.inversion.calibration.file import Calibration
    from seisporo.inversion.calibration.records import Quantiles

_HYDROSTATIC = 0.0101
"""In MPa for each m of brine."""
_OF_SAND = {
    name: name.replace("porosity", "porosity_sand")
    for name in ("porosity", "porosity_q10", "porosity_q90")
}


@dataclass(frozen=True, eq=False)
class Rock:
    zones: tuple[Zone, ...]
    """The first holds wherever no other does."""
    given: Mapping[str, float | Profile | None]
    """Those of clay, stress and overpressure that the user gave. None comes among the fields."""
    pressure_zones: tuple[tuple[float, float, float], ...]
    trend: CompactionTrend
    kept: tuple[str, ...]
    """Which of stress, porosity_trend and overpressure to return as well."""
    calibration: Calibration | None = None
    residuals: ResidualField | None = None
    """It is applied if the fields have map positions, and only to rock of unknown type."""
    typed: TypedRock | None = None
    """What stated types of rock, shares of sand or a calibration's curves bring."""
    velocity_error: float = 0.0
    on_impedance: bool = False
    """Whether impedance in (m/s)(g/cm3) is given in place of velocity."""
    on_land: bool = False
    """Whether the `water` of the fields is what lies above the ground."""

    @cached_property
    def dtypes(self) -> dict[str, type[np.generic]]:
        """The name and type of each array that a call returns. This builds the tables."""
        names = list(self.curves.names) if self.curves else []
        names += [name for z in self.zones if z.lookup for name in z.lookup.inverse.channels]
        names += [*_OF_SAND.values(), "net_to_gross"] if self.typed and self.typed.sand else []
        floats: dict[str, type[np.generic]] = dict.fromkeys([*names, *self.kept], np.float32)
        counts = [
            "flags",
            *["marks"] * (self.masks or self.on_land),
            *["zone"] * (len(self.zones) > 1),
        ]
        return floats | dict.fromkeys(counts, np.uint8)

    @property
    def curves(self) -> CurveLookup | None:
        return self.typed.curves if self.typed else None

    @property
    def curves_in_use(self) -> list[str]:
        """Their names in the calibration, with the mixture after the known rocks."""
        if self.typed is None:
            return []
        on_curves = [zone.lookup is None for zone in self.zones]
        used = set(self.typed.types[on_curves].ravel().tolist()) - {RockType.NONE}
        names = [
            RockType(code).word for code in sorted(used, key=lambda code: code or len(RockType))
        ]
        return names + ["thin_sand"] * bool(self.typed.sand)

    @property
    def rests_on_prior(self) -> bool:
        """Whether any of its quantiles were never tested at wells that were left out."""
        if self.calibration is None:
            return False
        records: list[Quantiles] = [present(self.calibration.curves)[n] for n in self.curves_in_use]
        if any(zone.lookup and zone.lookup.calibrated for zone in self.zones):
            records += [zone.fit for zone in self.calibration.zones if not zone.is_on_curves]
        return any(record.quantiles_from == "prior" for record in records)

    @property
    def masks(self) -> bool:
        return self.typed is not None and self.typed.masks

    def attributes(self, name: str) -> dict[str, Any]:
        if name != "zone":
            return variable_attributes(name)
        return {
            "long_name": "zone number",
            "flag_values": list(range(len(self.zones))),
            "flag_meanings": " ".join(re.sub(r"\W+", "_", zone.name) for zone in self.zones),
        }

    @property
    def uses_stress(self) -> bool:
        models = any(zone.model.stress_range for zone in self.zones)
        return models or bool({"stress", "porosity_trend"} & set(self.kept))

    @property
    def burial_needed_by(self) -> str | None:
        """What asks for depth below the seabed, if anything does."""
        if self.uses_stress and "stress" not in self.given:
            return "Net stress"
        if "overpressure" in self.kept:
            return "Overpressure"
        if self.curves and self.curves.needs_burial:
            return "Rock of unknown type"
        return "A profile from the seabed" if any(p.from_seabed for p in self._profiles) else None

    @property
    def depth_needed_by(self) -> str | None:
        if len(self.zones) > 1 or self.pressure_zones:
            return "A zone"
        return "A depth profile" if any(not p.from_seabed for p in self._profiles) else None

    def __call__(self, velocity: Array, fields: Fields[Array]) -> dict[str, Array]:
        """Every variable of `dtypes`, in the shape of `velocity` (m/s)."""
        numbers, water, layer, masked = self.zone_numbers(fields), fields.water, None, None
        if self.typed:
            layer = self.typed.pick(self.typed.layers, numbers, fields.facies)
        if self.masks:
            masked = (layer == MASKED) if water is None else (layer == MASKED) & ~water
            velocity = np.where(masked, np.float32(np.nan), velocity)
        stress = self._stress(fields, numbers) if self.uses_stress else None
        found = self._look_up(velocity, fields, numbers, layer, stress)
        if self.residuals and fields.x is not None:
            self._correct_near_wells(
                found, self.residuals.at(fields, velocity.shape), fields, numbers
            )
        if self.typed and self.typed.sand:
            found |= self._sand(self.typed, velocity, fields, numbers)
        if masked is not None or self.on_land:
            _mark(found, masked, water if self.on_land else None)
        for name in self.kept:
            values = self._derived(name, found, stress, fields)
            values = values if water is None else np.where(water, np.nan, values)
            found[name] = np.array(np.broadcast_to(values, velocity.shape), np.float32, order="C")
        if fields.repaired is not None:
            found["flags"] |= fields.repaired * np.uint8(Flag.VELOCITY_REPAIRED)
        return {name: found[name] for name in self.dtypes}

    def zone_numbers(self, fields: Fields[Array]) -> UInt8 | None:
        return zone_numbers(self.zones, fields) if len(self.zones) > 1 else None

    def by_zone(
        self, value: Callable[[Zone], Any], fields: Fields[Array], numbers: UInt8 | None = None
    ) -> Array:
        """For each sample, what `value` gives for its zone. `numbers` saves finding the zones."""
        numbers = self.zone_numbers(fields) if numbers is None else numbers
        values = np.asarray(value(self.zones[0]))
        values = values if values.dtype == np.float32 else values.astype(np.float64)
        for number, zone in enumerate(self.zones[1:], 1):
            values = np.where(numbers == number, value(zone), values)
        return values

    def clay(self, fields: Fields[Array], default: Callable[[AnyModel], float | None]) -> Array:
        """The first known of the zone's clay, the job's, the calibration's and the `default`."""
        given = self._value("clay", fields)

        def first_known(zone: Zone) -> Any:
            model, calibrated = zone.model, zone.lookup and zone.lookup.calibrated
            effective = (
                calibrated.fit.clay if calibrated and model.default_clay is not None else None
            )
            choices = zone.clay, given, effective, default(model), np.nan
            return next(choice for choice in choices if choice is not None)

        return self.by_zone(first_known, fields)

    @property
    def _profiles(self) -> list[Profile]:
        given = (*self.given.values(), *(zone.sand_share for zone in self.zones))
        return [value for value in given if isinstance(value, Profile)]

    def _value(self, name: str, fields: Fields[Array]) -> Array | None:
        value = self.given.get(name)
        if isinstance(value, Profile):
            return _along(value, fields)
        return getattr(fields, name) if value is None else np.asarray(value)

    def _stress(self, fields: Fields[Array], numbers: UInt8 | None) -> Array:
        """Net stress in MPa. It is negative, and so flagged, if overpressure exceeds it."""
        if (stress := self._value("stress", fields)) is not None:
            return stress
        stress = self._hydrostatic(present(fields.burial))
        if (overpressure := self._value("overpressure", fields)) is not None:
            stress = stress - overpressure
        for top, base, excess in self.pressure_zones:
            depth = present(fields.depth)
            stress = stress - excess * ((depth >= top) & (depth < base))
        if any(zone.overpressure for zone in self.zones):
            stress = stress - np.array([zone.overpressure for zone in self.zones])[numbers]
        return stress

    def _hydrostatic(self, burial: Array) -> Array:
        """As the trend's own `net_stress`, in a fifth of the time."""
        stress = np.empty(np.shape(burial), np.float32)
        per_metre = np.float32(1 / BURIAL_STEP)
        read_curve(self._stress_curve, per_metre, flat_view(burial, np.float32), stress.reshape(-1))
        return stress

    @cached_property
    def _stress_curve(self) -> Array:
        return self.trend.net_stress(BURIALS).astype(np.float32)

    def _look_up(
        self,
        velocity: Array,
        fields: Fields[Array],
        numbers: UInt8 | None,
        layer: Array | None,
        stress: Array | None,
    ) -> dict[str, Array]:
        """Curves are read for all samples at once, and then each model for those of its zone."""
        given = self._value("clay", fields), stress, fields.water
        if self.curves:
            found = self.curves(velocity, layer, given[0], fields.burial, fields.water)
        elif numbers is None:
            return present(self.zones[0].lookup)(velocity, *given)
        else:
            found = {"flags": np.empty(velocity.shape, np.uint8)}
        if numbers is None:
            return found
        of_curves = found.keys() - {"flags"}
        found["zone"] = np.array(np.broadcast_to(numbers, velocity.shape), order="C")
        for number, zone in enumerate(self.zones):
            if zone.lookup is None:
                continue
            inside = found["zone"] == number
            for name in of_curves - zone.lookup.inverse.channels.keys():
                found[name][inside] = np.nan
            chosen = [
                values
                if values is None or not values.ndim
                else np.broadcast_to(values, velocity.shape)[inside]
                for values in given
            ]
            for name, values in zone.lookup(velocity[inside], *chosen).items():
                if name not in found:
                    found[name] = np.full(velocity.shape, np.nan, np.float32)
                found[name][inside] = values
        return found

    def rock_types(self, fields: Fields[Array], numbers: UInt8 | None) -> Array:
        """Each sample's `RockType`."""
        if self.typed is None:
            return np.zeros((), np.uint16)
        return self.typed.pick(self.typed.types, numbers, fields.facies)

    def _sand(
        self, typed: TypedRock, velocity: Array, fields: Fields[Array], numbers: UInt8 | None
    ) -> dict[str, Array]:
        def own_share(zone: Zone) -> Any:
            share = np.nan if zone.sand_share is None else zone.sand_share
            if isinstance(share, Profile):
                return _along(share, fields)
            return fields.sand_shares[share] if isinstance(share, str) else share

        share = self.by_zone(own_share, fields, numbers)
        if typed.types.any():  # sand with no stated share is all sand, and other types have none
            types = self.rock_types(fields, numbers)
            share = np.where(np.isnan(share) & (types == RockType.SAND), 1, share)
            share = np.where(types > RockType.SAND, 0, share)
        share = np.array(np.broadcast_to(share, velocity.shape), np.float32, order="C")
        layer = typed.pick(typed.sand_layers, numbers, None)
        with_sand = np.where(share > 0, share, np.float32(np.nan))
        found = present(typed.sand)(velocity, layer, with_sand, None, fields.water)
        if fields.water is not None:
            np.copyto(share, np.nan, where=fields.water)
        return {name: found[own] for own, name in _OF_SAND.items()} | {"net_to_gross": share}

    def _correct_near_wells(
        self,
        found: dict[str, Array],
        shift: Array | None,
        fields: Fields[Array],
        numbers: UInt8 | None,
    ) -> None:
        if shift is None:
            return
        # The wells' misses are those of the mixture, and of the zones that were calibrated.
        if self.typed:
            fitted = [[not zone.lookup or bool(zone.lookup.calibrated)] for zone in self.zones]
            applies = (self.typed.types == RockType.MIXTURE) & fitted
            if not applies.all():
                np.copyto(shift, 0, where=self.typed.pick(applies, numbers, fields.facies) == 0)
        if self.curves is None:
            found["porosity"] = found["porosity"].copy()  # it may be a branch too, which stays
        names = ("porosity", "porosity_lower", "porosity_upper", "porosity_q10", "porosity_q90")
        arrays = (found[n] if n in found else np.full_like(shift, np.nan) for n in names)
        estimate, lower, upper, q10, q90 = (values.reshape(-1) for values in arrays)
        confined = self.curves is None
        shift_porosity(shift.reshape(-1), estimate, lower, upper, q10, q90, confined)

    def _derived(
        self, name: str, found: Mapping[str, Array], stress: Array | None, fields: Fields[Array]
    ) -> Array:
        clay = self.clay(fields, lambda model: self.trend.clay)
        if name == "overpressure":  # a porosity that is held at a limit implies nothing
            porosity = np.where(found["flags"] & HELD, np.nan, found["porosity"])
            burial = present(fields.burial)
            excess = self.trend.overpressure(burial, porosity, clay)
            # Nor does one that only a pore pressure below zero would explain.
            head = burial if fields.depth is None else np.fmax(fields.depth, burial)
            return np.where(excess < -_HYDROSTATIC * head, np.nan, excess)
        assert stress is not None
        if name == "stress":
            return np.asarray(np.maximum(stress, 0))
        return self.trend.porosity(self.trend.equivalent_burial(stress), clay)


def _mark(found: dict[str, Array], masked: Any, above_ground: Array | None) -> None:
    found["marks"] = marks = np.zeros(found["flags"].shape, np.uint8)
    if masked is not None:
        marks |= masked * np.uint8(Mark.MASKED_ROCK)
    if above_ground is not None:
        marks |= above_ground * np.uint8(Mark.ABOVE_GROUND)
        np.copyto(found["flags"], np.uint8(Flag.NO_DATA), where=above_ground)


def _along(profile: Profile, fields: Fields[Array]) -> Array:
    return profile.at(present(fields.burial if profile.from_seabed else fields.depth))
