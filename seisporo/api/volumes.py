"""Open files as lazy, labelled arrays."""

from os import PathLike
from typing import Unpack

import xarray as xr

from seisporo.api.lazy import lazy_array
from seisporo.core.errors import Notes
from seisporo.core.location import locate
from seisporo.core.options.keywords import ReadKeywords
from seisporo.core.options.parser import parse_options
from seisporo.core.options.volumes import ReadOptions
from seisporo.velocity.companions import CLAY, open_companion_volume
from seisporo.velocity.volume import open_velocity_volume


def open_velocity(
    path: str | PathLike[str], *, datum: float = 0.0, **options: Unpack[ReadKeywords]
) -> xr.DataArray:
    """Open a velocity file as a lazy DataArray in m/s, with NaN for nulls and missing traces.

    Only the headers and a few traces, to check the values, are read now. With
    ``quantity="impedance"`` it opens acoustic impedance, in (m/s)(g/cm3).

    Args:
        path: SEG-Y or zarr, also by URL, or netCDF, .npy, raw binary, or a text file of picks.
        datum: For a file in depth: the height of its zero above sea level, in m.
        **options: How to read it, as for `seisporo inspect --help` with underscores. Most often
            ``domain`` ("depth" or "time") and, for time, ``velocity_type`` ("interval", "rms" or
            "average"); for raw binary, ``shape`` and ``spacing``.

    Returns:
        Dimensions (inline, crossline) or (trace,), and last `depth` in m or two-way `time` in s.

    Raises:
        InputError: The file is not P-wave velocity, or an option is needed to read it.
    """
    notes = Notes()
    volume = open_velocity_volume(locate(path), parse_options(ReadOptions, options), notes)
    notes.issue_warnings()
    name = "impedance" if volume.is_impedance else "velocity"
    return lazy_array(
        volume.read, volume.survey, volume.axis.below_sea_level(datum), name, volume.attributes
    )


def open_clay(
    path: str | PathLike[str], *, datum: float = 0.0, **options: Unpack[ReadKeywords]
) -> xr.DataArray:
    """Open a volume of clay, as a fraction of the rock, as a lazy DataArray.

    The formats, arguments and dimensions are those of `open_velocity`. Nulls become NaN.
    """
    notes = Notes()
    volume = open_companion_volume(CLAY, locate(path), parse_options(ReadOptions, options), notes)
    notes.issue_warnings()
    attributes = {"long_name": "clay content", "units": "1"}
    return lazy_array(
        volume.read, volume.source.survey, volume.axis.below_sea_level(datum), "clay", attributes
    )
