"""Recognise a file's format by its content, and open it."""

import os
from pathlib import Path

from seisporo.errors import InputError, Notes
from seisporo.io.labelled import LabelledSource, open_zarr
from seisporo.io.segy.source import SegySource
from seisporo.io.source import ReadOptions, Source

VELOCITY_NAMES = ("velocity", "vp", "vel", "v", "vint", "vrms")


def require_readable(path: Path, remedy: str = "Check the name and the folder.") -> None:
    if not path.exists():
        raise InputError(f"There is no file called {path}.", remedy)
    if not os.access(path, os.R_OK):
        raise InputError(f"You may not read {path}.", "Ask its owner for read permission.")


def open_source(
    path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...] = VELOCITY_NAMES
) -> Source:
    """Open a volume. `names` are those that its variable may have in a labelled file."""
    require_readable(path)
    if path.is_dir():
        return LabelledSource(path, "zarr", open_zarr(path), names, options.variable or "")
    return SegySource(path, options, notes)
