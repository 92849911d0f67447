"""Tabulate a forward model or a fitted curve as a layer of the lookup table."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.inversion.calibration.records import Envelope
from seisporo.inversion.forward import check_curves, invert_curve, sample_curves
from seisporo.kernels.table import Limits
from seisporo.models.base import MAX_STRESS
from seisporo.models.fit import TYPICAL_CLAY, Fit, Spread
from seisporo.models.mixtures import Mixture
from seisporo.models.registry import AnyModel, is_built_in
from seisporo.models.rock_curve import MAX_POROSITY, RockCurve

Rows = Mapping[str, Float64]
"""The value of each table axis in each row, or one value for all rows, by the axis's name."""

# The numbers of nodes of stress, clay, slowness and porosity, keyed by whether stress and clay
# vary. Even steps of slowness crowd the nodes at low velocity, where porosity changes fastest. An
# odd number of them keeps the rows of a table from all falling into the same cache sets.
_MODEL_NODES = {
    (False, False): (1, 1, 8192, 32769),
    (False, True): (1, 321, 4133, 2049),
    (True, False): (1025, 1, 1061, 513),
    (True, True): (121, 193, 901, 351),
}
# With quantiles the finest table would take 250 MB, for a precision that no calibration has.
_FITTED_MODEL_NODES = 41, 65, 901, 201
# The numbers of nodes of burial and of a share. If both vary, half as many keep a layer at 9 MB.
_CURVE_NODES = {
    (False, False): (1, 1),
    (False, True): (1, 21),
    (True, False): (65, 1),
    (True, True): (33, 11),
}
_CURVE_SLOWNESSES, _BOUNDS_NODES, _DEEPEST_BURIAL = 1061, 513, 20_000.0
_MARGIN = 0.01
"""The relative margin on a model's slowness range, which keeps the end nodes off every surface."""
_NORMAL_Q90 = 1.2816
_NEWTON_STEPS = 5


class TableAxis(NamedTuple):
    """An axis from 0 to `end`, named after the field that it reads. A single node lies at `end`."""

    name: str
    nodes: int
    end: float


class Axes(NamedTuple):
    load: TableAxis
    fraction: TableAxis
    slowness_nodes: int


@dataclass(frozen=True, kw_only=True, eq=False)
class Layer(ABC):
    """One rock's porosity against velocity, or against impedance if `on_impedance` is set."""

    model: AnyModel
    clay: float | None = 0.0
    """The clay of the model. None means that it is supplied for each sample."""
    on_impedance: bool = False
    spreads: tuple[Spread, ...] = ()
    """The distances of q10 and q90 from the estimate. Without a calibration there are none."""
    velocity_error: float = 0.0
    """The relative standard deviation of the velocity."""
    velocity_range: tuple[float, float] = (0.0, np.inf)
    """The range of velocity at the wells that the layer was fitted to."""

    @property
    @abstractmethod
    def axes(self) -> Axes: ...

    @property
    @abstractmethod
    def limits(self) -> Limits: ...

    @property
    def group(self) -> Hashable:
        """The key of a group of layers with equal axes, limits and channels, looked up together."""
        return self

    @property
    def in_brine(self) -> "Layer":
        return self

    @abstractmethod
    def slowness_range(self, parts: Iterable[Rows]) -> tuple[float, float]:
        """Return the first and last slowness in s/m that the rows of all `parts` need."""

    @abstractmethod
    def tabulate(self, rows: Rows, slowness: Float64) -> dict[str, Float64]:
        """Return each channel as (row, slowness), in the order of the kernel's layout.

        A channel whose name starts with _ is for the kernel, and is not a variable of the result.
        """

    def _quantiles(
        self, porosity: Float64, slowness: Float64, distances: Sequence[Float64]
    ) -> dict[str, Float64]:
        """Return how far q10 and q90 lie from `porosity` once the velocity is uncertain too."""
        channels = {}
        for name, side, distance in zip(("q10", "q90"), (-1, 1), distances, strict=True):
            # The velocity error is independent of the rock's, so the two add in quadrature.
            shifted = slowness / (1 - side * _NORMAL_Q90 * self.velocity_error)
            moved = np.array([np.interp(shifted, slowness, row) for row in porosity]) - porosity
            channels[f"porosity_{name}"] = side * np.hypot(distance, moved)
        return channels


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelLayer(Layer):
    """A layer that inverts a forward model."""

    stress: float | None = 0.0
    """The net stress in MPa. None means that it is supplied for each sample."""
    fit: Fit | None = None

    @property
    def group(self) -> Hashable:
        return (
            replace(self, velocity_error=0.0)
            if self.velocity_error and is_built_in(self.model)
            else self
        )

    def __hash__(self) -> int:
        return hash((self.model.name, self.clay, self.stress))

    def __eq__(self, other: object) -> bool:
        # A user's model may hold state that a comparison does not see.
        return self is other or (is_built_in(self.model) and vars(self) == vars(other))

    @property
    def axes(self) -> Axes:
        stresses, clays, slownesses, _ = self._nodes
        return Axes(
            TableAxis("stress", stresses, MAX_STRESS if self.stress is None else self.stress),
            TableAxis("clay", clays, 1.0 if self.clay is None else self.clay),
            slownesses,
        )

    @property
    def limits(self) -> Limits:
        model, (low, high) = self.model, self.model.stress_range or (0, MAX_STRESS)
        # Under a calibration, measured clay is not the clay that the model sees.
        is_effective = self.fit and self.clay is None
        clay = (np.inf, np.inf) if is_effective else (model.shale_line, model.max_clay)
        return Limits(
            *model.porosity_range, *clay, low, min(high, MAX_STRESS), *self.velocity_range
        )

    def slowness_range(self, parts: Iterable[Rows]) -> tuple[float, float]:
        """Return the model's range of slowness in s/m, and refuse one that cannot be inverted."""
        ends = []
        for clay, stress in map(self._seen_by_model, parts):
            curves = sample_curves(self.model, clay, stress, self._nodes[3])
            # A fit may extend past the velocity minimum. Velocity is then held at that minimum.
            if not self.fit:
                check_curves(self.model, curves, *np.broadcast_arrays(clay, stress))
            if self.on_impedance:
                curves = sample_curves(self.model, clay, stress, self._nodes[3], impedance=True)
            ends += [(curve.velocity.min(), curve.velocity.max()) for curve in curves.values()]
        return (1 - _MARGIN) / np.max(ends), (1 + _MARGIN) / np.min(ends)

    def tabulate(self, rows: Rows, slowness: Float64) -> dict[str, Float64]:
        model, (clay, stress) = self.model, self._seen_by_model(rows)
        curves = sample_curves(model, clay, stress, self._nodes[3], self.on_impedance)
        channels = {name: invert_curve(curve, slowness) for name, curve in curves.items()}
        if self.fit is None:
            return channels
        if isinstance(model, Mixture):
            estimate = channels[f"porosity_{model.branch}"]
        else:
            measured = rows["clay"][:, None] if self.clay is None else np.asarray(TYPICAL_CLAY)
            estimate = self.fit.estimate(channels, slowness, measured)
            estimate = channels["porosity"] = np.maximum.accumulate(estimate, axis=1)
        held = np.clip(estimate, *model.porosity_range)
        return channels | self._quantiles(held, slowness, self.spreads[0].at(slowness))

    @property
    def _nodes(self) -> tuple[int, int, int, int]:
        varies = self.stress is None, self.clay is None
        return _FITTED_MODEL_NODES if self.fit and all(varies) else _MODEL_NODES[varies]

    def _seen_by_model(self, rows: Rows) -> tuple[Float64, Float64]:
        """Return the clay and the stress at which to evaluate the model."""
        clay, stress = rows["clay"], np.minimum(rows["stress"], MAX_STRESS)
        if self.fit and self.clay is None:
            clay = self.fit.effective_clay(clay)
        if not is_built_in(self.model):  # a user's model may fail outside its declared range
            clay = np.minimum(clay, self.model.max_clay)
            stress = np.clip(stress, *(self.model.stress_range or (0, 0)))
        return clay, stress


@dataclass(frozen=True, kw_only=True)
class CurveLayer(Layer):
    """A layer of one fitted curve, or a blend of two. The `model` only gives elastic bounds."""

    name: str
    """The name of the curve's record in the calibration."""
    curves: tuple[RockCurve, ...]
    offset: float = 0.0
    share: str | None = None
    """The field that blends two curves, if any layer of the group is a blend."""
    full_share: float = 1.0
    """The share at which a blend reaches its second curve. Higher shares use that curve alone."""
    reads_burial: bool = False
    """True if burial is an axis. Even if no curve needs it, it flags rock unlike any well's."""
    envelope: Envelope | None = None
    """The velocity range at the wells. If None, the layer gives no bounds and no range flag."""

    @property
    def axes(self) -> Axes:
        burials, shares = _CURVE_NODES[self.reads_burial, self.share is not None]
        return Axes(
            TableAxis("burial", burials, _DEEPEST_BURIAL * self.reads_burial),
            TableAxis(self.share or "clay", shares, float(self.share is not None)),
            _CURVE_SLOWNESSES,
        )

    @property
    def limits(self) -> Limits:
        return Limits(0, MAX_POROSITY)

    @property
    def group(self) -> Hashable:
        return self.axes, self.envelope

    def slowness_range(self, parts: Iterable[Rows]) -> tuple[float, float]:
        return (1 / 25_000, 1 / 1200) if self.on_impedance else (1 / 9000, 1 / 1000)

    def tabulate(self, rows: Rows, slowness: Float64) -> dict[str, Float64]:
        burial, share = rows["burial"][:, np.newaxis], rows[self.axes.fraction.name]
        weight = np.minimum(share / self.full_share, 1)[:, np.newaxis]
        first, last = (self.curves[end].at(1 / slowness, burial) for end in (0, -1))
        porosity = first + weight * (last - first) + self.offset
        # The first spread was measured in rock that is about half of each end member.
        nearer_last = np.maximum(2 * weight - 1, 0)
        ends = zip(self.spreads[0].at(slowness), self.spreads[-1].at(slowness), strict=True)
        distances = [start + nearer_last * (end - start) for start, end in ends]
        quantiles = self._quantiles(np.clip(porosity, 0, MAX_POROSITY), slowness, distances)
        if self.envelope is None:
            return {"porosity": porosity, **quantiles}
        novelty = self._novelty(self.envelope, burial, slowness)
        bounds = self._bounds(share if self.clay is None else np.array([self.clay]), slowness)
        return {"porosity": porosity, **bounds, **quantiles, "_novelty": novelty}

    def velocity_at(self, porosity: Float64, share: Float64) -> Float64:
        """Return the velocity at which the blend has `porosity` at depth, by Newton's method."""
        first, last = self.curves[0], self.curves[-1]
        velocity = np.full(porosity.shape, float(first.reference))
        for _ in range(_NEWTON_STEPS):
            parts = (1 - share, first), (share, last)
            excess = (
                sum(w * curve.at(velocity, np.inf) for w, curve in parts) + self.offset - porosity
            )
            slope = sum(w * c.slope * (c.reference / velocity) ** c.exponent for w, c in parts)
            velocity = velocity * np.exp(excess / slope)
        return velocity

    def _bounds(self, clay: Float64, slowness: Float64) -> dict[str, Float64]:
        model = self.model.with_params({"max_porosity": MAX_POROSITY})
        curves = sample_curves(model, clay, np.zeros(1), _BOUNDS_NODES, self.on_impedance)
        return {n: invert_curve(curves[n], slowness) for n in ("porosity_lower", "porosity_upper")}

    def _novelty(self, wells: Envelope, burial: Float64, slowness: Float64) -> Float64:
        """Return a value that is above 0 where the velocity or the burial is unlike any well's."""
        slowest, fastest = (np.asarray(end) for end in self.velocity_range)
        if self.reads_burial:
            slowest = np.maximum(slowest, np.interp(burial, wells.burial, wells.slowest))
            fastest = np.minimum(fastest, np.interp(burial, wells.burial, wells.fastest))
        unusual = np.maximum(slowest * slowness - 1, 1 - fastest * slowness)
        return np.asarray(np.maximum(unusual, burial / max(wells.burial[-1], 1) - 1))
