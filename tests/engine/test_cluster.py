"""Jobs on a real cluster of two processes, on loopback."""

import os
import platform
import resource
import signal
import sys
from pathlib import Path

import distributed
import numpy as np
import pytest
from surveys import labelled_cube, save_zarr, store_bytes

import seisporo
from seisporo import InputError
from seisporo.engine import cluster as engine

JOB = {"domain": "depth", "model": "friable-sand", "tile_traces": 1}


@pytest.fixture
def clean(cube):
    seisporo.map_volume(cube, "clean.zarr", workers=1, **JOB)
    return store_bytes("clean.zarr")


def test_a_scheduler_by_address_gives_the_bytes_of_threads(cluster, cube, clean, cli):
    job = ["--domain=depth", "--model=friable-sand", "--tile-traces=1"]
    assert cli("map", cube, "out.zarr", *job, "--scheduler", cluster.scheduler_address).status == 0
    assert store_bytes("out.zarr") == clean


def test_the_active_client_is_used_and_sees_only_a_few_small_tasks(
    cluster, cube, clean, monkeypatch
):
    monkeypatch.setattr(engine, "most_queued", lambda threads: 8)
    held, sizes = [], []

    def watch(done, total):
        tasks = list(cluster.scheduler.tasks.values())
        held.append(sum(task.state in ("queued", "processing") for task in tasks))
        sizes.extend(len(distributed.protocol.pickle.dumps(task.run_spec)) for task in tasks)

    with distributed.Client(cluster):
        seisporo.map_volume(cube, "out.zarr", progress=watch, **JOB)
    assert 0 < max(held) <= 8
    assert max(sizes) < 1000
    assert not [name for name in cluster.scheduler.worker_plugins if "seisporo" in name]
    assert store_bytes("out.zarr") == clean


def test_a_mistake_on_a_worker_is_still_a_clear_error(cluster, cube):
    clay = np.full((7, 9, 50), 0.2)
    clay[3, 8, 20] = 30
    save_zarr(labelled_cube(clay, "clay"), "clay.zarr")
    with pytest.raises(InputError, match="clay value of 30"):
        seisporo.map_volume(
            cube, "out.zarr", clay="clay.zarr", scheduler=cluster.scheduler_address, **JOB
        )
    assert not Path("out.zarr").exists()


def test_a_killed_worker_costs_only_its_tiles(cluster, cube, clean):
    with distributed.Client(cluster) as client:
        victim, counts = next(iter(client.run(os.getpid).values())), []

        def kill(done, total):
            counts.append(done)
            if done == 5:
                os.kill(victim, signal.SIGKILL)

        seisporo.map_volume(cube, "out.zarr", progress=kill, **JOB)
        client.wait_for_workers(2)
        assert victim not in client.run(os.getpid).values()
    assert counts == list(range(64))
    assert store_bytes("out.zarr") == clean


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc is tuned")
def test_workers_reuse_their_memory_during_a_job_and_no_longer(cluster, cube):
    def page_faults():
        before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
        for _ in range(30):
            bytearray(b"x") * (20 * 2**20)  # too large for a hole that earlier jobs left
        return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before

    with distributed.Client(cluster) as client:
        during = []

        def measure(done, total):
            if done == total:
                during.extend(client.run(page_faults).values())

        seisporo.map_volume(cube, "out.zarr", domain="depth", progress=measure)
        assert 10 * max(during) < min(client.run(page_faults).values())


def test_a_scheduler_that_lacks_seisporo_is_named(cube, cluster):
    hide = "import sys; sys.modules['seisporo.version'] = None"
    with distributed.Client(cluster, set_as_default=False) as client:
        module = sys.modules["seisporo.version"]
        try:
            client.run_on_scheduler(exec, hide)  # it runs in this process
            with pytest.raises(seisporo.InputError, match="scheduler of the cluster cannot import"):
                seisporo.map_volume(cube, "out.zarr", domain="depth", scheduler=client)
        finally:
            sys.modules["seisporo.version"] = module


@pytest.mark.slow
def test_tables_too_large_for_the_workers_are_refused(cube, tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    Path("clay.txt").write_text("depth_m clay\n0 0.1\n500 0.3\n")
    job = {"domain": "depth", "model": "friable-sand", "clay": "clay.txt"}
    with (
        distributed.LocalCluster(n_workers=1, memory_limit="500MB", **options) as small,
        pytest.raises(seisporo.InputError, match=r"tables take 8\d MB"),
    ):
        seisporo.map_volume(cube, "out.zarr", scheduler=small.scheduler_address, **job)
