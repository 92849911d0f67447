"""Read ZMAP+ grids."""

import re
from pathlib import Path

from seisporo.core.errors import InputError, Notes
from seisporo.io.surfaces.grid import SurfaceGrid, columns_from_north
from seisporo.io.text.lines import is_comment, read_lines
from seisporo.io.text.statements import read_statements


def read_surface(path: Path, notes: Notes) -> SurfaceGrid:
    lines = read_lines(path)
    content = [line for line in lines if line.strip() and not is_comment(line)]
    try:
        first, last = [n for n, line in enumerate(content) if line.startswith("@")][:2]
        fields = [
            cell.strip()
            for line in content[first + 1 : last]
            for cell in line.strip().removesuffix(",").split(",")
        ]
        width, null, decimals = int(fields[0]), float(fields[1] or fields[2]), int(fields[3] or 0)
        rows, columns, west, east, south, north = map(float, fields[5:11])
        # RMS ends the header with a line of words that starts with a plus.
        data = (line for line in content[last + 1 :] if not re.match(r"\s*\+(?![\d.])", line))
        cells = [cell for line in data for cell in _cells(line, width)]
        if decimals and not any("." in cell for cell in cells):  # the decimal point is implied
            cells = [f"{cell}e-{decimals}" for cell in cells]
            null = null / 10 ** (decimals * ("." not in fields[1] + fields[2]))
        values = columns_from_north(path, cells, int(rows), int(columns), null)
    except InputError:
        raise
    except (ValueError, IndexError) as error:
        raise InputError(f"{path} is a damaged ZMAP+ grid: {error}.", "Export it again.") from error
    # By default GDAL gives cell edges as the limits, not nodes. The rounder step shows which.
    dx, dy = (east - west) / columns, (north - south) / rows
    others = (east - west) / max(columns - 1, 1), (north - south) / max(rows - 1, 1)
    if "Created by GDAL" in "".join(lines[:10]) and _digits(dx, dy) <= _digits(*others):
        notes.assume(f"{path.name}: its limits are the edges of its cells, as GDAL writes them")
        west, east, south, north = west + dx / 2, east - dx / 2, south + dy / 2, north - dy / 2
    steps = (east - west) / max(columns - 1, 1), (north - south) / max(rows - 1, 1)
    stated = read_statements(path, filter(is_comment, lines))
    return SurfaceGrid(path, values, (west, south), steps, stated=stated)


def _digits(*steps: float) -> int:
    return sum(len(f"{step:.7g}".replace(".", "").strip("0")) for step in steps)


def _cells(line: str, width: int) -> list[str]:
    """Split a line at spaces, or by the field `width` if full fields have run together."""
    cells = line.split()
    if all(len(cell) <= width for cell in cells):
        return cells
    return [line[start : start + width] for start in range(0, len(line.rstrip()), width)]
