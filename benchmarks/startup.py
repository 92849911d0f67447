"""Time the waits that a user notices: the help, the first run, and a section in Python."""

import statistics
from pathlib import Path

import numpy as np
import xarray as xr
from jobs import mapping
from results import Results
from synthetic import rms_velocity, textured_velocity, write_cube
from timing import race_calls, run_process

import seisporo


def run(results: Results, folder: Path, quick: bool) -> None:
    labels = {"trace": np.arange(500), "time": 0.004 * np.arange(1, 1001)}
    rms, vp = (xr.DataArray(make(500, 1000), labels) for make in (rms_velocity, textured_velocity))
    calls = {
        "porosity()": lambda: seisporo.porosity(vp),
        "dix(), to_depth() and porosity()": lambda: seisporo.porosity(
            seisporo.to_depth(seisporo.dix(rms), dz=5)
        ),
    }
    results.race(
        "A warm section of 500 x 1000 samples", race_calls(calls, 2 if quick else 15), "porosity()"
    )

    print("\nStarting")
    helps = [run_process(["-m", "seisporo", "--help"]).seconds for _ in range(5)]
    results.figure("seconds for --help", statistics.median(helps), at_most=0.3)
    jobs = {"depth": [], "rms": ["--domain=time", "--velocity-type=rms"]}
    for kind in ["depth"] if quick else jobs:
        cube = write_cube(folder / "tiny.sgy", (4, 20, 200), kind)
        command = mapping(cube, folder / "tiny.zarr", "--overwrite", *jobs[kind])
        cache = {"NUMBA_CACHE_DIR": str(folder / f"cache-{kind}")}
        first, second = (run_process(command, cache).seconds for _ in range(2))
        results.figure(f"seconds of compiling for a first {kind} job", first - second, at_most=10)
        results.figure(f"seconds for a tiny {kind} job after that", second)
