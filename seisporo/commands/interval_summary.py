"""Write the summary and the warnings of `seisporo interval`."""

import math
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from seisporo.core.errors import Notes
from seisporo.core.options.base import flag_of
from seisporo.core.options.intervals import BetweenOptions
from seisporo.core.options.jobs import IntervalJob
from seisporo.core.summary_text import format_sections
from seisporo.intervals.details import BLIND, main_total
from seisporo.intervals.maps import CONTENTS
from seisporo.intervals.plan import IntervalPlan

P90_NOTE = "q10 is the low case, which the industry calls P90, and q90 is its P10."
_BARRELS, _CUBIC_FEET = 6.28981, 35.3147
"""The number of barrels and of cubic feet in one m3."""
_WORTHWHILE_GAIN, _FEWEST_TO_JUDGE = 0.1, 3


class ZoneResult(NamedTuple):
    maps: xr.Dataset
    details: dict[str, Any] | None
    """The record behind the zone's range, if the zone has a range."""
    remarks: list[str]
    is_on_curves: bool

    def with_contents_of(self, pay: "ZoneResult") -> "ZoneResult":
        """Return the result with the fluids of `pay`, the same zone summed above its contact."""
        starts = *CONTENTS, *CONTENTS.values()
        found = {n: own for n, own in pay.maps.data_vars.items() if str(n).startswith(starts)}
        details = self.details
        if details and pay.details:
            totals = {n: own for n, own in pay.details["totals"].items() if n in CONTENTS}
            details = details | {"totals": details["totals"] | totals}
        return self._replace(maps=self.maps.assign(found), details=details)


def totals_of(maps: xr.Dataset) -> dict[str, Any]:
    """Return the totals for JSON, with None for NaN, and by zone if there are several."""
    if "zone" in maps.dims:
        return {"zones": {str(zone): totals_of(maps.sel(zone=zone)) for zone in maps["zone"].data}}
    totals = {str(name): data.item() for name, data in maps.data_vars.items() if not data.ndim}
    known = {name: value if math.isfinite(value) else None for name, value in totals.items()}
    return known | {"volume_unit": maps["gross_volume"].units}


def amount(total: xr.DataArray) -> str:
    """Format a total with up to four digits, such as "12.34 million m3"."""
    value = total.item()
    if not math.isfinite(value):
        return "unknown"
    size, word = next(
        (s, w)
        for s, w in ((1e12, "trillion "), (1e9, "billion "), (1e6, "million "), (1, ""))
        if value >= s or s == 1
    )
    is_standard = total.units == "m3" and "in place" in total.attrs.get("long_name", "")
    return f"{float(f'{value / size:.4g}'):,.10g} {word}{'S' * is_standard}{total.units}"


def in_field_units(maps: xr.Dataset, name: str) -> str:
    """Return a volume and its range in barrels or cubic feet, or "" if it is not in m3."""
    words = str(maps[name].long_name)
    if maps[name].units != "m3" or maps[name].isnull():
        return ""
    factor, unit = (
        (_BARRELS, "stb")
        if words.startswith("oil")
        else (_CUBIC_FEET, "scf")
        if "in place" in words
        else (_BARRELS, "rb")
    )
    ends = [
        amount((factor * maps[name + e]).assign_attrs(units=unit))
        for e in ("", "_q10", "_q90")
        if name + e in maps
    ]
    return ends[0] + (" (q10 {}, q90 {})".format(*ends[1:]) if len(set(ends[1:])) > 1 else "")


def note_losses(
    maps: xr.Dataset, lengths: Mapping[str, float], subject: str, plan: IntervalPlan, notes: Notes
) -> None:
    if "zone" in plan.summation.variables and plan.summation.strata is None:
        notes.warn(
            "The store does not record the exact edges of its zones, so a zone of a few samples or "
            "fewer may lose volume. Map it again."
        )
    if fault := plan.cells.fault:
        notes.warn(f"There are maps but no totals, as {fault}.")
    if not lengths["thickness"]:
        notes.warn(f"There is no rock in {subject}. Is its top above its base and the contact?")
        return
    share = {name: lengths[name] / lengths["thickness"] for name in ("missing", "flagged")}
    if share["missing"] > 1e-4:
        notes.warn(
            f"{share['missing']:.1%} of {subject} has no porosity, in holes or beyond the store's "
            "samples. It is in the gross volume, and is left out of the pore volume."
        )
    if share["flagged"] > 0.1:
        notes.warn(
            f"{share['flagged']:.0%} of {subject} is flagged, so its porosity may be far off."
        )
    whole = sum(maps[name].item() for name in ("area", "undefined_area", "crossed_area"))
    if (undefined := maps["undefined_area"].item()) > 0:
        notes.warn(
            f"The top or the base is undefined over {undefined / whole:.1%} of the area, which is "
            "left out."
        )
    if (crossed := maps["crossed_area"].item()) > 0:
        notes.warn(
            f"The base lies above the top over {crossed / whole:.1%} of the area, where the "
            "thickness is zero."
        )


def interval_text(
    zones: Mapping[str, ZoneResult], plan: IntervalPlan, job: IntervalJob, notes: Notes
) -> str:
    def of_each(lines_of: Callable[[ZoneResult], list[str]]) -> list[str]:
        found = {name: lines for name, zone in zones.items() if (lines := lines_of(zone))}
        return [
            line
            for name, lines in found.items()
            for line in ([name, *(f"  {each}" for each in lines)] if name else lines)
        ]

    sections = {
        "Totals": of_each(_totals),
        "Warnings": notes.warnings,
        "Interval": _definition(job.between, plan),
        "Wells": of_each(lambda zone: blind_lines(zone.details["wells"] if zone.details else {})),
        "Range": of_each(lambda zone: zone.remarks + _drivers(zone)),
    }
    if any(zone.details for zone in zones.values()):
        sections["Range"] += range_notes(job, [zone.maps for zone in zones.values()])
    else:
        sections["Range"] += ["none, as the store is not calibrated (map --calibration, --rock)"]
    return format_sections(sections | {"Assumed": notes.assumptions})


def range_notes(job: IntervalJob, zones: Iterable[xr.Dataset]) -> list[str]:
    """Return the sentences that say what a range is, and which errors it leaves out."""
    between, errors = job.between, job.errors
    has_pay = any("fluid_volume" in maps for maps in zones)
    matter = {"depth": True, "thickness": True, "contact": has_pay or between.contact is not None}
    matter["net_to_gross"] = between.net_to_gross is not None
    unstated = [n for n in matter if matter[n] and f"{n}_error" not in errors.stated]
    flags = ", ".join(flag_of(f"{name}_error") for name in unstated)
    return [
        f"The range is from {errors.realisations} realisations, with the seed {errors.seed}.",
        P90_NOTE,
        *[f"It leaves out errors that were not stated, and those are often larger: {flags}."]
        * bool(flags),
    ]


def blind_lines(wells: Mapping[str, Mapping[str, float | None]]) -> list[str]:
    """Return the table of each well's mean porosity, and of its predictions without that well."""
    if not wells:
        return []
    columns = ("logs", *BLIND)
    values = np.array([[own[name] for name in columns] for own in wells.values()], float)
    width = max(len("RMS error"), *map(len, wells))

    def row(label: str, numbers: Any) -> str:
        return f"{label:<{width}}" + "".join(
            f"{v:14.3f}" if v == v else f"{'-':>14}" for v in numbers
        )

    lines = [
        "The maps match each well's mean porosity. The table predicts each from the other wells.",
        " " * width + "".join(f"{name.replace('_', ' '):>14}" for name in columns),
        *map(row, wells, values),
    ]
    if np.isnan(values).any():
        return lines
    alone, kriged, seismic, both = np.sqrt(np.mean((values[:, 1:] - values[:, :1]) ** 2, axis=0))
    return [
        *lines,
        row("RMS error", [np.nan, alone, kriged, seismic, both]),
        _verdict(values, min(alone, kriged), both),
    ]


def _verdict(values: Any, alone: float, both: float) -> str:
    if len(values) < _FEWEST_TO_JUDGE:
        return "Two wells are too few to show whether the velocity helps."
    # A gain counts only if the seismic map is high where the logs are.
    logs, pattern = values[:, 0] - values[:, 0].mean(), values[:, 3] - values[:, 3].mean()
    if both > (1 - _WORTHWHILE_GAIN) * alone or logs @ pattern <= 0:
        return "The velocity adds nothing to the wells here."
    return f"With the velocity, the error is {1 - both / alone:.0%} less than by the wells alone."


def _drivers(zone: ZoneResult) -> list[str]:
    total = main_total(zone.maps)
    centre = zone.maps[total].item()
    if not (zone.details and centre > 0):
        return []
    return [
        f"{low / centre - 1:+4.0%} to {high / centre - 1:+4.0%} from the error of {name}"
        for name, (low, high) in zone.details["totals"][total]["swings"].items()
    ]


def _definition(options: BetweenOptions, plan: IntervalPlan) -> list[str]:
    def level(given: float | str, unit: str = "m") -> str:
        return Path(given).name if isinstance(given, str) else f"{given:g} {unit}"

    unit, lines = "s" if options.domain == "time" else "m", []
    if options.top is not None and options.base is not None:
        lines.append(f"from {level(options.top, unit)} to {level(options.base, unit)}")
    lines += ["the store's zones"] * bool(plan.zone_names)
    lines += (
        [f"above the contact at {level(options.contact)}"] if options.contact is not None else []
    )
    lines += ["inside the polygon"] * (plan.inside is not None)
    if options.net_to_gross is not None:
        source = (
            "the store's" if options.net_to_gross == "store" else level(options.net_to_gross, "")
        )
        lines.append(f"net-to-gross {source.strip()}, with {plan.summation.porosities['porosity']}")
    return lines + (
        [f"beds with a porosity of at least {options.cutoff:g}"] if options.cutoff else []
    )


def _totals(zone: ZoneResult) -> list[str]:
    maps = zone.maps

    def with_range(name: str, text: Callable[[xr.DataArray], str]) -> str:
        ends = [text(maps[name + end]) for end in ("", "_q10", "_q90") if name + end in maps]
        has_range = len(set(ends[1:]) - {"nan", "unknown"}) > 1
        return ends[0] + (" (q10 {}, q90 {})".format(*ends[1:]) if has_range else "")

    def label(name: str) -> str:
        return str(maps[name].long_name).partition(" with")[0]

    rows: dict[str, str] = {}
    # The number that a decision rests on comes first.
    for name in (
        n for n in ("in_place", "gas_in_place", "co2_capacity", "fluid_volume") if n in maps
    ):
        rows[label(name)] = with_range(name, amount)
        if in_field_units(maps, name):
            rows[" " * len(rows)] = in_field_units(maps, name)
    rows[label("pore_volume")] = with_range("pore_volume", amount)
    if (
        not zone.is_on_curves
        and "pore_volume_lower" in maps
        and maps["pore_volume_lower"].notnull()
    ):
        bounds = amount(maps["pore_volume_lower"]), amount(maps["pore_volume_upper"])
        rows["elastic bounds"] = " to ".join(bounds)
    rows["mean porosity"] = with_range("mean_porosity", lambda value: f"{value.item():.3f}")
    rows |= {label(n): with_range(n, amount) for n in ("net_volume", "gross_volume", "area")}
    others = {
        "flagged": "flagged",
        "missing": "with no data",
        "masked": "masked",
        "above_rock": "water or air",
    }
    rows |= {
        words: amount(maps[f"{n}_volume"]) for n, words in others.items() if maps[f"{n}_volume"] > 0
    }
    return [f"{words.strip():<15}{text}" for words, text in rows.items()]
