"""Sum a block of traces between two levels, which is the work of one task."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.flags import HELD, Flag, Mark
from seisporo.core.grid import Axis, Footprint, Survey
from seisporo.intervals.lengths import (
    Pieces,
    cell_edges,
    pieces_of,
    strata_from_samples,
    whole_cells,
)
from seisporo.inversion.calibration.records import BED_CLASSES
from seisporo.inversion.strata import Strata, samples_above
from seisporo.io.surfaces.horizon import Surface
from seisporo.kernels.pieces import weighted_sums
from seisporo.velocity.resampling import interpolate

WHOLE = "whole_"
"""The prefix of the sums that ignore the contact. They exist only if the interval has a contact."""
_UNRELIABLE = HELD | Flag.CLAY_PAST_SHALE_LINE | Flag.VELOCITY_REPAIRED | Flag.OUTSIDE_MODEL_RANGE
_ROUNDING, _MARGIN, _MOST_OF = 1e-5, 2, 0.8
_OF_WHOLE = ("net", "base", "thickness", "porosity", "porosity_q10", "porosity_q90", "correction")


class Level(NamedTuple):
    """A depth in m, a time in s or, with no `domain`, a fraction, at each trace."""

    source: float | Array | Surface
    domain: str | None = None

    def at(self, footprint: Footprint) -> Float64:
        """Return the level at each trace, or NaN where a horizon is undefined."""
        if isinstance(self.source, Surface):
            laid = self.source.at(footprint)
            return np.where(laid.undefined & bool(self.domain), np.nan, laid.values)
        everywhere = np.broadcast_to(self.source, footprint.survey.shape)
        return np.ravel(everywhere[footprint.window]).astype(np.float64)


@dataclass(frozen=True, eq=False)
class Summation:
    variables: Mapping[str, xr.Variable]
    """The variables of the store, with the vertical dimension last."""
    strata: xr.Variable | None
    """The store's table of the zones' edges, if it has one."""
    survey: Survey
    axis: Axis
    blocks: list[Window]
    porosities: Mapping[str, str]
    """The name of each mean, and the variable behind it. The estimate comes first."""
    top: Level | None
    base: Level | None
    zones: tuple[int, ...]
    """The numbers of the zones to sum separately. If empty, the whole interval is summed."""
    kin: tuple[int, ...]
    """The number, for each zone of the store, of the first zone that uses the same curve."""
    contact: Level | None
    share: Level | None
    """The net-to-gross at each trace."""
    uses_stored_share: bool
    sample_cutoff: float | None
    """A cut-off that acts directly on the samples, for a store whose samples are the beds."""
    sorts_samples: bool
    """True to add the mean of each class of porosity, for a cut-off that acts on beds."""

    def __call__(self, number: int) -> tuple[int, dict[str, Float32]]:
        """Return each sum as (zone, trace): lengths in m, and porosities times their net length."""
        block = _Block(self, self.blocks[number])
        found = [block.sums(zone) for zone in self.zones or (None,)]
        return number, {
            n: np.stack([each[n] for each in found], dtype=np.float32) for n in found[0]
        }

    def is_left_out(self, trace: int, depth: Float64, zone: int | None) -> Array:
        """Return whether the rock at each `depth` of a trace is masked, or not in the `zone`."""
        place = np.unravel_index(trace, self.variables["porosity"].shape[:-1])
        block, every = (
            _Block(self, tuple(slice(int(n), int(n) + 1) for n in place)),
            slice(0, self.axis.size),
        )
        pieces = block.pieces(every)
        wrong = np.zeros(pieces.top.shape, bool) if zone is None else pieces.zone != zone
        if "marks" in self.variables:
            wrong |= (
                np.nan_to_num(block.values("marks", every)).astype(np.uint8) & Mark.MASKED_ROCK
            ) > 0
        inside = (depth >= pieces.top[wrong][:, np.newaxis]) & (
            depth < pieces.base[wrong][:, np.newaxis]
        )
        return np.asarray(inside.any(axis=0))

    def read(self, variable: xr.Variable, window: Window, samples: slice = slice(None)) -> Array:
        block = variable[(*window, samples)].compute(scheduler="synchronous").data
        return np.reshape(block, (np.prod(block.shape[:-1]), block.shape[-1]))


class _Block:
    """The traces of one task, of which only the samples near the interval are read."""

    def __init__(self, task: Summation, window: Window) -> None:
        self.task, self.window, self.footprint = task, window, Footprint(task.survey, window)
        self.share = np.float32(1) if task.share is None else task.share.at(self.footprint)[:, None]
        self.depth = task.axis.values[np.newaxis]
        if task.axis.domain == "time":
            self.depth = task.read(task.variables["depth"], window).astype(np.float64)
        self.cells = cell_edges(self.depth)
        self.top, self.base = self._in_depth(task.top, -np.inf), self._in_depth(task.base, np.inf)
        self.contact = self._in_depth(task.contact, np.inf)
        self.table: dict[str, Array] = {}
        self.strata = (
            self._read_strata() if "zone" in task.variables or task.strata is not None else None
        )

    def sums(self, zone: int | None) -> dict[str, Array]:
        top, base, gaps = self._extent(zone)
        crossed, base = base < top, np.maximum(base, top)
        samples = self._samples_between(top, base)
        values, pieces = cache(lambda name: self.values(name, samples)), self.pieces(samples)
        above_contact = np.maximum(np.minimum(base, self.contact), top)
        sums = self._sum(pieces, values, top, above_contact, zone) | {"crossed": crossed}
        whole = sums
        if self.task.contact is not None:
            whole = self._sum(pieces, values, top, base, zone)
            sums |= {WHOLE + name: whole[name] for name in _OF_WHOLE if name in whole}
            sums["contact"] = self.contact
            # Rock below the contact counts in a realisation that moves it above.
            sums |= {
                n: np.where(sums["net"] > 0, v, whole[n]) for n, v in sums.items() if "class" in n
            }
        if self.strata:
            sums |= self._host(self.strata, top, base, zone)
        if "saturation" in self.task.variables or "pay" in sums:
            level = sums.get("fluid_contact", np.inf) if self.task.contact is None else self.contact
            sums |= self._of_pay(pieces, values, top, np.fmin(base, level), sums, zone)
        if zone is not None:  # a zone has no depth where it is absent
            sums |= {n: np.where(base > top, sums[n], np.nan) for n in ("top", "base")}
        return {name: np.where(gaps, np.nan, each) for name, each in sums.items()}

    def pieces(self, samples: slice) -> Pieces:
        cells = self.cells[:, samples.start : samples.stop + 1]
        if self.strata is None:
            return whole_cells(cells)
        numbers = np.zeros((self.top.size, samples.stop - samples.start), np.uint8)
        if "zone" in self.task.variables:
            numbers = self.task.read(self.task.variables["zone"], self.window, samples)
        return pieces_of(self.depth[:, samples], cells, numbers, self.strata)

    def _sum(
        self,
        pieces: Pieces,
        values: Callable[[str], Array],
        top: Float64,
        base: Float64,
        zone: int | None,
    ) -> dict[str, Array]:
        task, length = self.task, pieces.lengths(top, base, zone)
        flags, marks = (
            np.nan_to_num(values(name)).astype(np.uint8) if name in task.variables else np.uint8(0)
            for name in ("flags", "marks")
        )
        is_above = ((flags & Flag.WATER) | (marks & Mark.ABOVE_GROUND)) > 0
        is_masked, is_unreliable = (marks & Mark.MASKED_ROCK) > 0, (flags & _UNRELIABLE) > 0
        sums = {"top": top, "base": base, "above_rock": _total(length, is_above)}
        length = length * ~is_above
        porosity = {name: values(own) for name, own in task.porosities.items()}
        share = values("net_to_gross") if task.uses_stored_share else self.share
        has_value = np.isfinite(porosity["porosity"] * share)
        # Rock with no sand has no sand porosity, and does not count as missing.
        is_known = has_value | ((share == 0) & ~is_masked)
        net = length * np.where(has_value, share, 0).astype(np.float32)
        if task.sample_cutoff:
            net *= porosity["porosity"] >= task.sample_cutoff
        sums |= {"net": _total(net), "masked": _total(length, is_masked)}
        sums["flagged"] = _total(length, is_unreliable & is_known)
        sums |= {name: weighted_sums(each, net) for name, each in porosity.items()}
        if task.sorts_samples:
            sums |= _class_departures(np.where(net > 0, porosity["porosity"], 0), net)
        # What lies beyond the store's samples is missing too.
        sums["thickness"] = self._thickness(top, base, zone) - sums["above_rock"]
        sums["thickness"] *= ~(sums["thickness"] < _ROUNDING * sums["above_rock"])
        missing = sums["thickness"] - sums["masked"] - _total(length, is_known)
        return sums | {"missing": np.where(missing < _ROUNDING * sums["thickness"], 0, missing)}

    def _of_pay(
        self,
        pieces: Pieces,
        values: Callable[[str], Array],
        top: Float64,
        base: Float64,
        host: Mapping[str, Array],
        zone: int | None,
    ) -> dict[str, Array]:
        """Return how the fluid is distributed in the rock above the contact.

        `pay_share` is the share of that rock's pores that lie in the `host` zone, and `saturation`
        is the mean in those pores. `cap_richness` is the fluid per m of the gas cap, divided by the
        fluid per m of the whole pay.
        """
        share = values("net_to_gross") if self.task.uses_stored_share else 1
        pores = np.nan_to_num(share * values(self.task.porosities["porosity"]))
        pay, fluid, found = pieces.lengths(top, base, zone), pores, {}

        def mean(of: Array, weights: Array) -> Array:
            total = _total(weights)
            return np.asarray(_total(of * weights) / np.where(total > 0, total, np.nan))

        if "pay" in host and "zone" in self.task.variables:
            is_host = (pieces.zone == host["zone"][:, np.newaxis]) | (host["zone"] < 0)[:, None]
            fluid, found["pay_share"] = pores * is_host, mean(is_host, pay * pores)
        if "saturation" in self.task.variables:
            saturation = np.nan_to_num(values("saturation"))
            fluid, found["saturation"] = fluid * saturation, mean(saturation, pay * fluid)
        if (gas_contact := host.get("gas_contact")) is not None:
            level = np.minimum(base, np.fmax(gas_contact, top))
            in_cap = _total(pieces.lengths(top, level, zone) * fluid)
            in_cap /= np.maximum(_total(pay * fluid), 1e-9)
            found["cap_richness"] = (
                in_cap * (base - top) / np.where(level > top, level - top, np.nan)
            )
        return found

    def _read_strata(self) -> Strata:
        if (variable := self.task.strata) is None:
            zone = self.task.read(self.task.variables["zone"], self.window)
            return strata_from_samples(self.depth, self.cells, zone, [self.top, self.base])
        names, rows = variable.attrs["quantities"], self.task.read(variable, self.window)
        self.table = dict(zip(names, np.split(rows, len(names), axis=1), strict=True))
        edges = np.pad(
            self.table["top"].astype(np.float64), ((0, 0), (0, 1)), constant_values=np.inf
        )
        return Strata(edges, self.table["zone"].astype(np.uint8))

    def _extent(self, zone: int | None) -> tuple[Float64, Float64, Array]:
        """Return the top and the base of what is summed, and where a zone's horizon has a gap."""
        if zone is None or self.strata is None:
            return self.top, self.base, np.zeros(self.top.shape, bool)
        edges = self.strata.edges
        in_zone = (self.strata.zone == zone) & (edges[:, :-1] < np.inf)
        top = np.where(in_zone, edges[:, :-1], np.inf).min(axis=1)
        base = np.where(in_zone, edges[:, 1:], -np.inf).max(axis=1)
        # A zone with no top or no base ends with the store.
        first, last = np.fmin.reduce(self.cells, axis=1), np.fmax.reduce(self.cells, axis=1)
        top = np.maximum(np.where(np.isfinite(top), top, first), self.top)
        base = np.minimum(np.where(base == np.inf, last, base), self.base)
        gaps = (in_zone & (self.table.get("undefined", np.zeros(1)) > 0)).any(axis=1)
        return top, np.maximum(base, top), gaps

    def _thickness(self, top: Float64, base: Float64, zone: int | None) -> Float64:
        if zone is None or self.strata is None:
            return base - top
        return _total(_overlap(self.strata, top, base), self.strata.zone == zone)

    def _host(
        self, strata: Strata, top: Float64, base: Float64, zone: int | None
    ) -> dict[str, Array]:
        """Return the zone and `kin` that hold most of the interval, and the zone's thickness."""
        overlap = np.nan_to_num(_overlap(strata, top, base))
        overlap = overlap if zone is None else overlap * (strata.zone == zone)
        kin = np.take(self.task.kin, strata.zone, mode="clip")
        found = {}
        for name, numbers in (("zone", strata.zone), ("kin", kin)):
            largest = np.take_along_axis(numbers, overlap.argmax(axis=1, keepdims=True), 1)
            holds_most = _total(overlap, numbers == largest) >= _MOST_OF * _total(overlap)
            found[name] = np.where(holds_most, largest[:, 0], np.float32(-1))
        for name, key in (("fluid_contact", "contact"), ("gas_contact", "gas_contact")):
            if key in self.table:
                found[name] = np.take_along_axis(
                    self.table[key], overlap.argmax(1, keepdims=True), 1
                )[:, 0]
        if "fluid" in self.table:
            is_pay, is_host = self.table["fluid"] > 0, strata.zone == found["zone"][:, np.newaxis]
            found |= {
                "pay": _total(overlap, is_pay),
                "other_pay": _total(overlap, is_pay & ~is_host),
            }
        thicknesses = np.diff(np.nan_to_num(strata.edges, posinf=1e9, neginf=-1e9))
        thickness = _total(thicknesses, strata.zone == found["zone"][:, np.newaxis]) * (
            found["zone"] > 0
        )
        return found | {"zone_thickness": np.where(thickness < 1e8, thickness, 0)}

    def _samples_between(self, top: Float64, base: Float64) -> slice:
        """Return the samples that the interval touches, with their neighbours."""
        if not (has_thickness := base > top).any():
            return slice(0, 2)
        counts = samples_above(self.depth, np.column_stack([top, base]))[has_thickness]
        margin, size = _MARGIN if self.strata else 1, self.depth.shape[1]
        start = min(max(int(counts[:, 0].min()) - margin, 0), size - 2)
        return slice(start, min(max(int(counts[:, 1].max()) + margin, start + 2), size))

    def values(self, name: str, samples: slice) -> Array:
        """Return a variable for each piece. A stratum has a value only if it holds no sample."""
        values = self.task.read(self.task.variables[name], self.window, samples)
        if self.strata is None:
            return values
        thin = self.table.get(name, np.full(self.strata.zone.shape, np.nan, np.float32))
        return np.hstack([values, thin])

    def _in_depth(self, level: Level | None, otherwise: float) -> Float64:
        if level is None:
            return np.full(np.prod([part.stop - part.start for part in self.window]), otherwise)
        values = level.at(self.footprint)
        if level.domain == "depth":
            return values
        times = self.task.axis.values[np.newaxis]
        found = interpolate(self.depth, times, values[:, np.newaxis], values.size)
        return found.ravel().astype(np.float64)


def _overlap(strata: Strata, top: Float64, base: Float64) -> Float64:
    return np.diff(np.clip(strata.edges, top[:, np.newaxis], base[:, np.newaxis]))


def _total(lengths: Array, chosen: Array | np.bool_ | bool = True) -> Float64:
    return np.asarray(np.sum(lengths * chosen, axis=1, dtype=np.float64))


def _class_departures(porosity: Array, net: Array) -> dict[str, Array]:
    """Sort each trace's net rock into classes, and return how far each lies from the mean."""
    order = np.argsort(porosity, axis=1)
    porosity, net = (np.take_along_axis(each, order, 1) for each in (porosity, net))
    share = net / np.maximum(net.sum(axis=1, keepdims=True), 1e-9)
    ends = np.pad(np.cumsum(share, axis=1), ((0, 0), (1, 0))) * BED_CLASSES
    mean = _total(share * porosity)
    return {
        f"class_{n}": _total(np.diff(ends.clip(n, n + 1)) * porosity) - mean
        for n in range(BED_CLASSES)
    }
