"""Time whole jobs as whole processes, on two cores."""

import importlib.util
import math
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import numpy as np
import segyio
import xarray as xr
from results import Results
from synthetic import write_cube
from timing import race_calls, race_processes, run_process

import seisporo

CONTENDERS = Path(__file__).parent / "contenders"
OURS, FLOOR, SCRIPT = "seisporo", "the floor", "the script"
NAMES = ("porosity", "porosity_lower", "porosity_upper")


class Scale(NamedTuple):
    small: tuple[int, int, int]
    middle: tuple[int, int, int]
    large: tuple[int, int, int]
    rounds: int


FULL = Scale((220, 660, 229), (400, 660, 1000), (4000, 660, 1000), 3)
QUICK = Scale((8, 20, 229), (16, 40, 1000), (64, 40, 1000), 1)


def mapping(cube: Path, output: Path, *options: object, sync: bool = False) -> list[object]:
    """Return a `map` command. By default it does not wait for the disk, as no rival does."""
    workers = [] if "--scheduler" in options else ["--workers=2"]
    workers += [] if sync else ["--no-sync"]
    return ["-m", "seisporo", "map", cube, output, "--quiet", "--domain=depth", *workers, *options]


def describe(cube: Path, shape: tuple[int, ...]) -> str:
    return f"{' x '.join(map(str, shape))}, {cube.stat().st_size / 1e9:.2g} GB"


def folder_bytes(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def against_rivals(
    results: Results, folder: Path, shape: tuple[int, int, int], rounds: int, targets: bool
) -> None:
    cube, output = write_cube(folder / "depth.sgy", shape), folder / "out.zarr"
    run_process(mapping(cube, output))
    store, size = xr.open_zarr(output, chunks=None), folder_bytes(output)
    expected = store.isel(inline=shape[0] // 2).load()
    _save_curves(folder / "curves.npz")
    _save_chunks(folder / "chunks.npz", store)
    if targets:
        _read_slices(results, store, rounds)
    shutil.rmtree(output)
    script = [CONTENDERS / "script.py", cube, output, folder / "curves.npz"]
    commands = {
        OURS: mapping(cube, output),
        FLOOR: [CONTENDERS / "floor.py", cube, output, folder / "chunks.npz"],
        SCRIPT: [*script, "default"],
        "the script with our codec": [*script, "ours"],
    }
    if importlib.util.find_spec("segysak"):
        commands["segysak, only converting"] = [CONTENDERS / "convert.py", cube, output]

    def check(name: str) -> None:
        if name == FLOOR:
            assert 0.85 < folder_bytes(output) / size < 1.15, "the floor wrote another amount"
            return
        found = xr.open_zarr(output, chunks=None, consolidated=False)
        if "segysak" in name:
            with segyio.open(cube) as file:
                np.testing.assert_array_equal(found["data"][0], file.iline[1])
            return
        for variable in NAMES:  # the script knows no water
            line = found[variable][shape[0] // 2].to_numpy()
            np.testing.assert_allclose(
                np.where(expected[variable].isnull(), np.nan, line), expected[variable], atol=3e-4
            )

    timings = race_processes(commands, output, rounds, check)
    results.race(f"A depth cube of {describe(cube, shape)}", timings, OURS)
    if targets:
        ours = timings[OURS]
        results.figure(
            "times faster than the script", timings[SCRIPT].seconds / ours.seconds, at_least=7
        )
        results.figure("time over the floor", ours.seconds / timings[FLOOR].seconds, at_most=1.5)
        results.figure("peak memory, MB", ours.megabytes, at_most=500)
        results.figure("bytes stored for a sample", size / math.prod(shape))


def _save_curves(path: Path) -> None:
    nodes = np.linspace(0.48, 1e-9, 2049)
    surfaces = seisporo.velocity_surfaces(nodes, 0.35)
    np.savez(path, nodes=nodes, **{n: surfaces[n.replace("porosity", "velocity")] for n in NAMES})


def _save_chunks(path: Path, store: xr.Dataset) -> None:
    chunk, shard = (store["flags"].encoding[name] for name in ("chunks", "shards"))
    shape = store["flags"].shape
    counts = [
        math.prod(np.ceil(np.divide(shape[:2], size[:2])).astype(int)) for size in (chunk, shard)
    ]
    chunks = {}
    for name in (*NAMES, "flags"):
        block = store[name][: chunk[0], : chunk[1]].to_numpy()
        block = np.pad(block, [(0, 0), (0, 0), (0, shard[2] - shape[2])])
        chunks[name] = np.stack(np.split(block, shard[2] // chunk[2], axis=2))
    np.savez(path, counts=counts, **chunks)


def _read_slices(results: Results, store: xr.Dataset, rounds: int) -> None:
    porosity = store["porosity"]
    calls = {
        f"one {dim}": lambda dim=dim: porosity.isel({dim: porosity.sizes[dim] // 2}).to_numpy()
        for dim in porosity.dims
    }
    calls["all of it"] = lambda: porosity.isel(inline=slice(None)).copy().to_numpy()
    results.race("Reading porosity back with xarray", race_calls(calls, rounds), "one inline")


def kinds_of_job(results: Results, folder: Path, scale: Scale) -> None:
    shape, output = scale.middle, folder / "out.zarr"
    kinds = ("depth", "rms", "clay", "facies")
    cube, rms, clay, facies = (write_cube(folder / f"{kind}.sgy", shape, kind) for kind in kinds)
    options = {
        "depth": [],
        "one worker": ["--workers=1"],
        "clay for each sample": ["--clay", clay],
        "calibrated": ["--calibration=north-sea"],
        "`global`": ["--calibration=global"],
        "sand": ["--rock=sand"],
        "facies for each sample": ["--rock", facies, "--facies=1=sand,2=shale,3=none"],
        "net-to-gross": ["--net-to-gross=0.6"],
        **{model: ["--model", model] for model in ("friable-sand", "bam", "textural")},
    }
    commands = {name: mapping(cube, output, *more) for name, more in options.items()}
    commands["RMS in time"] = mapping(rms, output, "--domain=time", "--velocity-type=rms")
    volumes, samples = {}, {}

    def check(name: str) -> None:
        store = xr.open_zarr(output, chunks=None)
        assert store["porosity"][shape[0] // 2].notnull().mean() > 0.1, f"{name} mapped no rock"
        volumes[name], samples[name] = (
            sum(v.dtype.kind == "f" for v in store.values()),
            store["flags"].size,
        )

    for arguments in commands.values():  # compile what each needs
        run_process([*arguments, "--inline-range=1,1"])
        shutil.rmtree(output)
    timings = race_processes(commands, output, scale.rounds, check)
    results.race(f"Kinds of job, on {describe(cube, shape)}", timings, "depth")
    ratio = {name: timing.seconds / timings["depth"].seconds for name, timing in timings.items()}
    results.figure("two workers over one", ratio["one worker"], at_least=1.7)
    per_sample = ratio["RMS in time"] * samples["depth"] / samples["RMS in time"]
    results.figure("RMS job over the depth job, per output sample", per_sample, at_most=2)
    for name in ("calibrated", "`global`", "sand", "facies for each sample", "net-to-gross"):
        per_volume = ratio[name] * volumes["depth"] / volumes[name]
        results.figure(f"{name} over the plain job, per volume", per_volume, at_most=1)
    slowest = max(ratio[model] for model in ("friable-sand", "bam", "textural"))
    results.figure("slowest model with stress over `bounds`", slowest, at_most=2)
    rms.unlink()
    clay.unlink()
    facies.unlink()


def fluids(results: Results, folder: Path, scale: Scale) -> None:
    """Time a zone of sand that holds each fluid above a contact, beside the same zone in brine."""
    cube, output = write_cube(folder / "depth.sgy", scale.middle), folder / "out.zarr"
    job = folder / "sand.toml"
    job.write_text('[[zones]]\ntop = 1900\nbase = 2300\nrock = "sand"\n')
    options = {name: [f"--fluid={name}", "--contact=2150"] for name in ("oil", "gas", "co2")}
    options["oil with a gas cap"] = [*options["oil"], "--gas-contact=2000"]
    commands = {
        name: mapping(cube, output, "--config", job, *more)
        for name, more in ({"brine": []} | options).items()
    }
    in_pay = {}

    def check(name: str) -> None:
        porosity = xr.open_zarr(output, chunks=None)["porosity"]
        in_pay[name] = porosity[0].sel(depth=2100).mean().item()
        assert name == "brine" or in_pay[name] < in_pay.get("brine", 1), f"{name} read as brine"

    for arguments in commands.values():  # compile what each needs
        run_process([*arguments, "--inline-range=1,1"])
        shutil.rmtree(output)
    timings = race_processes(commands, output, scale.rounds, check)
    results.race(f"Pore fluids, on {describe(cube, scale.middle)}", timings, "brine")
    for name in options:
        ratio = timings[name].seconds / timings["brine"].seconds
        results.figure(f"{name} over brine", ratio, at_most=1.1)


def growth(results: Results, folder: Path, scale: Scale) -> None:
    """Time a cube ten times as large, on which the start of Python no longer counts."""
    output, chunks = folder / "out.zarr", folder / "chunks.npz"
    small, large = (write_cube(folder / f"{n}.sgy", s) for n, s in enumerate(scale[1:3]))
    run_process(mapping(large, output))
    _save_chunks(chunks, xr.open_zarr(output, chunks=None))
    size = folder_bytes(output)
    shutil.rmtree(output)

    def check(name: str) -> None:
        if FLOOR in name:
            assert 0.85 < folder_bytes(output) / size < 1.15, "the floor wrote another amount"
            return
        porosity = xr.open_zarr(output, chunks=None)["porosity"]
        assert porosity[-1].notnull().mean() > 0.9, f"{name} was not mapped to its end"

    commands = {
        describe(small, scale.middle): mapping(small, output),
        describe(large, scale.large): mapping(large, output),
        "that with one worker": mapping(large, output, "--workers=1"),
        f"{FLOOR} of that": [CONTENDERS / "floor.py", large, output, chunks],
    }
    timings = race_processes(commands, output, scale.rounds, check)
    results.race("Growth with size", timings, next(iter(timings)))
    first, second, alone, floor = timings.values()
    results.figure(
        "time of the large cube over the other's", second.seconds / first.seconds, at_most=11
    )
    results.figure(
        "its peak memory over the other's", second.megabytes / first.megabytes, at_most=1.3
    )
    results.figure("its time over the floor", second.seconds / floor.seconds)
    results.figure("two workers over one, on it", alone.seconds / second.seconds)


def intervals(results: Results, folder: Path, scale: Scale) -> None:
    """Time the sum over 200 m of a store against the plain job that maps its cube."""
    output, stores = folder / "out.zarr", [folder / f"{name}.zarr" for name in ("middle", "large")]
    cube = write_cube(folder / "depth.sgy", scale.middle)
    run_process(mapping(cube, stores[0], "--rock=sand"))
    large = write_cube(folder / "large.sgy", scale.large)
    run_process(mapping(large, stores[1], "--rock=sand", "--min-depth=1500", "--max-depth=2500"))
    large.unlink()
    between = ["--top=1903", "--base=2103", "--workers=2", "--quiet", "--overwrite"]
    commands = {"mapping the cube": mapping(cube, output)}
    for name, store in zip(("200 m of its store", "of one ten times as wide"), stores, strict=True):
        commands[name] = ["-m", "seisporo", "interval", store, folder / "maps.nc", *between]

    def check(name: str) -> None:
        if "mapping" not in name:
            with xr.open_dataset(folder / "maps.nc", engine="netcdf4") as maps:
                np.testing.assert_allclose(maps["thickness"], 200)

    timings = race_processes(commands, output, scale.rounds, check)
    results.race(f"An interval of {describe(cube, scale.middle)}", timings, "mapping the cube")
    mapped, summed, wide = timings.values()
    results.figure(
        "time of the interval over the mapping's", summed.seconds / mapped.seconds, at_most=1
    )
    results.figure("its peak memory, MB", summed.megabytes, at_most=500)
    results.figure("at ten times the size, MB", wide.megabytes, at_most=500)
    for store in stores:
        shutil.rmtree(store)


def impedance(results: Results, folder: Path, scale: Scale) -> None:
    """Time each job on impedance against the same job on velocity, in depth and from time."""
    output, shape = folder / "out.zarr", scale.middle
    cube, inverted = (write_cube(folder / f"{k}.sgy", shape, k) for k in ("depth", "impedance"))
    model = xr.DataArray(
        np.broadcast_to(np.linspace(1700, 4350, 51, dtype=np.float32), (41, 67, 51)),
        {
            "inline": np.linspace(1, shape[0], 41),
            "crossline": np.linspace(1, shape[1], 67),
            "time": np.linspace(0, 0.004 * shape[2], 51),
        },
        name="velocity",
    )
    model.to_zarr(folder / "model.zarr", consolidated=False)
    in_time = ["--domain=time", "--velocity-type=interval", "--dz=5"]
    with_model = ["--velocity-model", folder / "model.zarr"]
    commands = {
        "velocity": mapping(cube, output),
        "impedance": mapping(inverted, output, "--quantity=impedance"),
        "velocity in time": mapping(cube, output, *in_time),
        "impedance in time": mapping(
            inverted, output, "--quantity=impedance", *in_time, *with_model
        ),
    }
    samples = {}

    def check(name: str) -> None:
        store = xr.open_zarr(output, chunks=None)
        assert store["porosity"][shape[0] // 2].notnull().mean() > 0.5, f"{name} mapped no rock"
        samples[name] = store["flags"].size

    timings = race_processes(commands, output, scale.rounds, check)
    results.race(f"Impedance, on {describe(cube, shape)}", timings, "velocity")
    cost = {name: timing.seconds / samples[name] for name, timing in timings.items()}
    for where in ("", " in time"):
        ratio = cost[f"impedance{where}"] / cost[f"velocity{where}"]
        results.figure(f"impedance{where} over velocity, per output sample", ratio, at_most=1)


def syncing(results: Results, folder: Path, scale: Scale) -> None:
    output, cube = folder / "out.zarr", write_cube(folder / "depth.sgy", scale.middle)
    os.sync()  # or the first job would wait for the cube
    commands = {"not synced": mapping(cube, output), "synced": mapping(cube, output, sync=True)}

    def check(name: str) -> None:
        assert xr.open_zarr(output, chunks=None).attrs["finished"], name

    timings = race_processes(commands, output, scale.rounds, check)
    results.race(f"Waiting for the disk, on {describe(cube, scale.middle)}", timings, "not synced")
    ratio = timings["synced"].seconds / timings["not synced"].seconds
    results.figure("synced over not synced", ratio, at_most=1.1)
