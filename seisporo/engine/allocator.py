"""Let a dask worker reuse its memory.

dask starts workers with glibc told to hand every freed array back to the system at once. Each block
of traces then faults its pages in anew, which doubles the time of a job.
"""

import ctypes
import platform

import psutil

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_USUAL_MMAP_THRESHOLD = 2**17


def keep_freed_memory(keep: bool) -> None:
    """Keep a few blocks' worth, or go back to how the process was started."""
    started_with = psutil.Process().environ().get("MALLOC_TRIM_THRESHOLD_", "")
    if platform.libc_ver()[0] != "glibc" or not started_with.isdigit():
        return
    mallopt = ctypes.CDLL(None).mallopt
    mallopt(_TRIM_THRESHOLD, 2**27 if keep else int(started_with))
    mallopt(_MMAP_THRESHOLD, 2**25 if keep else _USUAL_MMAP_THRESHOLD)
