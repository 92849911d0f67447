"""Read a few profiles through an interval and the rock around it, from all over the survey."""

from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.intervals.provenance import Provenance
from seisporo.intervals.sums import Summation
from seisporo.intervals.traces import Traces

_TRACES_AT_EACH, _REACH = 6, 700.0
_READ = ("velocity", "impedance", "porosity", "porosity_upper", "porosity_correction", "zone")
_RATIOS = np.geomspace(0.3, 3, 200)
"""The multiples of a curve's reference velocity at which the curve is inverted."""


class StoreProfile(NamedTuple):
    depth: Float64
    values: dict[str, Float64]
    """The store's variables as (trace, sample), for a few traces side by side."""
    top: float
    base: float
    """The interval's `top` and `base` are depths in m at the first trace."""
    pay_share: float

    def log_velocity(self, origin: Provenance, seabed: float) -> Float64:
        """Return the logarithm of the first trace's velocity, or NaN where it is unknown."""
        first = {name: values[0] for name, values in self.values.items()}
        if origin.quantity in first:
            return np.where(np.isnan(first["porosity"]), np.nan, np.log(first[origin.quantity]))
        found, zone = np.full(self.depth.size, np.nan), first.get("zone", 0 * self.depth)
        porosity: Array = first["porosity"] - first.get("porosity_correction", 0)
        for number in np.unique(zone).astype(int):
            if (record := origin.only_curve(number)) is None:
                continue
            in_zone = (zone == number) & (porosity > 0)
            velocity = record.reference * _RATIOS[::-1]
            curves = record.curve.at(velocity, self.depth[in_zone, np.newaxis] - seabed)
            plain = porosity[in_zone] - record.offset_in(origin.formation(number))
            found[in_zone] = [
                np.interp(p, c, np.log(velocity)) for p, c in zip(plain, curves, strict=True)
            ]
        return found


def read_profiles(task: Summation, traces: Traces, places: Array) -> list[StoreProfile]:
    shape, profiles = task.variables["porosity"].shape[:-1], []
    pay_share = traces.pay_share(traces.whole)
    for place in places:
        *lines, first = map(int, np.unravel_index(traces.flat_index[place], shape))
        window = *(slice(n, n + 1) for n in lines), slice(first, first + _TRACES_AT_EACH)
        depth, top, base = task.axis.values, float(traces.top[place]), float(traces.base[place])
        if task.axis.domain == "time":
            depth = task.read(task.variables["depth"], window)[0].astype(np.float64)
        near = np.flatnonzero((depth > top - _REACH) & (depth < base + _REACH))
        if near.size > 1:
            samples = slice(int(near[0]), int(near[-1]) + 1)
            names = (name for name in _READ if name in task.variables)
            values = {n: task.read(task.variables[n], window, samples).astype(float) for n in names}
            profiles.append(
                StoreProfile(depth[samples], values, top, base, float(pay_share[place]))
            )
    return profiles
