"""Compute the bulk modulus and density of pore fluids at reservoir pressure and temperature.

Pressure is in MPa, temperature in degrees Celsius, modulus in GPa and density in g/cm3. Equation
numbers are those of Batzle and Wang (1992).
"""

import os
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from seisporo.rockphysics.elastic import Phase, Values

KELVIN, STANDARD_PRESSURE, STANDARD_TEMPERATURE = 273.15, 0.101325, 15.0
_GAS_CONSTANT, _AIR_MOLAR_MASS = 8.31441, 28.8
# Table 1: the velocity of pure water in m/s, by powers of temperature and of pressure.
_WATER_VELOCITY = np.array(
    [
        [1402.85, 1.524, 3.437e-3, -1.197e-5],
        [4.871, -0.0111, 1.739e-4, -1.628e-6],
        [-0.04783, 2.747e-4, -2.135e-6, 1.237e-8],
        [1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10],
        [-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13],
    ]
)


def brine(pressure: Values, temperature: Values, salinity: float) -> Phase:
    """Return brine whose `salinity` is the share of NaCl by weight (eqs. 27 to 29)."""
    p, t = np.broadcast_arrays(pressure, temperature)
    s = salinity
    water = -80 * t - 3.3 * t**2 + 0.00175 * t**3 + 489 * p - 2 * t * p + 0.016 * t**2 * p
    water += -1.3e-5 * t**3 * p - 0.333 * p**2 - 0.002 * t * p**2
    salt = 300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s)
    density = 1 + 1e-6 * water + s * (0.668 + 0.44 * s + 1e-6 * salt)
    linear = (
        1170 - 9.6 * t + 0.055 * t**2 - 8.5e-5 * t**3 + 2.6 * p - 0.0029 * t * p - 0.0476 * p**2
    )
    velocity = polyval2d(t, p, _WATER_VELOCITY) + s * linear
    velocity += s**1.5 * (780 - 10 * p + 0.16 * p**2) - 820 * s**2
    return _phase(velocity, density)


def gas(pressure: Values, temperature: Values, gravity: float) -> Phase:
    """Return natural gas whose `gravity` is its density over that of air (eqs. 9 to 11)."""
    kelvin = temperature + KELVIN
    p, t = pressure / (4.892 - 0.4048 * gravity), kelvin / (94.72 + 170.75 * gravity)
    slope, decay = 0.03 + 0.00527 * (3.5 - t) ** 3, (0.45 + 8 * (0.56 - 1 / t) ** 2) / t
    bend = 0.109 * (3.85 - t) ** 2 * np.exp(-decay * p**1.2)
    deviation = slope * p + 0.642 * t - 0.007 * t**4 - 0.52 + bend
    change = slope - 1.2 * decay * p**0.2 * bend
    heat_ratio = 0.85 + 5.6 / (p + 2) + 27.1 / (p + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (p + 1))
    density = _AIR_MOLAR_MASS * gravity * pressure / (deviation * _GAS_CONSTANT * kelvin)
    return Phase(pressure * heat_ratio / (1 - p / deviation * change) / 1000, 0.0, density)


def most_dissolved_gas(
    pressure: Values, temperature: Values, density: float, gravity: float
) -> Values:
    """Return the gas-oil ratio in m3/m3 at the bubble point of oil of this `density` (eq. 21a)."""
    return 0.02123 * gravity * ((pressure + 0.176) * _solubility(temperature, density)) ** 1.205


def oil(
    pressure: Values, temperature: Values, density: float, ratio: Values, gravity: float
) -> Phase:
    """Return oil of this stock-tank `density` that holds `ratio` m3 of gas in each m3.

    The velocity follows Han and Batzle (2000), who refitted the 1992 equation to live oils. The
    density is eq. 24, compressed above the bubble point after Vasquez and Beggs (1980).
    """
    p, t, api = pressure, temperature, 141.5 / density - 131.5
    as_liquid = 0.61731 * 10 ** (-0.00326 * api) + (1.5177 - 0.54349 * np.log10(api)) * np.log10(
        gravity
    )
    dissolved = 0.00123 * ratio * gravity / (as_liquid + 0.00123 * ratio * gravity)
    pseudo = density * (1 - dissolved) + 0.113 * as_liquid * dissolved
    pseudo_api = 141.5 / pseudo - 131.5
    velocity = 1900.273 * pseudo**0.64773 - 256.216 - (3.044 + 0.012 * pseudo_api) * t
    velocity += (3 + 0.031 * pseudo_api) * p + 0.3356 * np.exp(-4.036 * pseudo) * p * t
    swelling = 0.972 + 0.00038 * (2.4 * ratio * np.sqrt(gravity / density) + t + 17.8) ** 1.175
    bubble_point = (ratio / (0.02123 * gravity)) ** (1 / 1.205) / _solubility(t, density) - 0.176
    exponent = 1e-5 * (28.08 * ratio + 30.96 * t - 1180 * gravity + 12.61 * api - 882.6)
    compression = np.maximum(p / np.maximum(bubble_point, 1), 1) ** np.maximum(exponent, 0)
    return _phase(velocity, standard_oil_mass(density, ratio, gravity) / swelling * compression)


def standard_oil_mass(density: float, ratio: Values, gravity: float) -> Values:
    """Return the mass in t of one stock-tank m3 of oil together with its dissolved gas."""
    return density + 0.0012 * gravity * ratio


def carbon_dioxide(pressure: Values, temperature: Values) -> Phase:
    """Return CO2 by the equation of state of Span and Wagner (1996), with its adiabatic modulus."""
    p, t = np.broadcast_arrays(pressure, temperature)
    states, which = np.unique(p.ravel() + 1j * t.ravel(), return_inverse=True)
    given = "P", 1e6 * states.real, "T", states.imag + KELVIN, "CO2"
    velocity, density = (
        np.ravel(_coolprop().PropsSI(name, *given))[which].reshape(p.shape) for name in "AD"
    )
    return _phase(velocity, density / 1000)


@cache
def _coolprop() -> ModuleType:
    """Import CoolProp without the boiling curves of all its fluids, which take 4 s to load.

    CoolProp announces the omission on standard output, where it would spoil a command's JSON.
    """
    os.environ.setdefault("COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", "1")
    kept = os.dup(1)
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            return import_module("CoolProp.CoolProp")
        finally:
            os.dup2(kept, 1)
            os.close(kept)


def _solubility(temperature: Values, density: float) -> Values:
    return np.asarray(np.exp(4.072 / density - 0.00377 * temperature))


def _phase(velocity: Values, density: Values) -> Phase:
    return Phase(density * velocity**2 / 1e6, 0.0, density)
