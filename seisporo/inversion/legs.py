"""The legs of a zone, which are its parts above each contact, and the state of their fluids."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import flag_of
from seisporo.inversion.pore_fluid import (
    USUAL_SATURATION,
    PoreFluid,
    usual_conditions,
)
from seisporo.inversion.zones import SATURATION_STEPS, Zone, horizon_field

_MOST_LEGS = 255


class Setting(NamedTuple):
    """Where a volume, an array or a well lies, as far as its fluids need to know it."""

    depths: Array | None
    """The depth below sea level of each sample of one trace, in m."""
    seabed: float = 0.0
    times: Array | None = None
    """The two-way times of those samples, if horizons may be in time."""
    is_whole_field: bool = True
    """Whether a contact must cut its zone here. At one well it need not."""


class HasSetting(Protocol):
    def setting(self) -> Setting: ...


def with_legs(
    zones: Sequence[Zone], inputs: Mapping[str, Any], site: HasSetting, notes: Notes
) -> tuple[Zone, ...]:
    """Return the zones, each followed by its legs from the deepest up, which win over it."""
    if all(zone.fluid in (None, "brine") for zone in zones):
        return tuple(zones)
    found, setting = [], site.setting()
    for zone in zones:
        legs = [] if zone.fluid in (None, "brine") else _legs_of(zone, inputs, setting, notes)
        # A leg that fills all rock needs no depths to be found.
        found += legs if legs and not zone.number and zone.contact is None else [zone, *legs]
    if len(found) > _MOST_LEGS:
        raise InputError(
            "Too many zones have a fluid whose saturation varies.", "Give --saturation a number."
        )
    return tuple(found)


def _legs_of(zone: Zone, inputs: Mapping[str, Any], setting: Setting, notes: Notes) -> list[Zone]:
    top, base, contact, cap = (
        _depths(level, inputs, setting)
        for level in (zone.top, zone.base, zone.contact, zone.gas_contact)
    )
    if setting.is_whole_field or not any(isinstance(level, str) for level in zone.levels):
        _check_contacts(zone, top, base, contact, cap, setting)
    if zone.saturation is None:
        notes.assume(f"a saturation of {USUAL_SATURATION:g} in the pay (--saturation)")
    parts = [(str(zone.fluid), zone.contact, contact, cap if cap is not None else top)]
    parts += [("gas", zone.gas_contact, cap, top)] * (cap is not None)
    legs = []
    for name, floor, lowest, highest in parts:
        depth = _middle(highest, lowest, top, base, setting)
        conditions = usual_conditions(depth, setting.seabed, zone, zone.overpressure)
        # The stated modulus and density are those of the oil, and not of its gas cap.
        own = zone if name == zone.fluid else replace(zone, pay_modulus=None, pay_density=None)
        pores = PoreFluid.at(name, *conditions, own).as_numbers()
        if zone.pore_pressure is None or zone.temperature is None:
            where = f"at {depth:.0f} m" if setting.is_whole_field else "for its depth"
            notes.assume(
                f"the {pores.label} has the usual pressure and temperature {where} "
                "(--pore-pressure, --temperature)"
            )
        steps = range(len(SATURATION_STEPS) if isinstance(zone.saturation, str) else 1)
        legs += [replace(zone, pores=pores, floor=floor, step=step) for step in steps]
    return legs


def _depths(level: float | str | None, inputs: Mapping[str, Any], setting: Setting) -> Array | None:
    if not isinstance(level, str):
        return None if level is None else np.array([level])
    values, domain = inputs[horizon_field(level)]
    values = np.ravel(values)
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
    start = max(np.nanmin(setting.depths), setting.seabed)
    upper = np.fmax(start if top is None else top, -np.inf if highest is None else highest)
    lower = np.nanmax(setting.depths) if base is None else base
    lower = lower if lowest is None else np.minimum(lower, lowest)
    thickness, middle = np.broadcast_arrays(np.fmax(lower - upper, 1e-6), (upper + lower) / 2)
    known = np.isfinite(middle)
    return float(np.average(middle[known], weights=thickness[known])) if known.any() else None


def _check_contacts(
    zone: Zone,
    top: Array | None,
    base: Array | None,
    contact: Array | None,
    cap: Array | None,
    setting: Setting,
) -> None:
    subject = f"the zone {zone.label}" if zone.number else "the velocity"
    if (
        setting.is_whole_field
        and setting.depths is not None
        and setting.depths.size > 1
        and setting.times is None
    ):
        top = np.array([max(np.nanmin(setting.depths), setting.seabed)]) if top is None else top
        base = np.array([np.nanmax(setting.depths)]) if base is None else base
    for name, level in (("contact", contact), ("gas_contact", cap)):
        if level is None:
            continue
        words, flag = f"The {name.replace('_', ' ')} at {np.nanmean(level):.0f} m", flag_of(name)
        if top is not None and not (level > top).any():
            raise InputError(
                f"{words} lies above all of {subject}, which starts at {np.nanmin(top):.0f} m.",
                f"Give {flag} in m below sea level, positive down.",
            )
        if base is not None and not (level <= base).any():
            raise InputError(
                f"{words} lies below all of {subject}, which ends at {np.nanmax(base):.0f} m.",
                f"Give {flag} in m below sea level. If the fluid fills it all, leave that out.",
            )
    if contact is not None and cap is not None and (cap > contact).any():
        raise InputError(
            "The gas contact lies below the contact of the oil.",
            "Swap --gas-contact and --contact.",
        )
