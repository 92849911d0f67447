"""Recognise the format of a surface by its content, and read it.

Each format is a module with a function `read_surface`. Any other text is a table of points.
"""

import re
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from seisporo.core.errors import Notes
from seisporo.core.files import require_readable
from seisporo.io.surfaces.grid import SurfaceGrid
from seisporo.io.text.lines import text_encoding
from seisporo.io.text.table import TextTable, read_table


class SurfaceFormat(NamedTuple):
    name: str
    module: str
    mark: str
    """A regular expression that matches near the start of a file in this format."""


_FORMATS = (
    SurfaceFormat("IRAP classic", "irap", r"\A\s*-996\s+\d+\s|\A\x00\x00\x00 \xff\xff\xfc\x1c"),
    SurfaceFormat("ZMAP+", "zmap", r"^@.*,\s*GRID\s*,"),
    SurfaceFormat("CPS-3", "cps3", r"^FS(?:ASCI|NROW)\b"),
    SurfaceFormat("IESX", "iesx", r"^PROFILE\s.*\sTYPE\s"),
    SurfaceFormat("GeoTIFF", "gis", r"\A(?:II[*+]\x00|MM\x00[*+])"),
    SurfaceFormat("a Surfer grid", "gis", r"\ADS(?:AA|BB|RB)"),
    SurfaceFormat("an ESRI ASCII grid", "gis", r"\A\s*ncols\s+\d+\s+nrows\s"),
    SurfaceFormat("a GXF grid", "gis", r"^#POINTS\s"),
)
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def surface_format(path: Path) -> SurfaceFormat | None:
    """Return the file's format if it is one that holds only surfaces, or else None."""
    with path.open("rb") as file:
        head = file.read(2**14)
    text = head.decode(text_encoding(head[:4096]) or "latin-1", errors="replace")
    return next(
        (f for f in _FORMATS if re.search(f.mark, text, re.MULTILINE | re.IGNORECASE)), None
    )


def read_surface(path: Path, notes: Notes) -> SurfaceGrid | TextTable:
    require_readable(path)
    found = surface_format(path) if path.is_file() else None
    module = found.module if found else "netcdf" if is_netcdf(path) else None
    if module is None:
        return read_table(path, notes)
    surface: SurfaceGrid | TextTable = import_module(f"{__package__}.{module}").read_surface(
        path, notes
    )
    return surface


def is_netcdf(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) in _NETCDF
