"""How many cores this process may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

_CONTROL_GROUPS, _OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def usable_cores() -> int:
    """A batch system pins a job to some cores, and a container gives it a share of their time."""
    pinned = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cores = pinned or 1
    for files in _quota_files():
        with suppress(OSError, ValueError):  # no such group, or a quota of "max"
            quota, period = map(int, " ".join(path.read_text() for path in files).split())
            cores = min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores


def _quota_files() -> list[list[Path]]:
    """Those of version 1 of Linux's control groups, and of each group above this in version 2."""
    found = [
        [_CONTROL_GROUPS / name / f"cpu.cfs_{part}_us" for part in ("quota", "period")]
        for name in ("cpu", "cpu,cpuacct", "cpuacct,cpu")
    ]
    own = Path()
    with suppress(OSError):
        own = Path(_OWN_GROUPS.read_text().rpartition("0::/")[2].strip())
    return found + [[_CONTROL_GROUPS / group / "cpu.max"] for group in (own, *own.parents)]
