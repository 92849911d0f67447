"""Our own reading of SEG-Y bytes: against segyio, at size, and under a fuzz."""

import pickle
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pytest
import segyio
import xarray as xr
import zarr
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from surveys import cube_velocity, mapped, write_cube, write_line
from test_segy import CELLS, move_line_numbers

import seisporo
from seisporo import InputError
from seisporo.commands.inspect import facts_as_text, inspect_file
from seisporo.core.errors import Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.packed import Packed
from seisporo.io.volumes.formats import open_source
from seisporo.io.volumes.segy import samples

VP = cube_velocity()


@pytest.mark.parametrize("endian", ["big", "little"])
def test_ibm_floats_are_decoded_as_segyio_does(endian, monkeypatch):
    path = write_line("a.sgy", np.ones((40, 500)), format=1, endian=endian)
    random = np.random.default_rng(0)
    # Any sign, every exponent that float32 can hold, and a first digit that is not zero.
    words = random.integers(0, 2, (40, 500)) << 31 | random.integers(35, 97, (40, 500)) << 24
    words |= random.integers(2**20, 2**24, (40, 500))
    words[0, :2] = 0, 2**31
    np.memmap(path, f"{'>' if endian == 'big' else '<'}u4", "r+", 3600, (40, 560))[:, 60:] = words
    monkeypatch.setattr(samples, "LARGE_BYTES", 0)
    with segyio.open(path, ignore_geometry=True, endian=endian) as file:
        np.testing.assert_array_equal(
            open_source(path, ReadOptions(), Notes()).read((slice(0, 40),)), file.trace.raw[:]
        )


def test_ibm_floats_out_of_range_or_not_normalised_keep_their_meaning():
    path = write_line("a.sgy", np.ones((2, 4)), format=1)
    np.memmap(path, ">u4", "r+", 3600, (2, 64))[:, 60:] = (
        0x7FFFFFFF,
        0x00100000,
        0x4600_07D0,
        0x4300_0000,
    )
    values = open_source(path, ReadOptions(), Notes()).read((slice(0, 1),))
    assert values.tolist() == [[np.inf, 0, 2000, 0]]


@pytest.mark.slow
def test_one_cube_saved_in_ten_ways_gives_one_porosity():
    expected, ragged = mapped(write_cube("a.sgy", VP)), [c for c in CELLS if c[0] + c[1] > 2]
    for saved, factor in (
        *(
            ({name: value}, 1)
            for name, value in (("format", 1), ("endian", "little"), ("line_bytes", (5, 21)))
        ),
        ({"cells": sorted(CELLS, key=lambda cell: cell[::-1])}, 1),
        ({"cells": np.random.default_rng(0).permutation(CELLS)}, 1),
        ({}, 1000),
        ({}, 0.3048),
    ):
        result = mapped(write_cube("a.sgy", VP / factor, **saved), tile_traces=10)
        # Another unit rounds the velocity, which may move porosity by one stored step.
        xr.testing.assert_allclose(result, expected, rtol=0, atol=0 if factor == 1 else 2**-14)
    xr.testing.assert_equal(mapped(move_line_numbers(write_cube("a.sgy", VP), 221, 225)), expected)
    result = mapped(write_cube("a.sgy", VP, cells=ragged))
    live = result.cdp_x.notnull()
    assert live.sum() == len(ragged)
    np.testing.assert_array_equal(result.porosity, expected.porosity.where(live.data[..., None]))


def write_wide_cube(path, cells):
    """With numpy, since segyio takes too long over this many headers."""
    fields = {"names": ["x", "y", "il", "xl", "vp"], "offsets": [180, 184, 188, 192, 240]}
    traces = np.zeros(len(cells), np.dtype(fields | {"formats": [">i4"] * 4 + ["(2,)>f4"]}))
    traces["il"], traces["xl"] = cells.T + 1
    traces["x"], traces["y"] = (cells @ [[11.7, 4.4], [-4.4, 11.7]] + 500_000).T
    traces["vp"] = 2000 + cells
    Path(path).write_bytes(write_line(path, np.ones((1, 2))).read_bytes()[:3600] + traces.tobytes())
    return Path(path)


@pytest.mark.slow
def test_a_wide_survey_has_a_small_index_and_every_trace_in_place():
    cells = np.argwhere(np.hypot(*(np.indices((500, 600)) - 280)) < 290)
    path = write_wide_cube("a.sgy", cells)
    source = open_source(path, ReadOptions(), Notes())
    assert len(pickle.dumps(source)) < 2 * len(cells)
    values = source.read((slice(0, 500), slice(0, source.survey.shape[1])))
    np.testing.assert_array_equal(values[tuple(cells.T)], 2000 + cells)
    assert np.isfinite(values).sum() == cells.size
    with pytest.raises(InputError, match=f"Traces 6 and {len(cells) + 1} "):
        open_source(write_wide_cube("a.sgy", np.vstack([cells, cells[5]])), ReadOptions(), Notes())


@given(
    arrays(st.sampled_from(["i2", "i4", "f8"]), st.tuples(st.integers(1, 70), st.integers(1, 600))),
    st.data(),
)
def test_any_window_of_a_packed_array_is_that_of_the_array(values, data):
    ends = [
        sorted(data.draw(st.tuples(st.integers(0, n), st.integers(0, n)))) for n in values.shape
    ]
    window = tuple(slice(*pair) for pair in ends)
    np.testing.assert_array_equal(
        Packed.of(values.shape, values.__getitem__)[window], values[window]
    )


@pytest.mark.slow
def test_damaged_headers_give_a_result_or_a_clear_error():
    whole, random = write_cube("a.sgy", VP).read_bytes(), np.random.default_rng(7)
    in_binary = [3212, 3216, 3220, 3224, 3254, 3268, 3500, 3504, 3506]
    in_trace = [4, 8, 20, 28, 36, 70, 72, 108, 114, 116, 180, 188, 192, 214, 220]
    extremes = [
        b"\0\0\0\0",
        b"\xff\xff\xff\xff",
        b"\x7f\xff\xff\xff",
        b"\x80\0\0\0",
        b"\0\x01\0\x02",
        b"\0\x03\0\0",
    ]
    seisporo.open_velocity("a.sgy", domain="depth").load()  # compiled before memory is watched
    outcomes = set()
    tracemalloc.start()
    for _ in range(400):
        content = bytearray(whole)
        for _ in range(random.integers(1, 5)):
            traces = random.choice(63, random.choice([1, 30, 63]), replace=False)
            places = (
                [random.choice(in_binary)]
                if random.random() < 0.25
                else 3600 + 440 * traces + random.choice(in_trace)
            )
            word = extremes[random.integers(6)] if random.random() < 0.5 else None
            for place in places:
                content[place : place + 4] = word or random.bytes(4)
        Path("a.sgy").write_bytes(
            content[: random.choice([len(content), random.integers(len(content))], p=[0.9, 0.1])]
        )
        try:
            with warnings.catch_warnings(action="ignore", category=seisporo.SeisporoWarning):
                facts_as_text(inspect_file(Path("a.sgy"), {}))
                outcomes.add(seisporo.open_velocity("a.sgy", domain="depth").load().ndim)
        except InputError:
            outcomes.add("refused")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert outcomes == {2, 3, "refused"}
    assert peak < 50e6


def test_a_store_past_the_limits_is_refused_before_it_is_touched():
    for shape, chunks in (((10**6, 10**6, 50), (10**6, 10**6, 50)), ((2, 2, 10**8), (2, 2, 10**8))):
        group = zarr.create_group("huge.zarr", overwrite=True)
        group.create_array(
            "vp",
            shape=shape,
            chunks=chunks,
            dtype="f4",
            dimension_names=["inline", "crossline", "depth"],
        )
        with pytest.raises(InputError, match="the limits are"):
            mapped("huge.zarr")
