"""Compute the dry moduli of packs of spheres, as set out in section 10 of Dvorkin's notes."""

import numpy as np

from seisporo.rockphysics.elastic import (
    Moduli,
    Values,
    hashin_shtrikman,
    p_wave_modulus,
    poisson_ratio,
)

# A pack under no stress has no stiffness, and the bounds that it hosts would divide by zero.
_LEAST_STRESS = 1e-15


def contacts_per_grain(porosity: Values) -> Values:
    """Return the coordination number of a random pack (Helle 2018, eq. 2.16)."""
    return np.asarray(24 * np.exp(-2.547 * porosity) - 0.373)


def hertz_mindlin(grain: Moduli, porosity: Values, contacts: Values, stress: Values) -> Moduli:
    """Return the dry moduli of a pack without slip, under a net `stress` in MPa (eq. 3.10.2)."""
    poisson = poisson_ratio(*grain)
    gigapascals = np.maximum(stress, _LEAST_STRESS) / 1000
    stiffness = contacts * (1 - porosity) * grain[1] / (np.pi * (1 - poisson))
    bulk = np.cbrt(stiffness**2 * gigapascals / 18)
    return bulk, 3 * (5 - 4 * poisson) / (5 * (2 - poisson)) * bulk


def fill_pack(pack: Moduli, solid: Moduli, pack_porosity: Values, porosity: Values) -> Moduli:
    """Return the dry moduli of a pack whose porosity is lowered by solid in its pores.

    The solid lies away from the grain contacts (eqs. 3.10.3 and 3.10.4).
    """
    return hashin_shtrikman(pack, solid, 1 - porosity / pack_porosity)


def open_pack(pack: Moduli, pack_porosity: Values, porosity: Values) -> Moduli:
    """Return the dry moduli of a pack whose porosity is raised by voids (eq. 3.10.5)."""
    return hashin_shtrikman(pack, (0.0, 0.0), (porosity - pack_porosity) / (1 - pack_porosity))


def contact_cement(
    grain: Moduli, cement: Moduli, critical_porosity: float, contacts: float, porosity: Values
) -> Moduli:
    """Return the dry moduli of a pack evenly coated with cement (eq. 3.10.1).

    The theory is from Dvorkin and Nur (1996).
    """
    nu, cement_nu = poisson_ratio(*grain), poisson_ratio(*cement)
    radius = np.sqrt(2 / 3 * (critical_porosity - porosity) / (1 - critical_porosity))
    tangential_ratio = cement[1] / (np.pi * grain[1])
    normal_ratio = 2 * tangential_ratio * (1 - nu) * (1 - cement_nu) / (1 - 2 * cement_nu)

    def term(factor: list[float], exponent: list[float]) -> Values:
        return np.asarray(np.polyval(factor, nu) * tangential_ratio ** np.polyval(exponent, nu))

    normal = (
        -0.024153 * normal_ratio**-1.3646 * radius**2
        + 0.20405 * normal_ratio**-0.89008 * radius
        + 0.00024649 * normal_ratio**-1.9864
    )
    tangential = (
        -1e-2 * term([2.26, 2.07, 2.3], [0.079, 0.1754, -1.342]) * radius**2
        + term([0.0573, 0.0937, 0.202], [0.0274, 0.0529, -0.8765]) * radius
        + 1e-4 * term([9.654, 4.945, 3.1], [0.01867, 0.4011, -1.8186])
    )
    packing = contacts * (1 - critical_porosity)
    bulk = packing * p_wave_modulus(*cement) * normal / 6
    return bulk, 3 / 5 * bulk + 3 / 20 * packing * cement[1] * tangential
