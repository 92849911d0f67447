"""Decide which zones hold which pore fluid."""

from collections.abc import Sequence
from dataclasses import replace

from seisporo.core.errors import InputError
from seisporo.core.options.base import flag_of
from seisporo.core.options.fluids import FLUID_OPTIONS
from seisporo.core.options.rock import RockOptions
from seisporo.inversion.pore_fluid import (
    FLUID_NAMES,
    FLUIDS_WITH,
    refuse_idle_properties,
)
from seisporo.inversion.zones import Zone
from seisporo.velocity.companions import SATURATION

_OF_ONE_POOL = ("saturation", "contact", "gas_contact", "pay_modulus", "pay_density")
"""The options that a zone does not inherit from the job if it holds a different fluid."""


def with_fluids(options: RockOptions, zones: Sequence[Zone]) -> tuple[Zone, ...]:
    """Give the job's fluid to the reservoir zones, or to all rock if there are none.

    A zone's own options take precedence. Contradictory options are refused.
    """
    of_job = {n: getattr(options, n) for n in FLUID_OPTIONS if getattr(options, n) is not None}
    for name in ("contact", "gas_contact"):
        if isinstance(of_job.get(name), float):
            of_job[name] *= options.metres_per_unit
    zones = [
        replace(zone, fluid=zone.fluid or options.fluid) if takes else zone
        for zone, takes in zip(zones, _takes_job_fluid(options, zones), strict=True)
    ]
    in_pay = [zone for zone in zones if zone.fluid not in (None, "brine")]
    # An option that suits no zone is given to all of them, so that `_check` refuses it by name.
    unsuited = [name for name in of_job if not any(_suits(name, z, options) for z in in_pay)]
    found = []
    for number, zone in enumerate(zones):
        if zone.fluid not in (None, "brine") or not (number or in_pay):
            taken = (n for n in of_job if n in unsuited or _suits(n, zone, options))
            zone = replace(zone, **{n: of_job[n] for n in taken if getattr(zone, n) is None})
        try:
            _check(zone)
        except InputError as error:
            raise InputError(
                f"Zone {number}: " * bool(number) + error.cause, error.remedy
            ) from None
        found.append(replace(zone, number=number))
    return tuple(found)


def _takes_job_fluid(options: RockOptions, zones: Sequence[Zone]) -> list[bool]:
    """Return whether each zone takes the job's fluid, if it has none of its own."""
    stated = [
        own.fluid in (None, options.fluid)
        and (own.is_reservoir or any(getattr(zone, n) is not None for n in FLUID_OPTIONS))
        for zone, own in zip(zones[1:], options.zones, strict=True)
    ]
    if any(stated) and options.rock not in ("sand", "clean-sand", "carbonate"):
        return [False, *stated]
    return [not n or zone.rock not in ("shale", "none") for n, zone in enumerate(zones)]


def _suits(option: str, zone: Zone, job: RockOptions) -> bool:
    if option in _OF_ONE_POOL and job.fluid not in (None, zone.fluid):
        return False
    if option == "gas_contact":
        return zone.fluid == "oil"
    return zone.fluid in FLUIDS_WITH.get(option, FLUID_NAMES)


def _check(zone: Zone) -> None:
    if zone.fluid in (None, "brine"):
        if zone.fluid is None and (
            idle := [n for n in FLUID_OPTIONS if getattr(zone, n) is not None]
        ):
            raise InputError(
                f"{flag_of(idle[0])} has no effect on rock that holds brine.",
                "Add --fluid oil, gas or co2.",
            )
        return
    if zone.rock in ("shale", "none") or zone.model.params.get("oil_saturation"):
        rock = (
            f"Rock that is {zone.rock}" if zone.rock else "The model chalk with an oil_saturation"
        )
        raise InputError(
            f"{rock} cannot take a pore fluid.",
            "Leave out --fluid, or give it to a zone of reservoir rock.",
        )
    if zone.gas_contact is not None and zone.fluid != "oil":
        raise InputError(
            "Only oil has a gas cap.", "Give --fluid oil with --gas-contact, or only --contact."
        )
    if isinstance(zone.saturation, float):
        SATURATION.check(zone.saturation)
    refuse_idle_properties([zone.fluid], zone)
