"""Compute the elastic moduli of mixtures, and the velocities that they give."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Float64

Values = float | Float64
Moduli = tuple[Values, Values]
"""Bulk and shear modulus, in GPa."""


class Phase(NamedTuple):
    """A mineral, a fluid, or a mix of either."""

    bulk: Values
    shear: Values
    density: Values

    @property
    def moduli(self) -> Moduli:
        return self.bulk, self.shear


def p_wave_modulus(bulk: Values, shear: Values) -> Values:
    """Return the P-wave modulus ``K + 4/3 G`` in GPa, from bulk and shear moduli in GPa."""
    return bulk + 4 / 3 * shear


def poisson_ratio(bulk: Values, shear: Values) -> Values:
    """Return Poisson's ratio of an isotropic solid (Helle 2018, eq. 2.15)."""
    return (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)


def wave_velocity(modulus: Values, density: Values) -> Float64:
    """Return velocity in m/s from a modulus in GPa and a density in g/cm3 (Flatøy 2016, eq. 10)."""
    return np.asarray(1000 * np.sqrt(modulus / density))


def voigt_average(first: Values, second: Values, second_fraction: Values) -> Values:
    """Return the arithmetic mean by volume: exact for density, and an upper bound for moduli."""
    return (1 - second_fraction) * first + second_fraction * second


def reuss_average(first: Values, second: Values, second_fraction: Values) -> Values:
    """Return the harmonic mean by volume, which is exact for the bulk modulus of a suspension."""
    return 1 / ((1 - second_fraction) / first + second_fraction / second)


def voigt_and_reuss(values: Sequence[Values], fractions: Sequence[Values]) -> tuple[Values, Values]:
    """Return the Voigt and Reuss averages of any number of phases (Helle 2018, eqs. 2.43, 2.44)."""
    pairs = list(zip(values, fractions, strict=True))
    return sum(f * value for value, f in pairs), 1 / sum(f / value for value, f in pairs)


def mix_minerals(minerals: Sequence[Phase], fractions: Sequence[Values]) -> Phase:
    """Return the Voigt-Reuss-Hill solid (Helle 2018, eq. 2.34), for fractions that sum to 1."""
    bulk, shear, density = (voigt_and_reuss(v, fractions) for v in zip(*minerals, strict=True))
    return Phase(sum(bulk) / 2, sum(shear) / 2, density[0])


def hashin_shtrikman(host: Moduli, inclusion: Moduli, inclusion_fraction: Values) -> Moduli:
    """Return the bulk and shear modulus in GPa of `inclusion` spheres coated by a solid `host`.

    A stiffer host gives the upper bound and a softer one the lower. These are eqs. 1 and 2 of
    Flatøy (2016), rearranged as shifted Reuss averages so that phases with equal moduli do not
    divide by zero.
    """
    bulk, shear = host
    bulk_shift = 4 / 3 * shear
    shear_shift = shear / 6 * (9 * bulk + 8 * shear) / (bulk + 2 * shear)

    def shifted(of_host: Values, of_inclusion: Values, shift: Values) -> Values:
        return reuss_average(of_host + shift, of_inclusion + shift, inclusion_fraction) - shift

    return shifted(bulk, inclusion[0], bulk_shift), shifted(shear, inclusion[1], shear_shift)


def gassmann(dry: Values, solid: Values, fluid: Values, porosity: Values) -> Values:
    """Return the bulk modulus in GPa of a frame filled with fluid (Gassmann 1951).

    This is eq. 2.32 of Helle (2018). With P-wave moduli for `dry` and `solid`, it is the form of
    Mavko, Chan and Mukerji (1995).
    """
    biot = 1 - dry / solid
    storage = porosity / fluid + (biot - porosity) / solid
    return dry + biot**2 / np.maximum(storage, 1e-12)  # both are 0 at zero porosity
