"""Which zones hold which fluid."""

from collections.abc import Sequence
from dataclasses import replace

from seisporo.core.errors import InputError
from seisporo.core.options.base import flag_of
from seisporo.core.options.fluids import FLUID_OPTIONS
from seisporo.core.options.rock import RockOptions
from seisporo.inversion.pore_fluid import (
    refuse_idle_properties,
)
from seisporo.inversion.zones import Zone
from seisporo.velocity.companions import SATURATION


def with_fluids(options: RockOptions, zones: Sequence[Zone]) -> tuple[Zone, ...]:
    """Give the job's fluid to the zones that are reservoirs, or with none of those to all rock.

    A zone's own options win. Refuse what cannot be meant.
    """
    of_job = {n: getattr(options, n) for n in FLUID_OPTIONS if getattr(options, n) is not None}
    named = [any(getattr(zone, n) is not None for n in FLUID_OPTIONS) for zone in zones]
    takers = [
        False,
        *(own or zone.is_reservoir for own, zone in zip(named[1:], options.zones, strict=True)),
    ]
    if not any(takers):
        takers = [
            number == 0 or zone.rock not in ("shale", "none") for number, zone in enumerate(zones)
        ]
    found, names_fluid = [], any(zone.fluid for zone in zones)
    for number, (zone, takes) in enumerate(zip(zones, takers, strict=True)):
        # Without a fluid of its own, the job's other options serve the zones that name one.
        if takes and zone.fluid != "brine" and (options.fluid or zone.fluid or not names_fluid):
            zone = replace(zone, **{n: v for n, v in of_job.items() if getattr(zone, n) is None})
        try:
            _check(zone)
        except InputError as error:
            raise InputError(
                f"Zone {number}: " * bool(number) + error.cause, error.remedy
            ) from None
        found.append(replace(zone, number=number))
    return tuple(found)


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
