"""Time this checkout against the last release, which is taken from git's history."""

import io
import os
import shutil
import statistics
import subprocess
import tarfile
import tomllib
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr
from cliffs import synthetic_wells, write_five_zones
from jobs import CONTENDERS, Scale, describe, folder_bytes, mapping
from reading import forget
from results import Results
from synthetic import write_cube, write_grid
from timing import Timing, race_processes, run_process

RELEASE, OURS = "43a585b", "seisporo"


def _unpacked(folder: Path) -> bool:
    archive = subprocess.run(
        ["git", "archive", RELEASE, "seisporo"], cwd=CONTENDERS.parents[1], capture_output=True
    )
    if archive.returncode:
        print(f"\nThe history of this checkout lacks {RELEASE}, so there is no race against it.")
        return False
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / RELEASE, filter="data")
    return True


def _both(folder: Path, arguments: list[object]) -> dict[str, list[object]]:
    """Return Python's `arguments` for this checkout, and the same command for the release."""
    return {OURS: arguments, RELEASE: [CONTENDERS / "release.py", folder / RELEASE, *arguments[2:]]}


def whole_road(results: Results, folder: Path, scale: Scale) -> None:
    """Map a cube with three gridded horizons and rock types, and sum its sand, as users do."""
    if not _unpacked(folder):
        return
    store, maps, runs, porosity = folder / "out.zarr", folder / "maps.nc", {}, {}

    def prepare(shape: tuple[int, int, int]) -> list[dict[str, list[object]]]:
        cube, rocks = (
            write_cube(folder / "depth.sgy", shape),
            {1300: "shale", 1900: "sand", 2050: "carbonate"},
        )
        tops = [write_grid(folder / f"{depth}.gri", shape, depth) for depth in rocks]
        zones = (
            f'[[zones]]\ntop = "{depth}.gri"\nrock = "{rock}"\n' for depth, rock in rocks.items()
        )
        (folder / "job.toml").write_text("".join(zones))
        summing = ["interval", store, maps, "--top", tops[1], "--base", tops[2], "--overwrite"]
        steps = (
            mapping(cube, store, "--config", folder / "job.toml", sync=True),
            ["-m", "seisporo", *summing, "--workers=2", "--quiet"],
        )
        os.sync()
        return [_both(folder, step) for step in steps]

    def run_steps(steps: list[dict[str, list[object]]], name: str, is_cold: bool) -> list[Timing]:
        if is_cold:
            forget(folder / "depth.sgy")
        found = [run_process(step[name]) for step in steps]
        porosity[name] = xr.open_zarr(store, chunks=None)["porosity"][-1].load()
        shutil.rmtree(store)
        return found

    steps, size = prepare(scale.middle), (folder / "depth.sgy").stat().st_size
    for number, name, is_cold in product(range(scale.rounds + 1), (OURS, RELEASE), (False, True)):
        if number or not is_cold:  # the first round compiles, and does not count
            runs.setdefault((name, is_cold), []).extend(
                [run_steps(steps, name, is_cold)][: bool(number)]
            )
    xr.testing.assert_equal(*porosity.values())
    print(f"\nThree horizons and an interval, against {RELEASE}, on {size / 1e9:.2g} GB")
    for is_cold, (title, part) in product(
        (False, True), {"map": slice(1), "interval": slice(1, 2), "both": slice(2)}.items()
    ):
        ours, theirs = (
            statistics.median(sum(t.seconds for t in run[part]) for run in runs[n, is_cold])
            for n in (OURS, RELEASE)
        )
        target = {"at_least": 1.3} if title == "both" else {}
        results.figure(
            f"times as fast, {title}{', from a cold cache' * is_cold}", theirs / ours, **target
        )
    read = statistics.median(run[0].bytes_from_disk for run in runs[OURS, True])
    results.figure("share of the file that it reads", read / size, at_most=1.1)
    for title, own in zip(
        ("map", "interval"), run_steps(prepare(scale.large), OURS, False), strict=True
    ):
        results.figure(
            f"peak memory of {title} at ten times the size, MB", own.megabytes, at_most=400
        )


def calibrating(results: Results, folder: Path, scale: Scale) -> None:
    """Calibrate to twelve wells, in zones from five horizons with a point at each trace."""
    if not _unpacked(folder):
        return
    rows, output = ["name,file,kb,water_depth,x,y"], folder / "field.toml"
    for well in synthetic_wells(scale.middle):
        logs = np.column_stack([well["depth"], well["vp"], well["density"]])
        np.savetxt(
            folder / f"{well.name}.csv",
            logs,
            "%.4f",
            ",",
            header="depth_m,vp (m/s),rhob (g/cc)",
            comments="",
        )
        rows.append(f"{well.name},{well.name}.csv,25,190,{well.x[0].item()},{well.y[0].item()}")
    (folder / "wells.csv").write_text("\n".join(rows))
    job, curves = write_five_zones(folder, scale.middle), []
    arguments = [
        "-m",
        "seisporo",
        "calibrate",
        folder / "wells.csv",
        output,
        "--config",
        job,
        "--overwrite",
    ]

    def check(name: str) -> None:
        curves.append(tomllib.loads(output.read_text())["curves"]["sand"]["porosity"])
        assert curves[0] == curves[-1], name

    timings = race_processes(_both(folder, arguments), folder / "nothing", scale.rounds, check)
    results.race(f"A calibration, against {RELEASE}", timings, OURS)
    results.figure("times as fast", timings[RELEASE].seconds / timings[OURS].seconds, at_least=4)


def run(results: Results, folder: Path, scale: Scale) -> None:
    if not _unpacked(folder):
        return
    output = folder / "out.zarr"

    def commands(cube: Path) -> dict[str, list[object]]:
        return _both(folder, mapping(cube, output))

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
