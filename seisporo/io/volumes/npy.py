"""Read volumes from numpy's .npy files."""

from pathlib import Path

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.array_source import ArraySource, MappedArray
from seisporo.io.volumes.source import Source


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    try:
        array = np.load(path, mmap_mode="r")
    except (ValueError, EOFError) as error:
        raise InputError(
            f"{path} is truncated, or is no plain array of numbers.",
            "Save it again with numpy.save.",
        ) from error
    if array.dtype.kind not in "fiu":
        raise InputError(
            f"{path} holds {array.dtype} values.", "Give a 2D or 3D array of real numbers."
        )
    if options.shape not in (None, array.shape, np.squeeze(array).shape):
        raise InputError(f"{path} has the shape {array.shape}.", "Leave out --shape.")
    layout = array.dtype, array.shape, array.offset
    stored = MappedArray(path.absolute(), *layout, "C" if array.flags.c_contiguous else "F")
    source = ArraySource(
        path, f".npy {array.dtype.name}", stored, options, notes, finds_vertical=False
    )
    source.options_used = (*source.options_used, "shape")
    return source
