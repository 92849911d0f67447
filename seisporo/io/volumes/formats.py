"""Recognise a file's format by its content, and open it."""

from dataclasses import replace

from seisporo.core.crs import crs_from_text, epsg_code
from seisporo.core.errors import InputError, Notes
from seisporo.core.files import require_readable
from seisporo.core.location import Location, Url
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.text.lines import is_text
from seisporo.io.volumes.pick_grid import PickSource
from seisporo.io.volumes.raw import NPY_MAGIC, RawSource
from seisporo.io.volumes.segy.source import SegySource
from seisporo.io.volumes.source import Source

VELOCITY_NAMES = ("velocity", "vp", "vel", "v", "vint", "vrms")

_NETCDF_MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
SEGY_SUFFIXES = (".sgy", ".segy")
FORMAT_OPTIONS = (
    *SegySource.options_used,
    *RawSource.options_used,
    *PickSource.options_used,
    "variable",
)


def open_source(
    path: Location, options: ReadOptions, notes: Notes, names: tuple[str, ...] = VELOCITY_NAMES
) -> Source:
    """Open a volume. `names` are those that its variable may have in a labelled file."""
    crs = crs_from_text(options.crs) if options.crs else None
    source = _open(path, options, notes, names)
    if crs:
        if (own := epsg_code(source.survey.crs)) and epsg_code(crs) not in (None, own):
            raise InputError(f"{path} is in {own}, not {epsg_code(crs)}.", "Leave out --crs.")
        source.survey = replace(source.survey, crs=crs)
    return source


def _open(path: Location, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    require_readable(path)
    if isinstance(path, Url) or path.is_dir():
        return _open_labelled(path, options, notes, names)
    with path.open("rb") as file:
        head = file.read(8)
    named_segy = path.suffix.lower() in SEGY_SUFFIXES
    if head.startswith(_NETCDF_MAGIC):
        return _open_labelled(path, options, notes, names)
    if head.startswith(NPY_MAGIC) or (options.shape and not named_segy):
        return RawSource(path, head.startswith(NPY_MAGIC), options, notes)
    if not named_segy and is_text(path):
        return PickSource(path, options, notes)
    return SegySource(path, options, notes)


def _open_labelled(
    path: Location, options: ReadOptions, notes: Notes, names: tuple[str, ...]
) -> Source:
    # Imported here, since xarray and zarr would add half a second to every other job.
    from seisporo.io.volumes.dataset import LabelledSource, open_netcdf
    from seisporo.store.reader import open_zarr

    if isinstance(path, Url) and path.suffix.lower() in (*SEGY_SUFFIXES, ".nc", ".npy"):
        raise InputError(f"Only zarr is read from a bucket, not {path}.", "Copy it to a disk.")
    if isinstance(path, Url) or path.is_dir():
        return LabelledSource(path, "zarr", open_zarr(path), names, options.variable or "", notes)
    return LabelledSource(path, "netCDF", open_netcdf(path), names, options.variable or "", notes)
