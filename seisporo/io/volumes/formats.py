"""Recognise the format of a volume by its content, and open it.

Each format is a module with a function `open_volume`, and is imported only when a file needs it.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from seisporo.core.crs import crs_from_text, epsg_code
from seisporo.core.errors import InputError, Notes
from seisporo.core.files import require_readable
from seisporo.core.location import SEGY_SUFFIXES, Location, Url
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.foreign import refuse_foreign
from seisporo.io.surfaces.formats import surface_format
from seisporo.io.text.lines import is_text
from seisporo.io.volumes.access import Access
from seisporo.io.volumes.source import Source

VELOCITY_NAMES = ("velocity", "vp", "vel", "v", "vint", "vrms")
IMPEDANCE_NAMES = ("impedance", "ai", "ip", "zp", "acoustic_impedance")
FORMAT_OPTIONS = (
    *("geometry", "inline_byte", "crossline_byte", "sample_format", "variable", "shape", "spacing"),
    *("dtype", "vertical_axis", "batch", "line", "cdp_step", "cdps_per_inline"),
)
"""The options that apply to some formats only."""
_ONLY_ON_DISK = (".nc", ".npy", ".npz", ".h5", ".mat", ".su", ".rsf", ".zgy")
_HDF5 = b"\x89HDF\r\n"


class _File(NamedTuple):
    path: Path
    head: bytes
    has_shape: bool

    def is_named(self, *suffixes: str) -> bool:
        return self.path.suffix.lower() in suffixes


# A file is read by the first format that recognises it.
_FORMATS: dict[str, Callable[[_File], object]] = {
    "netcdf": lambda file: file.head.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05")),
    "hdf5": lambda file: any(file.head.startswith(_HDF5, start) for start in (0, 512, 1024)),
    "npy": lambda file: file.head.startswith(b"\x93NUMPY"),
    "matlab": lambda file: file.head.startswith(b"MATLAB 5.0"),
    "zgy": lambda file: file.head.startswith(b"VBS\0"),
    "npz": lambda file: file.head.startswith(b"PK\x03\x04") and b".npy" in file.head[:512],
    "raw": lambda file: file.has_shape and not file.is_named(*SEGY_SUFFIXES),
    "seismic_unix": lambda file: file.is_named(".su"),
    "rsf": lambda file: not file.is_named(*SEGY_SUFFIXES) and _is_rsf(file),
    "text_grid": lambda file: not file.is_named(*SEGY_SUFFIXES) and is_text(file.path),
}


def open_source(
    path: Location,
    options: ReadOptions,
    notes: Notes,
    names: tuple[str, ...] = VELOCITY_NAMES,
    access: Access | None = None,
) -> Source:
    """Open a volume. In a file of several variables, `names` are the ones to look for."""
    require_readable(path)
    if names is VELOCITY_NAMES and options.quantity == "impedance":
        names = IMPEDANCE_NAMES
    crs = crs_from_text(options.crs) if options.crs else None
    kind, access = volume_format(path, bool(options.shape)), access or Access()
    # SEG-Y has no variables to choose from, and is the one format that needs a scan to open.
    last = access if kind == "segy.source" else names
    source: Source = import_module(f"{__package__}.{kind}").open_volume(path, options, notes, last)
    source.access = access
    if crs:
        if (stated := epsg_code(source.survey.crs)) and epsg_code(crs) not in (None, stated):
            raise InputError(f"{path} is in {stated}, not {epsg_code(crs)}.", "Leave out --crs.")
        source.survey = replace(source.survey, crs=crs)
    return source


def volume_format(path: Location, has_shape: bool = False) -> str:
    """Return the name of the module that reads `path`.

    SEG-Y has no signature, so it is the default.
    """
    if isinstance(path, Url):
        return _format_in_bucket(path)
    if path.is_dir():
        return "zarr_group"
    with path.open("rb") as handle:
        file = _File(path, handle.read(2**16), has_shape)
    found = next((name for name, recognises in _FORMATS.items() if recognises(file)), "segy.source")
    if found in ("segy.source", "text_grid", "seismic_unix"):
        refuse_foreign(path)
        if surface := surface_format(path):
            raise InputError(f"{path} is a surface in {surface.name}.", "Give a volume here.")
    return found


def _format_in_bucket(url: Url) -> str:
    if url.suffix.lower() in _ONLY_ON_DISK:
        raise InputError(
            f"Only SEG-Y and zarr are read from a bucket, not {url}.", "Copy it to a disk."
        )
    return "segy.source" if url.is_file else "zarr_group"


def _is_rsf(file: _File) -> bool:
    return all(re.search(key, file.head) for key in (rb"(?:^|\s)n1=\d", rb"(?:^|\s)in=\S"))
