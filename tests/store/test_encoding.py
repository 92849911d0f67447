"""The chunks that the kernels compress, read back by Blosc itself."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numcodecs import Blosc

import seisporo
from seisporo.core.grid import windows
from seisporo.store.encoding import ChunkEncoder
from seisporo.store.tiling import Tiling

BLOSC = Blosc("lz4", 5, Blosc.BITSHUFFLE)
TEXTURES = {
    "any bits": lambda r, shape: r.integers(0, 2**32, shape, np.uint32).view(np.float32),
    "noise": lambda r, shape: r.random(shape),
    "large": lambda r, shape: r.normal(0, 300, shape),
    "zeros": lambda r, shape: np.zeros(shape),
    "negative zeros": lambda r, shape: np.full(shape, -0.0),
    "one trace": lambda r, shape: np.broadcast_to(r.random(shape[-1:]), shape),
    "one line": lambda r, shape: np.broadcast_to(r.random(shape[-2:]), shape),
    "smooth": lambda r, shape: 0.2 + r.normal(0, 1e-4, shape).cumsum(0).cumsum(-1),
    "rare spikes": lambda r, shape: np.where(r.random(shape) < 0.002, r.random(shape), np.nan),
    "dead traces": lambda r, shape: r.random(shape) * (r.random((*shape[:-1], 1)) < 0.3),
}


def chunks_of(values, block, depth, fill):
    ends = [(0, whole - size) for whole, size in zip(block, values.shape, strict=False)]
    values = np.pad(values, [*ends, (0, -values.shape[-1] % depth)], constant_values=fill)
    return [np.ascontiguousarray(c) for c in np.split(values, values.shape[-1] // depth, axis=-1)]


def frames_of(name, values, block, depth):
    encode = ChunkEncoder(Tiling(block, block, block, values.shape[-1], depth))
    content, index = encode(name, values, values.dtype.type)
    return [content[start : start + length].tobytes() for start, length in index]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    name=st.sampled_from(["porosity", "stress", "velocity"]),
    texture=st.sampled_from(list(TEXTURES)),
    block=st.lists(st.integers(1, 24), min_size=1, max_size=2).map(tuple),
    short=st.integers(0, 3),
    samples=st.integers(1, 300),
    depth=st.sampled_from([8, 16, 56, 120, 128]),
)
@example("porosity", "dead traces", (70, 70), 0, 128, 128)  # a plane beyond LZ4's reach
@example("porosity", "dead traces", (2, 4200), 0, 128, 128)  # and a line
def test_blosc_reads_the_rounded_values_bit_for_bit(name, texture, block, short, samples, depth):
    shape = (*(max(size - short, 1) for size in block), samples)
    values = np.array(TEXTURES[texture](np.random.default_rng(samples), shape), np.float32)
    step = {"porosity": 2.0**-14, "stress": 2.0**-8}.get(name)
    with np.errstate(all="ignore"):
        rounded = np.rint(values / np.float32(step)) * np.float32(step) if step else values
    frames = frames_of(name, values, block, depth)
    for frame, chunk in zip(frames, chunks_of(rounded, block, depth, np.nan), strict=True):
        assert BLOSC.decode(frame) == chunk.tobytes()
        assert len(frame) <= chunk.nbytes + 24


def test_flags_are_filled_up_with_no_data():
    flags = np.random.default_rng(0).integers(0, 256, (3, 4, 21), np.uint8)
    found = [BLOSC.decode(frame) for frame in frames_of("flags", flags, (4, 6), 16)]
    assert found == [chunk.tobytes() for chunk in chunks_of(flags, (4, 6), 16, 1)]


def test_what_a_buffer_held_before_changes_no_byte():
    random, block = np.random.default_rng(0), (5, 7)
    values = np.array(TEXTURES["dead traces"](random, (*block, 50)), np.float32)
    encode, found = ChunkEncoder(Tiling(block, block, block, 50, 24)), set()
    for texture in TEXTURES.values():
        encode("velocity", np.array(texture(random, values.shape), np.float32), np.float32)
        encode.next_block()
        found.add(encode("porosity", values, np.float32).content.tobytes())
    assert len(found) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("volve10-migvel-depth-sub3d.sgy", {"domain": "depth"}),
        (
            "marmousi2/marmousi_II_marine.vp",
            {"domain": "depth", "shape": (500, 174), "spacing": 20},
        ),
        ("picks/teapot_npr3_dmo.vel", {"velocity_type": "rms", "cdps_per_inline": 188, "dz": 40}),
    ],
)
@pytest.mark.filterwarnings("ignore::seisporo.SeisporoWarning")
def test_real_data_take_at_most_a_quarter_more_than_under_blosc(data, name, options):
    seisporo.map_volume(data / "velocity" / name, "out.zarr", **options)
    porosity = xr.open_zarr("out.zarr", chunks=None).porosity
    *block, depth = porosity.encoding["chunks"]
    values = porosity.to_numpy()
    blocks = (values[window] for window in windows(values.shape[:-1], block))
    blosc = sum(len(BLOSC.encode(c)) for b in blocks for c in chunks_of(b, block, depth, np.nan))
    shards = [path for path in Path("out.zarr/porosity/c").rglob("*") if path.is_file()]
    assert 0.5 < sum(path.stat().st_size for path in shards) / blosc <= 1.25
