"""The traces of an interval that hold any net rock, as flat arrays."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.intervals.plan import IntervalPlan
from seisporo.intervals.sums import WHOLE


class Traces(NamedTuple):
    """Lengths are in m. A trace wholly below the contact has the means of its whole interval."""

    flat_index: Array
    area: Float64
    """This is 0 outside the polygon, and 1 for each trace if the cells have no known size."""
    positions: Float64
    top: Array
    base: Array
    """The base ignores the contact."""
    contact: Array
    pay_base: Array
    """The store holds oil, gas or CO2 down to this depth, which without any is the top."""
    gross_share: Array
    net_share: Array
    """These are the shares of the depth between the levels that are rock, and net rock."""
    averaged: Array
    """The thickness that the means were taken over."""
    whole: Array
    """The thickness of the whole interval."""
    host: Array
    """The thickness of the interval, or of the zone that it is part of."""
    porosity: Array
    q10: Array
    q90: Array
    correction: Array
    """What the calibration's wells added to the porosity."""

    @classmethod
    def of(cls, plan: IntervalPlan, sums: Mapping[str, Float32], has_fluid: bool) -> "Traces":
        prefix = WHOLE * (plan.summation.contact is not None)
        index = np.flatnonzero((sums[prefix + "net"] > 0) & np.isfinite(sums["thickness"]))

        def flat(values: Array) -> Array:
            return np.asarray(np.ravel(values)[index])

        top, base = flat(sums["top"]), flat(sums[prefix + "base"])
        has_pay, has_span = flat(sums["net"]) > 0, flat(sums["base"]) > top

        def own(name: str, where: Array = has_pay) -> Array:
            return np.where(where, flat(sums[name]), flat(sums[prefix + name]))

        def mean(name: str, otherwise: float) -> Array:
            return own(name) / own("net") if name in sums else np.full(index.size, otherwise, "f4")

        span = np.maximum(own("base", has_span) - top, 1e-6)
        area = np.ones(index.size) if plan.cells.fault else flat(plan.cells.size)
        contact, whole = plan.summation.contact, flat(sums[prefix + "thickness"])
        pay_base = np.full(index.size, np.inf, "f4")
        if "fluid_contact" in sums:
            pay_base = np.fmin(pay_base, flat(sums["fluid_contact"]))
        return cls(
            index,
            area if plan.inside is None else area * flat(plan.inside),
            plan.cells.positions(index),
            top,
            base,
            np.full(index.size, np.inf, "f4")
            if contact is None
            else flat(contact.values).astype("f4"),
            pay_base if has_fluid else top,
            own("thickness", has_span) / span,
            own("net", has_span) / span,
            own("thickness"),
            whole,
            np.fmax(whole, flat(sums["zone_thickness"])) if "zone" in sums else whole,
            mean("porosity", np.nan),
            mean("porosity_q10", np.nan),
            mean("porosity_q90", np.nan),
            mean("correction", 0),
        )

    def where(self, chosen: Array | slice) -> "Traces":
        return Traces(*(values[chosen] for values in self))

    def pay_share(self, thickness: Array) -> Array:
        """Return the share of this `thickness` below the top that holds oil, gas or CO2."""
        return np.asarray(np.clip((self.pay_base - self.top) / np.maximum(thickness, 1e-3), 0, 1))

    def mean(self, values: Array) -> float:
        """Return the mean of `values` over the rock inside the polygon, whatever the contact."""
        weights = self.area * self.whole
        return float(np.average(values, weights=weights if weights.any() else None))
