"""Read and write IRAP classic grids, in text or binary, as RMS and Petrel have them.

A header of 19 numbers is followed by the nodes, with x running fastest. The binary form is in
big-endian Fortran records, each of which has its length before and after it.
"""

import re
import struct
from array import array
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes
from seisporo.io.surfaces.grid import SurfaceGrid
from seisporo.io.text.lines import is_text, read_lines

_TEXT_HEADER = "-996 {rows} {dx} {dy}\n{x} {last_x} {y} {last_y}\n{columns} {angle} {px} {py}\n"
"""The text header. The grid is rotated by `angle` about `px`, `py`. Seven unused numbers follow."""
_IN_TEXT = ["mark", *re.findall(r"\{(\w+)", _TEXT_HEADER)]
_IN_BINARY = ["mark", "rows", "x", "last_x", "y", "last_y", "dx", "dy", *_IN_TEXT[-4:]]
_BINARY_HEADER = struct.Struct(">2i6fi3f28x")
_RUN_TOGETHER = re.compile(r"-(?<=\d-)")
_TEXT_NULL, _BINARY_NULL, _LEAST_NULL = 9_999_900.0, 1e30, 9_999_000


def read_surface(path: Path, notes: Notes) -> SurfaceGrid:
    try:
        header, nodes = _read_text(path) if is_text(path) else _read_binary(path)
        rows, columns = int(header["rows"]), int(header["columns"])
        nodes = np.where(np.abs(nodes) < _LEAST_NULL, nodes, np.nan).astype(np.float32)
        count = rows * columns
        surplus = np.count_nonzero(np.nan_to_num(nodes[count:]))  # nulls and zeros may fill a line
        if nodes.size < count or surplus >= columns:
            raise ValueError(f"it has {nodes.size} values for {columns} x {rows} nodes")
        values = nodes[:count].reshape(rows, columns).T.astype(np.float64)
    except InputError:
        raise
    except (ValueError, OverflowError, struct.error) as error:
        raise InputError(
            f"{path} is a damaged IRAP grid: {error}.", "Copy it again if it is truncated."
        ) from error
    if surplus:
        notes.warn(f"{path.name} has {surplus} numbers after its last node, which are left out.")
    corner = complex(header["x"], header["y"])
    pivot = complex(header["px"], header["py"]) or corner
    origin = pivot + (corner - pivot) * np.exp(1j * np.radians(header["angle"]))
    steps = header["dx"], header["dy"]
    return SurfaceGrid(path, values, (origin.real, origin.imag), steps, header["angle"])


def write_irap(grid: SurfaceGrid, *, is_binary: bool) -> None:
    (x, y), (last_x, last_y), (dx, dy) = grid.origin, grid.far_corner, grid.steps
    (columns, rows), nodes = grid.values.shape, grid.values.T.astype(np.float32)
    numbers = -996, rows, dx, dy, x, last_x, y, last_y, columns, grid.rotation % 360, x, y
    header = dict(zip(_IN_TEXT, numbers, strict=True))
    with grid.path.open("wb") as file:
        if is_binary:
            head = _BINARY_HEADER.pack(*(header[name] for name in _IN_BINARY))
            body = (row.tobytes() for row in np.nan_to_num(nodes, nan=_BINARY_NULL).astype(">f4"))
            for record in chain([head[:32], head[32:48], head[48:]], body):
                file.write(len(record).to_bytes(4) + record + len(record).to_bytes(4))
            return
        rounded = {name: round(number, 6) for name, number in header.items()}
        file.write(f"{_TEXT_HEADER.format(**rounded)}0 0 0 0 0 0 0\n".encode())
        cells = (f"{value:.6f}" for value in np.nan_to_num(nodes, nan=_TEXT_NULL).flat)
        while line := " ".join(islice(cells, 6)):
            file.write(f"{line}\n".encode())


def _read_text(path: Path) -> tuple[dict[str, Any], Array]:
    """Read the header and nodes, up to the first word that is not a number, such as END."""
    numbers, lines = array("d"), read_lines(path)
    with suppress(ValueError):
        for line in lines:  # in fields of a fixed width, negative numbers run together
            numbers.extend(map(float, _RUN_TOGETHER.sub(" -", line).split()))
    if len(numbers) < 19:
        raise ValueError("its header is incomplete")
    return dict(zip(_IN_TEXT, numbers, strict=False)), np.asarray(numbers)[19:]


def _read_binary(path: Path) -> tuple[dict[str, Any], Array]:
    """Read the header and nodes, up to the first incomplete record."""
    content, start, joined = path.read_bytes(), 0, bytearray()
    while length := content[start : start + 4]:
        end = start + 4 + int.from_bytes(length)
        if content[end : end + 4] != length:
            break
        joined += content[start + 4 : end]
        start = end + 4
    header = dict(zip(_IN_BINARY, _BINARY_HEADER.unpack_from(joined), strict=True))
    return header, np.frombuffer(joined, ">f4", offset=_BINARY_HEADER.size)
