"""Describe a well, so that its tables can be read and checked against it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError
from seisporo.io.text.groups import WellName


class WellFrame(NamedTuple):
    name: WellName
    md: Float64
    """The measured depths of the well's log, in m."""
    unit: str
    """The unit of depth in the log's file."""
    vertical: Mapping[str, Float64]
    """Each sample's vertical depth in m below "sea", "rig", "seabed" and "ground", where known."""

    @classmethod
    def of(cls, well: Any) -> "WellFrame":
        """Return the frame of a well from a Dataset such as `read_well` gives."""
        attrs, names = well.attrs, {"sea": "tvdss", "seabed": "burial"}
        vertical = {datum: well[name].to_numpy() for datum, name in names.items() if name in well}
        if "sea" in vertical and "kb" in attrs:
            vertical["rig"] = vertical["sea"] + attrs["kb"]
        if "seabed" in vertical and attrs.get("water_depth", 0) <= 0:
            vertical["ground"] = vertical["seabed"]
        stated = tuple(np.atleast_1d(attrs.get("stated_names", [])).tolist())
        name = WellName(attrs.get("well_name"), stated, str(attrs.get("name", "")))
        return cls(name, well["depth"].to_numpy(), attrs.get("depth_unit", "m"), vertical)

    def depths(self, reference: str, path: Path) -> Float64:
        """Return the depth of each sample, in m, from `reference`: "md" or a vertical datum."""
        if reference != "md" and reference not in self.vertical:
            words = {"sea": "sea level", "rig": "the rig floor"}.get(reference, f"the {reference}")
            raise InputError(
                f"{path} gives vertical depth below {words}, which is not known for the log.",
                "Add --kb and --water-depth, or give the table in measured depth.",
            )
        return self.vertical.get(reference, self.md)
