"""Read MATLAB's .mat files up to version 7, which are loaded whole. Version 7.3 is HDF5."""

import math
from pathlib import Path

import numpy as np
from scipy.io import loadmat, whosmat
from scipy.io.matlab import MatReadError

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.array_source import Stored, require_loadable
from seisporo.io.volumes.named_arrays import open_named_arrays
from seisporo.io.volumes.source import Source


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    def get(name: str) -> Stored:
        require_loadable(path, 8 * math.prod(shapes[name]))
        return np.asarray(loadmat(path, variable_names=[name])[name])

    try:
        numeric = ("double", "single", "int", "uint")
        shapes = {name: shape for name, shape, kind in whosmat(path) if kind.startswith(numeric)}
        return open_named_arrays(path, "MATLAB", shapes, get, options, notes, names)
    except InputError:
        raise
    except (MatReadError, OSError, TypeError, ValueError) as error:
        raise InputError(f"{path} is a damaged MATLAB file.", "Copy or save it again.") from error
