"""The work of one task: sum a block of traces between two levels."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.flags import HELD, Flag, Mark
from seisporo.core.grid import Axis
from seisporo.io.surfaces.horizon import Surface
from seisporo.velocity.resampling import interpolate

_DOUBTFUL = HELD | Flag.CLAY_PAST_SHALE_LINE | Flag.VELOCITY_REPAIRED | Flag.OUTSIDE_MODEL_RANGE
_ROUNDING = 1e-5


@dataclass(frozen=True, eq=False)
class Summation:
    variables: Mapping[str, xr.Variable]
    """Of the store, with the vertical dimension last."""
    axis: Axis
    blocks: list[Window]
    porosities: Mapping[str, str]
    """The name of each mean, and the variable behind it. The estimate comes first."""
    top: Surface | None
    base: Surface | None
    zones: tuple[int, ...]
    """The numbers to sum apart. With none, all between the levels is summed."""
    contact: Surface | None
    share: Array | None
    """The net-to-gross at each trace."""
    uses_stored_share: bool
    cutoff: float | None

    def __call__(self, number: int) -> tuple[int, dict[str, Float32]]:
        """Each sum as (zone, trace): lengths in m, and each porosity times its net length."""
        window = self.blocks[number]
        depth = self._depths(window)
        edges = _edges(depth)
        top, base, contact = (
            self._in_depth(level, window, depth, otherwise)
            for level, otherwise in (
                (self.top, -np.inf),
                (self.base, np.inf),
                (self.contact, np.inf),
            )
        )
        crossed, base = base < top, np.maximum(np.minimum(base, contact), top)
        zone = self._read("zone", window, slice(None)) if self.zones else None
        found = [
            self._sum(window, edges, top, base, None if zone is None else zone == own)
            for own in self.zones or (0,)
        ]
        sums = {name: np.stack([each[name] for each in found]) for name in found[0]}
        sums["crossed"] = np.broadcast_to(crossed, sums["thickness"].shape)
        return number, {name: values.astype(np.float32) for name, values in sums.items()}

    def _sum(
        self, window: Window, edges: Float64, top: Float64, base: Float64, in_zone: Array | None
    ) -> dict[str, Array]:
        samples = _samples_between(edges, top, base, in_zone)
        bounds = np.clip(edges[:, samples.start : samples.stop + 1], top[:, None], base[:, None])
        length = np.nan_to_num(np.diff(bounds, axis=1)).astype(np.float32)
        length = length if in_zone is None else length * in_zone[:, samples]
        is_above, is_masked, is_doubtful = self._kinds(window, samples, length.shape)
        sums = {"above_rock": _total(length, is_above)}
        length = length * ~is_above
        porosity = {n: self._read(own, window, samples) for n, own in self.porosities.items()}
        share = self._share(window, samples)
        # Rock with no sand has no porosity of sand, and lacks nothing.
        is_known = np.isfinite(porosity["porosity"] * share) | ((share == 0) & ~is_masked)
        net = length * np.where(np.isfinite(porosity["porosity"] * share), share, 0)
        if self.cutoff:
            net *= porosity["porosity"] >= self.cutoff
        sums |= {"net": _total(net), "masked": _total(length, is_masked)}
        sums["flagged"] = _total(length, is_doubtful & is_known)
        sums |= {
            name: _total(np.where(net > 0, values, 0) * net) for name, values in porosity.items()
        }
        if in_zone is None and "zone" in self.variables:
            sums["zone"] = _main_zone(self._read("zone", window, samples), length)
        if in_zone is None:  # what lies beyond the store's samples is missing too
            sums |= {"top": top, "base": base, "thickness": base - top - sums["above_rock"]}
        else:
            sums |= _extent(bounds, length) | {"thickness": _total(length)}
        missing = sums["thickness"] - sums["masked"] - _total(length, is_known)
        sums["missing"] = np.where(missing < _ROUNDING * sums["thickness"], 0, missing)
        return sums

    def _kinds(self, window: Window, samples: slice, shape: tuple[int, ...]) -> list[Array]:
        """Which samples lie above the rock, are masked, and have a porosity that is in doubt."""
        flags, marks = (
            np.nan_to_num(self._read(name, window, samples)).astype(np.uint8)
            if name in self.variables
            else np.zeros(shape, np.uint8)
            for name in ("flags", "marks")
        )
        above = (flags & Flag.WATER) | (marks & Mark.ABOVE_GROUND)
        return [above > 0, (marks & Mark.MASKED_ROCK) > 0, (flags & _DOUBTFUL) > 0]

    def _share(self, window: Window, samples: slice) -> Array:
        if self.uses_stored_share:
            return self._read("net_to_gross", window, samples)
        return np.asarray(
            1 if self.share is None else self.share[window].reshape(-1, 1), np.float32
        )

    def _depths(self, window: Window) -> Float64:
        if self.axis.domain == "depth":
            return self.axis.values[np.newaxis]
        return self._read("depth", window, slice(None)).astype(np.float64)

    def _in_depth(
        self, level: Surface | None, window: Window, depth: Float64, otherwise: float
    ) -> Float64:
        if level is None:
            return np.full(np.prod([part.stop - part.start for part in window]), otherwise)
        values = np.ravel(level.values[window]).astype(np.float64)
        if level.domain == "depth":
            return values
        times = self.axis.values[np.newaxis]
        return (
            interpolate(depth, times, values[:, np.newaxis], values.size).ravel().astype(np.float64)
        )

    def _read(self, name: str, window: Window, samples: slice) -> Array:
        block = self.variables[name][(*window, samples)].compute(scheduler="synchronous").data
        return np.reshape(block, (np.prod(block.shape[:-1]), block.shape[-1]))


def _edges(depth: Float64) -> Float64:
    """A sample reaches halfway to each of its neighbours."""
    padded = np.pad(depth, ((0, 0), (1, 1)), constant_values=np.nan)
    up, down = depth - padded[:, :-2], padded[:, 2:] - depth
    tops = depth - np.where(np.isnan(up), down, up) / 2
    bases = depth + np.where(np.isnan(down), up, down) / 2
    edges = np.column_stack([tops, bases[:, -1]])
    edges[:, 1:] = np.where(np.isnan(edges[:, 1:]), bases, edges[:, 1:])
    return edges


def _samples_between(edges: Float64, top: Float64, base: Float64, in_zone: Array | None) -> slice:
    has_thickness = base > top
    if not has_thickness.any():
        return slice(0, 0)
    if len(edges) == 1:
        touched = (edges[:, 1:] > top[has_thickness].min()) & (
            edges[:, :-1] < base[has_thickness].max()
        )
    else:
        touched = (edges[:, 1:] > top[:, np.newaxis]) & (edges[:, :-1] < base[:, np.newaxis])
    found = np.flatnonzero(touched.any(axis=0) & (True if in_zone is None else in_zone.any(axis=0)))
    return slice(int(found[0]), int(found[-1]) + 1) if found.size else slice(0, 0)


def _total(lengths: Array, chosen: Array | bool = True) -> Float64:
    return np.asarray(np.sum(lengths * chosen, axis=1, dtype=np.float64))


def _main_zone(zone: Array, length: Array) -> Float64:
    """The zone that holds most of each trace's length by far, or else -1."""
    main = np.full(len(length), -1.0)
    for number in np.unique(zone[length > 0]):
        main[_total(length, zone == number) >= 0.8 * _total(length)] = number
    return main


def _extent(bounds: Float64, length: Array) -> dict[str, Array]:
    """The top and the base of what has a `length`."""
    upper, lower = (np.where(length > 0, part, np.nan) for part in (bounds[:, :-1], bounds[:, 1:]))
    return {
        "top": np.fmin.reduce(upper, axis=1, initial=np.nan),
        "base": np.fmax.reduce(lower, axis=1, initial=np.nan),
    }
