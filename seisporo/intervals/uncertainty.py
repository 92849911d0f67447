"""Choose how far the errors of a store's samples average out over an interval."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.errors import not_none
from seisporo.inversion.calibration.file import load_calibration
from seisporo.inversion.calibration.records import ErrorStructure


def error_structures(
    attributes: Mapping[str, Any], zone: int | None, of_sand: bool
) -> list[ErrorStructure]:
    """Those of the curves that the rock may be on, for a store with these `attributes`.

    Where its calibration has measured none, that of `global` stands in.
    """
    names = [name for name in attributes.get("curves") or ["mixture"] if name != "thin_sand"]
    job = attributes.get("job", {})
    if zone and (own := job.get("zones", [{}] * zone)[zone - 1].get("rock")) in names:
        names = [own]
    records = (attributes.get("calibration") or {}).get("curves") or {}
    usual = not_none(load_calibration("global").curves)
    found = [
        ErrorStructure(**stored)
        if (stored := records.get(name, {}).get("errors"))
        else usual[name].errors
        for name in (["thin_sand"] if of_sand else names)
    ]
    return [each for each in found if each] or [not_none(usual["mixture"].errors)]


def main_zone(sums: Mapping[str, Array]) -> int | None:
    """The zone of the store in which nearly all of an interval between two levels lies."""
    zones = sums["zone"][sums["thickness"] > 0] if "zone" in sums else np.empty(0)
    middle = np.median(zones) if zones.size else -1
    return int(middle) if middle >= 0 and np.mean(zones == middle) > 0.9 else None
