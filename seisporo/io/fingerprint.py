"""A cheap record of an input, to tell later whether a store was made from it."""

import hashlib
from pathlib import Path

import numpy as np

_BLOCKS, _BLOCK_BYTES = 64, 2**16


def fingerprint(path: Path) -> dict[str, int | str]:
    """Size, and a hash of 64 evenly spaced blocks of the file or files, whatever their size."""
    files = sorted(p for p in path.rglob("*") if p.is_file()) if path.is_dir() else [path]
    sizes = np.array([file.stat().st_size for file in files], np.int64)
    ends = np.cumsum(sizes)
    digest = hashlib.sha256(sizes.tobytes())
    for position in np.linspace(0, max(ends[-1] - _BLOCK_BYTES, 0), _BLOCKS).astype(np.int64):
        which = min(int(np.searchsorted(ends, position, side="right")), len(files) - 1)
        with files[which].open("rb") as file:
            file.seek(position - (ends[which] - sizes[which]))
            digest.update(file.read(_BLOCK_BYTES))
    return {"name": path.name, "bytes": int(ends[-1]), "sampled_sha256": digest.hexdigest()}
