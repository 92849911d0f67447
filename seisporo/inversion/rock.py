"""Turn velocity into porosity, in the same way for a number, a log, a section and a cube's tile."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, UInt8, flat_view
from seisporo.core.errors import not_none
from seisporo.core.flags import HELD, Flag, Mark
from seisporo.core.rock_types import SANDS, RockType
from seisporo.core.variables import variable_attributes
from seisporo.inversion.fluid_layer import FluidLayer
from seisporo.inversion.layers import CurveLayer
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.residual_field import ResidualField
from seisporo.inversion.table import RockTable, pick
from seisporo.inversion.zones import (
    SATURATION_STEPS,
    Fields,
    Zone,
    saturation_field,
    share_field,
    zone_numbers,
)
from seisporo.io.text.profile import Profile
from seisporo.kernels.residuals import shift_porosity
from seisporo.kernels.traces import read_curve
from seisporo.models.registry import AnyModel
from seisporo.models.trend import BURIAL_STEP, BURIALS

_HYDROSTATIC = 0.0101
"""The hydrostatic gradient of brine, in MPa/m."""
_OF_SAND = {
    name: name.replace("porosity", "porosity_sand")
    for name in ("porosity", "porosity_q10", "porosity_q90")
}
_WITH_SAND = (RockType.MIXTURE, *SANDS)
_ENDS = ("", "_lower", "_upper", "_q10", "_q90")
_CORRECTED = ("porosity", "porosity_sand")


@dataclass(frozen=True, eq=False)
class Rock:
    recipe: Recipe
    zones: tuple[Zone, ...]
    """The zones of the recipe and their legs, each with the model that is in use there."""
    given: Mapping[str, float | Profile | None]
    """The inputs by the name of their field. None means that it is supplied for each sample."""
    types: UInt8
    """The `RockType` that applies in each zone, for each type that the facies may state."""
    table: RockTable
    sand: RockTable | None
    """The table of `porosity_sand`, if a share of sand was given."""
    shale: RockTable | None
    """The table of the shale between the sand beds. If None, the zone's own curve is used."""
    residuals: Mapping[str, ResidualField]
    """The correction near wells for each curve. It is applied if the fields have map positions."""
    burial_needed_by: str | None
    """The name of whatever requires the depth below the seabed, for use in an error message."""
    on_land: bool
    """True if the field `water` marks the samples above the ground."""
    finds_water: bool

    @property
    def named_zones(self) -> list[Zone]:
        """The zones as the user described them, without their legs."""
        return list({zone.number: zone for zone in self.zones[::-1]}.values())[::-1]

    @property
    def legs(self) -> list[Zone]:
        return [zone for zone in self.zones if zone.pores and not zone.step]

    @property
    def fluid_records(self) -> list[dict[str, Any]]:
        """The fluid of each leg, as a result records it. A saturation that varies is None."""
        return [
            {"zone": leg.number, **not_none(leg.pores).record()}
            | {"saturation": None if isinstance(leg.saturation, str) else leg.leg_saturation}
            | {"saturation_is_stated": leg.saturation is not None}
            | {"depth": None if leg.middle is None else round(leg.middle, 1)}
            for leg in self.legs
        ]

    @cached_property
    def has_edges(self) -> bool:
        """True if the rock or its fluid changes with depth."""
        return any(not zone.step for zone in self.zones[1:])

    @property
    def depth_needed_by(self) -> str | None:
        if self.has_edges or self.recipe.options.overpressure_zone:
            return "A contact" if self.legs and len(self.named_zones) == 1 else "A zone"
        profiles = (value for value in self.given.values() if isinstance(value, Profile))
        return "A depth profile" if any(not each.from_seabed for each in profiles) else None

    @cached_property
    def dtypes(self) -> dict[str, type[np.generic]]:
        """The name and type of each array that a call returns."""
        floats = [*self.table.variables, *([*_OF_SAND.values(), "net_to_gross"] * bool(self.sand))]
        floats += [f"{stem}_correction" for stem in _CORRECTED if stem in floats and self.residuals]
        counts = ["flags"] + ["marks"] * (self._masks or self.on_land)
        counts += ["zone"] * (len(self.named_zones) > 1)
        floats += ["saturation"] * self._saturation_varies
        return {
            n: np.uint8 if n in counts else np.float32
            for n in (*floats, *self.recipe.kept, *counts)
        }

    def attributes(self, name: str) -> dict[str, Any]:
        if name != "zone":
            return variable_attributes(name)
        return {
            "long_name": "zone number",
            "flag_values": list(range(len(self.named_zones))),
            "flag_meanings": " ".join(re.sub(r"\W+", "_", zone.label) for zone in self.named_zones),
        }

    @cached_property
    def curves_in_use(self) -> list[str]:
        """The names of the calibration's curves in use, with known rocks before mixtures."""
        layers = self.table.layers + (self.sand.layers if self.sand else [])
        used = {own.name for layer in layers if isinstance(own := layer.in_brine, CurveLayer)}
        return [
            n
            for n in ("sand", "clean_sand", "shale", "carbonate", "mixture", "thin_sand")
            if n in used
        ]

    @property
    def rests_on_prior(self) -> bool:
        """True if any of the quantiles were never tested at wells that were left out."""
        if (calibration := self.recipe.calibration) is None:
            return False
        origins = [calibration.all_curves[name].quantiles_from for name in self.curves_in_use]
        origins += [zone.fitted.fit.quantiles_from for zone in self.zones if zone.fitted]
        return "prior" in origins

    def __call__(self, velocity: Array, fields: Fields) -> dict[str, Array]:
        """Return every variable of `dtypes`, in the shape of `velocity` (m/s)."""
        numbers, masked = self.zone_numbers(fields), None
        fields = self._without_water_in_pay(fields, numbers)
        water = fields.get("water")
        if self._masks:
            masked = self.rock_types(fields, numbers) == RockType.NONE
            masked = masked if water is None else masked & ~water
            velocity = np.where(masked, np.float32(np.nan), velocity)
        fields = self.with_given(fields)
        if self.recipe.uses_stress and "stress" not in fields:
            fields["stress"] = self._stress(fields, numbers)
        if self._saturation_varies:
            fields["saturation"] = self._saturation(fields, numbers, velocity)
        found = self._look_up(self.table, velocity, fields, numbers)
        if "zone" in self.dtypes:
            named = np.array([[zone.number] for zone in self.zones])
            own = pick(named, numbers, None) if self.legs else not_none(numbers)
            found["zone"] = _broadcast_copy(own, velocity)
        if "saturation" in fields:
            found["saturation"] = fields["saturation"]
        if self.sand:
            found |= self._sand(self.sand, velocity, fields, numbers)
        if self.residuals:
            self._correct_near_wells(found, fields, numbers)
        if self.sand:
            self._agree_with_sand(found, velocity, fields, numbers)
        if "marks" in self.dtypes:
            _mark(found, masked, water if self.on_land else None)
        for name in self.recipe.kept:
            values = self._derived(name, found, fields)
            values = values if water is None else np.where(water, np.nan, values)
            found[name] = _broadcast_copy(values, velocity, np.float32)
        if "repaired" in fields:
            found["flags"] |= fields["repaired"] * np.uint8(Flag.VELOCITY_REPAIRED)
        return {name: found[name] for name in self.dtypes}

    def zone_numbers(self, fields: Fields) -> UInt8 | None:
        return zone_numbers(self.zones, fields) if self.has_edges else None

    def rock_types(self, fields: Fields, numbers: UInt8 | None) -> Array:
        """Return each sample's `RockType`."""
        return pick(self.types, numbers, fields.get("facies"))

    def by_zone(
        self, value: Callable[[Zone], Any], fields: Fields, numbers: UInt8 | None = None
    ) -> Array:
        """Return what `value` gives for each sample's zone. `numbers` saves finding the zones."""
        numbers = self.zone_numbers(fields) if numbers is None else numbers
        values = np.asarray(value(self.zones[0]))
        values = values if values.dtype == np.float32 else values.astype(np.float64)
        for number, zone in (
            each for each in enumerate(self.zones) if each[0] and not each[1].step
        ):
            values = np.where(numbers == number, value(zone), values)
        return values

    def clay(self, fields: Fields, default: Callable[[AnyModel], float | None]) -> Array:
        """Return the clay of the zone, or else of the job, of the fit or of the `default`."""
        given = self.with_given(fields).get("clay")

        def first_known(zone: Zone) -> Any:
            effective = zone.fit.clay if zone.fit and zone.model.default_clay is not None else None
            choices = zone.clay, given, effective, default(zone.model), np.nan
            return next(choice for choice in choices if choice is not None)

        return self.by_zone(first_known, fields)

    @cached_property
    def _saturation_varies(self) -> bool:
        """True if a file gives the saturation, or if facies may put shale into the pay."""
        return bool(self.recipe.saturations or (self.legs and self.recipe.facies_source))

    @cached_property
    def _masks(self) -> bool:
        return bool((self.types == RockType.NONE).any())

    def _without_water_in_pay(self, fields: Fields, numbers: UInt8 | None) -> Fields:
        """Remove the pay from the water mask, as rock with gas or CO2 can be as slow as water."""
        is_pay = np.array([[bool(zone.pores) and zone.top is not None] for zone in self.zones])
        if not (self.finds_water and "water" in fields and is_pay.any()):
            return fields
        assert numbers is not None
        water, numbers = np.broadcast_arrays(fields["water"], numbers)
        if not is_pay[numbers[water]].any():
            return fields
        return {**fields, "water": water & ~is_pay[numbers, 0]}

    def _saturation(self, fields: Fields, numbers: UInt8 | None, velocity: Array) -> Array:
        """Return the share of oil, gas or CO2 in the pores of each sample."""

        def saturation_in(zone: Zone) -> Any:
            if zone.pores and isinstance(zone.saturation, str):
                return fields[saturation_field(zone.saturation)]
            return zone.leg_saturation if zone.pores else 0.0

        is_shale = self.rock_types(fields, numbers) == RockType.SHALE
        return _broadcast_copy(
            np.where(is_shale, 0, self.by_zone(saturation_in, fields, numbers)),
            velocity,
            np.float32,
        )

    def _look_up(
        self, table: RockTable, velocity: Array, fields: Fields, numbers: UInt8 | None
    ) -> dict[str, Array]:
        """Read the `table`. Where the saturation varies, interpolate between two of its steps."""
        if "saturation" not in fields:
            return table(velocity, fields, numbers)
        rows = _broadcast_copy(np.zeros((), np.uint8) if numbers is None else numbers, velocity)
        varies = np.array([bool(z.pores) and isinstance(z.saturation, str) for z in self.zones])[
            rows
        ]
        place = np.interp(
            fields["saturation"][varies], SATURATION_STEPS, range(len(SATURATION_STEPS))
        )
        step = np.minimum(np.nan_to_num(place), len(SATURATION_STEPS) - 2).astype(np.uint8)
        rows[varies] += step
        velocity = np.where(varies & np.isnan(fields["saturation"]), np.float32(np.nan), velocity)
        found = table(velocity, fields, rows)
        chosen = {
            name: np.broadcast_to(own, velocity.shape)[varies] for name, own in fields.items()
        }
        for name, upper in table(velocity[varies], chosen, rows[varies] + 1).items():
            if name != "flags":
                found[name][varies] += (place - step) * (upper - found[name][varies])
        return found

    def with_given(self, fields: Fields) -> dict[str, Array]:
        """Return the `fields`, with one more for each input that is a number or a profile."""
        known = dict(fields)
        for name, value in self.given.items():
            if isinstance(value, Profile) and name not in known:
                known[name] = value.at(fields["burial" if value.from_seabed else "depth"])
            elif isinstance(value, float):
                known[name] = np.asarray(value)
        return known

    def _stress(self, fields: Fields, numbers: UInt8 | None) -> Array:
        """Return net stress in MPa. It is negative, and so flagged, if overpressure exceeds it."""
        # This gives the same as the trend's `net_stress`, in a fifth of the time.
        burial, per_metre = fields["burial"], np.float32(1 / BURIAL_STEP)
        stress: Array = np.empty(np.shape(burial), np.float32)
        read_curve(self._stress_curve, per_metre, flat_view(burial, np.float32), stress.reshape(-1))
        if "overpressure" in fields:
            stress = stress - fields["overpressure"]
        for top, base, excess in self.recipe.options.overpressure_zone:
            stress = stress - excess * ((fields["depth"] >= top) & (fields["depth"] < base))
        if any(zone.overpressure for zone in self.zones):
            stress = stress - np.array([zone.overpressure for zone in self.zones])[numbers]
        return stress

    @cached_property
    def _stress_curve(self) -> Array:
        return self.recipe.trend.net_stress(BURIALS).astype(np.float32)

    def _sand(
        self, table: RockTable, velocity: Array, fields: Fields, numbers: UInt8 | None
    ) -> dict[str, Array]:
        def share_in(zone: Zone) -> Any:
            share = np.nan if zone.net_to_gross is None else zone.net_to_gross
            return fields[share_field(share)] if isinstance(share, str) else share

        share = self.by_zone(share_in, fields, numbers)
        if self.types.any():  # sand with no stated share is all sand, and other types have none
            types = self.rock_types(fields, numbers)
            share = np.where(np.isnan(share) & np.isin(types, SANDS), 1, share)
            share = np.where(np.isin(types, _WITH_SAND), share, 0)
        share = _broadcast_copy(share, velocity, np.float32)
        of_sand = {"net_to_gross": np.where(share > 0, share, np.float32(np.nan))}
        of_sand |= {name: fields[name] for name in ("water", "saturation") if name in fields}
        if "water" in fields:
            np.copyto(share, np.nan, where=fields["water"])
        found = self._look_up(table, velocity, of_sand, numbers)
        return {name: found[own] for own, name in _OF_SAND.items()} | {"net_to_gross": share}

    def _agree_with_sand(
        self, found: dict[str, Array], velocity: Array, fields: Fields, numbers: UInt8 | None
    ) -> None:
        """Make the whole rock's porosity the mean of its sand and its shale, by their shares."""
        is_stated = [[zone.on_curves and zone.net_to_gross is not None] for zone in self.zones]
        mixed = pick(np.isin(self.types, _WITH_SAND) & is_stated, numbers, fields.get("facies")) > 0
        mixed = mixed & np.isfinite(found["net_to_gross"] + found["porosity"])
        if not mixed.any():
            return
        # Whole arrays, cut to the samples that the mixture spans, are quicker than masked ones.
        spanned = np.flatnonzero(mixed.any(axis=tuple(range(mixed.ndim - 1))))
        part = ..., slice(spanned[0], spanned[-1] + 1) if mixed.ndim else np.newaxis
        rest = found = {name: values[part] for name, values in found.items()}
        share = found["net_to_gross"]
        if self.shale:
            zones = np.broadcast_to(np.uint8(0) if numbers is None else numbers, mixed.shape)[part]
            wet = self._velocity_in_brine(found, mixed[part], velocity[part].copy(), zones)
            rest = {"porosity_correction": np.zeros((), np.float32)} | self.shale(wet, {}, zones)
        mixed, of_rest = mixed[part], 1 - share
        for name in (*_OF_SAND, *["porosity_correction"] * bool(self.residuals)):
            of_sand = share * found[name.replace("porosity", "porosity_sand")]
            of_sand[np.isnan(of_sand)] = 0
            np.add(of_sand, of_rest * rest[name], out=found[name], where=mixed)
        for name, outer in (("porosity_lower", np.minimum), ("porosity_upper", np.maximum)):
            outer(found[name], found["porosity"], out=found[name], where=mixed)

    def _velocity_in_brine(
        self, found: Fields, mixed: Array, velocity: Array, zones: UInt8
    ) -> Array:
        """Give the `mixed` samples of `velocity` the value that they would have with brine."""
        for number, (layer,) in enumerate(self.sand.choices if self.sand else ()):
            if isinstance(layer, FluidLayer) and isinstance(blend := layer.base, CurveLayer):
                share, sand = found["net_to_gross"], found["porosity_sand"]
                in_zone = mixed & (zones == number) & (share > 0)
                sand = sand - found.get("porosity_sand_correction", 0)
                velocity[in_zone] = blend.velocity_at(sand[in_zone], share[in_zone])
        return velocity

    def _correct_near_wells(
        self, found: dict[str, Array], fields: Fields, numbers: UInt8 | None
    ) -> None:
        """Add the kriged residuals of nearby wells to each rock's porosity, and record them."""
        shape, facies = found["flags"].shape, fields.get("facies")
        shifts = {stem: np.zeros(shape, np.float32) for stem in _CORRECTED if stem in found}
        is_fitted = np.array([[bool(layer.spreads) for layer in row] for row in self.table.choices])
        has_share = np.array([[zone.net_to_gross is not None] for zone in self.zones])
        for name, residuals in self.residuals.items() if "x" in fields else ():
            if (shift := residuals.at(fields, shape)) is None:
                continue
            applies = {"porosity_sand": has_share & np.isin(self.types, _WITH_SAND)}
            if name != "thin_sand":
                on_this_curve = (self.types == RockType.of(name)) & is_fitted
                applies = {
                    "porosity": on_this_curve,
                    "porosity_sand": on_this_curve & ~has_share & name.endswith("sand"),
                }
            for stem in (stem for stem in shifts if stem in applies and applies[stem].any()):
                np.copyto(shifts[stem], shift, where=pick(applies[stem], numbers, facies) > 0)
        confined = not any(isinstance(layer.in_brine, CurveLayer) for layer in self.table.layers)
        for stem, shift in shifts.items():
            if shift.any():
                before, names = found[stem].copy(), (stem + end for end in _ENDS)
                arrays = (found[n] if n in found else np.full_like(shift, np.nan) for n in names)
                estimate, lower, upper, q10, q90 = (values.reshape(-1) for values in arrays)
                shift_porosity(shift.reshape(-1), estimate, lower, upper, q10, q90, confined)
                np.subtract(found[stem], before, out=shift)
            np.copyto(shift, np.nan, where=np.isnan(found[stem]))
            found[f"{stem}_correction"] = shift

    def _derived(self, name: str, found: Fields, fields: Fields) -> Array:
        trend = self.recipe.trend
        if name == "stress":
            return np.asarray(np.maximum(fields["stress"], 0))
        clay = self.clay(fields, lambda model: trend.clay)
        if name == "porosity_trend":
            return trend.porosity(trend.equivalent_burial(fields["stress"]), clay)
        # A porosity that is held at a limit implies no overpressure.
        porosity = np.where(found["flags"] & HELD, np.nan, found["porosity"])
        excess = trend.overpressure(fields["burial"], porosity, clay)
        # Leave out a result that would need a pore pressure below zero.
        head = np.fmax(fields.get("depth", np.nan), fields["burial"])
        return np.where(excess < -_HYDROSTATIC * head, np.nan, excess)


def _broadcast_copy(values: Array, velocity: Array, dtype: type[np.generic] = np.uint8) -> Array:
    return np.array(np.broadcast_to(values, velocity.shape), dtype, order="C")


def _mark(found: dict[str, Array], masked: Any, above_ground: Array | None) -> None:
    found["marks"] = marks = np.zeros(found["flags"].shape, np.uint8)
    if masked is not None:
        marks |= masked * np.uint8(Mark.MASKED_ROCK)
    if above_ground is not None:
        marks |= above_ground * np.uint8(Mark.ABOVE_GROUND)
        np.copyto(found["flags"], np.uint8(Flag.NO_DATA), where=above_ground)
