"""Lateral smoothing against a plain convolution, and block by block against the whole."""

from types import SimpleNamespace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import convolve1d

from seisporo.core.grid import Axis, Survey, windows
from seisporo.velocity.lateral import smooth_array, smooth_blocks

SHAPES = st.lists(st.integers(1, 70), min_size=1, max_size=2).map(tuple)


def velocity(shape, samples):
    random = np.random.default_rng(samples)
    values = random.uniform(300, 20_000, (*shape, samples)).astype(np.float32)
    return np.where(random.random(values.shape) < 0.2, np.nan, values)


def volume_of(values, reads):
    def read(window):
        reads.append(values[window].size)
        return values[window].copy()

    survey = Survey({str(n): np.arange(size) for n, size in enumerate(values.shape[:-1])})
    return SimpleNamespace(survey=survey, axis=Axis("time", np.arange(values.shape[-1])), read=read)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(shape=SHAPES, samples=st.integers(1, 20), reach=st.integers(1, 50))
def test_it_is_the_triangular_mean_of_the_known_values_bit_for_bit(shape, samples, reach):
    expected = values = velocity(shape, samples)
    weights = reach + 1.0 - np.abs(np.arange(-reach, reach + 1))
    for axis in range(len(shape)):
        total, count = (
            convolve1d(part.astype(float), weights, axis, mode="constant")
            for part in (np.nan_to_num(expected), np.isfinite(expected))
        )
        expected = np.where(np.isnan(values), np.nan, total / np.maximum(count, 1)).astype("f4")
    np.testing.assert_array_equal(smooth_array(values, reach), expected)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(shape=SHAPES, reach=st.integers(1, 50), block=st.tuples(*[st.integers(3, 30)] * 2))
def test_blocks_and_patches_equal_the_whole(shape, reach, block):
    values = velocity(shape, 3)
    values.flat[::17] = 1e-9  # far too small to be summed exactly
    volume, whole = volume_of(values, []), smooth_array(values, reach)
    for parts in (list(windows(shape, block[: len(shape)])), volume.survey.patches(30, 4)):
        for part, found in zip(parts, smooth_blocks(volume, parts, reach), strict=True):
            np.testing.assert_array_equal(found, whole[part])


def test_the_blocks_of_a_strip_share_their_halo():
    values, reads = velocity((130, 400), 2), []
    strip = [(slice(50, 76), slice(start, start + 20)) for start in range(0, 400, 20)]
    list(smooth_blocks(volume_of(values, reads), strip, 50))
    assert sum(reads) == values[0:126].size
