"""Turn the sums along each trace into labelled maps and their totals."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.crs import GRID_MAPPING
from seisporo.core.lazy_variable import lazy_variable
from seisporo.intervals.estimate import Estimate
from seisporo.intervals.plan import IntervalPlan
from seisporo.intervals.realisations import Realised
from seisporo.intervals.stored_maps import StoredMaps
from seisporo.intervals.traces import has_net_rock

_LABELS = {
    "top": ("depth of the top", "m"),
    "base": ("depth of the base", "m"),
    "thickness": ("gross thickness", "m"),
    "net_thickness": ("net thickness", "m"),
    "porosity": ("mean porosity", "1"),
    "seismic_porosity": ("mean porosity of the store's own samples", "1"),
    "pore_thickness": ("pore thickness", "m"),
    "fluid_thickness": ("thickness of the oil, gas or CO2 alone", "m"),
    "in_place_per_area": ("{fluid} in place", "m3/m2"),
    "gas_in_place_per_area": ("gas in place in the cap", "m3/m2"),
    "co2_capacity_per_area": ("capacity for CO2", "t/m2"),
    "fluid_volume": ("fluid volume", "m3"),
    "in_place": ("{fluid} in place", "m3"),
    "gas_in_place": ("gas in place", "m3"),
    "co2_capacity": ("CO2 capacity", "t"),
    "flagged_share": ("share of the thickness whose porosity is flagged", "1"),
    "missing_share": ("share of the thickness with no data", "1"),
    "masked_share": ("share of the thickness that is masked", "1"),
    "area": ("area with a thickness", "m2"),
    "undefined_area": ("area where the top or the base is undefined", "m2"),
    "crossed_area": ("area where the base lies above the top", "m2"),
    "gross_volume": ("gross volume", "m3"),
    "net_volume": ("net volume", "m3"),
    "pore_volume": ("pore volume", "m3"),
    "mean_porosity": ("mean porosity of the net volume", "1"),
    "flagged_volume": ("gross volume whose porosity is flagged", "m3"),
    "missing_volume": ("gross volume with no data", "m3"),
    "masked_volume": ("gross volume that is masked", "m3"),
    "above_rock_volume": ("water or air between the levels, which is in no other volume", "m3"),
}
CONTENTS = {"fluid_volume": "fluid_thickness"}
CONTENTS |= {name: f"{name}_per_area" for name in ("in_place", "gas_in_place", "co2_capacity")}
"""The name of the map behind each total of the pores' contents."""
_ENDS = {
    "_lower": "lower elastic bound",
    "_upper": "upper elastic bound",
    "_q10": "q10",
    "_q90": "q90",
}
_ON_A_LINE = {"m2": "m", "m3": "m2", "t": "t/m"}


def labelled_maps(
    plan: IntervalPlan, sums: StoredMaps, estimate: Estimate | None
) -> tuple[xr.Dataset, Realised | None, Mapping[str, float]]:
    """Return the totals of one zone with its lazy maps, and any realisations.

    The third result has the total, missing and flagged thickness, each summed over all traces.
    """
    survey, maps = plan.cells.survey, StoredMaps(sums.shape)
    totals, whole, lengths = (Counter[str]() for _ in range(3))
    for window in plan.strips():
        strip = sums.within(window)
        seismic = _ratio(strip["porosity"], strip["net"])
        means = _apply(estimate, plan, strip, window, whole) if estimate else {}
        if plan.inside is not None:
            strip = {name: np.where(plan.inside[window], v, np.nan) for name, v in strip.items()}
        totals.update(_totals(plan, strip, window))
        lengths.update({n: float(np.nansum(strip[n])) for n in ("thickness", "missing", "flagged")})
        maps.add(window, _maps(strip, means, seismic))
    found: dict[str, float] = dict(totals)
    net = found.pop("weight") or np.nan
    found |= {name: total / net for name, total in found.items() if name.startswith("mean_")}
    realised = estimate.simulation.realised(whole) if estimate and estimate.has_range else None
    found |= _ranges(realised, whole, found) if realised else {}
    mapping = {"grid_mapping": GRID_MAPPING} if survey.crs else {}
    fluid = ((estimate and estimate.simulation.contents.fluid) or "").replace("co2", "CO2")
    variables: dict[str, Any] = {
        name: lazy_map(
            survey.dims, maps.shape, partial(maps.get, name), _labels(name, False, fluid) | mapping
        )
        for name in maps
    }
    variables |= {n: ((), v, _labels(n, len(maps.shape) == 1, fluid)) for n, v in found.items()}
    return xr.Dataset(variables, survey.coordinates()), realised, lengths


def lazy_map(
    dims: Sequence[Any], shape: tuple[int, ...], read: Callable[[], Any], labels: Mapping[Any, Any]
) -> xr.Variable:
    return lazy_variable(dims, lambda window: read()[window], shape, np.float32, labels)


def _maps(
    sums: dict[str, Float32], means: Mapping[str, Float32], seismic: Float32
) -> dict[str, Float32]:
    ends = [end for end in ("", *_ENDS) if f"porosity{end}" in sums]
    thickness, net = sums["thickness"], sums["net"]
    # A trace with no data at all has no pore thickness, not one of zero.
    has_none = (sums["missing"] > 0) & (sums["missing"] + sums["masked"] >= 0.999 * thickness)
    has_none |= np.isnan(thickness)
    maps = {name: sums[name] for name in ("top", "base", "thickness")}
    for name in (f"porosity{end}" for end in ends):
        maps[name] = (
            np.where(net > 0, means[name], np.nan) if name in means else _ratio(sums[name], net)
        )
    maps["seismic_porosity"] = np.where(np.isnan(thickness), np.nan, seismic)
    maps["net_thickness"] = net
    maps |= {
        f"pore_thickness{end}": sums[f"porosity{end}"] for end in ends if "_q" in end or not end
    }
    maps |= {name: own for name, own in sums.items() if name.startswith(tuple(CONTENTS.values()))}
    for name in (name for name in maps if name.startswith(("net", "pore", *CONTENTS.values()))):
        maps[name][has_none] = np.nan
    return maps | {
        f"{n}_share": _ratio(sums[n], thickness) for n in ("flagged", "missing", "masked")
    }


def _apply(
    estimate: Estimate,
    plan: IntervalPlan,
    sums: dict[str, Float32],
    window: Window,
    whole: Counter[str],
) -> dict[str, Float32]:
    """Write the estimate into a strip's `sums`, add it to `whole`, and return its porosities."""
    shape, index = sums["net"].shape, np.flatnonzero(has_net_rock(sums))
    in_survey, simulation = index + window[0].start * math.prod(shape[1:]), estimate.simulation
    if index.size:  # a strip with no net rock needs only the names of the maps
        simulation = estimate.at(in_survey, {n: own.ravel()[index] for n, own in sums.items()})
    amounts, area = simulation.estimate, plan.areas(in_survey)
    whole.update({name: area @ own[: index.size, 0] for name, own in amounts.items()})

    def as_map(values: Array, elsewhere: Array) -> Float32:
        found = np.array(np.broadcast_to(elsewhere, shape), np.float32, order="C")
        found.reshape(-1)[index] = np.ravel(values)[: index.size]
        return found

    names = ["porosity", *["porosity_q10", "porosity_q90"] * estimate.has_range]
    pairs = zip(names, simulation.net_porosity, strict=False)
    means = {name: as_map(values, np.asarray(np.nan)) for name, values in pairs}
    # Where the estimate lies outside an elastic bound, the bound moves to it, as in a store.
    bounds = {
        name: outer(_ratio(sums[name], sums["net"]), means["porosity"])
        for name, outer in (("porosity_lower", np.minimum), ("porosity_upper", np.maximum))
        if name in sums
    }
    empty = 0 * sums["net"]
    sums |= {
        "net": as_map(amounts["net_volume"], empty),
        "porosity": as_map(amounts["pore_volume"], empty),
    }
    sums |= {
        name: np.where(sums["net"] > 0, own * sums["net"], empty) for name, own in bounds.items()
    }
    sums |= {CONTENTS[name]: as_map(amounts[name], empty) for name in CONTENTS if name in amounts}
    for total, name in {"pore_volume": "porosity", **CONTENTS}.items():
        if estimate.has_range and total in amounts:
            pairs = zip(("_q10", "_q90"), simulation.range_at_traces(total), strict=True)
            sums |= {name + end: as_map(values, empty) for end, values in pairs}
    return means


def _ranges(
    realised: Realised, whole: Mapping[str, float], totals: Mapping[str, float]
) -> dict[str, float]:
    """Return q10 and q90 of the totals over the realisations."""
    unknown = 0 * totals["gross_volume"]  # it is NaN if the cells have no size
    drawn = {name: own + unknown for name, own in realised.totals.items()}
    # The realisations' gross volume lacks the traces that have no net rock.
    drawn["gross_volume"] += totals["gross_volume"] - whole["gross_volume"]
    net, pores = (realised.totals[name] for name in ("net_volume", "pore_volume"))
    drawn["mean_porosity"] = pores[net > 0] / net[net > 0] if net.any() else np.full(1, np.nan)
    return {
        f"{name}_q{share}": float(np.percentile(values, share))
        for name, values in drawn.items()
        for share in (10, 90)
    }


def _totals(plan: IntervalPlan, sums: Mapping[str, Float32], window: Window) -> dict[str, float]:
    """Return the totals of a strip. Its means are still to be divided by their "weight"."""
    size, is_defined = plan.cells.size[window], np.isfinite(sums["thickness"])
    inside = np.float64(1) if plan.inside is None else plan.inside[window]
    ends = [end for end in ("", *_ENDS) if f"porosity{end}" in sums]

    def total(values: Array, weights: Float64 = size) -> float:
        return float(np.sum(np.where(is_defined, values, 0) * weights * inside))

    totals = {"area": total(sums["thickness"] > 0), "crossed_area": total(sums["crossed"])}
    totals["undefined_area"] = float(np.sum((size * inside)[~is_defined]))
    totals |= {"gross_volume": total(sums["thickness"]), "net_volume": total(sums["net"])}
    totals |= {f"pore_volume{end}": total(sums[f"porosity{end}"]) for end in ends}
    totals |= {name: total(sums[own]) for name, own in CONTENTS.items() if own in sums}
    weights = np.ones(size.shape) if plan.cells.fault else size
    totals["weight"] = total(sums["net"], weights)
    totals |= {f"mean_porosity{end}": total(sums[f"porosity{end}"], weights) for end in ends}
    return totals | {
        f"{n}_volume": total(sums[n]) for n in ("flagged", "missing", "masked", "above_rock")
    }


def _ratio(part: Float32, whole: Float32) -> Float32:
    return np.divide(part, whole, out=np.full_like(part, np.nan), where=whole > 0)


def _labels(name: str, is_line: bool, fluid: str) -> dict[str, str]:
    end = next((end for end in _ENDS if name.endswith(end)), "")
    words, unit = _LABELS[name.removesuffix(end)]
    words = words.format(fluid=fluid)
    if is_line:
        words = words.replace("area", "length").replace("volume", "area")
        unit = _ON_A_LINE.get(unit, unit)
    return {"long_name": f"{words}, {_ENDS[end]}" if end else words, "units": unit}
