"""Name the formats that are recognised but not read, and say what to do with each."""

from pathlib import Path

from seisporo.core.errors import InputError

_UNPACK = "Unpack it first."
_ONLY_MAPS = "It serves only as a horizon or a map. Convert it to netCDF, with gdal_translate."
_FOREIGN = {
    b"\x1f\x8b\x08": ("compressed with gzip", "Unpack it first, with gunzip."),
    b"BZh9": ("compressed with bzip2", _UNPACK),
    b"\xfd7zXZ": ("compressed with xz", _UNPACK),
    b"\x28\xb5\x2f\xfd": ("compressed with zstd", _UNPACK),
    b"7z\xbc\xaf": ("a 7-Zip archive", _UNPACK),
    b"PK\x03\x04": ("a zip archive", _UNPACK),
    b"HueDataStore": ("VDS", "Convert it to SEG-Y, with OpenVDS's SEGYExport."),
    b"\xd0\xcf\x11\xe0": ("an old Excel or Office file", "Save it as .xlsx or CSV."),
    b"%PDF": ("a PDF", "Ask for the numbers themselves, as text."),
    **dict.fromkeys((b"II*\0", b"MM\0*"), ("a TIFF", _ONLY_MAPS)),
    **dict.fromkeys((b"DSAA", b"DSBB", b"DSRB"), ("a Surfer grid", _ONLY_MAPS)),
    b"\0\0\x27\x0a": ("a shapefile", "It serves only as a polygon. Export its points as text."),
}


def refuse_foreign(path: Path) -> None:
    with path.open("rb") as file:
        head = file.read(16)
    for mark, (name, remedy) in _FOREIGN.items():
        if head.startswith(mark) and not is_workbook(path):
            raise InputError(f"{path} is {name}, which seisporo does not read here.", remedy)


def is_workbook(path: Path) -> bool:
    """Return whether the file is an Excel workbook (.xlsx)."""
    with path.open("rb") as file:
        if file.read(4) != b"PK\x03\x04":
            return False
        file.seek(max(path.stat().st_size - 2**16, 0))
        return b"xl/workbook.xml" in file.read()
