"""Read CPS-3 grids."""

from pathlib import Path

from seisporo.core.errors import InputError, Notes
from seisporo.io.surfaces.grid import SurfaceGrid, columns_from_north
from seisporo.io.text.lines import is_comment, read_lines
from seisporo.io.text.numbers import is_number
from seisporo.io.text.statements import read_statements


def read_surface(path: Path, notes: Notes) -> SurfaceGrid:
    lines = read_lines(path)
    remarks = [line for line in lines if is_comment(line) or line.startswith("->")]
    header = {line[:6].upper(): line[6:].split() for line in lines if line[:2].upper() == "FS"}
    data = (line for line in lines if not (is_comment(line) or line[:2].upper() in ("FS", "->")))
    try:
        west, east, south, north = map(float, header["FSLIMI"][:4])
        rows, columns = map(int, header["FSNROW"][:2])
        cells = [cell for line in data for cell in line.split()]
        # Exporters put the null last or last but one. It is the larger of the two in magnitude.
        null = max(map(float, filter(is_number, header["FSASCI"][-2:])), key=abs)
        values = columns_from_north(path, cells, rows, columns, null)
    except InputError:
        raise
    except (ValueError, IndexError, KeyError) as error:
        raise InputError(f"{path} is a damaged CPS-3 grid: {error}.", "Export it again.") from error
    steps = (east - west) / max(columns - 1, 1), (north - south) / max(rows - 1, 1)
    return SurfaceGrid(path, values, (west, south), steps, stated=read_statements(path, remarks))
