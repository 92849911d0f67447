"""Open files as lazy, labelled arrays."""

from os import PathLike
from pathlib import Path
from typing import Any

import xarray as xr

from seisporo.errors import Notes
from seisporo.io.lazy import lazy_array
from seisporo.io.options import parse_options
from seisporo.velocity.volume import VelocityOptions, open_velocity_volume


def open_velocity(path: str | PathLike[str], **options: Any) -> xr.DataArray:
    """Open a velocity file as a lazy DataArray in m/s, with NaN for nulls and missing traces.

    Only the headers and a few traces, to check the values, are read now.

    Args:
        path: A SEG-Y file or a zarr store.
        **options: How to read it, as for `seisporo map`: ``domain`` ("depth" or "time", needed
            for SEG-Y), ``velocity_type`` ("interval", "rms" or "average", needed for time),
            ``velocity_unit``, ``inline_byte``, ``crossline_byte``, ``geometry``,
            ``sample_interval``, ``first_sample``, ``depth_unit``, ``variable`` and
            ``check_values``.

    Returns:
        Dimensions (inline, crossline) or (trace,), and last `depth` in m or two-way `time` in s.

    Raises:
        InputError: The file is not P-wave velocity, or an option is needed to read it.
    """
    notes = Notes()
    volume = open_velocity_volume(Path(path), parse_options(VelocityOptions, options), notes)
    notes.warn()
    attributes = {
        "long_name": f"{volume.velocity_type} velocity",
        "units": "m/s",
        "velocity_type": volume.velocity_type,
    }
    return lazy_array(volume.read, volume.survey, volume.axis, "velocity", attributes)
