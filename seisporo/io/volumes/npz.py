"""Read volumes from numpy's .npz archives. An uncompressed member is read in parts."""

import struct
import zipfile
from pathlib import Path

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.array_source import MappedArray, Stored, require_loadable
from seisporo.io.volumes.named_arrays import open_named_arrays
from seisporo.io.volumes.source import Source

_LOCAL_HEADER = struct.Struct("<26xHH")


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    try:
        with zipfile.ZipFile(path) as archive:
            members = {
                m.filename[:-4]: m for m in archive.infolist() if m.filename.endswith(".npy")
            }
            layouts = {name: _layout(path, archive, member) for name, member in members.items()}

            def get(name: str) -> Stored:
                if members[name].compress_type == zipfile.ZIP_STORED and layouts[name].shape:
                    return layouts[name]
                require_loadable(path, members[name].file_size)
                with archive.open(members[name]) as file:
                    return np.lib.format.read_array(file)

            shapes = {
                name: layout.shape for name, layout in layouts.items() if layout.dtype.kind in "fiu"
            }
            return open_named_arrays(path, ".npz", shapes, get, options, notes, names)
    except InputError:
        raise
    except (zipfile.BadZipFile, ValueError, EOFError) as error:
        raise InputError(
            f"{path} is a zip file, but is truncated or no .npz.", "Unpack it, or save it again."
        ) from error


def _layout(path: Path, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> MappedArray:
    """Return the shape, type and offset of a member.

    The offset holds only if it is uncompressed.
    """
    with archive.open(member) as file:
        is_first_version = np.lib.format.read_magic(file) == (1, 0)
        read = (
            np.lib.format.read_array_header_1_0
            if is_first_version
            else np.lib.format.read_array_header_2_0
        )
        (shape, is_fortran, dtype), start = read(file), file.tell()
    with path.open("rb") as file:
        file.seek(member.header_offset)
        start += member.header_offset + _LOCAL_HEADER.size
        start += sum(_LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size)))
    return MappedArray(path.absolute(), dtype, shape, start, "F" if is_fortran else "C")
