"""Volumes in compressed chunks of any shape give one result, and each chunk is decoded once."""

import math
from pathlib import Path

import distributed
import h5py
import numpy as np
import pytest
import xarray as xr
from surveys import save_zarr

import seisporo
from seisporo import InputError
from seisporo.core import grid
from seisporo.core.arrays import shape_of
from seisporo.io.volumes import array_source, chunked, dataset

SHAPE = {"inline": 70, "crossline": 45, "depth": 60}
JOB = {"keep_velocity": True, "overwrite": True, "sync": False}


@pytest.fixture
def velocity():
    noise = np.random.default_rng(0).normal(0, 30, tuple(SHAPE.values()))
    labels = {name: 10 * np.arange(1, size + 1) for name, size in SHAPE.items()}
    values = (1800 + 30 * np.arange(SHAPE["depth"]) + noise).astype(np.float32)
    return xr.DataArray(values, labels, list(labels), "velocity")


@pytest.fixture(autouse=True)
def _small_volumes_count_as_large(monkeypatch):
    monkeypatch.setattr(grid, "TILE_SAMPLES", 6000)
    monkeypatch.setattr(chunked, "TILE_SAMPLES", 600)
    monkeypatch.setattr(chunked, "_PIECE_SAMPLES", 23_000)


@pytest.fixture
def decoded(monkeypatch):
    """The shapes of the boxes that were read from the file."""
    shapes = []
    for kind in (dataset.LabelledSource, array_source.ArraySource):

        def counted(self, box, read=kind.read_box):
            shapes.append(shape_of(box))
            return read(self, box)

        monkeypatch.setattr(kind, "read_box", counted)
    return shapes


def save(array, chunks, kind="zarr"):
    sizes = tuple(chunks.get(dim, size) for dim, size in array.sizes.items())
    if kind == "zarr":
        return save_zarr(
            array.chunk(dict(zip(array.dims, sizes, strict=True))), f"{array.name}.zarr"
        )
    array.to_netcdf("in.nc", encoding={array.name: {"zlib": True, "chunksizes": sizes}})
    return "in.nc"


def stored(path, **options):
    seisporo.map_volume(path, "out.zarr", **JOB | options)
    assert not Path("out.zarr.scratch").exists()
    return xr.open_zarr("out.zarr").load()


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["zarr", "netcdf"])
@pytest.mark.parametrize("order", [tuple(SHAPE), ("depth", "crossline", "inline")])
@pytest.mark.parametrize("chunks", [{"depth": 1}, {"depth": 7, "inline": 33}, {"inline": 1}])
def test_wide_chunks_are_decoded_once(velocity, decoded, kind, order, chunks):
    found = stored(save(velocity.transpose(*order), chunks, kind))
    np.testing.assert_array_equal(found.velocity, velocity)
    assert sum(map(math.prod, decoded)) <= 1.1 * velocity.size
    assert len(decoded) < 35  # the number of blocks


def test_plain_hdf5_is_too(velocity, decoded):
    with h5py.File("in.h5", "w") as file:
        file.create_dataset("vp", data=velocity.T, chunks=(1, 45, 70), compression="gzip")
    found = stored("in.h5", domain="depth", spacing=10, vertical_axis="first")
    np.testing.assert_array_equal(found.velocity, velocity.transpose("crossline", "inline", ...))
    assert len(decoded) < 35


def test_a_line_and_a_falling_axis(velocity):
    line = xr.DataArray(
        velocity.data.reshape(-1, 60), {"depth": velocity.depth}, ("trace", "depth")
    )
    falling = line.rename("velocity").isel(depth=slice(None, None, -1))
    np.testing.assert_array_equal(stored(save(falling, {"depth": 7})).velocity, line)


def test_thin_pieces_are_gathered_into_whole_traces(velocity, monkeypatch):
    monkeypatch.setattr(chunked, "_MOST_PIECES_DOWN", 3)
    np.testing.assert_array_equal(stored(save(velocity, {"depth": 1})).velocity, velocity)


def test_a_region_and_a_companion(velocity, decoded):
    clay = (velocity / 10_000).rename("clay")
    files = save(velocity, {"depth": 9, "inline": 20}), save(clay, {"depth": 1})
    found = stored(files[0], clay=files[1], inline_range=(250, 590))
    assert len(decoded) < 60
    expected = seisporo.porosity(velocity, clay=clay).sel(inline=slice(250, 590))
    np.testing.assert_allclose(found.porosity, expected.porosity, rtol=0, atol=2**-15)


def test_narrow_chunks_need_no_copy_and_a_folder_in_the_way_is_kept(velocity):
    Path("out.zarr.scratch").mkdir()
    Path("out.zarr.scratch/notes.txt").write_text("mine")
    seisporo.map_volume(save(velocity, {"inline": 10, "crossline": 9}), "out.zarr", **JOB)
    with pytest.raises(InputError, match="in the way"):
        seisporo.map_volume(save(velocity, {"depth": 1}, "netcdf"), "out.zarr", **JOB)
    assert Path("out.zarr.scratch/notes.txt").read_text() == "mine"


def test_a_refused_job_leaves_no_copy_and_that_of_a_killed_one_goes(velocity):
    Path("out.zarr.scratch/.work/1").mkdir(parents=True)
    Path("out.zarr.scratch/.work/1/0-0-0").write_text("stale")
    with pytest.raises(InputError, match="no file called"):
        seisporo.map_volume(save(velocity, {"depth": 1}), "out.zarr", seabed="missing.txt")
    assert [path.name for path in Path().iterdir()] == ["velocity.zarr"]


def test_workers_make_the_copy_in_a_bucket(velocity, bucket, decoded):
    seisporo.map_volume(save(velocity, {"depth": 1}), bucket.url, **JOB)
    assert len(decoded) < 35
    assert not [key for key in bucket.bytes() if "scratch" in key]
    np.testing.assert_array_equal(seisporo.open_velocity(bucket.url), velocity)


def test_workers_of_a_cluster_share_the_copy(velocity, cluster):
    with distributed.Client(cluster, set_as_default=False) as client:
        found = stored(save(velocity, {"depth": 1}, "netcdf"), scheduler=client)
    np.testing.assert_array_equal(found.velocity, velocity)
