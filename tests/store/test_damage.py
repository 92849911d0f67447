"""Stores after a power cut or a bad copy."""

import errno
import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from surveys import store_bytes

import seisporo
from seisporo.store import local_folder

JOB = {"domain": "depth", "tile_traces": 21}
RELEASED = Path(__file__).parents[1] / "formats/1"
WAYS = {
    "emptied": lambda content: b"",
    "zeroed": lambda content: bytes(len(content)),
    "cut": lambda content: content[: len(content) * 3 // 5],
    "changed": lambda content: content[:25] + bytes([content[25] ^ 0x80]) + content[26:],
    "removed": lambda content: None,
}


def damage(path, way):
    content = WAYS[way](Path(path).read_bytes())
    Path(path).unlink() if content is None else Path(path).write_bytes(content)


@pytest.fixture
def clean(cube):
    seisporo.map_volume(cube, "clean.zarr", **JOB)
    return store_bytes("clean.zarr")


@pytest.mark.slow
@pytest.mark.parametrize("finished", [True, False])
def test_whichever_file_is_damaged_resume_ends_in_a_clean_store(cube, clean, finished):
    def stop(done, total):
        if done == 2:
            raise KeyboardInterrupt

    start = "clean.zarr" if finished else "begun.zarr"
    if not finished:
        with pytest.raises(KeyboardInterrupt):
            seisporo.map_volume(cube, start, progress=stop, workers=1, **JOB)
    random = np.random.default_rng(18)
    for key in store_bytes(start):
        for way in WAYS if key.count("/") == 0 or "check" in key else random.choice([*WAYS], 1):
            shutil.copytree(start, "out.zarr")
            damage(f"out.zarr/{key}", way)
            seisporo.map_volume(cube, "out.zarr", resume=True, sync=False, **JOB)
            assert store_bytes("out.zarr") == clean, (key, way)
            shutil.rmtree("out.zarr")


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("key", ["porosity/c/0/0/0", "cdp_x/c/0/0", "zarr.json"])
def test_commands_exit_with_2_and_name_the_object(clean, cli, key, way):
    assert "verified" in cli("inspect", "clean.zarr", "--verify").out
    damage(f"clean.zarr/{key}", way)
    for command in (
        "inspect clean.zarr --verify",
        "export clean.zarr out.sgy",
        "export clean.zarr out.nc",
        "interval clean.zarr maps.nc --top 0 --base 400",
    ):
        result = cli(*command.split())
        assert (result.status, f"is damaged: {key}" in result.err) == (2, True), command
    assert {path.name for path in Path().iterdir()} == {"cube.sgy", "clean.zarr"}


def test_only_the_damaged_tile_is_redone(cube, clean):
    damage("clean.zarr/porosity/c/0/0/0", "zeroed")
    shards = sorted(Path("clean.zarr/flags/c").rglob("0/0"))
    shards = [path for path in shards if path.is_file()]
    before = [path.stat().st_ino for path in shards]
    summary = seisporo.map_volume(cube, "clean.zarr", resume=True, **JOB)
    assert "was damaged at porosity/c/0/0/0" in str(summary)
    kept = [path.stat().st_ino == old for path, old in zip(shards, before, strict=True)]
    assert kept == [False] + [True] * (len(shards) - 1) != [False]


@pytest.mark.parametrize("way", ["emptied", "zeroed", "cut", "removed"])
def test_a_store_with_no_checksums_gets_the_checks_that_are_possible(cli, way):
    shutil.copytree(RELEASED / "store", "old.zarr")
    assert "no checksums" in cli("inspect", "old.zarr", "--verify").out
    damage("old.zarr/porosity/c/0/0/0", way)
    for command in ("inspect old.zarr --verify", "export old.zarr out.sgy"):
        assert "is damaged: porosity/c/0/0/0" in cli(*command.split()).err


def test_a_store_with_an_empty_zarr_json_can_be_overwritten(cube, clean):
    damage("clean.zarr/zarr.json", "emptied")
    seisporo.map_volume(cube, "clean.zarr", overwrite=True, **JOB)
    assert store_bytes("clean.zarr") == clean


def test_every_file_is_on_the_disk_before_the_store_is_finished_or_replaces_one(
    cube, clean, monkeypatch
):
    synced, seen = set(), []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.add(os.fstat(descriptor).st_ino))
    replace, remove = Path.replace, local_folder.LocalFolder.remove

    def unsynced(folder):
        paths = [p for p in Path(folder).rglob("*") if ".work" not in p.parts]
        return [p for p in paths if p.stat().st_ino not in synced]

    def watched_replace(path, target):
        if b'"finished": true' in path.read_bytes():
            seen.append(unsynced(target.parent) + [path] * (path.stat().st_ino not in synced))
        return replace(path, target)

    def watched_remove(folder, *arguments, **options):
        if folder.path.suffix == ".replaced":
            seen.append(unsynced("clean.zarr"))
        remove(folder, *arguments, **options)

    monkeypatch.setattr(Path, "replace", watched_replace)
    monkeypatch.setattr(local_folder.LocalFolder, "remove", watched_remove)
    seisporo.map_volume(cube, "clean.zarr", overwrite=True, **JOB)
    assert seen == [[], []]
    synced.clear()
    seisporo.map_volume(cube, "quick.zarr", sync=False, **JOB)
    assert not synced


@pytest.fixture
def on_macos(monkeypatch):
    """The calls that write to the disk, as a Mac would see them. `failure` is an errno or None."""
    fcntl, system = pytest.importorskip("fcntl"), SimpleNamespace(calls=[], failure=None)
    replace = Path.replace

    def control(descriptor, command):
        if system.failure:
            raise OSError(system.failure, os.strerror(system.failure))
        system.calls.append(command)

    def watched_replace(path, target):
        system.calls += ["finish"] * (b'"finished": true' in path.read_bytes())
        return replace(path, target)

    monkeypatch.setattr(local_folder, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", "full", raising=False)
    monkeypatch.setattr(fcntl, "fcntl", control)
    monkeypatch.setattr(os, "fsync", lambda _: system.calls.append("fsync"))
    monkeypatch.setattr(Path, "replace", watched_replace)
    return system


def test_on_macos_the_cache_of_the_drive_is_emptied_before_and_after_finishing(cube, on_macos):
    seisporo.map_volume(cube, "out.zarr", **JOB)
    calls = on_macos.calls
    assert calls[calls.index("finish") - 1] == calls[-1] == "full"
    assert calls.count("full") < calls.count("fsync") / 5


def test_on_macos_a_network_drive_is_no_fault_and_a_failing_drive_is(cube, on_macos):
    on_macos.failure = errno.ENOTSUP
    seisporo.map_volume(cube, "out.zarr", **JOB)
    assert xr.open_zarr("out.zarr").finished
    on_macos.failure = errno.EIO
    with pytest.raises(OSError, match="Input/output error"):
        seisporo.map_volume(cube, "other.zarr", **JOB)


def test_netcdf_holds_all_of_a_store(clean, cli):
    assert cli("export", "clean.zarr", "out.nc").status == 0
    exported = xr.load_dataset("out.nc", engine="netcdf4")
    xr.testing.assert_equal(exported, xr.open_zarr("clean.zarr").load())
    assert '"domain": "depth"' in exported.attrs["job"]
    assert exported.flags.dtype == np.uint8
