import errno
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from surveys import labelled_cube, mapped, save_zarr, store_bytes

import seisporo
from seisporo import InputError


def snapshot():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def test_an_existing_store_needs_overwrite(cube):
    mapped(cube)
    before = snapshot()
    with pytest.raises(InputError, match="--overwrite"):
        mapped(cube, clay=0.1, overwrite=False)
    assert snapshot() == before


@pytest.mark.parametrize("kind", ["file", "folder", "zarr"])
def test_overwrite_never_replaces_what_is_not_ours(cube, kind):
    if kind == "file":
        Path("out.zarr").write_text("thesis")
    elif kind == "folder":
        Path("out.zarr/thesis").mkdir(parents=True)
    else:
        xr.Dataset({"a": ("x", [1])}).to_zarr("out.zarr", consolidated=False)
    before = snapshot()
    with pytest.raises(InputError, match="not a seisporo store"):
        mapped(cube)
    assert snapshot() == before


def test_overwrite_never_replaces_an_input(cube):
    mapped(cube, keep_velocity=True)
    before = snapshot()
    with pytest.raises(InputError, match="would change the input"):
        mapped("out.zarr")
    assert snapshot() == before


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
def test_a_run_that_fails_halfway_leaves_the_old_store(cube, failure):
    mapped(cube)
    before = store_bytes("out.zarr")

    def fail(done, total):
        if done == 30:
            raise failure

    with pytest.raises(type(failure)):
        mapped(cube, clay=0.1, tile_traces=1, progress=fail)
    assert store_bytes("out.zarr") == before


def test_a_mistake_that_shows_late_leaves_nothing(cube):
    clay = np.full((7, 9, 50), 0.2)
    clay[3, 8, 20] = 30  # in a trace that is not among those looked at first
    save_zarr(labelled_cube(clay, "clay"), "clay.zarr")
    before = snapshot()
    with pytest.raises(InputError, match="clay value of 30"):
        seisporo.map_volume(cube, "new/out.zarr", domain="depth", clay="clay.zarr", tile_traces=1)
    assert snapshot() == before


def test_the_old_store_stays_until_the_new_one_is_complete(cube):
    mapped(cube, keep_velocity=True)
    seen = set()
    result = mapped(
        cube, clay=0.1, progress=lambda *_: seen.add(xr.open_zarr("out.zarr").job["clay"])
    )
    assert seen == {0.35}
    assert "velocity" not in result
    assert sorted(path.name for path in Path().iterdir()) == ["cube.sgy", "out.zarr"]


def test_missing_folders_are_made(cube):
    assert seisporo.map_volume(cube, "a/b/out.zarr", domain="depth").output.is_dir()
