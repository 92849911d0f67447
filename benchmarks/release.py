"""This checkout against the last release, which is taken from git's history."""

import io
import shutil
import statistics
import subprocess
import tarfile
from pathlib import Path

import xarray as xr
from jobs import CONTENDERS, Scale, describe, folder_bytes, mapping
from results import Results
from synthetic import write_cube
from timing import race_processes, run_process

RELEASE, OURS = "43a585b", "seisporo"


def run(results: Results, folder: Path, scale: Scale) -> None:
    archive = subprocess.run(
        ["git", "archive", RELEASE, "seisporo"], cwd=CONTENDERS.parents[1], capture_output=True
    )
    if archive.returncode:
        print(f"\nThe history of this checkout lacks {RELEASE}, so there is no race against it.")
        return
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / RELEASE, filter="data")
    output = folder / "out.zarr"

    def commands(cube: Path) -> dict[str, list[object]]:
        arguments = mapping(cube, output)[2:]
        return {
            OURS: mapping(cube, output),
            RELEASE: [CONTENDERS / "release.py", folder / RELEASE, *arguments],
        }

    _starting(results, commands(write_cube(folder / "tiny.sgy", (4, 20, 200))), output, scale)
    for floats in ("IBM", "IEEE"):
        cube = write_cube(folder / "depth.sgy", scale.middle, ieee=floats == "IEEE")
        racing = commands(cube) | {
            "seisporo, waiting for the disk": mapping(cube, output, sync=True)
        }
        _whole_job(results, f"{floats}, {describe(cube, scale.middle)}", racing, output, scale)


def _starting(
    results: Results, commands: dict[str, list[object]], output: Path, scale: Scale
) -> None:
    def first_run(name: str, number: int) -> float:
        cache = {"NUMBA_CACHE_DIR": str(output.with_name(f"cache-{name}-{number}"))}
        seconds = run_process(commands[name], cache).seconds
        shutil.rmtree(output)
        return seconds

    race_processes(commands, output, 1, lambda _: None)  # so that both have their bytecode
    timings = race_processes(commands, output, 3 * scale.rounds, lambda _: None)
    results.race(f"A tiny job, against {RELEASE}", timings, OURS)
    results.figure("tiny job over the release's", timings[OURS].seconds / timings[RELEASE].seconds)
    ratios = [first_run(OURS, n) / first_run(RELEASE, n) for n in range(min(scale.rounds, 3))]
    results.figure("first run over the release's", statistics.median(ratios))


def _whole_job(
    results: Results, title: str, commands: dict[str, list[object]], output: Path, scale: Scale
) -> None:
    sizes, samples = {}, []

    def check(name: str) -> None:
        store = xr.open_zarr(output, chunks=None)
        assert store["porosity"].dtype == "float32"
        sizes[name] = folder_bytes(output)
        samples.append(store.isel(inline=slice(None, None, 97)).load())
        xr.testing.assert_equal(samples[0], samples[-1])

    timings = race_processes(commands, output, scale.rounds, check)
    results.race(f"Against {RELEASE}: {title}", timings, OURS)
    ours, release = timings[OURS], timings[RELEASE]
    floats = title.partition(",")[0]
    results.figure(
        f"time over the release's, {floats}", ours.seconds / release.seconds, at_most=1.15
    )
    # Other guests on a virtual machine stretch this one less.
    results.figure(f"the same by processor time, {floats}", ours.cpu_seconds / release.cpu_seconds)
    results.figure(f"peak memory, {floats}, MB", ours.megabytes, at_most=350)
    results.figure(
        f"store over the release's, {floats}", sizes[OURS] / sizes[RELEASE], at_most=1.25
    )
