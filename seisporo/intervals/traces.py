"""Gather the traces of an interval that hold any net rock, as flat arrays."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.intervals.plan import IntervalPlan
from seisporo.intervals.stored_maps import StoredMaps
from seisporo.intervals.sums import WHOLE

_MOST_SIMULATED = 800
"""The most traces that a realisation is summed over. The sum is then scaled to all traces."""
_MOST_AVERAGED, _MOST_PROFILED = 2**15, 16
_GOLDEN_RATIO = 0.618034
"""A number whose multiples spread evenly, and never fall into step with the rows of a survey."""


class Traces(NamedTuple):
    """The sums and means of an interval at each trace, with lengths in m.

    A trace wholly below the contact has the means of its whole interval.
    """

    flat_index: Array
    area: Float64
    """The area of each trace: 0 outside the polygon, and 1 if the cells have no known size."""
    positions: Float64
    top: Array
    base: Array
    """The depth of the base, whatever the contact."""
    contact: Array
    pay_base: Array
    """The depth down to which the store holds oil, gas or CO2. With none, it equals the top."""
    gross_share: Array
    """The share of the distance between the levels that is rock."""
    net_share: Array
    """The share of the distance between the levels that is net rock."""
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
    """The porosity that the calibration's correction near wells added."""

    @classmethod
    def of(
        cls, plan: IntervalPlan, sums: Mapping[str, Float32], index: Array, has_fluid: bool
    ) -> "Traces":
        """Return the traces at a flat `index`, given their `sums` as flat arrays."""
        prefix = WHOLE * ("contact" in sums)
        top, base, whole = sums["top"], sums[prefix + "base"], sums[prefix + "thickness"]
        has_pay, has_span = sums["net"] > 0, sums["base"] > top

        def pay_or_whole(name: str, where: Array = has_pay) -> Array:
            return np.where(where, sums[name], sums[prefix + name])

        def mean(name: str, otherwise: float) -> Array:
            return (
                pay_or_whole(name) / pay_or_whole("net")
                if name in sums
                else np.full(index.size, otherwise, "f4")
            )

        span = np.maximum(pay_or_whole("base", has_span) - top, 1e-6)
        nowhere = np.full(index.size, np.inf, "f4")
        return cls(
            index,
            plan.areas(index),
            plan.cells.positions(index),
            top,
            base,
            sums.get("contact", nowhere),
            np.fmin(nowhere, sums.get("fluid_contact", nowhere)) if has_fluid else top,
            pay_or_whole("thickness", has_span) / span,
            pay_or_whole("net", has_span) / span,
            pay_or_whole("thickness"),
            whole,
            np.fmax(whole, sums["zone_thickness"]) if "zone" in sums else whole,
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


class Pilot(NamedTuple):
    """A limited sample of traces, from which the properties of a whole interval are found."""

    flat_index: Array
    """The flat indices of the traces in the survey. `simulated` and `profiled` index this array."""
    area: Float64
    """The area that each trace stands for in a mean."""
    simulated: tuple[Array, Float64]
    """The traces at which the realisations are drawn, and the area that each stands for."""
    profiled: Array

    @classmethod
    def of(cls, plan: IntervalPlan, sums: StoredMaps, at_wells: list[int], reach: float) -> "Pilot":
        """Choose the traces. A trace more than `reach` m below the contact is not simulated."""
        names = [
            n for n in sums if n.endswith(("net", "_q10")) or n in ("thickness", "top", "contact")
        ]

        def candidates() -> Iterator[tuple[Array, Float64, Array, list[Array]]]:
            """Yield each strip's traces, areas, masks of candidates, and a trace with no range."""
            for window in plan.strips():
                strip = {
                    name: values.ravel() for name, values in sums.within(window, *names).items()
                }
                live = np.flatnonzero(has_net_rock(strip))
                area = plan.areas(index := live + window[0].start * math.prod(sums.shape[1:]))
                is_above = (strip["top"] < strip.get("contact", np.inf) + reach)[live]
                lacking = [index[np.isnan(strip[n][live])][:1] for n in names if "_q10" in n]
                yield index, area, np.array([area >= 0, (area > 0) & is_above, area > 0]), lacking

        counts = sum(kinds.sum(axis=1) for _, _, kinds, _ in candidates()) + np.zeros(3, int)
        averaged, simulated = (
            _Thinning(counts[0], _MOST_AVERAGED),
            _Thinning(counts[1], _MOST_SIMULATED),
        )
        profiled, needed = _Thinning(counts[2], 1), [np.array(at_wells, np.int64)]
        places = (np.arange(_MOST_PROFILED) + 0.5) * _GOLDEN_RATIO % 1 * counts[2]
        profiled.ranks = np.unique(places.astype(int))
        for index, area, kinds, lacking in candidates():
            needed += lacking
            for thinning, is_one in zip((averaged, simulated, profiled), kinds, strict=True):
                thinning.add(index[is_one], area[is_one])
        kept = np.unique(np.concatenate([averaged.picks, simulated.picks, profiled.picks, *needed]))
        stands_for = np.zeros(kept.size)
        stands_for[kept.searchsorted(averaged.picks)] = averaged.areas
        sample = kept.searchsorted(simulated.picks), simulated.areas
        return cls(kept, stands_for, sample, kept.searchsorted(profiled.picks))


def has_net_rock(sums: Mapping[str, Float32]) -> Array:
    return (sums[WHOLE * ("contact" in sums) + "net"] > 0) & np.isfinite(sums["thickness"])


class _Thinning:
    """A picker of up to `most` of `count` traces, which sums the area that each pick stands for."""

    def __init__(self, count: int, most: int) -> None:
        self._starts, self._seen = np.linspace(0, count, min(count, most) + 1).astype(np.int64), 0
        # One trace is picked at random from each run, so the picks do not line up with the survey.
        self.ranks = np.random.default_rng(0).integers(self._starts[:-1], self._starts[1:])
        self.picks, self.areas = np.empty(0, np.int64), np.zeros(self.ranks.size)

    def add(self, index: Array, area: Float64) -> None:
        ranks, self._seen = self._seen + np.arange(index.size), self._seen + index.size
        self.picks = np.append(self.picks, index[np.isin(ranks, self.ranks)])
        self.areas += np.bincount(
            self._starts.searchsorted(ranks, "right") - 1, area, self.areas.size
        )
