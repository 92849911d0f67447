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

    Only the headers are read now, with a few traces to check the values. With
    ``quantity="impedance"`` the file holds acoustic impedance, which is returned in (m/s)(g/cm3).

    Args:
        path: A SEG-Y file or a zarr store, either of which may be a URL, or a netCDF, .npy or raw
            binary file, or a text file of picks.
        datum: For a file in depth, the height of its zero depth above sea level, in m.
        **options: The reading options of `seisporo inspect --help`, with underscores. The usual
            ones are ``domain`` ("depth" or "time") and, for time, ``velocity_type`` ("interval",
            "rms" or "average"). Raw binary needs ``shape`` and ``spacing``.

    Returns:
        A DataArray with the dimensions (inline, crossline) or (trace,), followed by `depth` in m or
        two-way `time` in s.

    Raises:
        InputError: The file is not P-wave velocity, or an option is needed to read it.

    Examples:
        >>> velocity = seisporo.open_velocity("velocity.sgy", domain="depth")
        >>> dict(velocity.sizes)
        {'inline': 60, 'crossline': 120, 'depth': 301}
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
    """Open a volume of clay content as a lazy DataArray, with NaN for nulls.

    Args:
        path: A file in any format that `open_velocity` reads.
        datum: For a file in depth, the height of its zero depth above sea level, in m.
        **options: The reading options of `open_velocity`, such as ``domain``.

    Returns:
        The clay as a fraction of the whole rock, with dimensions as for `open_velocity`.

    Examples:
        >>> clay = seisporo.open_clay("clay.sgy", domain="depth")
        >>> round(float(clay.sel(inline=1056, crossline=2132, depth=1500)), 2)
        0.53
    """
    notes = Notes()
    volume = open_companion_volume(CLAY, locate(path), parse_options(ReadOptions, options), notes)
    notes.issue_warnings()
    attributes = {"long_name": "clay content", "units": "1"}
    return lazy_array(
        volume.read, volume.source.survey, volume.axis.below_sea_level(datum), "clay", attributes
    )
