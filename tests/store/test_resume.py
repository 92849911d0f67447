"""Jobs that are killed, run out of disk, or meet each other."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from surveys import cube_velocity, mapped, store_bytes, write_cube

import seisporo
from seisporo import InputError
from seisporo.store.writer import Store

JOB = {"domain": "time", "velocity_type": "average", "tile_traces": 3, "calibration": "north-sea"}
SLOW_JOB = f"""
import sys, time, seisporo
seisporo.map_volume("cube.sgy", "warm.zarr", overwrite=True, **{JOB})
print("started", flush=True)
options = dict.fromkeys(sys.argv[1:], True) | dict(progress=lambda *_: time.sleep(0.01))
seisporo.map_volume("cube.sgy", "out.zarr", **options, **{JOB})
"""


@pytest.fixture
def clean(cube):
    seisporo.map_volume(cube, "clean.zarr", **JOB)
    return store_bytes("clean.zarr")


def start(*switches):
    process = subprocess.Popen([sys.executable, "-c", SLOW_JOB, *switches], stdout=subprocess.PIPE)
    assert process.stdout.readline() == b"started\n"
    return process


def interrupted(cube, after=8, **options):
    def stop(done, total):
        if done >= after:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        seisporo.map_volume(cube, "out.zarr", progress=stop, workers=1, **JOB | options)


def resumed(cube, **options):
    """How many tiles were already done."""
    counts = []
    seisporo.map_volume(
        cube, "out.zarr", resume=True, progress=lambda n, _: counts.append(n), **JOB | options
    )
    return counts[0] if counts else None


@pytest.mark.slow
def test_kills_at_random_moments_end_in_the_bytes_of_a_clean_run(cube, clean):
    for delay in np.random.default_rng(0).uniform(0, [0.05, 0.12, 0.12, 0.12]):
        with start("resume") as process:
            time.sleep(delay)
            process.kill()
    resumed(cube)
    assert store_bytes("out.zarr") == clean
    assert sorted(p.name for p in Path().iterdir()) == [
        "clean.zarr",
        "cube.sgy",
        "out.zarr",
        "warm.zarr",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("replaces", [False, True])
def test_a_crash_at_any_rename_can_be_resumed(cube, monkeypatch, replaces):
    job, count, limit = JOB | {"tile_traces": 40, "calibration": None}, 0, 0
    seisporo.map_volume(cube, "clean.zarr", **job)

    def counted(rename):
        def crashing(*paths):
            nonlocal count
            if (count := count + 1) >= limit > 0:
                raise OSError("crash")
            return rename(*paths)

        return crashing

    for name in ("replace", "rename"):
        monkeypatch.setattr(Path, name, counted(getattr(Path, name)))
    for crash_at in range(1, 100):
        output, limit = f"{crash_at}.zarr", 0
        if replaces:
            seisporo.map_volume(cube, output, domain="depth", keep_velocity=True)
        count, limit = 0, crash_at
        try:
            seisporo.map_volume(cube, output, overwrite=True, workers=1, **job)
            break
        except OSError:
            limit = 0
        seisporo.map_volume(cube, output, resume=True, overwrite=replaces, **job)
        assert store_bytes(output) == store_bytes("clean.zarr")
    assert 20 < crash_at < 99
    assert {path.suffix for path in Path().iterdir()} == {".zarr", ".sgy"}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the size of files")
def test_a_full_disk_keeps_the_finished_tiles(cli):
    velocity = np.full((7, 9, 3000), 2500, np.float32)
    velocity[5:] += np.random.default_rng(0).normal(0, 300, (2, 9, 3000))  # these do not compress
    write_cube("big.sgy", velocity, interval=1000)
    job = ["map", "big.sgy", "--domain=depth", "--tile-traces=9", "--workers=1", "--quiet"]
    assert cli(*job, "clean.zarr").status == 0
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))"
    script = f"{limit}; from seisporo.cli.main import main; raise SystemExit(main())"
    run = subprocess.run(
        [sys.executable, "-c", script, *job, "out.zarr"], capture_output=True, text=True
    )
    assert (run.returncode, "--resume" in run.stderr, "Traceback" in run.stderr) == (1, True, False)
    assert cli(*job, "out.zarr", "--resume").status == 0
    assert store_bytes("out.zarr") == store_bytes("clean.zarr")


def test_only_unfinished_and_damaged_tiles_are_redone(cube, clean, monkeypatch):
    interrupted(cube)
    done = sorted(int(path.name) for path in Path("out.zarr/.work/done").iterdir())
    Path(f"out.zarr/.work/done/{done[0]}").write_text("")  # as after a power cut
    shard = Path("out.zarr/flags/c", *map(str, np.unravel_index(done[1], (7, 3))), "0")
    shard.write_bytes(shard.read_bytes()[:10])
    redone, tile = [], Store.tile
    monkeypatch.setattr(Store, "tile", lambda self, n: redone.append(n) or tile(self, n))
    assert resumed(cube, tile_traces=None) == len(done) - 2
    assert sorted(redone) == sorted(set(range(21)) - set(done[2:]))
    assert store_bytes("out.zarr") == clean


def test_resume_starts_a_new_job_and_leaves_a_finished_one(cube, clean):
    assert (resumed(cube), resumed(cube)) == (0, None)
    assert store_bytes("out.zarr") == clean


def test_an_unfinished_store_says_so_and_no_command_takes_it(cube, cli):
    interrupted(cube, keep_velocity=True)
    store = xr.open_zarr("out.zarr")
    assert store.attrs["finished"] is False
    assert (store.flags == seisporo.Flag.NO_DATA).all("depth").sum() >= 30
    assert "UNFINISHED: " in cli("inspect", "out.zarr").out
    assert json.loads(cli("inspect", "out.zarr", "--json").out)["tiles"] == 21
    for command in (
        ["export", "out.zarr", "a.sgy"],
        ["map", "out.zarr", "b.zarr"],
        ["map", cube, "out.zarr"],
    ):
        run = cli(*command)
        assert (run.status, "--resume" in run.err) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scale": 1.1}, "scale was 1.0 and is now 1.1"),
        ({"trend": {"q": 0.3}}, "q was 0.417 and is now 0.3"),
        ({"tile_traces": 9}, "other tiles"),
        ({}, "an input has been modified"),
    ],
)
def test_another_job_or_input_is_not_resumed(cube, change, message):
    interrupted(cube)
    if not change:
        write_cube(cube, cube_velocity() + (cube_velocity() == cube_velocity()[4, 4, 30]))
    before = store_bytes("out.zarr")
    with pytest.raises(InputError, match=message):
        resumed(cube, **change)
    assert store_bytes("out.zarr") == before
    assert resumed(cube, overwrite=True, **change) == 0


def test_a_change_between_the_sampled_blocks_of_a_large_input_is_noticed():
    path = write_cube("big.sgy", np.full((7, 9, 30_000), 2500, np.float32), interval=250)
    interrupted(path, dz=100)
    with path.open("r+b") as file:
        file.seek(100_000)
        file.write(b"\x45\x1c\x50\x00")
    os.utime(path, (1e9, 1e9))  # even if the clock is too coarse to tell
    with pytest.raises(InputError, match="modified since"):
        resumed(path, dz=100)


@pytest.mark.slow
def test_two_jobs_cannot_write_one_store(cube, clean):
    with start() as process:
        while not Path("out.zarr/.work/done").exists():
            time.sleep(0.005)
        process.send_signal(signal.SIGSTOP)
        try:
            for switch in ("resume", "overwrite"):
                with pytest.raises(InputError, match="Another job is writing"):
                    seisporo.map_volume(cube, "./out.zarr/", **JOB, **{switch: True})
        finally:
            process.send_signal(signal.SIGCONT)
    assert store_bytes("out.zarr") == clean


def test_a_recorded_job_runs_again_from_another_folder(cube, cli, monkeypatch):
    Path("clay.txt").write_text("0 0.5\n1000 0.2\n")
    mapped(
        cube,
        clay="clay.txt",
        model="han",
        inline_range=(102, 108),
        zones=[{"top": 500, "model": "bam"}],
    )
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert cli("map", "--config", "../out.zarr", "again.zarr").status == 0
    xr.testing.assert_equal(xr.open_zarr("again.zarr"), xr.open_zarr("../out.zarr"))


def test_a_large_input_that_is_touched_during_a_run_or_after_it():
    path = write_cube("big.sgy", np.full((7, 9, 30_000), 2500, np.float32), interval=250)
    job = {"velocity": path, "output": "out.zarr", "domain": "depth"}
    with pytest.warns(seisporo.SeisporoWarning, match="touched during the run"):
        seisporo.map_volume(progress=lambda *_: os.utime(path, (1e9, 1e9)), **job)
    assert xr.open_zarr("out.zarr").finished
    with pytest.raises(InputError, match="modified since"):
        seisporo.map_volume(resume=True, **job)


def test_another_model_does_not_inherit_a_stores_default_clay(cube):
    seisporo.map_volume(cube, "first.zarr", domain="depth")
    seisporo.map_volume(config="first.zarr", output="again.zarr", model="han")
    xr.testing.assert_equal(xr.open_zarr("again.zarr"), mapped(cube, model="han"))


@pytest.mark.parametrize("key", ["clay", "scale", "seabed", "workers"])
def test_true_is_no_number(cube, key):
    Path("job.toml").write_text(f"{key} = true")
    with pytest.raises(InputError, match=f"not a valid {key}"):
        mapped(cube, config="job.toml")


def test_tiles_of_the_first_two_releases_are_not_mixed_with_ours(cube, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("seisporo.engine.plan.__version__", "0.1.0")
        interrupted(cube)
    with pytest.raises(InputError, match=r"begun by seisporo 0\.1\.0"):
        resumed(cube)
    assert resumed(cube, overwrite=True) == 0
