"""What `seisporo interval` tells its user."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.errors import Notes
from seisporo.core.options.intervals import BetweenOptions
from seisporo.core.summary_text import format_sections
from seisporo.intervals.plan import IntervalPlan
from seisporo.inversion.calibration.records import ErrorStructure

LEFT_OUT = "The error of the horizons, of the contact and of net-to-gross is not in q10 and q90."


def totals_of(maps: xr.Dataset) -> dict[str, Any]:
    """For JSON: each total with None for NaN, under its zone's name if there are several."""
    if "zone" in maps.dims:
        return {"zones": {str(zone): totals_of(maps.sel(zone=zone)) for zone in maps["zone"].data}}
    totals = {str(name): data.item() for name, data in maps.data_vars.items() if not data.ndim}
    known = {name: value if math.isfinite(value) else None for name, value in totals.items()}
    return known | {"volume_unit": maps["gross_volume"].units}


def amount(total: xr.DataArray) -> str:
    """With three or four digits, as "12.34 million m3"."""
    value = total.item()
    if not math.isfinite(value):
        return "unknown"
    size, word = next(
        (s, w) for s, w in ((1e9, "billion "), (1e6, "million "), (1, "")) if value >= s or s == 1
    )
    return f"{float(f'{value / size:.4g}'):,.10g} {word}{total.units}"


def note_losses(maps: xr.Dataset, zone: str, fault: str, notes: Notes) -> None:
    subject = f"the zone {zone}" if zone else "the interval"
    if fault:
        notes.doubt(f"There are maps but no totals, as {fault}.")
    thickness = maps["thickness"].to_numpy()
    if not np.nansum(thickness):
        notes.doubt(f"There is no rock in {subject}. Is its top above its base and the contact?")
        return
    share = {
        n: np.nansum(maps[f"{n}_share"].data * thickness) / np.nansum(thickness)
        for n in ("missing", "flagged")
    }
    if share["missing"] > 1e-4:
        notes.doubt(
            f"{share['missing']:.1%} of {subject} has no porosity, in holes or beyond the store's "
            "samples. It is in the gross volume, and is left out of the pore volume."
        )
    if share["flagged"] > 0.1:
        notes.doubt(
            f"{share['flagged']:.0%} of {subject} is flagged, so its porosity may be far off."
        )
    whole = sum(maps[name].item() for name in ("area", "undefined_area", "crossed_area"))
    if (undefined := maps["undefined_area"].item()) > 0:
        notes.doubt(
            f"The top or the base is undefined over {undefined / whole:.1%} of the area, which is "
            "left out."
        )
    if (crossed := maps["crossed_area"].item()) > 0:
        notes.doubt(
            f"The base lies above the top over {crossed / whole:.1%} of the area, where the "
            "thickness is zero."
        )


def interval_text(
    zones: list[xr.Dataset],
    plan: IntervalPlan,
    options: BetweenOptions,
    errors: list[ErrorStructure],
    store: Mapping[str, Any],
    notes: Notes,
) -> str:
    sections = {"Interval": _definition(options, plan), "Totals": []}
    for maps, name in zip(zones, plan.zone_names or [""], strict=True):
        sections["Totals"] += [name] * bool(name) + [
            "  " * bool(name) + line for line in _totals(maps)
        ]
    if "pore_volume_q10" in zones[0]:
        own = max(errors, key=lambda each: each.common)
        sections["Range"] = [
            f"{own.common:.0%} of the blind errors' variance is common to a whole well, and",
            f"{own.correlated:.0%} is correlated over {own.length:g} m.",
            "Sideways, none is taken to average out.",
            LEFT_OUT,
        ]
        calibration = store.get("calibration") or {}
        kind = calibration.get("quantity", "velocity")
        if calibration.get("velocity") == "sonic" and not store["job"].get(f"{kind}_error"):
            sections["Range"].append(f"Nor is that of the seismic {kind} (map --{kind}-error).")
    else:
        sections["Range"] = ["none, as the store is not calibrated (map --calibration, --rock)"]
    return format_sections(sections | {"Assumed": notes.assumptions})


def _definition(options: BetweenOptions, plan: IntervalPlan) -> list[str]:
    def level(given: float | str, unit: str = "m") -> str:
        return Path(given).name if isinstance(given, str) else f"{given:g} {unit}"

    unit, lines = "s" if options.domain == "time" else "m", []
    if options.top is not None and options.base is not None:
        lines.append(f"from {level(options.top, unit)} to {level(options.base, unit)}")
    lines += ["the store's zones, by whole samples"] * bool(plan.zone_names)
    lines += (
        [f"above the contact at {level(options.contact)}"] if options.contact is not None else []
    )
    lines += ["inside the polygon"] * (plan.inside is not None)
    if options.net_to_gross is not None:
        source = (
            "the store's" if options.net_to_gross == "store" else level(options.net_to_gross, "")
        )
        lines.append(f"net-to-gross {source.strip()}, with {plan.summation.porosities['porosity']}")
    return lines + ([f"porosity of at least {options.cutoff:g}"] if options.cutoff else [])


def _totals(maps: xr.Dataset) -> list[str]:
    def with_range(name: str, text: Callable[[xr.DataArray], str]) -> str:
        ends = [text(maps[name + end]) for end in ("", "_q10", "_q90") if name + end in maps]
        return ends[0] + (" (q10 {}, q90 {})".format(*ends[1:]) if ends[1:] else "")

    def label(name: str) -> str:
        return str(maps[name].long_name).partition(" with")[0]

    rows = {label(name): amount(maps[name]) for name in ("area", "gross_volume", "net_volume")}
    rows["mean porosity"] = with_range("mean_porosity", lambda value: f"{value.item():.3f}")
    rows[label("pore_volume")] = with_range("pore_volume", amount)
    if "pore_volume_lower" in maps and maps["pore_volume_lower"].notnull():
        rows["elastic bounds"] = (
            f"{amount(maps['pore_volume_lower'])} to {amount(maps['pore_volume_upper'])}"
        )
    others = {
        "flagged": "flagged",
        "missing": "with no data",
        "masked": "masked",
        "above_rock": "water or air",
    }
    rows |= {
        words: amount(maps[f"{n}_volume"]) for n, words in others.items() if maps[f"{n}_volume"] > 0
    }
    return [f"{words:<15}{text}" for words, text in rows.items()]
