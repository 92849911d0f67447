"""Define the CF attributes of the variables that seisporo returns and stores."""

from enum import IntEnum
from typing import Any

from seisporo.core.flags import Flag, Mark
from seisporo.core.grid import AXIS_ATTRIBUTES
from seisporo.core.impedance import IMPEDANCE_ATTRIBUTES

_FROM_THE_MODEL = {
    "porosity": "porosity estimate",
    "porosity_lower": "lower elastic bound on porosity",
    "porosity_upper": "upper elastic bound on porosity",
    "porosity_q10": "10% quantile of porosity",
    "porosity_q90": "90% quantile of porosity",
    "porosity_sand": "porosity of the sand in a mixture",
    "porosity_sand_q10": "10% quantile of the porosity of the sand",
    "porosity_sand_q90": "90% quantile of the porosity of the sand",
    "porosity_correction": "what nearby wells added to porosity",
    "porosity_sand_correction": "what nearby wells added to the porosity of the sand",
    "saturation": "share of oil, gas or CO2 in the pores",
    "net_to_gross": "share of sand in the rock",
    "porosity_grain": "porosity if sand grains bear the load",
    "porosity_matrix": "porosity if the shale matrix bears the load",
    "clay_grain": "clay if sand grains bear the load",
    "clay_matrix": "clay if the shale matrix bears the load",
}
_OTHERS = {
    "stress": {"long_name": "vertical net stress", "units": "MPa"},
    "porosity_trend": {
        "long_name": "porosity of the compaction trend",
        "units": "1",
        "comment": "From burial, clay and the stated pressure alone. Velocity plays no part.",
    },
    "overpressure": {
        "long_name": "overpressure implied by porosity",
        "units": "MPa",
        "comment": "By equivalent depth. Clay, cement, uplift, gas and model error all read as "
        "pressure. A screening aid, and no basis for a mud weight.",
    },
}


def velocity_attributes(velocity_type: str) -> dict[str, Any]:
    name = "RMS" if velocity_type == "rms" else velocity_type
    return {"long_name": f"{name} velocity", "units": "m/s", "velocity_type": velocity_type}


def variable_attributes(name: str) -> dict[str, Any]:
    if name in ("flags", "marks"):
        bits: list[IntEnum] = [*Flag] if name == "flags" else [*Mark]
        return {
            "long_name": "quality flags" if name == "flags" else "why there is no porosity",
            "flag_masks": [int(bit) for bit in bits],
            "flag_meanings": " ".join(bit.name.lower() for bit in bits),
        }
    if name == "velocity":
        return velocity_attributes("interval")
    if name == "impedance":
        return dict(IMPEDANCE_ATTRIBUTES)
    if name in _FROM_THE_MODEL:
        return {"long_name": _FROM_THE_MODEL[name], "units": "1", "ancillary_variables": "flags"}
    return dict((AXIS_ATTRIBUTES | _OTHERS)[name])
