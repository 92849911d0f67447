"""Describe what an interval's pores hold or could hold: a volume in place, or a CO2 capacity."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float32
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import flag_of
from seisporo.core.options.fluids import PropertyOptions
from seisporo.core.options.jobs import IntervalJob
from seisporo.intervals.provenance import Provenance
from seisporo.intervals.traces import Traces
from seisporo.inversion.pore_fluid import (
    SATURATION_ERROR,
    PoreFluid,
    usual_conditions,
    warn_of_pressure,
)

_SAME_CONTACT, _SAME_DEPTH, _DEPTHS_OF_CO2 = 2.0, 0.05, 41
OF_PAY = ("volume_factor", "gas_volume_factor", "saturation_error")
_LEAST_OIL_FACTOR, _MOST_GAS_FACTOR = 0.95, 0.25
_LEAST_DENSE_CO2, _USUAL_EFFICIENCY = 0.3, 0.6


class Contents(NamedTuple):
    """The fluids of an interval. Each array has a value for each of its `Traces`."""

    fluid: str | None = None
    contact: Any = None
    saturation: Any = None
    usual_saturation: float = 0.0
    """The saturation at a trace that has pay only when the horizons or the contact are moved."""
    saturation_error: float = 0.0
    pay_share: Any = None
    """The share of the pores above the contact that lie in the zone which holds the fluid."""
    volume_factor: float = 1.0
    gas_contact: Array | None = None
    cap_richness: Any = None
    """The fluid per m of the gas cap, divided by the fluid per m of the whole pay."""
    gas_volume_factor: float = 1.0
    capacity: Array | None = None
    """The mass of CO2 in t that each m3 of pores can take."""


def check_contents(job: IntervalJob, origin: Provenance) -> None:
    """Refuse an option that nothing in the store could use."""
    stated = job.contents.stated | job.errors.stated | job.density.stated
    for name in stated & {*OF_PAY, "flushing"} if not origin.fluids else ():
        raise InputError(
            f"{flag_of(name)} is for oil or gas, and the store holds only brine.",
            "Map it with --fluid and --contact.",
        )
    if "gas_volume_factor" in stated and not any(
        len(origin.legs(r["zone"])) > 1 for r in origin.fluids
    ):
        raise InputError(
            "The store has no gas cap over oil.", "Give --volume-factor, or map with --gas-contact."
        )
    for name in (
        stated & {"pore_pressure", "temperature"} if "storage_efficiency" not in stated else ()
    ):
        raise InputError(
            f"Here, {flag_of(name)} is only for the capacity for CO2.",
            "Add --storage-efficiency, or leave it out.",
        )


def contents_of(
    traces: Traces,
    sums: Mapping[str, Float32],
    legs: list[dict[str, Any]],
    job: IntervalJob,
    seabed: float,
    subject: str,
    notes: Notes,
    whole: Contents | None = None,
) -> tuple[Contents, list[str]]:
    """Return the contents of a zone with these `legs`, and summary lines on their assumptions.

    For a strip of the survey, `whole` gives the contents of the whole survey.
    """
    if job.contents.storage_efficiency and not legs:
        return _capacity(traces, job, seabed, notes)
    if job.contents.storage_efficiency:
        notes.warn(f"There is no capacity for CO2 in {subject}, which is not filled with brine.")
    if not legs:
        return Contents(), []
    (main, *cap), stated = legs, job.contents
    contact = traces.pay_base if job.between.contact is None else traces.contact
    if (
        apart := traces.mean(
            np.nan_to_num(contact, posinf=1e5) - np.nan_to_num(traces.pay_base, posinf=1e5)
        )
    ) > _SAME_CONTACT:
        notes.warn(
            f"The contact lies {apart:.0f} m below the one that was mapped, so the porosity "
            "between the two is that of brine."
        )
    mapped = sums.get("saturation", np.full(traces.area.size, np.nan))
    usual = float(np.nanmean(mapped)) if np.isfinite(mapped).any() else main["saturation"] or 0.0
    usual = whole.usual_saturation if whole else usual
    saturation = np.nan_to_num(mapped, nan=usual)
    error = job.errors.saturation_error
    error = SATURATION_ERROR * (not main["saturation_is_stated"]) if error is None else error
    factor, source = _volume_factor(main, stated.volume_factor, "volume_factor")
    if stated.volume_factor is None:
        _warn_of_depth(traces, main, subject, notes)
    share = sums.get("pay_share", np.ones_like(sums["top"]))
    share = np.nan_to_num(share, nan=1)
    found = Contents(main["fluid"], contact, saturation, usual, error, share, factor)
    name = main["fluid"].replace("co2", "CO2")
    error_text = f", give or take {error:g}" if error else ", taken as exact (--saturation-error)"
    lines = [
        f"{name} with a saturation of {traces.mean(saturation):.2f}{error_text}",
        f"a volume factor of {factor:.4g}, {source}",
    ]
    if cap:
        factor, source = _volume_factor(cap[0], stated.gas_volume_factor, "gas_volume_factor")
        found = found._replace(
            gas_contact=np.nan_to_num(sums["gas_contact"], nan=-np.inf),
            cap_richness=np.nan_to_num(sums["cap_richness"], nan=1),
            gas_volume_factor=factor,
        )
        lines.append(f"a gas cap with a volume factor of {factor:.4g}, {source}")
    return found, lines


def _warn_of_depth(traces: Traces, record: dict[str, Any], subject: str, notes: Notes) -> None:
    """Warn if the gas is summed far from the depth at which its pressure was taken."""
    base = np.minimum(traces.base, np.minimum(traces.pay_base, traces.contact))
    volume = traces.area * np.maximum(base - traces.top, 0)
    if record["fluid"] != "oil" and record["depth"] and volume.any():
        depth = np.average((traces.top + base) / 2, weights=volume)
        if abs(depth - record["depth"]) > _SAME_DEPTH * abs(record["depth"]):
            notes.warn(
                f"The fluid of {subject} lies near {depth:.0f} m, and has the pressure of "
                f"{record['depth']:.0f} m. Give --volume-factor, or map it in a zone of its own."
            )


def _volume_factor(record: dict[str, Any], stated: float | None, option: str) -> tuple[float, str]:
    if stated is None:
        where = f"{record['pressure']:.1f} MPa and {record['temperature']:.0f} C"
        return record["volume_factor"], f"from the fluid at {where} ({flag_of(option)})"
    if stated < _LEAST_OIL_FACTOR if record["fluid"] == "oil" else stated > _MOST_GAS_FACTOR:
        raise InputError(
            f"A volume factor of {stated:g} is impossible for {record['fluid']}, which here has "
            f"about {record['volume_factor']:.3g}.",
            f"Give {flag_of(option)} as m3 at depth for each standard m3.",
        )
    return stated, "as stated"


def _capacity(
    traces: Traces, job: IntervalJob, seabed: float, notes: Notes
) -> tuple[Contents, list[str]]:
    """Return the capacity with a density of CO2 for each trace.

    The density changes fast near the critical point, so one value would not do.
    """
    efficiency, middle = job.contents.storage_efficiency or 0.0, traces.top + traces.averaged / 2
    depths = np.linspace(middle.min(), middle.max(), _DEPTHS_OF_CO2, dtype=np.float64)
    pressure, temperature = (v + 0 * depths for v in usual_conditions(depths, seabed, job.contents))
    warn_of_pressure(job.contents.pore_pressure, traces.mean(middle) - min(seabed, 0), notes)
    at_depths = PoreFluid.at("co2", pressure, temperature, PropertyOptions()).phase.density
    density = np.interp(middle, depths, at_depths)
    if traces.mean(density) < _LEAST_DENSE_CO2:
        notes.warn(
            "CO2 is a gas at this pressure and temperature, so the capacity is small. Storage "
            "as a rule needs 800 m of depth."
        )
    if efficiency > _USUAL_EFFICIENCY:
        notes.warn(
            f"A storage efficiency of {efficiency:g} is more than even a closed trap reaches. "
            "It is a fraction, and no percentage."
        )
    where = "{:.1f} MPa and {:.0f} C".format(
        *(traces.mean(np.interp(middle, depths, v)) for v in (pressure, temperature))
    )
    lines = [
        f"CO2 of {traces.mean(density):.3f} g/cm3 at {where} (--pore-pressure, --temperature)",
        f"a storage efficiency of {efficiency:g}, whose own error is not in the range",
    ]
    return Contents(capacity=efficiency * density), lines
