"""CF attributes of the variables that seisporo returns and stores."""

from typing import Any

from seisporo.flags import Flag

_POROSITY_LONG_NAMES = {
    "porosity": "porosity estimate",
    "porosity_lower": "lower elastic bound on porosity",
    "porosity_upper": "upper elastic bound on porosity",
}


def variable_attributes(name: str) -> dict[str, Any]:
    if name == "flags":
        return {
            "long_name": "quality flags",
            "flag_masks": [int(flag) for flag in Flag],
            "flag_meanings": " ".join(flag.name.lower() for flag in Flag),
        }
    if name == "velocity":
        return {"long_name": "interval velocity", "units": "m/s", "velocity_type": "interval"}
    return {"long_name": _POROSITY_LONG_NAMES[name], "units": "1", "ancillary_variables": "flags"}
