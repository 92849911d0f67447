"""Time inputs that could take quadratic time at two sizes, and time a realistic job."""

import json
import math
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import xarray as xr
from jobs import FULL, Scale, describe, mapping
from results import Results
from synthetic import horizon_depth, map_position, write_cube, write_horizon
from timing import Timing, race_processes, run_process

import seisporo

Commands = dict[str, list[object]]
_LINEAR = 11
"""The most that ten times the size may take."""


def horizons(results: Results, folder: Path, scale: Scale) -> None:
    """Time dense horizons as the seabed of a cube whose short traces cost little."""
    output, timings = folder / "out.zarr", []
    for side in (316, 1000) if scale.middle == FULL.middle else (20, 63):
        cube = write_cube(folder / "depth.sgy", (side, side, 32))
        kinds = {
            "by line numbers, whole": ("lines", False),
            "by line numbers, with holes": ("lines", True),
            "by x and y, with holes": ("map", True),
            "scattered, with holes": ("scatter", True),
        }
        commands = {"no horizon": mapping(cube, output, "--seabed=60")}
        for name, (placed_by, holes) in kinds.items():
            path = write_horizon(
                folder / f"{len(commands)}.txt", (side, side), 60, placed_by, holes
            )
            commands[name] = mapping(cube, output, "--seabed", path)

        def check(name: str, side: int = side) -> None:
            water = xr.open_zarr(output, chunks=None)["porosity"].isnull().sum("depth")
            expected = 60 if name == "no horizon" else horizon_depth(*np.indices((side, side)), 60)
            assert np.abs(4 * water - 2 - expected).max() < 3, f"{name} misplaced the seabed"

        timings.append(
            _race(results, f"A horizon of {side} x {side} points", commands, output, scale, check)
        )
    _growth(results, timings)
    whole, holed = (timings[1][f"by line numbers, {how}"] for how in ("whole", "with holes"))
    results.figure("with holes over whole", holed.seconds / whole.seconds)


def smoothing(results: Results, folder: Path, scale: Scale) -> None:
    output, timings = folder / "out.zarr", []
    for shape in (
        ((130, 130, 1500), (411, 411, 1500)) if scale.middle == FULL.middle else scale[1:3]
    ):
        cube = write_cube(folder / "rms.sgy", shape, "rms")
        job = mapping(cube, output, "--domain=time", "--velocity-type=rms")
        commands = {f"reach {n}": [*job, f"--lateral-smoothing={n}"] for n in (0, 1, 10, 25, 50)}

        def check(name: str) -> None:
            porosity = xr.open_zarr(output, chunks=None)["porosity"]
            assert porosity[-1].notnull().mean() > 0.5, f"{name} mapped no rock"

        title = f"Lateral smoothing, {describe(cube, shape)}"
        timings.append(_race(results, title, commands, output, scale, check))
    _growth(results, timings)


def chunks(results: Results, folder: Path, scale: Scale) -> None:
    output, timings = folder / "out.zarr", []
    for shape in (
        ((177, 177, 1000), (560, 560, 1000)) if scale.middle == FULL.middle else scale[1:3]
    ):
        cube = write_cube(folder / "depth.sgy", shape)
        velocity = seisporo.open_velocity(cube, domain="depth").load()
        slices = velocity.transpose("depth", ...)
        files = {"SEG-Y": cube, "zarr in bricks of 64": folder / "bricks.zarr"}
        files |= {"zarr in depth slices": folder / "slices.zarr"}
        files |= {"netCDF in depth slices": folder / "slices.nc"}
        files |= {"netCDF, depth first, not in chunks": folder / "plain.nc"}
        _, bricks, zarr, netcdf, plain = files.values()
        one_slice, written = (1, *shape[:2]), {"mode": "w", "consolidated": False}
        velocity.to_zarr(bricks, encoding={"velocity": {"chunks": (64, 64, 64)}}, **written)
        slices.to_zarr(zarr, encoding={"velocity": {"chunks": one_slice}}, **written)
        zipped = {"chunksizes": one_slice, "zlib": True, "complevel": 1}
        slices.to_netcdf(netcdf, engine="netcdf4", encoding={"velocity": zipped})
        slices.to_netcdf(plain, engine="netcdf4")
        del velocity, slices
        lines = []

        def check(name: str, lines: list[np.ndarray] = lines) -> None:
            lines.append(xr.open_zarr(output, chunks=None)["porosity"][-2].to_numpy())
            np.testing.assert_array_equal(lines[0], lines[-1], name)

        commands = {name: mapping(path, output) for name, path in files.items()}
        title = f"Chunked input, {describe(cube, shape)}"
        timings.append(_race(results, title, commands, output, scale, check))
    _growth(results, timings)


def write_five_zones(folder: Path, shape: tuple[int, ...]) -> Path:
    """Write a job file and its horizons, which have holes."""
    zones, rocks = "", {700: "shale", 1300: None, 1900: "sand", 2500: None, 3100: "carbonate"}
    for depth, rock in rocks.items():
        top = write_horizon(folder / f"top-{depth}.txt", shape, depth)
        zones += f"[[zones]]\ntop = {json.dumps(top.name)}\n" + f'rock = "{rock}"\n' * bool(rock)
    (folder / "job.toml").write_text(zones)
    return folder / "job.toml"


def realistic(results: Results, folder: Path, scale: Scale) -> None:
    """Time five zones with rock types, horizons with holes, and a correction near wells."""
    shape, output = scale.middle, folder / "out.zarr"
    cube = write_cube(folder / "depth.sgy", shape)
    write_five_zones(folder, shape)
    field = seisporo.calibrate(
        synthetic_wells(shape), folder / "field.toml", config=folder / "job.toml"
    )
    assert field.reach, "the wells brought no correction"
    assert field.wells[0].residuals.horizons, "the correction does not follow the horizons"
    job = mapping(
        cube, output, "--config", folder / "job.toml", "--calibration", folder / "field.toml"
    )
    commands, volumes = {"plain": mapping(cube, output), "with everything": job}, {}

    def check(name: str) -> None:
        store = xr.open_zarr(output, chunks=None)
        volumes[name] = sum(values.dtype.kind == "f" for values in store.values())
        assert name == "plain" or len(np.unique(store["zone"][0])) == 6

    timings = _race(
        results, f"A realistic job, {describe(cube, shape)}", commands, output, scale, check
    )
    plain, full = (timings[name].seconds / volumes[name] for name in commands)
    results.figure("realistic job over the plain one, per volume", full / plain, at_most=2)


def synthetic_wells(shape: tuple[int, ...]) -> list[xr.Dataset]:
    """Return twelve wells whose porosity departs from one curve by a drifting offset."""
    burial, wells = np.arange(100.5, 3500), []
    for number, share in enumerate(np.linspace(0.05, 0.95, 12)):
        porosity = 0.42 * np.exp(-burial / 2000) + 0.03 * np.sin(burial / 130 + number)
        vp = 1 / (1 / 5800 + 1.7 * porosity * (1 / 1500 - 1 / 5800))
        density = 2.65 - 1.62 * (porosity + 0.04 * math.sin(6 * share))
        x, y = map_position(shape[0] * share, shape[1] * share)[:, np.newaxis] + 0 * burial
        places = {"depth": burial + 215, "burial": burial, "tvdss": burial + 190, "x": x, "y": y}
        curves = {"vp": ("depth", vp), "density": ("depth", density)}
        wells.append(
            xr.Dataset(curves, {n: ("depth", v) for n, v in places.items()}, {"name": f"W{number}"})
        )
    return wells


def _race(
    results: Results,
    title: str,
    commands: Commands,
    output: Path,
    scale: Scale,
    check: Callable[[str], None],
) -> dict[str, Timing]:
    """Time each job against the first. The last job runs once beforehand, to compile."""
    run_process([*list(commands.values())[-1], "--inline-range=1,1"])
    shutil.rmtree(output)
    timings = race_processes(commands, output, scale.rounds, check)
    results.race(title, timings, next(iter(commands)))
    return timings


def _growth(results: Results, timings: list[Mapping[str, Timing]]) -> None:
    small, large = timings
    for name in list(small)[1:]:
        ratio = large[name].seconds / small[name].seconds
        results.figure(f"{name}: ten times the size", ratio, at_most=_LINEAR)
