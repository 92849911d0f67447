"""Correct a well's logs where the pores hold oil, gas or CO2."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.rock_types import SANDS, RockType
from seisporo.inversion.pore_fluid import PoreFluid
from seisporo.rockphysics.elastic import Phase, voigt_average
from seisporo.rockphysics.substitution import mixed, velocity_in_brine
from seisporo.wells.labels import is_sandy
from seisporo.wells.upscaling import running_mean

_FLUSHING, _FLUSHING_ERROR = 0.5, 0.12
"""The share of the pay's fluid that mud has replaced where a density log reads, and its error."""
_NEUTRON_WEIGHT = 1 / 3
_CROSSOVER, _GAS_BED, _FASTEST_GAS_SAND = 0.12, 4.0, 4200.0
"""In wet sand, density porosity exceeds neutron porosity in limestone units by only about 0.04."""
_SHALE_INDEX = 0.7
_FEWEST_SAMPLES, _PLAINLY_NEARER = 10, 0.3


class Leg(NamedTuple):
    inside: Array
    """The mask of the well's samples that lie in the leg."""
    fluid: PoreFluid
    saturation: Any
    is_stated: bool


class Pay(NamedTuple):
    """The fluid at each sample of a well. Outside the pay, the saturation is 0."""

    saturation: Float64
    fluid: Phase
    brine: Phase
    is_gas: Array

    @classmethod
    def of(cls, logs: xr.Dataset, legs: Sequence[Leg], notes: Notes) -> "Pay":
        """Return the fluid at each sample. A later leg overrides an earlier one.

        Within a leg, a log of water saturation overrides the leg's saturation.
        """
        columns = np.repeat([[0.0], [1], [1], [1], [1], [0]], logs.sizes["depth"], axis=1)
        for inside, fluid, saturation, is_stated in (leg for leg in legs if leg.inside.any()):
            depth = logs["tvdss" if "tvdss" in logs.coords else "depth"].data
            distance = np.maximum(depth[inside].min() - depth, depth - depth[inside].max())
            is_porous = is_sandy(logs, distance, (*SANDS, RockType.CARBONATE, RockType.MIXTURE))
            saturation = saturation * (1.0 if is_porous is None else is_porous)
            if "water_saturation" in logs:
                logged = 1 - logs["water_saturation"].data.clip(0, 1)
                if is_stated:
                    _refuse_water_saturation(saturation * inside, logged)
                saturation = np.where(np.isnan(logged), saturation, logged)
                notes.assume(
                    "the pay's saturation from the log of water saturation (--water-saturation)"
                )
            values = saturation, *fluid.phase[::2], *fluid.brine[::2], fluid.name != "oil"
            columns = np.where(inside, np.broadcast_arrays(*values, inside)[:-1], columns)
        saturation, bulk, density, brine_bulk, brine_density, is_gas = columns
        phases = Phase(bulk, 0.0, density), Phase(brine_bulk, 0.0, brine_density)
        return cls(np.nan_to_num(saturation), *phases, (is_gas > 0) & (saturation > 0.05))

    def porosity(
        self, logs: xr.Dataset, grains: Any, brine: Any, flushing: float | None, notes: Notes
    ) -> tuple[Float64, Float64]:
        """Return the porosity from density, and its error from not knowing the `flushing`.

        In gas, neutron porosity is too low by about twice as much as density porosity is too high.
        So one third of the neutron porosity plus two thirds of the density porosity needs no
        saturation.
        """
        density, share = logs["density"].data, _FLUSHING if flushing is None else flushing

        def with_flushing(flushed: float) -> Float64:
            fill = voigt_average(brine, self.fluid.density, self.saturation * (1 - flushed))
            return np.asarray((grains - density) / (grains - fill))

        porosity = with_flushing(share)
        error = np.abs(with_flushing(share + _FLUSHING_ERROR) - porosity) * (flushing is None)
        by_neutron = np.zeros(density.size, bool)
        if (
            "neutron" in logs
            and (by_neutron := self.is_gas & np.isfinite(logs["neutron"].data)).any()
        ):
            both = voigt_average(with_flushing(1), logs["neutron"].data, _NEUTRON_WEIGHT)
            porosity, error = np.where(by_neutron, both, porosity), np.where(by_neutron, 0, error)
            notes.assume("in gas, a third of the porosity is from the neutron log (--neutron)")
        if flushing is None and (self.saturation * ~by_neutron).any():
            notes.assume(
                "mud has flushed half of the pay's fluid from the density log (--flushing)"
            )
        return porosity, error

    def in_brine(
        self, measured: Float64, porosity: Float64, mineral: Phase, is_impedance: bool
    ) -> Float64:
        """Return the velocity or impedance that each sample would have with only brine in it."""
        pay, porosity = self.saturation > 0, porosity.clip(0, 0.9)
        fill = mixed(self.brine, self.fluid, self.saturation)
        density, wet = (
            voigt_average(mineral.density, fluid.density, porosity) for fluid in (fill, self.brine)
        )
        velocity = measured / density if is_impedance else measured
        found = velocity_in_brine(velocity, density, porosity, mineral, fill, self.brine)
        return np.where(pay, found * wet if is_impedance else found, measured)


def warn_of_gas(logs: xr.Dataset, porosity: Float64, in_brine: Array, notes: Notes) -> None:
    """Warn where neutron porosity is far below the density `porosity`, in rock `in_brine`."""
    if "neutron" not in logs or logs.sizes["depth"] < 2:
        return
    depth, usable = logs["depth"].data, in_brine & (porosity > 0.1) & (porosity < 0.5)
    if "bad_hole" in logs:
        usable &= logs["bad_hole"].data == 0
    if "vp" in logs:  # salt crosses over too
        usable &= ~(logs["vp"].data > _FASTEST_GAS_SAND)
    if "gamma_index" in logs:  # a density log in casing reads low in shale too
        usable &= ~(logs["gamma_index"].data > _SHALE_INDEX)
    crosses = (
        usable & (porosity - logs["neutron"].data > _CROSSOVER) & (logs["neutron"].data > 0.02)
    )
    if (found := depth[running_mean(depth, 1.0 * crosses, _GAS_BED) > 0.9]).size:
        notes.warn(
            f"Neutron and density cross over between {found[0] - _GAS_BED / 2:.0f} and "
            f"{found[-1] + _GAS_BED / 2:.0f} m of "
            "measured depth, as they do in gas or light oil, and the rock there is taken to hold "
            "brine. If it is pay, give --fluid and --contact."
        )


def _refuse_water_saturation(stated: Float64, logged: Float64) -> None:
    if (known := (stated > 0) & np.isfinite(logged)).sum() >= _FEWEST_SAMPLES:
        given, found = np.median(stated[known]), np.median(logged[known])
        if given < 0.5 and abs(given - found) > abs(1 - given - found) + _PLAINLY_NEARER:
            raise InputError(
                f"The saturation of {given:.2f} seems to be that of water, which the log puts at "
                f"{1 - found:.2f}.",
                f"Give --saturation that of the oil, gas or CO2, such as {1 - given:.2f}.",
            )
