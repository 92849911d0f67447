"""Gassmann's equation in its symmetric form, written apart from the package."""

import numpy as np

STATE = {"pore_pressure": 20.0, "temperature": 70.0}
FLUIDS = {"brine": (2.664, 1.011), "oil": (0.944, 0.7406), "gas": (0.0414, 0.1507)}
FLUIDS["co2"] = 0.0915, 0.6591
"""The moduli in GPa and the densities at that state, from rock-physics-open and CoolProp."""
BRINE = FLUIDS["brine"]


def filling(fluid, saturation=0.8, brine=BRINE):
    bulk, density = FLUIDS[fluid]
    return (
        1 / (saturation / bulk + (1 - saturation) / brine[0]),
        saturation * density + (1 - saturation) * brine[1],
    )


def with_fluid(velocity, porosity, fluid, saturation=0.8, brine=BRINE, shear=None):
    """Return the velocity and the density of quartz sand that has this `velocity` in brine."""
    fill = filling(fluid, saturation, brine)
    wet, new = (2.65 * (1 - porosity) + own[1] * porosity for own in (brine, fill))
    shear = 0.8042 * velocity - 855.9 if shear is None else shear
    rigidity = wet * shear**2 / 1e6
    bulk = wet * velocity**2 / 1e6 - 4 / 3 * rigidity
    ratio = bulk / (37 - bulk) + (fill[0] / (37 - fill[0]) - brine[0] / (37 - brine[0])) / porosity
    return 1000 * np.sqrt((37 * ratio / (1 + ratio) + 4 / 3 * rigidity) / new), new


def sand_velocity(porosity):
    """Return the velocity in brine at which the curve of sand in `global` has this porosity."""
    return 3000 * np.exp((0.26081 - porosity) / 0.38213)


def pay_velocity(porosity, fluid, saturation=0.8):
    return with_fluid(sand_velocity(porosity), porosity, fluid, saturation)[0]
