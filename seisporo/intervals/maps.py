"""From the sums along each trace to labelled maps, and to their totals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.crs import GRID_MAPPING
from seisporo.intervals.estimate import Estimate
from seisporo.intervals.plan import IntervalPlan
from seisporo.intervals.realisations import Simulation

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
"""The map behind each total of what the pores hold."""
_ENDS = {
    "_lower": "lower elastic bound",
    "_upper": "upper elastic bound",
    "_q10": "q10",
    "_q90": "q90",
}
_ON_A_LINE = {"m2": "m", "m3": "m2", "t": "t/m"}


def labelled_maps(
    plan: IntervalPlan, sums: dict[str, Float32], estimate: Estimate | None
) -> xr.Dataset:
    """Return the maps and totals of one zone. `sums` have the survey's shape, and are used up."""
    seismic = _ratio(sums["porosity"], sums["net"])
    means = _apply(estimate, sums) if estimate else {}
    for values in sums.values() if plan.inside is not None else ():
        values[plan.inside == 0] = np.nan
    survey, ends = plan.cells.survey, [end for end in ("", *_ENDS) if f"porosity{end}" in sums]
    totals = _totals(plan, sums, ends)
    if estimate and estimate.has_range:
        totals |= _ranges(estimate.simulation, totals)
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
    maps |= {f"{n}_share": _ratio(sums.pop(n), thickness) for n in ("flagged", "missing", "masked")}
    mapping = {"grid_mapping": GRID_MAPPING} if survey.crs else {}
    fluid = ((estimate and estimate.simulation.contents.fluid) or "").replace("co2", "CO2")
    is_line = len(survey.shape) == 1
    variables: dict[str, Any] = {
        n: (survey.dims, v, _labels(n, False, fluid) | mapping) for n, v in maps.items()
    }
    variables |= {
        name: ((), value, _labels(name, is_line, fluid)) for name, value in totals.items()
    }
    return xr.Dataset(variables, survey.coordinates())


def _apply(estimate: Estimate, sums: dict[str, Float32]) -> dict[str, Float32]:
    """Put the estimate's net and pore thickness into the `sums`, and return its mean porosities."""
    simulation, shape = estimate.simulation, sums["net"].shape
    index, amounts = simulation.traces.flat_index, simulation.estimate

    def as_map(values: Array, elsewhere: Array) -> Float32:
        found = np.array(np.broadcast_to(elsewhere, shape), np.float32, order="C")
        found.reshape(-1)[index] = np.ravel(values)
        return found

    names = ["porosity", *["porosity_q10", "porosity_q90"] * estimate.has_range]
    pairs = zip(names, simulation.net_porosity, strict=False)
    means = {name: as_map(values, np.asarray(np.nan)) for name, values in pairs}
    # An elastic bound follows an estimate that leaves it, as it does in a store.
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


def _ranges(simulation: Simulation, totals: Mapping[str, float]) -> dict[str, float]:
    """Return q10 and q90 of the totals over the realisations."""
    unknown = 0 * totals["gross_volume"]  # it is NaN if the cells have no size
    drawn = {name: own + unknown for name, own in simulation.totals.items()}
    # The realisations' gross volume lacks the traces that have no net rock.
    drawn["gross_volume"] += (
        totals["gross_volume"] - simulation.traces.area @ simulation.estimate["gross_volume"][:, 0]
    )
    net, pores = (simulation.totals[name] for name in ("net_volume", "pore_volume"))
    drawn["mean_porosity"] = pores[net > 0] / net[net > 0] if net.any() else np.full(1, np.nan)
    return {
        f"{name}_q{share}": float(np.percentile(values, share))
        for name, values in drawn.items()
        for share in (10, 90)
    }


def _totals(plan: IntervalPlan, sums: Mapping[str, Float32], ends: list[str]) -> dict[str, float]:
    size, is_defined = plan.cells.size, np.isfinite(sums["thickness"])
    inside = np.float64(1) if plan.inside is None else plan.inside

    def total(values: Array, weights: Float64 = size) -> float:
        return float(np.sum(np.where(is_defined, values, 0) * weights * inside))

    totals = {"area": total(sums["thickness"] > 0), "crossed_area": total(sums["crossed"])}
    totals["undefined_area"] = float(np.sum((size * inside)[~is_defined]))
    totals |= {"gross_volume": total(sums["thickness"]), "net_volume": total(sums["net"])}
    totals |= {f"pore_volume{end}": total(sums[f"porosity{end}"]) for end in ends}
    totals |= {name: total(sums[own]) for name, own in CONTENTS.items() if own in sums}
    weights = np.ones(size.shape) if plan.cells.fault else size
    net = total(sums["net"], weights) or np.nan
    totals |= {f"mean_porosity{end}": total(sums[f"porosity{end}"], weights) / net for end in ends}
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
