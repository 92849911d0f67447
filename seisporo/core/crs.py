"""Parse and describe a map projection, which is carried as the attributes of a CF grid mapping."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from seisporo.core.errors import InputError

GRID_MAPPING = "spatial_ref"
"""The name of the variable that holds the grid mapping, as in GDAL and rioxarray."""
_CODE = re.compile(r"EPSG\W{0,3}(\d{4,6})\b", re.IGNORECASE)
_CODE_OF_WKT = re.compile(
    r'(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?(?:,[^][]*\[[^][]*\])*\]\s*(?:,\s*REMARK\["[^"]*"\]\s*)?\]$'
)
_TEXTS = ("crs_wkt", "spatial_ref", "epsg_code")


def crs_from_text(text: str) -> dict[str, Any]:
    """Return the grid mapping for an EPSG code, WKT or a PROJ string."""
    text = text.strip()
    if match := _CODE.fullmatch(text) or re.fullmatch(r"(\d{4,6})", text):
        return dict.fromkeys(("spatial_ref", "epsg_code"), f"EPSG:{match[1]}")
    if re.match(r"[A-Z_]+\[", text):
        return dict.fromkeys(("crs_wkt", "spatial_ref"), text)
    if text.startswith("+proj"):
        return {"spatial_ref": text}
    raise InputError(f"{text!r} names no projection.", "Give --crs as EPSG:23031, WKT or PROJ.")


def crs_from_attributes(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    """Return a grid mapping in JSON types, without GeoTransform, which fits only the input."""
    return {str(k): np.asarray(v).tolist() for k, v in attributes.items() if k != "GeoTransform"}


def codes_in(text: str) -> list[str]:
    return [f"EPSG:{code}" for code in _CODE.findall(text)]


def crs_text(crs: Mapping[str, Any]) -> str | None:
    """Return the projection as WKT, an EPSG code or a PROJ string, if it has any of those."""
    return next((str(crs[key]) for key in _TEXTS if crs.get(key)), None)


def epsg_code(crs: Mapping[str, Any]) -> str | None:
    """Return the EPSG code of the projection itself, and not that of its datum or unit in WKT."""
    for text in (str(crs.get(key, "")).strip() for key in _TEXTS):
        if match := (_CODE_OF_WKT if "[" in text else _CODE).search(text):
            return f"EPSG:{match[1]}"
    return None


def describe_crs(crs: Mapping[str, Any]) -> str:
    text = str(crs.get("crs_wkt") or crs.get("spatial_ref") or crs.get("grid_mapping_name", ""))
    name = re.search(r'"([^"]+)"', text)
    return " ".join(dict.fromkeys(filter(None, (epsg_code(crs), name[1] if name else text))))
