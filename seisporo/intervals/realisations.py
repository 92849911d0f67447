"""Compute the maps and the totals of an interval, with their ranges from random realisations."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.options.intervals import RangeOptions
from seisporo.intervals import field_data
from seisporo.intervals.beds import Beds
from seisporo.intervals.contents import Contents
from seisporo.intervals.random_fields import NORMAL_Q90, RandomFields
from seisporo.intervals.seismic_porosity import PorosityField
from seisporo.intervals.traces import Traces
from seisporo.models.rock_curve import MAX_POROSITY

_SHARED_BY_A_MAP = 0.5
"""The share of the variance of a horizon's or a map's error that is a shift of the whole."""
_BEDS = "spread of the beds"
_CONTACT_LEVELS = 61
_IDLE = {"pore_volume": ("saturation", "gas contact"), "fluid_volume": ("gas contact",)}
"""The sources of error that have no effect on each total."""


Amounts = dict[str, Array]
"""Amounts by the name of their total: either per m2 as (trace, realisation), or summed."""


class Realised(NamedTuple):
    totals: Amounts
    """The volumes of each realisation."""
    swings: dict[str, dict[str, Float64]]
    """The q10 and q90 of each total under each error alone, with the widest range first."""


@dataclass(frozen=True, eq=False)
class Simulation:
    traces: Traces
    porosity: PorosityField
    beds: Beds | None
    contents: Contents
    options: RangeOptions
    has_one_share: bool
    """True if the net-to-gross is one number, whose error is then the same everywhere."""
    sample: tuple[Array, Float64]
    """The traces of the pilot that are simulated, and the area that each stands for."""
    pilot: "Simulation | None" = None
    """The simulation that draws the realisations, if this one only maps some of the traces."""

    @cached_property
    def estimate(self) -> Amounts:
        """The best estimate at each trace, as one column."""
        return self._amounts(slice(None), {}, self._expected)

    @cached_property
    def net_porosity(self) -> list[Array]:
        """The mean porosity of each trace's net rock: the estimate, its q10 and its q90."""
        parts = [self._expected, *self._at_quantiles]
        cutoff = self.beds.cutoff if self.beds else 0
        found = [np.where(s > 1e-9, p / np.maximum(s, 1e-9), cutoff)[:, 0] for s, p in parts]
        return [found[0], np.minimum(found[1], found[0]), np.maximum(found[2], found[0])]

    def range_at_traces(self, name: str) -> list[Array]:
        """Return an amount's q10 and q90. The effects of the separate errors add in quadrature."""
        cases: list[tuple[dict[str, float], tuple[Array, Array]]]
        cases = [({}, part) for part in self._at_quantiles]
        for side in (-NORMAL_Q90, NORMAL_Q90):
            cases += [({own: side * size}, self._expected) for own, size in self._sizes.items()]
            if self.beds:
                cases.append(({}, self._passing(slice(None), 0.0, side, self._blur)))
        centre = self.estimate[name]
        squares = np.zeros((2, *centre.shape), np.float32)
        for errors, part in cases:
            move = self._amounts(slice(None), errors, part)[name] - centre
            squares += np.square([np.minimum(move, 0), np.maximum(move, 0)])
        low, high = np.sqrt(squares)
        return [np.maximum(centre - low, 0)[:, 0], (centre + high)[:, 0]]

    def realised(self, whole: Mapping[str, float]) -> Realised:
        """Return the realisations of the totals, whose best estimates are `whole`."""
        totals = self._totals(self._errors, whole)
        alone = {name: self._totals({name: own}, whole) for name, own in self._errors.items()}
        swings = {}
        for name in totals:
            sources = (source for source in alone if source not in _IDLE.get(name, ()))
            found = {source: np.quantile(alone[source][name], [0.1, 0.9]) for source in sources}
            swings[name] = dict(sorted(found.items(), key=lambda item: -np.ptp(item[1])))
        return Realised(totals, swings)

    @cached_property
    def above_contacts(self) -> tuple[Float64, Amounts]:
        """Depths from the crest to the deepest base, and the totals with a contact at each."""
        traces, inside = self.traces, self.traces.area > 0
        ends = traces.top[inside].min(), traces.base[inside].max()
        depths = np.linspace(*ends, _CONTACT_LEVELS, dtype=np.float64)
        each = (self._amounts(slice(None), {}, self._expected, depth) for depth in depths)
        rows = [
            {name: self.traces.area @ own[:, 0] for name, own in found.items()} for found in each
        ]
        return depths, {name: np.array([row[name] for row in rows]) for name in rows[0]}

    @cached_property
    def _sizes(self) -> dict[str, float]:
        """The standard deviation of each stated error, other than those of porosity."""
        options = self.options
        sizes = {"depth": options.depth_error, "thickness": options.thickness_error}
        sizes |= {"contact": options.contact_error, "net-to-gross": options.net_to_gross_error}
        sizes["gas contact"] = options.contact_error * (self.contents.gas_contact is not None)
        sizes["saturation"] = self.contents.saturation_error
        return {name: size for name, size in sizes.items() if size}

    @cached_property
    def _errors(self) -> dict[str, Float64]:
        """Each source's errors at the sample of traces, as (trace, realisation)."""
        chosen, options = self.sample[0], self.options
        positions = self.traces.positions[np.append(chosen, self.porosity.anchors)]
        fields = RandomFields(positions, options.realisations, options.seed)
        errors, length = self.porosity.draw(chosen, fields), options.correlation_length
        for name, size in self._sizes.items():
            is_one = name in ("contact", "gas contact", "saturation") or (
                name == "net-to-gross" and self.has_one_share
            )
            unit = fields.mixed(
                name, length or field_data.CORRELATION_LENGTH, 1 if is_one else _SHARED_BY_A_MAP
            )
            errors[name] = size * unit[: chosen.size]
        return errors | ({_BEDS: fields.common(_BEDS)} if self.beds else {})

    def _of_porosity(self, errors: Mapping[str, Float64]) -> Any:
        return sum(own for name, own in errors.items() if name not in (*self._sizes, _BEDS))

    @cached_property
    def _blur(self) -> Any:
        """The standard deviation of a trace's porosity around the map, less the field-wide part."""
        if self.beds is None or not self.sample[0].size:
            return np.zeros((self.traces.area.size, 1))
        errors = np.zeros((self.sample[0].size, 1)) + self._of_porosity(
            (self.pilot or self)._errors
        )
        shared = np.average(errors, axis=0, weights=self.sample[1]).var()
        return np.sqrt(np.maximum(np.mean(self.porosity.spreads, axis=0) ** 2 - shared, 0))[:, None]

    @cached_property
    def _expected(self) -> tuple[Array, Array]:
        return self._passing(slice(None), 0.0, 0.0, self._blur)

    @cached_property
    def _at_quantiles(self) -> list[tuple[Array, Array]]:
        pairs = zip((-NORMAL_Q90, NORMAL_Q90), self.porosity.spreads, strict=True)
        return [self._passing(slice(None), side * own[:, None], 0.0, 0.0) for side, own in pairs]

    def _passing(
        self, chosen: Array | slice, error: Any, normal: Any, blur: Any
    ) -> tuple[Array, Array]:
        porosity = np.clip(self.porosity.mean[chosen, None] + error, 0, MAX_POROSITY)
        share, pores = np.ones((len(porosity), 1)), porosity
        if self.beds:
            share, pores = self.beds.passing(chosen, porosity + 0 * normal, normal, blur)
        # Every map follows from these two arrays, and single precision halves their memory.
        return share.astype(np.float32), pores.astype(np.float32)

    def _amounts(
        self,
        chosen: Array | slice,
        errors: Mapping[str, Any],
        passing: tuple[Array, Array],
        contact: float | None = None,
    ) -> Amounts:
        """Return the amounts under these `errors`. A `contact` replaces the interval's own."""
        traces, contents = Traces(*(v[chosen, np.newaxis] for v in self.traces)), self.contents
        top = traces.top + errors.get("depth", 0.0)
        thickness = np.maximum(traces.base - traces.top + errors.get("thickness", 0.0), 0)

        def span_above(level: Any, source: str = "contact") -> Array:
            return np.asarray(np.clip(level + errors.get(source, 0.0) - top, 0, thickness))

        span = span_above(traces.contact if contact is None else contact)
        share = traces.net_share + traces.gross_share * errors.get("net-to-gross", 0.0)
        share = np.clip(share, 0, np.maximum(traces.gross_share, traces.net_share))
        found = {"gross_volume": span * traces.gross_share, "net_volume": span * share * passing[0]}
        found["pore_volume"] = span * (pores := share * passing[1])
        if contents.capacity is not None:
            found["co2_capacity"] = found["pore_volume"] * contents.capacity[chosen, np.newaxis]
        if contents.fluid:
            pay, cap = (
                span_above(contents.contact[chosen, None]) if contact is None else span,
                0 * span,
            )
            if contents.gas_contact is not None:
                cap = span_above(contents.gas_contact[chosen, None], "gas contact")
                cap = np.minimum(cap * contents.cap_richness[chosen, None], pay)
            fluid = pores * np.clip(
                contents.saturation[chosen, None] + errors.get("saturation", 0.0), 0, 1
            )
            fluid = fluid * contents.pay_share[chosen, None]
            found["fluid_volume"] = pay * fluid
            found["in_place"] = (pay - cap) * fluid / contents.volume_factor
            if contents.gas_contact is not None:
                found["gas_in_place"] = cap * fluid / contents.gas_volume_factor
        return found

    def _totals(self, errors: Mapping[str, Float64], wholes: Mapping[str, float]) -> Amounts:
        (chosen, area), of_porosity = self.sample, self._of_porosity(errors)
        # The variation that these errors leave out still exists, and it affects a cut-off.
        blur = self._blur[chosen]
        drawn = (
            np.var(of_porosity - np.average(of_porosity, 0, area), 1, keepdims=True)
            if np.ndim(of_porosity) and chosen.size
            else 0
        )
        blur = 0.0 if errors is self._errors else np.sqrt(np.maximum(blur**2 - drawn, 0))
        passing = self._passing(chosen, of_porosity, errors.get(_BEDS, 0.0), blur)
        found = {}
        for name, own in self._amounts(chosen, errors, passing).items():
            whole, part = wholes[name], area @ self.estimate[name][chosen, 0]
            # The sampled traces may hold little of a small volume, and scaling would magnify their
            # error.
            scale = whole / part if whole / 2 < part < 2 * whole else 1.0
            volumes = np.maximum(whole + scale * (area @ own - part), 0)
            found[name] = np.broadcast_to(volumes, self.options.realisations)
        return found
