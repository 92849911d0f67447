"""The attributes by which CF packs numbers and marks them as missing (sections 2.5.1 and 8.1)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from seisporo.core.arrays import Array

Limits = tuple[float, float] | None


def valid_range(attributes: Mapping[Any, Any], packing: Mapping[Any, Any]) -> Limits:
    """Return the lowest and the highest valid value once they are unpacked, if any is stated."""
    stated = attributes.get("valid_min", -np.inf), attributes.get("valid_max", np.inf)
    ends = np.ravel(attributes.get("valid_range", stated))
    if ends.dtype.kind not in "fiu" or ends.size != 2 or np.isinf(ends).all():
        return None
    # The limits should be packed numbers. Beside packed integers, floats are unpacked ones.
    first = next(
        attributes[n] for n in ("valid_range", "valid_min", "valid_max") if n in attributes
    )
    if np.asarray(first).dtype.kind != "f" or np.dtype(packing.get("dtype", "f")).kind == "f":
        ends = np.sort(ends * packing.get("scale_factor", 1.0) + packing.get("add_offset", 0.0))
    return float(ends[0] - 1e-6 * abs(ends[0])), float(ends[1] + 1e-6 * abs(ends[1]))


def within(values: Array, limits: Limits) -> Array:
    return (
        values
        if limits is None
        else np.where((values < limits[0]) | (values > limits[1]), np.nan, values)
    )


def unpacked(values: Array, attributes: Mapping[str, Any]) -> Array:
    """Return raw values as they are meant. The names of the `attributes` are in lower case."""
    own = {n: np.ravel(attributes[n])[0] for n in ("scale_factor", "add_offset") if n in attributes}
    nulls = [attributes[name] for name in ("_fillvalue", "missing_value") if name in attributes]
    limits = valid_range(attributes, own | {"dtype": values.dtype})
    if own or nulls:
        scaled = values * np.float64(own.get("scale_factor", 1)) + own.get("add_offset", 0)
        values = np.where(np.isin(values, np.hstack([*nulls, []])), np.nan, scaled)
    return within(values, limits)
