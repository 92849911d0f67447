"""Declare the parameters of the brine that fills the pores of every model."""

from dataclasses import dataclass
from typing import Any

from seisporo.models.parameters import Parameterised, parameter
from seisporo.rockphysics.elastic import Phase

BRINE_DENSITY = 1.03
"""The default density of brine, in g/cm3."""
FLUID_MODULUS, FLUID_DENSITY = (0.0001, 6), (0.001, 2)


def brine_bulk(default: float = 2.2) -> Any:
    """Declare the parameter `fluid_bulk`. Each model takes its default from its own source."""
    return parameter(default, "GPa", "bulk modulus of the brine", between=FLUID_MODULUS)


def brine_density(default: float = BRINE_DENSITY) -> Any:
    """Declare the parameter `fluid_density`."""
    return parameter(default, "g/cm3", "density of the brine", between=FLUID_DENSITY)


@dataclass(frozen=True)
class BrineFilled(Parameterised):
    """A base for the models whose equations take the modulus and the density of a pore fluid."""

    fluid_bulk: float = brine_bulk()
    fluid_density: float = brine_density()

    @property
    def fluid(self) -> Phase:
        return Phase(self.fluid_bulk, 0.0, self.fluid_density)
