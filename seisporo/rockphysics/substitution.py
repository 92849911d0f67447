"""Change the pore fluid of a rock by Gassmann's equation, with or without its shear velocity."""

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.rockphysics.elastic import (
    Phase,
    Values,
    gassmann,
    reuss_average,
    voigt_average,
    wave_velocity,
)

QUARTZ, CALCITE = Phase(37.0, 44.0, 2.65), Phase(65.0, 27.1, 2.71)
VACUUM = Phase(1e-12, 0.0, 0.0)
_HALVINGS, _BRINE_VELOCITIES = 30, (900.0, 9000.0)
_SOFTEST_PORES = 5.0
"""The largest share of a rock's bulk modulus that drying may remove, per unit of porosity."""


def mixed(brine: Phase, other: Phase, saturation: Values, patchy: bool = False) -> Phase:
    """Return brine with the share `saturation` of an `other` fluid.

    Finely mixed fluids follow the Reuss average. Patches are stiffer, up to the Voigt average.
    """
    average = voigt_average if patchy else reuss_average
    density = voigt_average(brine.density, other.density, saturation)
    return Phase(average(brine.bulk, other.bulk, saturation), 0.0, density)


def shear_velocity(velocity: Values, mineral: Phase) -> Float64:
    """Return the shear velocity of brine-filled rock in m/s (Castagna and others 1993).

    The limestone relation is used if the mineral's bulk modulus exceeds 1.5 times its shear
    modulus, and otherwise the sandstone relation.
    """
    km_per_s = np.asarray(velocity) / 1000
    found = 0.8042 * km_per_s - 0.8559
    if np.all(mineral.bulk > 1.5 * mineral.shear):
        found = -0.05508 * km_per_s**2 + 1.0168 * km_per_s - 1.0305
    return np.asarray(1000 * np.clip(found, 0.1 * km_per_s, 0.7 * km_per_s))


def substitute(
    velocity: Values,
    shear: Values | None,
    density: Values,
    porosity: Values,
    mineral: Phase,
    before: Phase,
    after: Phase,
) -> tuple[Float64, Float64, Float64]:
    """Return the P and S velocities in m/s and the density, once `after` has replaced `before`.

    With no `shear` velocity, `before` must be brine. In very soft or very tight rock, Gassmann's
    equation may ask for a dry frame that cannot exist. The nearest possible frame then gives the
    factor by which the bulk modulus changes.
    """
    shear = shear_velocity(velocity, mineral) if shear is None else shear
    rigidity = density * shear**2 / 1e6
    bulk = np.maximum(density * velocity**2 / 1e6 - 4 / 3 * rigidity, 1e-6)
    pores = np.maximum(porosity, 1e-9) * (mineral.bulk / before.bulk - 1)
    dry = (bulk * (pores + 1) - mineral.bulk) / np.maximum(pores + bulk / mineral.bulk - 1, 1e-12)
    # A frame whose bulk modulus is 2/3 of its rigidity has a Poisson's ratio of 0.
    softest = np.minimum(np.maximum(2 / 3 * rigidity, bulk * (1 - _SOFTEST_PORES * porosity)), bulk)
    dry = np.minimum(np.maximum(dry, softest), mineral.bulk * (1 - porosity))
    old, new = (gassmann(dry, mineral.bulk, fluid.bulk, porosity) for fluid in (before, after))
    density = np.asarray(density + porosity * (after.density - before.density))
    modulus = bulk * new / old + 4 / 3 * rigidity
    return wave_velocity(modulus, density), wave_velocity(rigidity, density), density


def velocity_in_brine(
    velocity: Values, density: Values, porosity: Values, mineral: Phase, fluid: Phase, brine: Phase
) -> Float64:
    """Return the brine-filled velocity in m/s, by inverting `substitute` with no shear velocity.

    `velocity` and `density` are those of the rock with `fluid` in its pores.
    """
    wet = density + porosity * (brine.density - fluid.density)
    low, high = (end + 0 * (velocity + wet) for end in _BRINE_VELOCITIES)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_slow = substitute(middle, None, wet, porosity, mineral, brine, fluid)[0] < velocity
        low, high = np.where(is_slow, middle, low), np.where(is_slow, high, middle)
    return np.asarray((low + high) / 2)
