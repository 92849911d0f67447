"""Tabulate rock whose pores hold oil, gas or CO2 as well as brine."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError
from seisporo.inversion.layers import Axes, CurveLayer, Layer, ModelLayer, Rows
from seisporo.inversion.pore_fluid import SATURATION_ERROR, PoreFluid
from seisporo.kernels.table import Limits
from seisporo.models.chalk import Chalk
from seisporo.models.frame import FrameModel
from seisporo.models.mixtures import Mixture
from seisporo.rockphysics.elastic import Phase, voigt_average
from seisporo.rockphysics.substitution import CALCITE, QUARTZ, mixed, substitute

_SLOWEST, _MOST_SLOWING = 400.0, 3.0
"""The lowest velocity of a table in m/s, and the largest factor by which a fluid slows rock."""
_PATCHINESS = 0.64
"""The distance of q90 from an evenly mixed fluid (0) toward a patchy one (1).

The patchy fluid is taken to lie two standard deviations away.
"""
_POROSITIES = ("porosity", "porosity_lower", "porosity_upper")


@dataclass(frozen=True, kw_only=True, eq=False)
class FluidLayer(Layer):
    """The rock of a `base` layer, with a pore fluid in place of some of its brine.

    A model with a dry frame takes the fluid directly. Any other `base` goes through fluid
    substitution, which moves each node of the brine table to the velocity that its rock has with
    the fluid, and then interpolates back onto evenly spaced nodes.
    """

    base: Layer
    """The same rock filled with brine, and with no velocity error."""
    fluid: PoreFluid
    saturation: float

    @classmethod
    def of(cls, base: Layer, fluid: PoreFluid, saturation: float) -> "FluidLayer":
        shared = {name: getattr(base, name) for name in Layer.__dataclass_fields__}
        return cls(
            **shared, base=replace(base, velocity_error=0.0), fluid=fluid, saturation=saturation
        )

    def __hash__(self) -> int:
        return hash((self.base, self.fluid, self.saturation))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FluidLayer) and vars(self) == vars(other)

    @property
    def in_brine(self) -> Layer:
        return self.base

    @property
    def axes(self) -> Axes:
        return self.base.axes

    @property
    def limits(self) -> Limits:
        return self.base.limits._replace(min_velocity=0.0)

    @property
    def group(self) -> Hashable:
        return self.base.group

    def slowness_range(self, parts: Iterable[Rows]) -> tuple[float, float]:
        first, last = self.base.slowness_range(parts)
        return 0.97 * first, max(last, min(_MOST_SLOWING * last, 1 / _SLOWEST))

    def tabulate(self, rows: Rows, slowness: Float64) -> dict[str, Float64]:
        channels = self._filled(rows, slowness, self._pore_fill(self.saturation))
        if "porosity_q10" not in channels:
            return channels
        even, patchy = (
            self._pore_fill(self.saturation * (1 - SATURATION_ERROR), p) for p in (False, True)
        )
        stiffer = even._replace(bulk=voigt_average(even.bulk, patchy.bulk, _PATCHINESS))
        other = self._filled(rows, slowness, stiffer)["porosity"]
        porosity, other = (
            np.clip(each, *self.limits[:2]) for each in (channels["porosity"], other)
        )
        distances = [
            np.hypot(channels[f"porosity_{end}"], other - porosity) for end in ("q10", "q90")
        ]
        return channels | self._quantiles(porosity, slowness, distances)

    def velocity_with_fluid(self, velocity: Float64, porosity: Float64) -> Float64:
        """Return the velocity or impedance that brine-filled rock has once it holds the fluid."""
        return self._substituted(velocity, porosity, self._pore_fill(self.saturation), None)

    @property
    def _filled_model(self) -> FrameModel | Mixture | None:
        """The model, if it takes the fluid directly. Fitted chalk, between bounds, does not."""
        base, model = self.base, self.model
        if isinstance(base, ModelLayer) and isinstance(model, FrameModel | Mixture):
            return None if base.fit and isinstance(model, Chalk) else model
        return None

    @property
    def _brine(self) -> Phase:
        """The brine. A model with a dry frame keeps its own, so a saturation of 0 has no effect."""
        return self._filled_model.fluid if self._filled_model else self.fluid.brine

    @property
    def _mineral(self) -> Phase:
        is_carbonate = isinstance(self.base, CurveLayer) and self.base.name == "carbonate"
        mineral = CALCITE if is_carbonate or isinstance(self.model, Chalk) else QUARTZ
        return mineral._replace(density=self.model.densities[0])

    def _pore_fill(self, saturation: float, patchy: bool = False) -> Phase:
        return mixed(self._brine, self.fluid.phase, saturation, patchy)

    def _filled(self, rows: Rows, slowness: Float64, fill: Phase) -> dict[str, Float64]:
        base = self.base
        if model := self._filled_model:
            filled = model.with_params({"fluid_bulk": fill.bulk, "fluid_density": fill.density})
            if isinstance(filled, Mixture) and not filled.has_peak(rows["stress"]):
                raise InputError(
                    f"The model {model.name} cannot carry {self.fluid.label}, since its velocity "
                    "then has no peak between sand and shale.",
                    "Use the model textural, or --rock sand.",
                )
            return replace(base, model=filled).tabulate(rows, slowness)
        channels = base.tabulate(rows, slowness)
        shape = np.broadcast_shapes(*(each.shape for each in channels.values()))
        moved = {
            name: self._moved(rows, slowness, channels[name], fill, shape)
            for name in _POROSITIES
            if name in channels
        }
        return {
            name: _resampled(
                slowness, moved.get(name, moved["porosity"]), np.broadcast_to(own, shape)
            )
            for name, own in channels.items()
        }

    def _moved(
        self, rows: Rows, slowness: Float64, porosity: Float64, fill: Phase, shape: tuple[int, ...]
    ) -> Float64:
        """Return the slowness of each node with the fluid. It never falls as porosity rises."""
        held = np.clip(porosity, *self.limits[:2])
        found = 1 / self._substituted(1 / slowness, held, fill, rows)
        return np.maximum.accumulate(np.broadcast_to(found, shape), axis=1)

    def _substituted(
        self, measured: Float64, porosity: Float64, fill: Phase, rows: Rows | None
    ) -> Float64:
        mineral, brine, base = self._mineral, self._brine, self.base
        density = voigt_average(mineral.density, brine.density, porosity)
        velocity = measured / density if self.on_impedance else measured
        if rows and isinstance(base, CurveLayer) and base.share == "net_to_gross":
            sand_velocity = base.curves[-1].velocity_at(porosity - base.offset)
            sand_velocity = sand_velocity / density if self.on_impedance else sand_velocity
            wet, (new, _, lighter) = (
                density * sand_velocity**2,
                substitute(sand_velocity, None, density, porosity, mineral, brine, fill),
            )
            # Only the sand beds change, and the compliances of thin beds add (Backus 1962).
            share, modulus = rows["net_to_gross"][:, np.newaxis], density * velocity**2
            modulus = 1 / (1 / modulus + share * np.maximum(1 / (lighter * new**2) - 1 / wet, 0))
            density = voigt_average(density, lighter, share)
            found = np.sqrt(modulus / density)
        else:
            found, _, density = substitute(velocity, None, density, porosity, mineral, brine, fill)
        return np.asarray(found * density if self.on_impedance else found)


def _resampled(slowness: Float64, moved: Float64, values: Float64) -> Float64:
    return np.array([np.interp(slowness, *row) for row in zip(moved, values, strict=True)])
