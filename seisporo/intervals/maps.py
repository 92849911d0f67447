"""From the sums along each trace to labelled maps, and to their totals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.crs import GRID_MAPPING
from seisporo.intervals.plan import IntervalPlan
from seisporo.inversion.calibration.records import ErrorStructure

_LABELS = {
    "top": ("depth of the top", "m"),
    "base": ("depth of the base", "m"),
    "thickness": ("gross thickness", "m"),
    "net_thickness": ("net thickness", "m"),
    "porosity": ("mean porosity", "1"),
    "pore_thickness": ("pore thickness", "m"),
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
_ENDS = {
    "_lower": "lower elastic bound",
    "_upper": "upper elastic bound",
    "_q10": "q10",
    "_q90": "q90",
}
_ON_A_LINE = {"m2": "m", "m3": "m2"}


def labelled_maps(
    plan: IntervalPlan, sums: dict[str, Float32], errors: list[ErrorStructure]
) -> xr.Dataset:
    """For one zone. `sums` have the shape of the survey, and are used up."""
    _narrow_quantiles(sums, errors)
    survey, ends = plan.cells.survey, [end for end in ("", *_ENDS) if f"porosity{end}" in sums]
    totals = _totals(plan, sums, ends)
    thickness, net = sums["thickness"], sums["net"]
    # A trace with no data at all has no pore thickness, not one of zero.
    has_none = (sums["missing"] > 0) & (sums["missing"] + sums["masked"] >= 0.999 * thickness)
    has_none |= np.isnan(thickness)
    maps = {name: sums[name] for name in ("top", "base", "thickness")}
    for end in ends:
        maps[f"porosity{end}"] = _ratio(sums[f"porosity{end}"], net)
    maps["net_thickness"] = net
    maps |= {
        f"pore_thickness{end}": sums[f"porosity{end}"] for end in ends if "_q" in end or not end
    }
    for name in (name for name in maps if name.startswith(("net", "pore"))):
        maps[name][has_none] = np.nan
    maps |= {f"{n}_share": _ratio(sums.pop(n), thickness) for n in ("flagged", "missing", "masked")}
    mapping = {"grid_mapping": GRID_MAPPING} if survey.crs else {}
    is_line = len(survey.shape) == 1
    variables: dict[str, Any] = {
        n: (survey.dims, v, _labels(n, False) | mapping) for n, v in maps.items()
    }
    variables |= {name: ((), value, _labels(name, is_line)) for name, value in totals.items()}
    return xr.Dataset(variables, survey.coordinates())


def _narrow_quantiles(sums: dict[str, Float32], errors: list[ErrorStructure]) -> None:
    """The mean of many samples is surer than each. Of several curves, the least sure counts."""
    if "porosity_q10" in sums:
        known = np.nan_to_num(sums["thickness"] - sums["missing"] - sums["masked"])
        shrinkage = np.max([each.shrinkage(known) for each in errors], axis=0).astype(np.float32)
        for name in ("porosity_q10", "porosity_q90"):
            sums[name] = sums["porosity"] + shrinkage * (sums[name] - sums["porosity"])


def _totals(plan: IntervalPlan, sums: Mapping[str, Float32], ends: list[str]) -> dict[str, float]:
    size, is_defined = plan.cells.size, np.isfinite(sums["thickness"])
    inside = np.float64(1) if plan.inside is None else plan.inside

    def total(values: Array, weights: Float64 = size) -> float:
        return float(np.sum(np.where(is_defined, values, 0) * weights * inside))

    totals = {"area": total(sums["thickness"] > 0), "crossed_area": total(sums["crossed"])}
    totals["undefined_area"] = float(np.sum((size * inside)[~is_defined]))
    totals |= {"gross_volume": total(sums["thickness"]), "net_volume": total(sums["net"])}
    totals |= {f"pore_volume{end}": total(sums[f"porosity{end}"]) for end in ends}
    weights = np.ones(size.shape) if plan.cells.fault else size
    net = total(sums["net"], weights) or np.nan
    totals |= {f"mean_porosity{end}": total(sums[f"porosity{end}"], weights) / net for end in ends}
    return totals | {
        f"{n}_volume": total(sums[n]) for n in ("flagged", "missing", "masked", "above_rock")
    }


def _ratio(part: Float32, whole: Float32) -> Float32:
    return np.divide(part, whole, out=np.full_like(part, np.nan), where=whole > 0)


def _labels(name: str, is_line: bool) -> dict[str, str]:
    end = next((end for end in _ENDS if name.endswith(end)), "")
    words, unit = _LABELS[name.removesuffix(end)]
    if is_line:
        words = words.replace("area", "length").replace("volume", "area")
        unit = _ON_A_LINE.get(unit, unit)
    return {"long_name": f"{words}, {_ENDS[end]}" if end else words, "units": unit}
