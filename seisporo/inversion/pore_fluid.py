"""Find the properties of a pore fluid at the pressure and temperature of its reservoir."""

from typing import Any, NamedTuple

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import flag_of
from seisporo.core.options.fluids import ConditionOptions, PropertyOptions
from seisporo.rockphysics import fluids
from seisporo.rockphysics.elastic import Phase, Values

USUAL_SATURATION, SATURATION_ERROR = 0.8, 0.1
FLUID_NAMES = ("brine", "oil", "gas", "co2")
"""The names of the fluids. A store records a fluid by its index in this list."""
_HYDROSTATIC, _GEOTHERMAL = 0.0101, 0.035
"""The usual gradients of pore pressure, in MPa/m, and of temperature, in degrees Celsius per m."""
_AT_SEABED, _ON_LAND = 5.0, 12.0
_SALINITY, _OIL_DENSITY, _GAS_OIL_RATIO, _GAS_GRAVITY = 35_000.0, 0.865, 100.0, 0.65
_STANDARD_CO2 = 0.001872
"""The density of CO2 in g/cm3 at 15 degrees Celsius and one atmosphere."""
_PRESSURES, _TEMPERATURES = (0.5, 100.0), (0.0, 200.0)
FLUIDS_WITH: dict[str, tuple[str, ...]] = {
    "oil_density": ("oil",),
    "gas_oil_ratio": ("oil",),
    "gas_gravity": ("oil", "gas"),
    **dict.fromkeys(("pay_modulus", "pay_density"), FLUID_NAMES[1:]),
}
"""The fluids that have each of these properties."""
_LITHOSTATIC, _MOST_DEPLETED = 0.025, 0.2


class PoreFluid(NamedTuple):
    name: str
    pressure: Values
    temperature: Values
    """The pressure is in MPa, and the temperature in degrees Celsius."""
    phase: Phase
    brine: Phase
    """The brine at the same pressure and temperature."""
    volume_factor: Values
    """The formation volume factor, Bo or Bg: the volume at depth of one standard m3."""

    @classmethod
    def at(
        cls, name: str, pressure: Values, temperature: Values, options: PropertyOptions
    ) -> "PoreFluid":
        _check_range("pore_pressure", pressure, _PRESSURES, "MPa")
        _check_range("temperature", temperature, _TEMPERATURES, "degrees Celsius")
        salinity = _SALINITY if options.salinity is None else options.salinity
        if 0 < salinity < 100:
            raise InputError(
                f"A salinity of {salinity:g} ppm is fresher than drinking water.",
                "Give --salinity in ppm: sea water has 35000.",
            )
        brine = fluids.brine(pressure, temperature, salinity / 1e6)
        phase, standard = (
            _pure(name, pressure, temperature, options) if name != "brine" else (brine, 1.0)
        )
        if not np.all(np.isfinite(phase.bulk) & (phase.bulk > 0) & (phase.density > 0)):
            raise InputError(
                f"The equations give no {name} at this pressure and temperature.",
                "Check --pore-pressure and --temperature, or give --pay-modulus and --pay-density.",
            )
        if name != "brine":
            phase = Phase(
                options.pay_modulus or phase.bulk, 0.0, options.pay_density or phase.density
            )
        return cls(name, pressure, temperature, phase, brine, standard / phase.density)

    def as_numbers(self) -> "PoreFluid":
        """Return the fluid with plain floats, which can be hashed and written as JSON."""
        return self.from_record(self.record())

    def record(self) -> dict[str, Any]:
        numbers = {"pressure": self.pressure, "temperature": self.temperature}
        numbers |= {"bulk": self.phase.bulk, "density": self.phase.density}
        numbers |= {"brine_bulk": self.brine.bulk, "brine_density": self.brine.density}
        numbers["volume_factor"] = self.volume_factor
        return {"fluid": self.name} | {n: float(f"{float(v):.6g}") for n, v in numbers.items()}

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "PoreFluid":
        phase, brine = (
            Phase(record[f"{p}bulk"], 0.0, record[f"{p}density"]) for p in ("", "brine_")
        )
        conditions = record["pressure"], record["temperature"]
        return cls(record["fluid"], *conditions, phase, brine, record["volume_factor"])

    @property
    def label(self) -> str:
        return self.name.replace("co2", "CO2")

    def __str__(self) -> str:
        return (
            f"{self.label} at {self.pressure:.1f} MPa and {self.temperature:.0f} C: "
            f"{self.phase.bulk:.3g} GPa and {self.phase.density:.3f} g/cm3"
        )


def usual_conditions(
    depth: Values | None, seabed: float, options: ConditionOptions, overpressure: float = 0.0
) -> tuple[Values, Values]:
    """Return the pressure in MPa and the temperature in degrees Celsius, as stated or from depth.

    `depth` and `seabed` are in m below sea level. On land the seabed is the ground, and negative.
    """
    if options.pore_pressure is not None and options.temperature is not None:
        return options.pore_pressure, options.temperature
    if depth is None:
        raise InputError(
            "The fluid's pressure and temperature follow from its depth, which is not known.",
            "Give --pore-pressure in MPa and --temperature in degrees Celsius.",
        )
    head, burial = np.maximum(depth - min(seabed, 0), 0), np.maximum(depth - seabed, 0)
    pressure = np.maximum(
        fluids.STANDARD_PRESSURE + _HYDROSTATIC * head + overpressure, _PRESSURES[0]
    )
    temperature = (_AT_SEABED if seabed > 0 else _ON_LAND) + _GEOTHERMAL * burial
    return (
        options.pore_pressure or pressure,
        temperature if options.temperature is None else options.temperature,
    )


def warn_of_pressure(pressure: float | None, head: float, notes: Notes) -> None:
    """Warn if a stated `pressure` in MPa is implausible under a water column of `head` m."""
    if pressure and not _MOST_DEPLETED * _HYDROSTATIC * head < pressure < 1 + _LITHOSTATIC * head:
        notes.warn(
            f"The pore pressure is {pressure:g} MPa, where water alone would give "
            f"{_HYDROSTATIC * head:.0f}. Check that --pore-pressure is in MPa: 10 bar are 1 MPa."
        )


def refuse_idle_properties(names: list[str], options: PropertyOptions) -> None:
    """Refuse a property that none of the fluids with these `names` has."""
    for option, users in FLUIDS_WITH.items():
        if getattr(options, option) is not None and not set(names) & set(users):
            raise InputError(
                f"{flag_of(option)} has no effect on {' or '.join(names)}.",
                "Leave it out, or change --fluid.",
            )


def _pure(
    name: str, pressure: Values, temperature: Values, options: PropertyOptions
) -> tuple[Phase, Values]:
    """Return the pure fluid, and the mass in tonnes that one standard m3 of it has at depth."""
    gravity = options.gas_gravity or _GAS_GRAVITY
    if name == "co2":
        try:
            return fluids.carbon_dioxide(pressure, temperature), _STANDARD_CO2
        except ValueError:  # CoolProp refuses a state right on the boiling line
            return Phase(np.nan, 0.0, np.nan), _STANDARD_CO2
    if name == "gas":
        standard = fluids.gas(fluids.STANDARD_PRESSURE, fluids.STANDARD_TEMPERATURE, gravity)
        return fluids.gas(pressure, temperature, gravity), standard.density
    density = options.oil_density or _OIL_DENSITY
    most = fluids.most_dissolved_gas(pressure, temperature, density, gravity)
    ratio = np.minimum(
        _GAS_OIL_RATIO if options.gas_oil_ratio is None else options.gas_oil_ratio, most
    )
    if options.gas_oil_ratio and np.all(options.gas_oil_ratio > 1.5 * most):
        raise InputError(
            f"This oil dissolves only {np.max(most):.0f} m3 of gas in each m3.",
            "Give --gas-oil-ratio in m3/m3, which is scf/stb over 5.615, or check --pore-pressure.",
        )
    found = fluids.oil(pressure, temperature, density, ratio, gravity)
    return found, fluids.standard_oil_mass(density, ratio, gravity)


def _check_range(option: str, values: Values, limits: tuple[float, float], unit: str) -> None:
    if np.min(values) < limits[0] or np.max(values) > limits[1]:
        worst = np.min(values) if np.min(values) < limits[0] else np.max(values)
        raise InputError(
            f"The {option.replace('_', ' ')} is {worst:.0f} {unit}, and the fluids' equations "
            f"hold from {limits[0]:g} to {limits[1]:g}.",
            f"Give {flag_of(option)}, and check that depths are in m.",
        )
