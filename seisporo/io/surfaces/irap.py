"""IRAP classic grids, in text or binary, as RMS and Petrel write them."""

from pathlib import Path

import numpy as np
import surfio

from seisporo.core.errors import InputError, Notes
from seisporo.io.surfaces.grid import SurfaceGrid
from seisporo.io.text.lines import is_text, read_lines


def read_surface(path: Path, notes: Notes) -> SurfaceGrid:
    try:
        if is_text(path):
            surface = surfio.IrapSurface.from_ascii_string("\n".join(read_lines(path)) + "\n")
        else:
            surface = surfio.IrapSurface.from_binary_buffer(path.read_bytes())
    except InputError:
        raise
    except (ValueError, RuntimeError, MemoryError) as error:
        raise InputError(
            f"{path} is a damaged IRAP grid: {error}.", "Copy it again if it is truncated."
        ) from error
    header, values = surface.header, np.array(surface.values, np.float64)
    values[np.abs(values) >= 9_999_000] = np.nan
    # The grid turns about a point of its own, which is nearly always the origin.
    pivot = complex(header.xrot, header.yrot) or complex(header.xori, header.yori)
    origin = pivot + (complex(header.xori, header.yori) - pivot) * np.exp(
        1j * np.radians(header.rot)
    )
    return SurfaceGrid(
        path, values, (origin.real, origin.imag), (header.xinc, header.yinc), header.rot
    )
