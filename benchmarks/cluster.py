"""Time threads against a cluster on the same cores, and scale the result to a terabyte."""

import math
import os
import pickle
import shutil
import time
from pathlib import Path
from unittest.mock import patch

import distributed
import xarray as xr
from jobs import Scale, mapping
from results import Results
from synthetic import write_cube, write_grid
from timing import race_processes, run_process

import seisporo
from seisporo.engine import cluster as on_cluster

TERABYTE_SAMPLES, TILE_SAMPLES, WORKERS = 236e9, 2**24, 100


def run(results: Results, folder: Path, scale: Scale) -> None:
    cube, output = write_cube(folder / "depth.sgy", scale.middle), folder / "out.zarr"
    lines = []

    def check(name: str) -> None:
        lines.append(xr.open_zarr(output, chunks=None).isel(inline=-1).load())
        xr.testing.assert_equal(lines[0], lines[-1])

    loopback = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(folder)}
    loopback["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with patch.dict(os.environ):  # dask sets variables for its workers, which slow other processes
        cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback)
    with cluster:
        address = cluster.scheduler_address
        commands = {
            "two threads": mapping(cube, output),
            "two worker processes, already running": mapping(cube, output, "--scheduler", address),
        }
        run_process(commands["two worker processes, already running"])
        stored = sum(path.stat().st_size for path in output.rglob("*") if path.is_file())
        shutil.rmtree(output)
        timings = race_processes(commands, output, scale.rounds, check)
        results.race("Threads against dask.distributed", timings, "two threads")
        tile_seconds = _cost_of_a_tile(cube, output, address, min(scale.middle[1], 200))
        _growth(results, folder, scale, address)
    samples = math.prod(scale.middle)
    shutil.rmtree(output)

    print(f"\nOn paper: 1 TB on {WORKERS} one-core workers, if storage keeps up")
    factor = TERABYTE_SAMPLES / samples
    working = timings["two threads"].cpu_seconds * factor / WORKERS
    results.figure("seconds of mapping", working)
    results.figure("seconds of scheduling, at most", tile_seconds * TERABYTE_SAMPLES / TILE_SAMPLES)
    results.figure(
        "GB/s that storage has to give and take", (1e12 + stored * factor) / 1e9 / working
    )


def _growth(results: Results, folder: Path, scale: Scale, address: str) -> None:
    """Map short traces below one gridded horizon, in as many tiles but ten times the traces."""
    zones, found = [{"top": write_grid(folder / "top.gri", scale.large, 60), "rock": "sand"}], []
    for inlines, crosslines, _ in (scale.middle, scale.middle, scale.large):
        cube = write_cube(folder / "short.sgy", (inlines, crosslines, 32))
        job = {"domain": "depth", "zones": zones, "tile_traces": inlines * crosslines // 8}
        started = time.thread_time()  # the scheduler has other threads of this process
        with patch.object(on_cluster, "_require_memory") as sent:
            seisporo.map_volume(
                cube, folder / "short.zarr", scheduler=address, overwrite=True, **job
            )
        found.append(
            (time.thread_time() - started, len(pickle.dumps(sent.call_args_list[0][0][1])))
        )
    print("\nTen times the traces, on the cluster")
    results.figure("the client's processor time grows by", found[2][0] / found[1][0])
    results.figure("the bytes sent to each worker grow by", found[2][1] / found[1][1], at_most=1.1)


_ONE_TRACE = {
    "domain": "depth",
    "inline_range": (1, 1),
    "crossline_range": (1, 1),
    "overwrite": True,
}


def _cost_of_a_tile(cube: Path, output: Path, address: str, count: int) -> float:
    """Return the overhead of a tile in seconds, from tiles of one trace."""
    times = []
    options = _ONE_TRACE | {"crossline_range": (1, count), "tile_traces": 1, "scheduler": address}
    seisporo.map_volume(
        cube, output, progress=lambda *_: times.append(time.perf_counter()), **options
    )
    return (times[-1] - times[1]) / (count - 1)
