"""CF attributes of the variables that seisporo returns and stores."""

from typing import Any

from seisporo.flags import Flag
from seisporo.io.grid import AXIS_ATTRIBUTES

_POROSITY_LONG_NAMES = {
    "porosity": "porosity estimate",
    "porosity_lower": "lower elastic bound on porosity",
    "porosity_upper": "upper elastic bound on porosity",
}


def velocity_attributes(velocity_type: str) -> dict[str, Any]:
    name = "RMS" if velocity_type == "rms" else velocity_type
    return {"long_name": f"{name} velocity", "units": "m/s", "velocity_type": velocity_type}


def variable_attributes(name: str) -> dict[str, Any]:
    if name == "flags":
        return {
            "long_name": "quality flags",
            "flag_masks": [int(flag) for flag in Flag],
            "flag_meanings": " ".join(flag.name.lower() for flag in Flag),
        }
    if name == "velocity":
        return velocity_attributes("interval")
    if name in AXIS_ATTRIBUTES:
        return dict(AXIS_ATTRIBUTES[name])
    return {"long_name": _POROSITY_LONG_NAMES[name], "units": "1", "ancillary_variables": "flags"}
