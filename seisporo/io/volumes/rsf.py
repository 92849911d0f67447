"""Read Madagascar's RSF and its ancestor SEP, which have a text header and raw values."""

import math
import re
from pathlib import Path

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.array_source import ArraySource, MappedArray, StatedAxis
from seisporo.io.volumes.named_arrays import VERTICAL_DOMAINS
from seisporo.io.volumes.source import Source

_END_OF_HEADER = b"\x0c\x0c\x04"
_LONGEST_HEADER = 2**20
_TYPES = {"float": "f4", "double": "f8", "int": "i4", "short": "i2"}


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    with path.open("rb") as file:
        text, end, _ = file.read(_LONGEST_HEADER).partition(_END_OF_HEADER)
    # A header is a processing history, in which the last value of each key applies.
    pairs = re.findall(r"""(\w+)=("[^"\n]*"|'[^'\n]*'|\S+)""", text.decode("latin-1"))
    header = {key: value.strip("\"'") for key, value in pairs}
    try:
        count = max(n for n in range(1, 10) if n == 1 or int(header.get(f"n{n}", 1)) > 1)
        shape = tuple(int(header.get(f"n{n}", 1)) for n in range(max(count, 2), 0, -1))
    except ValueError as error:
        raise InputError(f"The sizes in {path} are not whole numbers.", "Correct them.") from error
    data = (path, len(text) + len(end)) if end else (_data_file(path, header.get("in", "")), 0)
    stored = MappedArray(data[0].absolute(), _dtype(path, header), shape, data[1])
    size, expected = data[0].stat().st_size - data[1], math.prod(shape) * stored.dtype.itemsize
    if size < expected:
        raise InputError(
            f"{data[0]} has {size} bytes, and the header {path} asks for {expected}.",
            "Copy it again if it is truncated.",
        )
    axes = [_axis(path, header, len(shape) - n, size) for n, size in enumerate(shape)]
    if not any(axis.is_vertical for axis in axes) and "label1" not in header:
        axes[-1] = axes[-1]._replace(is_vertical=True)
    source = ArraySource(path, "RSF or SEP", stored, options, notes, axes)
    source.unit, source.other_files = header.get("unit") or None, () if end else (data[0],)
    return source


def _data_file(path: Path, name: str) -> Path:
    """Find the data file, even if the header still names a folder on another machine."""
    places = (path.parent / name, path.parent / Path(name).name, path.with_name(f"{path.name}@"))
    for place in (place for place in places if place.is_file()):
        return place
    raise InputError(
        f"The header {path} has its values in {name!r}, and there is no such file.",
        "Copy that into the same folder.",
    )


def _dtype(path: Path, header: dict[str, str]) -> np.dtype[np.generic]:
    """Return the data type. SEP is big-endian unless its header says otherwise."""
    stated = header.get("data_format", "xdr_float" if header.get("esize", "4") == "4" else "other")
    order, _, kind = stated.partition("_")
    if (
        order not in ("native", "xdr")
        or kind not in _TYPES
        or header.get("esize") == "8" * (kind == "float")
    ):
        raise InputError(f"{path} holds {stated} values.", "Convert them to native_float.")
    return np.dtype(("<" if order == "native" else ">") + _TYPES[kind])


def _axis(path: Path, header: dict[str, str], number: int, size: int) -> StatedAxis:
    label = re.split(r"\W", header.get(f"label{number}", "").lower())[0]
    in_label = re.search(r"[(\[](\w+)[)\]]", header.get(f"label{number}", ""))
    unit = header.get(f"unit{number}") or (in_label[1] if in_label else None)
    try:
        step, origin = float(header.get(f"d{number}", 0)), float(header.get(f"o{number}", 0))
    except ValueError as error:
        raise InputError(
            f"d{number} or o{number} in {path} is no number.", "Correct it."
        ) from error
    if step < 0 and label in VERTICAL_DOMAINS:
        raise InputError(f"The {label} of {path} does not increase.", "Reverse that axis.")
    is_north = label == "y" or (number == 3 and label != "x")
    values = origin + step * np.arange(size) if step else None
    return StatedAxis(
        values, unit, label in VERTICAL_DOMAINS, VERTICAL_DOMAINS.get(label), is_north
    )
