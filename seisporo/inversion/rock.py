"""The one road from velocity to porosity, for a number, a log, a section and a tile of a cube."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, UInt8, flat_view
from seisporo.core.flags import HELD, Flag
from seisporo.core.variables import variable_attributes
from seisporo.inversion.calibration.file import Calibration
from seisporo.inversion.calibration.residual_field import ResidualField
from seisporo.inversion.fields import Fields, present
from seisporo.inversion.zones import Zone, zone_numbers
from seisporo.io.text.profile import Profile
from seisporo.kernels.residuals import shift_porosity
from seisporo.kernels.traces import read_curve
from seisporo.models.registry import AnyModel
from seisporo.models.trend import BURIAL_STEP, BURIALS, CompactionTrend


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
    """It is applied if the fields have map positions."""

    @cached_property
    def dtypes(self) -> dict[str, type[np.generic]]:
        """The name and type of each array that a call returns. This builds the tables."""
        names = [name for zone in self.zones for name in zone.lookup.inverse.channels]
        floats: dict[str, type[np.generic]] = dict.fromkeys([*names, *self.kept], np.float32)
        return floats | dict.fromkeys(
            ["flags", "zone"] if len(self.zones) > 1 else ["flags"], np.uint8
        )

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
        models = any(zone.lookup.model.stress_range for zone in self.zones)
        return models or bool({"stress", "porosity_trend"} & set(self.kept))

    @property
    def burial_needed_by(self) -> str | None:
        """What asks for depth below the seabed, if anything does."""
        if self.uses_stress and "stress" not in self.given:
            return "Net stress"
        if "overpressure" in self.kept:
            return "Overpressure"
        return "A profile from the seabed" if any(p.from_seabed for p in self._profiles) else None

    @property
    def depth_needed_by(self) -> str | None:
        if len(self.zones) > 1 or self.pressure_zones:
            return "A zone"
        return "A depth profile" if any(not p.from_seabed for p in self._profiles) else None

    def __call__(self, velocity: Array, fields: Fields[Array]) -> dict[str, Array]:
        """Every variable of `dtypes`, in the shape of `velocity` (m/s)."""
        numbers = self.zone_numbers(fields)
        clay, water = self._value("clay", fields), fields.water
        stress = self._stress(fields, numbers) if self.uses_stress else None
        if numbers is None:
            found = self.zones[0].lookup(velocity, clay, stress, water)
        else:
            found = self._look_up_zones(numbers, velocity, (clay, stress, water))
        if self.residuals and fields.x is not None:
            position = fields.x, present(fields.y), present(fields.depth)
            _shift(found, self.residuals.at(*position, velocity.shape))
        for name in self.kept:
            values = self._derived(name, found, stress, fields)
            values = values if water is None else np.where(water, np.nan, values)
            found[name] = np.array(np.broadcast_to(values, velocity.shape), np.float32, order="C")
        if fields.repaired is not None:
            found["flags"] |= fields.repaired * np.uint8(Flag.VELOCITY_REPAIRED)
        return {name: found[name] for name in self.dtypes}

    def zone_numbers(self, fields: Fields[Array]) -> UInt8 | None:
        return zone_numbers(self.zones, fields) if len(self.zones) > 1 else None

    def by_zone(self, value: Callable[[Zone], Any], fields: Fields[Array]) -> Array:
        """Each sample's share of what `value` gives for its zone."""
        numbers, values = self.zone_numbers(fields), np.asarray(value(self.zones[0]), np.float64)
        for number, zone in enumerate(self.zones[1:], 1):
            values = np.where(numbers == number, value(zone), values)
        return values

    def clay(self, fields: Fields[Array], default: Callable[[AnyModel], float | None]) -> Array:
        """The first known of the zone's clay, the job's, the calibration's and the `default`."""
        given = self._value("clay", fields)

        def first_known(zone: Zone) -> Any:
            model, calibrated = zone.lookup.model, zone.lookup.calibrated
            effective = (
                calibrated.fit.clay if calibrated and model.default_clay is not None else None
            )
            choices = zone.clay, given, effective, default(model), np.nan
            return next(choice for choice in choices if choice is not None)

        return self.by_zone(first_known, fields)

    @property
    def _profiles(self) -> list[Profile]:
        return [value for value in self.given.values() if isinstance(value, Profile)]

    def _value(self, name: str, fields: Fields[Array]) -> Array | None:
        value = self.given.get(name)
        if isinstance(value, Profile):
            return value.at(present(fields.burial if value.from_seabed else fields.depth))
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

    def _look_up_zones(
        self, numbers: UInt8, velocity: Array, given: tuple[Array | None, ...]
    ) -> dict[str, Array]:
        found = {"zone": np.array(np.broadcast_to(numbers, velocity.shape), order="C")}
        found["flags"] = np.empty(velocity.shape, np.uint8)
        for number, zone in enumerate(self.zones):
            inside = found["zone"] == number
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

    def _derived(
        self, name: str, found: Mapping[str, Array], stress: Array | None, fields: Fields[Array]
    ) -> Array:
        clay = self.clay(fields, lambda model: self.trend.clay)
        if name == "overpressure":  # a porosity that is held at a limit implies nothing
            porosity = np.where(found["flags"] & HELD, np.nan, found["porosity"])
            return self.trend.overpressure(present(fields.burial), porosity, clay)
        assert stress is not None
        if name == "stress":
            return np.asarray(np.maximum(stress, 0))
        return self.trend.porosity(self.trend.equivalent_burial(stress), clay)


def _shift(found: dict[str, Array], shift: Array | None) -> None:
    if shift is not None:
        found["porosity"] = found["porosity"].copy()  # it may be a branch too, which stays
        names = ("porosity", "porosity_lower", "porosity_upper", "porosity_q10", "porosity_q90")
        arrays = (found[n] if n in found else np.full_like(shift, np.nan) for n in names)
        shift_porosity(shift.reshape(-1), *(values.reshape(-1) for values in arrays))
