"""Split zones into legs, which are their parts above each contact, and find each leg's fluid."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey
from seisporo.core.options.base import flag_of
from seisporo.core.options.fluids import FLUID_OPTIONS
from seisporo.inversion.pore_fluid import (
    USUAL_SATURATION,
    PoreFluid,
    usual_conditions,
    warn_of_pressure,
)
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.zones import SATURATION_STEPS, Zone, horizon_field
from seisporo.io.text.profile import Profile

_MOST_LEGS, _OTHER_TRACES = 255, 0.3


class Setting(NamedTuple):
    """The depths and the seabed of a volume, array or well, which set its fluids' conditions."""

    depths: Array | None
    """The depth below sea level of each sample of one trace, in m."""
    seabed: float = 0.0
    times: Array | None = None
    """The two-way times of those samples, if horizons may be in time."""
    is_whole_field: bool = True
    """True if a contact must cut its zone here. At a single well it need not."""
    window: tuple[float | None, float | None] = (None, None)
    """The first and the last depth that are mapped, if those are stated."""


class HasSetting(Protocol):
    def survey(self, needed_by: str) -> Survey: ...

    def setting(self) -> Setting: ...


def with_legs(
    recipe: Recipe, inputs: Mapping[str, Any], site: HasSetting, notes: Notes
) -> tuple[Zone, ...]:
    """Return the zones, each followed by its legs from the deepest up. Later entries override."""
    in_pay = [zone for zone in recipe.zones if zone.fluid not in (None, "brine")]
    for zone in (zone for zone in recipe.zones if zone.fluid == "brine"):
        for name in (n for n in FLUID_OPTIONS if n != "fluid" and getattr(zone, n) is not None):
            notes.assume(f"{flag_of(name)} has no effect on rock that holds brine")
    if not in_pay:
        return tuple(recipe.zones)
    found, setting = [], site.setting()
    inputs = dict(inputs)
    for name in {horizon_field(v) for zone in in_pay for v in zone.levels if isinstance(v, str)}:
        inputs[name] = inputs[name].overview(site.survey("A horizon"), Notes()), inputs[name].domain
    _check_contacts(in_pay, inputs, setting)
    for zone in recipe.zones:
        legs = (
            _legs_of(zone, recipe, inputs, setting, notes)
            if zone.fluid not in (None, "brine")
            else []
        )
        # A leg that fills all rock replaces its zone, so that no depths are needed to find it.
        found += legs if legs and not zone.number and zone.contact is None else [zone, *legs]
    if len(found) > _MOST_LEGS:
        raise InputError(
            "Too many zones have a fluid whose saturation varies.", "Give --saturation a number."
        )
    return tuple(found)


def _legs_of(
    zone: Zone, recipe: Recipe, inputs: Mapping[str, Any], setting: Setting, notes: Notes
) -> list[Zone]:
    top, base, contact, cap = (
        _depths(level, inputs, setting)
        for level in (zone.top, zone.base, zone.contact, zone.gas_contact)
    )
    if contact is not None and cap is not None and (cap > contact).any():
        raise InputError(
            "The gas contact lies below the contact of the oil.",
            "Swap --gas-contact and --contact.",
        )
    if zone.saturation is None:
        notes.assume(f"a saturation of {USUAL_SATURATION:g} in the pay (--saturation)")
    parts = [(str(zone.fluid), zone.contact, contact, cap if cap is not None else top)]
    parts += [("gas", zone.gas_contact, cap, top)] * (cap is not None)
    legs = []
    for name, floor, lowest, highest in parts:
        depth, excess = _middle(highest, lowest, top, base, setting), zone.overpressure
        if depth is not None and zone.pore_pressure is None:
            excess += _overpressure_of_job(recipe, inputs, depth, setting, notes)
        if depth is not None and (top is not None or lowest is not None):
            warn_of_pressure(zone.pore_pressure, depth - min(setting.seabed, 0), notes)
        conditions = usual_conditions(depth, setting.seabed, zone, excess)
        # The stated modulus and density describe the oil, and not its gas cap.
        properties = (
            zone if name == zone.fluid else replace(zone, pay_modulus=None, pay_density=None)
        )
        pores = PoreFluid.at(name, *conditions, properties).as_numbers()
        if zone.pore_pressure is None or zone.temperature is None:
            where = f"at {depth:.0f} m" if setting.is_whole_field else "for its depth"
            notes.assume(
                f"the {pores.label} has the usual pressure and temperature {where}"
                + ", buried from sea level" * (not setting.seabed)
                + " (--pore-pressure, --temperature)"
            )
        leg = replace(zone, pores=pores, floor=floor, middle=None if zone.pore_pressure else depth)
        steps = range(len(SATURATION_STEPS) if isinstance(zone.saturation, str) else 1)
        legs += [replace(leg, step=step) for step in steps]
    return legs


def _overpressure_of_job(
    recipe: Recipe, inputs: Mapping[str, Any], depth: float, setting: Setting, notes: Notes
) -> float:
    given = inputs.get("overpressure", 0.0)
    if isinstance(given, Profile):
        given = float(given.at(np.asarray(depth - setting.seabed * given.from_seabed)))
    if not isinstance(given, float):
        notes.warn("A volume of overpressure does not reach the fluid. Give --pore-pressure.")
        given = 0.0
    return given + sum(
        p for top, base, p in recipe.options.overpressure_zone if top <= depth < base
    )


def _depths(level: float | str | None, inputs: Mapping[str, Any], setting: Setting) -> Array | None:
    if not isinstance(level, str):
        return None if level is None else np.array([level])
    values, domain = inputs[horizon_field(level)]
    if domain == "time":
        if setting.times is None or setting.depths is None:
            return None
        known = np.isfinite(setting.depths)
        values = np.interp(values, setting.times[known], setting.depths[known])
    return np.asarray(values)


def _middle(
    highest: Array | None,
    lowest: Array | None,
    top: Array | None,
    base: Array | None,
    setting: Setting,
) -> float | None:
    """Return the depth of the middle of a leg, weighted by its thickness."""
    if setting.depths is None or not np.isfinite(setting.depths).any():
        stated = [np.nanmean(level) for level in (highest, lowest, base) if level is not None]
        return float(np.mean(stated[:2])) if stated else None
    if highest is None and lowest is not None:  # with no top, the pay lies just above the contact
        return float(np.nanmean(lowest))
    first, last = setting.window
    start = max(np.nanmin(setting.depths), setting.seabed, first or -np.inf)
    upper = np.fmax(start if top is None else top, -np.inf if highest is None else highest)
    lower = min(np.nanmax(setting.depths), last or np.inf) if base is None else base
    lower = lower if lowest is None else np.minimum(lower, lowest)
    thickness, middle = np.broadcast_arrays(np.fmax(lower - upper, 1e-6), (upper + lower) / 2)
    known = np.isfinite(middle)
    return float(np.average(middle[known], weights=thickness[known])) if known.any() else None


def _check_contacts(zones: Sequence[Zone], inputs: Mapping[str, Any], setting: Setting) -> None:
    """Refuse a contact that lies above or below all the zones that have it."""
    for name in ("contact", "gas_contact"):
        for given in {getattr(zone, name) for zone in zones} - {None}:
            if (level := _depths(given, inputs, setting)) is None:
                continue
            with_contact = [zone for zone in zones if getattr(zone, name) == given]
            tops, bases = zip(
                *(_extent(zone, inputs, setting) for zone in with_contact), strict=True
            )
            subject = (
                f"the zone {with_contact[0].label}" if with_contact[0].number else "the velocity"
            )
            words = f"The {name.replace('_', ' ')} at {np.nanmean(level):.0f} m"
            if not any((level > top).any() for top in tops):
                raise InputError(
                    f"{words} lies above all of {subject}, which starts no higher than "
                    f"{min(map(np.nanmin, tops)):.0f} m.",
                    f"Give {flag_of(name)} in m below sea level, positive down.",
                )
            if not any((level <= base).any() for base in bases):
                raise InputError(
                    f"{words} lies below all of {subject}, which ends no deeper than "
                    f"{max(map(np.nanmax, bases)):.0f} m.",
                    f"Give {flag_of(name)} in m below sea level. If the fluid fills it all, leave "
                    "that out.",
                )


def _extent(zone: Zone, inputs: Mapping[str, Any], setting: Setting) -> tuple[Array, Array]:
    """Return the highest top and the deepest base that the zone can have."""
    first, last, depths = -np.inf, np.inf, setting.depths
    if depths is not None and np.isfinite(depths).sum() > 1:
        first = min(np.nanmin(depths), setting.seabed)
        if setting.is_whole_field:
            first, last = max(np.nanmin(depths), setting.seabed), np.nanmax(depths)
        if setting.times is not None:  # other traces have other depths
            first, last = first - _OTHER_TRACES * abs(first), last + _OTHER_TRACES * abs(last)
    # At one well, a horizon may lie wholly above or below the field's contact.
    varies = zone.is_at_one_well or any(isinstance(each, str) for each in zone.levels)
    is_known = setting.is_whole_field or not varies
    top, base = (
        _depths(each, inputs, setting) if is_known else None for each in (zone.top, zone.base)
    )
    return np.array([first]) if top is None else top, np.array([last]) if base is None else base
