"""The options that say what the pores hold."""

from typing import Annotated, Any, Literal

from seisporo.core.options.base import HelpSection, NumberOrName, Options, Rule, choose, option

FluidName = Literal["brine", "oil", "gas", "co2"]
_FLUID = HelpSection.FLUID


def plain_fluid(value: Any) -> Any:
    """Let CO2 be written in capitals, and brine as water."""
    word = value.strip().lower().replace("₂", "2") if isinstance(value, str) else value
    return "brine" if isinstance(word, str) and word == "water" else word


class ConditionOptions(Options):
    """The pressure and the temperature of a reservoir."""

    heading = _FLUID

    pore_pressure: Annotated[float, Rule(ge=0.5, le=100)] | None = option(
        "MPA", "pressure of the pore fluid; default: hydrostatic, from depth", under=_FLUID
    )
    temperature: Annotated[float, Rule(ge=0, le=200)] | None = option(
        "CELSIUS", "temperature of the reservoir; default: from its burial", under=_FLUID
    )


class PropertyOptions(ConditionOptions):
    """The properties from which the modulus and the density of the pore fluids follow."""

    salinity: Annotated[float, Rule(ge=0, le=320_000)] | None = option(
        "PPM", "salinity of the brine; default: 35000", under=_FLUID
    )
    oil_density: Annotated[float, Rule(ge=0.7, le=1.02)] | None = option(
        "G/CM3", "density of the oil in the stock tank; default: 0.865, or 32 API", under=_FLUID
    )
    gas_oil_ratio: Annotated[float, Rule(ge=0, le=400)] | None = option(
        "M3/M3", "gas-oil ratio of the oil; default: 100, or the most that dissolves", under=_FLUID
    )
    gas_gravity: Annotated[float, Rule(ge=0.55, le=1.2)] | None = option(
        "NUMBER", "density of the gas relative to air; default: 0.65", under=_FLUID
    )
    pay_modulus: Annotated[float, Rule(ge=0.0005, le=4)] | None = option(
        "GPA", "bulk modulus of the oil, gas or CO2 at depth; default: computed", under=_FLUID
    )
    pay_density: Annotated[float, Rule(ge=0.005, le=1.2)] | None = option(
        "G/CM3", "density of the oil, gas or CO2 at depth; default: computed", under=_FLUID
    )


class FluidOptions(PropertyOptions):
    """The fluid in the pores of a job or a zone, and its contacts."""

    fluid: Annotated[FluidName, Rule(plain_fluid)] | None = choose(
        "the pore fluid above the contact; default: brine", under=_FLUID
    )
    saturation: NumberOrName | None = option(
        "NUMBER|FILE", "saturation of the oil, gas or CO2, not of water; default: 0.8", under=_FLUID
    )
    contact: NumberOrName | None = option(
        "M|FILE", "depth or horizon below which the pores hold brine; default: none", under=_FLUID
    )
    gas_contact: NumberOrName | None = option(
        "M|FILE",
        "gas-oil contact, as a depth or a horizon, above which the oil has a gas cap",
        under=_FLUID,
    )


FLUID_OPTIONS = tuple(FluidOptions.described())
NO_FLUID: dict[str, Any] = dict.fromkeys(FLUID_OPTIONS)
"""The options that leave only brine in the pores."""
