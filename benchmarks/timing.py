"""Time contenders in turn, so that a machine that speeds up or slows down treats all alike."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

# A child's peak memory starts from its parent's, so a small process stands in between.
_LAUNCHER = """
import json, os, sys, time
started = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, used = os.wait4(child, 0)
seconds = time.perf_counter() - started
cpu = used.ru_utime + used.ru_stime
print(json.dumps([status, seconds, used.ru_maxrss, cpu, 512 * used.ru_inblock]))
"""


class Timing(NamedTuple):
    seconds: float
    fastest: float
    slowest: float
    megabytes: float | None = None
    cpu_seconds: float | None = None
    bytes_from_disk: int | None = None


def run_process(
    arguments: Sequence[object], environment: Mapping[str, str] | None = None
) -> Timing:
    """Run Python with these `arguments`, and return its time and its peak memory."""
    command = [sys.executable, "-S", "-c", _LAUNCHER, sys.executable, *map(str, arguments)]
    # Without bytecode, a checkout would be compiled again for each run.
    variables = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", **(environment or {})}
    printed = subprocess.check_output(command, env=variables)
    status, seconds, peak, cpu, read = json.loads(printed)
    if status:
        sys.exit(f"This failed: python {' '.join(map(str, arguments))}")
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Timing(seconds, seconds, seconds, megabytes, cpu, read)


def race_processes(
    commands: Mapping[str, Sequence[object]],
    output: Path,
    rounds: int,
    check: Callable[[str], None],
) -> dict[str, Timing]:
    """Time the commands in turn. Each writes `output`, which `check` sees in the first round."""
    runs: dict[str, list[Timing]] = {name: [] for name in commands}
    for number in range(rounds):
        for name, arguments in commands.items():
            runs[name].append(run_process(arguments))
            if not number:
                check(name)
            if output.exists():
                shutil.rmtree(output)
    return {name: _summed_up(timings) for name, timings in runs.items()}


def race_calls(calls: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, Timing]:
    runs: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(rounds + 1):
        for name, call in calls.items():
            started = time.perf_counter()
            call()
            runs[name].append(time.perf_counter() - started)
    return {n: Timing(statistics.median(s[1:]), min(s[1:]), max(s[1:])) for n, s in runs.items()}


def _summed_up(timings: list[Timing]) -> Timing:
    seconds = [timing.seconds for timing in timings]
    peak = max(timing.megabytes for timing in timings)
    cpu = statistics.median(timing.cpu_seconds for timing in timings)
    return Timing(statistics.median(seconds), min(seconds), max(seconds), peak, cpu)
