"""Rock curves as one lookup table, with a layer for each rock and formation."""

import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.inversion.forward import sample_curves
from seisporo.inversion.lookup import look_up_table
from seisporo.inversion.tables import Inverse, invert_curve, quantile_channels
from seisporo.kernels.table import CURVES, PLAIN, SPARE_VALUES, Limits, Table
from seisporo.models.fit import Spread
from seisporo.models.registry import AnyModel
from seisporo.models.rock_curve import MAX_POROSITY, RockCurve

RICH_CLAY = 0.7
"""The clay, as a fraction of the rock, that the curve "clay_rich" stands for."""

_SLOWNESS = np.linspace(1 / 9000, 1 / 1000, 1061)
_INVERSE_IMPEDANCE = np.linspace(1 / 25_000, 1 / 1200, _SLOWNESS.size)
_DEEPEST = 20_000.0
_BURIAL_NODES, _SHARE_NODES = 65, 21
# Where both vary, every second node of each will do, and keeps a layer at 9 MB.
_FEWER_BURIAL_NODES, _FEWER_SHARE_NODES = 33, 11
_BOUNDS_NODES = 513


class Layer(NamedTuple):
    """One curve, or a blend of two by a share that each sample brings: of clay, or of sand."""

    curves: tuple[RockCurve, ...]
    spreads: tuple[Spread, ...]
    offset: float
    velocity_range: tuple[float, float]
    bounds: AnyModel | None = None
    """The model that gives the elastic bounds, if they are wanted."""
    clay: float | None = None
    """For those bounds. None is the share."""
    full_share: float = 1.0
    """From this share on, the last curve alone holds."""


class Limit(NamedTuple):
    """An `Envelope` that can be hashed."""

    burial: tuple[float, ...]
    slowest: tuple[float, ...]
    fastest: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class CurveLookup:
    layers: tuple[Layer, ...]
    limit: Limit
    velocity_error: float
    impedance: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        bounds = ("porosity_lower", "porosity_upper") if self.layers[0].bounds else ()
        return "porosity", *bounds, "porosity_q10", "porosity_q90"

    @property
    def needs_burial(self) -> bool:
        return any(curve.shallow for layer in self.layers for curve in layer.curves)

    @property
    def takes_share(self) -> bool:
        return any(len(layer.curves) > 1 for layer in self.layers)

    def __call__(
        self,
        velocity: Array,
        layer: Array | None,
        share: Array | None,
        burial: Array | None,
        water: Array | None,
    ) -> dict[str, Array]:
        """A `burial` that no curve needs still serves to flag rock that no well has seen."""
        with _BUILDING:
            inverse = _table(
                self.layers, self.limit, self.velocity_error, self.impedance, burial is not None
            )
        given = share if self.takes_share else 0.0, 0.0 if burial is None else burial
        return look_up_table(inverse, velocity, *given, water, layer)


_BUILDING = threading.Lock()


@lru_cache(maxsize=4)
def _table(
    layers: tuple[Layer, ...],
    limit: Limit,
    velocity_error: float,
    impedance: bool,
    with_burial: bool,
) -> Inverse:
    lookup = CurveLookup(layers, limit, velocity_error)
    slowness = _INVERSE_IMPEDANCE if impedance else _SLOWNESS
    burials, shares = (_BURIAL_NODES, _SHARE_NODES)
    if with_burial and lookup.takes_share:
        burials, shares = _FEWER_BURIAL_NODES, _FEWER_SHARE_NODES
    burial = _DEEPEST * np.linspace(0, 1, burials if with_burial else 1) ** 4
    share = np.linspace(0, 1, shares if lookup.takes_share else 1)
    is_bounded = layers[0].bounds is not None
    names = (*lookup.names, *["novelty"] * is_bounded)
    shape = burial.size, share.size, slowness.size, len(names)
    flat = np.zeros(len(layers) * np.prod(shape) + SPARE_VALUES, np.float32)
    for layer, values in zip(layers, flat[:-SPARE_VALUES].reshape(-1, *shape), strict=True):
        channels = _estimate(layer, burial, share, slowness, velocity_error)
        if is_bounded:
            channels |= _bounds(layer, share, slowness, impedance)
            channels["novelty"] = _novelty(layer, limit, burial if with_burial else None, slowness)
        for number, name in enumerate(names):
            values[..., number] = channels[name]
    axes = np.array([slowness[0], 1 / (slowness[1] - slowness[0]), _DEEPEST], np.float32)
    ends = 0, MAX_POROSITY, np.inf, np.inf, -np.inf, np.inf, 0, np.inf
    layout, limits = CURVES if is_bounded else PLAIN, Limits(*np.array(ends, np.float32))
    table = Table(flat, shape, len(layers), layout, True, axes[0], axes[1], axes[2], limits)
    return Inverse({name: number for number, name in enumerate(lookup.names)}, table)


def _estimate(
    layer: Layer, burial: Float64, share: Float64, slowness: Float64, velocity_error: float
) -> dict[str, Float64]:
    """Porosity and the distances of its quantiles, each as (burial, share, slowness)."""
    weight = np.minimum(share / layer.full_share, 1)[:, np.newaxis]
    first, last = (layer.curves[end].at(1 / slowness, burial[:, None, None]) for end in (0, -1))
    porosity = first + weight * (last - first) + layer.offset
    # The first spread was measured in rock with about half of each.
    nearer_last = np.maximum(2 * weight - 1, 0)
    ends = zip(layer.spreads[0].at(slowness), layer.spreads[-1].at(slowness), strict=True)
    rows = np.clip(porosity, 0, MAX_POROSITY).reshape(-1, slowness.size)
    distances = [np.tile(a + nearer_last * (b - a), (burial.size, 1)) for a, b in ends]
    quantiles = quantile_channels(rows, slowness, distances, velocity_error)
    return {"porosity": porosity} | {n: v.reshape(porosity.shape) for n, v in quantiles.items()}


def _bounds(layer: Layer, share: Float64, slowness: Float64, impedance: bool) -> dict[str, Float64]:
    assert layer.bounds is not None
    model = layer.bounds.with_params({"max_porosity": MAX_POROSITY})
    clays = share if layer.clay is None else np.array([layer.clay])
    curves = sample_curves(model, clays, np.zeros(1), _BOUNDS_NODES, impedance)
    return {n: invert_curve(curves[n], slowness) for n in ("porosity_lower", "porosity_upper")}


def _novelty(layer: Layer, limit: Limit, burial: Float64 | None, slowness: Float64) -> Float64:
    """Above 0 where the velocity or the burial is unlike that of any well."""
    slowest, fastest = (np.full((1, 1, 1), end) for end in layer.velocity_range)
    too_deep = np.full_like(slowest, -1.0)
    if burial is not None:
        depth = burial[:, np.newaxis, np.newaxis]
        slowest = np.maximum(slowest, np.interp(depth, limit.burial, limit.slowest))
        fastest = np.minimum(fastest, np.interp(depth, limit.burial, limit.fastest))
        too_deep = depth / max(limit.burial[-1], 1) - 1
    unusual = np.maximum(slowest * slowness - 1, 1 - fastest * slowness)
    return np.asarray(np.maximum(unusual, too_deep))
