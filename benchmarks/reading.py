"""Count the bytes that a command reads from the disk, from a cold cache. Needs Linux."""

import os
import shutil
from pathlib import Path

import psutil
from jobs import Scale, describe, mapping
from results import Results
from synthetic import write_cube
from timing import run_process

import seisporo


def run(results: Results, folder: Path, scale: Scale) -> None:
    cube, output = write_cube(folder / "depth.sgy", scale.middle), folder / "out.zarr"
    inspect = ["-m", "seisporo", "inspect", cube]
    commands = {"inspect --verify": [*inspect, "--verify"], "inspect": inspect}
    commands["map"] = mapping(cube, output)
    timings = {}
    for name, arguments in commands.items():
        run_process(arguments)  # Python and its libraries are then in the cache
        shutil.rmtree(output, ignore_errors=True)
        forget(cube)
        timings[name] = run_process(arguments)
    results.race(f"From a cold cache, {describe(cube, scale.middle)}", timings, "map")
    shares = {name: t.bytes_from_disk / cube.stat().st_size for name, t in timings.items()}
    if shares["inspect --verify"] < 0.9:
        print("  This file system keeps the file in memory, or does not count what is read.")
        return
    results.figure("share of the file that inspect reads", shares["inspect"], at_most=0.01)
    results.figure("share of the file that map reads", shares["map"], at_most=1.1)
    # A second pass would come from the cache here, so also count what was asked of the system.
    shutil.rmtree(output)
    before = psutil.Process().io_counters().read_chars
    seisporo.map_volume(cube, output, domain="depth", sync=False)
    asked = psutil.Process().io_counters().read_chars - before
    results.figure("share that map asks the system for", asked / cube.stat().st_size, at_most=1.1)


def forget(cube: Path) -> None:
    """Drop a file from the system's cache, where the system lets us."""
    if not hasattr(os, "posix_fadvise"):
        return
    with cube.open("rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
