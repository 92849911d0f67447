"""Windows of a survey, and how a store is cut."""

import math

import numpy as np
import pytest
import xarray as xr
import zarr
from hypothesis import given
from hypothesis import strategies as st
from surveys import cube_velocity, mapped, write_cube, write_line

import seisporo
from seisporo import InputError
from seisporo.core.grid import Survey
from seisporo.store.tiling import Tiling

IN_TIME = {"domain": "time", "velocity_type": "average", "lateral_smoothing": 2, "smoothing": 0.1}


@pytest.mark.slow
@pytest.mark.parametrize("job", [{"model": "bam"}, IN_TIME | {"keep_stress": True}])
def test_a_window_holds_what_the_whole_has_there(job):
    cube = write_cube("a.sgy", cube_velocity().cumsum(axis=-1) / np.arange(1, 51))
    whole = mapped(cube, **job)
    ranges = {
        "inline_range": (103, 110),
        "crossline_range": "26:22",
        "min_depth": 190,
        "max_depth": 600,
    }
    part = mapped(cube, tile_traces=4, **job, **ranges)
    expected = whole.sel(inline=slice(103, 110), crossline=slice(22, 26), depth=slice(190, 600))
    xr.testing.assert_equal(part, expected)


def test_a_line_is_windowed_by_cdp():
    path = write_line("a.sgy", cube_velocity()[0])
    xr.testing.assert_equal(
        mapped(path, cdp_range=(502, 505)), mapped(path).isel(trace=slice(2, 6))
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inline_range": (1, 99)}, "Nothing lies at inline 1 to 99: there are 7 inlines"),
        ({"min_depth": 2000}, "Nothing lies at depth 2000"),
        ({"cdp_range": (1, 5)}, "no cdp numbers"),
        ({"min_time": 0.1}, "The output is in depth"),
    ],
)
def test_an_empty_window_is_refused(cube, options, message):
    with pytest.raises(InputError, match=message):
        mapped(cube, **options)


def survey(*shape):
    return Survey(
        dict(
            zip(
                ("inline", "crossline") if len(shape) == 2 else ("trace",),
                map(np.arange, shape),
                strict=True,
            )
        )
    )


@given(
    st.lists(st.integers(1, 40), min_size=1, max_size=2),
    st.integers(1, 50_000),
    st.none() | st.integers(1, 900),
)
def test_the_blocks_of_the_tiles_cover_each_trace_once(shape, samples, most):
    tiling, count = Tiling.of(survey(*shape), samples, samples, most), np.zeros(shape, int)
    for number in range(tiling.size):
        for window in tiling.blocks(number):
            count[window] += 1
    assert (count == 1).all()
    assert math.prod(tiling.tile) <= (most or np.inf)


def test_a_terabyte_makes_a_sane_number_of_objects():
    tiling = Tiling.of(survey(12_000, 20_000), 1000, 1000, None)
    assert 10_000 < tiling.size < 20_000
    assert (tiling.block, tiling.chunk_samples) == ((32, 32), 128)


@pytest.mark.slow
def test_zarr_reads_shards_of_many_uneven_chunks():
    velocity = np.random.default_rng(0).uniform(1600, 4000, (7, 9, 60_001)).astype(np.float32)
    result = mapped(write_cube("a.sgy", velocity, interval=250), tile_traces=50, keep_velocity=True)
    array = zarr.open_array("out.zarr/velocity")
    assert all(
        shard > chunk for shard, chunk in zip(array.shards[1:], array.chunks[1:], strict=True)
    )
    np.testing.assert_array_equal(result.velocity, velocity)
    np.testing.assert_array_equal(array[5, 1:, 59_990], velocity[5, 1:, 59_990])
    np.testing.assert_allclose(
        result.porosity, seisporo.porosity(velocity).porosity, rtol=0, atol=2**-15
    )
