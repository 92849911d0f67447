"""Unpack numbers and mask missing ones by their CF attributes (CF sections 2.5.1 and 8.1)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from seisporo.core.arrays import Array

Limits = tuple[float, float] | None


def valid_range(attributes: Mapping[Any, Any], packing: Mapping[Any, Any]) -> Limits:
    """Return the lowest and highest valid values after unpacking, or None if neither is stated."""
    stated = attributes.get("valid_min", -np.inf), attributes.get("valid_max", np.inf)
    ends = np.ravel(attributes.get("valid_range", stated))
    if ends.dtype.kind not in "fiu" or ends.size != 2 or np.isinf(ends).all():
        return None
    # The limits should be packed numbers, but float limits on integer data are already unpacked.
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
    """Scale raw values, and set nulls and invalid ones to NaN. Attribute names are lower case."""
    scaling = {
        n: np.ravel(attributes[n])[0] for n in ("scale_factor", "add_offset") if n in attributes
    }
    nulls = [attributes[name] for name in ("_fillvalue", "missing_value") if name in attributes]
    limits = valid_range(attributes, scaling | {"dtype": values.dtype})
    if scaling or nulls:
        scaled = values * np.float64(scaling.get("scale_factor", 1)) + scaling.get("add_offset", 0)
        values = np.where(np.isin(values, np.hstack([*nulls, []])), np.nan, scaled)
    return within(values, limits)
