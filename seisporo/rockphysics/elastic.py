"""Elastic moduli of mixtures, and the velocities that they give."""

import numpy as np

from seisporo.arrays import Float64

Values = float | Float64


def p_wave_modulus(bulk: Values, shear: Values) -> Values:
    """P-wave modulus ``K + 4/3 G`` in GPa, from bulk and shear moduli in GPa."""
    return bulk + 4 / 3 * shear


def wave_velocity(modulus: Values, density: Values) -> Float64:
    """Velocity in m/s from a modulus in GPa and a density in g/cm3 (Flatøy 2016, eq. 10)."""
    return np.asarray(1000 * np.sqrt(modulus / density))


def voigt_average(first: Values, second: Values, second_fraction: Values) -> Values:
    """Arithmetic mean of two phases by volume: exact for density, an upper bound for moduli."""
    return (1 - second_fraction) * first + second_fraction * second


def reuss_average(first: Values, second: Values, second_fraction: Values) -> Values:
    """Harmonic mean of two phases by volume: exact for the bulk modulus of a suspension."""
    return 1 / ((1 - second_fraction) / first + second_fraction / second)


def hashin_shtrikman(
    host: tuple[float, float], inclusion: tuple[float, float], inclusion_fraction: Values
) -> tuple[Values, Values]:
    """Bulk and shear modulus in GPa of `inclusion` spheres coated by a solid `host`.

    Each phase is (bulk, shear) in GPa. A stiffer host gives the upper bound and a softer one
    the lower. These are eqs. 1 and 2 of Flatøy (2016), rearranged as shifted Reuss averages so
    that phases with equal moduli do not divide by zero.
    """
    bulk, shear = host
    bulk_shift = 4 / 3 * shear
    shear_shift = shear / 6 * (9 * bulk + 8 * shear) / (bulk + 2 * shear)

    def shifted(of_host: float, of_inclusion: float, shift: float) -> Values:
        return reuss_average(of_host + shift, of_inclusion + shift, inclusion_fraction) - shift

    return shifted(bulk, inclusion[0], bulk_shift), shifted(shear, inclusion[1], shear_shift)
