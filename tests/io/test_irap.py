"""IRAP grids: against surfio where that can be installed, and as other programs save them."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from seisporo import InputError
from seisporo.core.errors import Notes
from seisporo.io.surfaces.formats import read_surface
from seisporo.io.surfaces.grid import SurfaceGrid
from seisporo.io.surfaces.irap import write_irap

HEADER = "-996 2 25 50\n1000 1050 2000 2050\n3 30 1000 2000\n0 0 0 0 0 0 0\n"
NODES = "1500 1501.5 1502\n1510 9999900.0000 1512\n"
VALUES = np.array([[1500, 1510], [1501.5, np.nan], [1502, 1512]])


def read(content):
    Path("grid").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_surface(Path("grid"), Notes())


def binary():
    write_irap(SurfaceGrid(Path("a.gri"), VALUES, (1000, 2000), (25, 50), 30), is_binary=True)
    return Path("a.gri").read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("is_binary", [False, True])
@given(
    values=arrays(
        np.float32,
        st.tuples(st.integers(2, 19), st.integers(2, 9)),
        elements=st.integers(-(2**16), 2**16).map(lambda n: n / 8) | st.just(np.nan),
    ),
    rotation=st.integers(-180, 359),
)
def test_surfio_reads_what_we_write_and_we_what_it_writes(is_binary, values, rotation):
    surfio = pytest.importorskip("surfio")
    values[0, 0], path = 1, Path("grid")
    grid = SurfaceGrid(path, values, (450_000.5, 6_500_000.0), (12.5, 25.0), rotation)
    write_irap(grid, is_binary=is_binary)
    kind = surfio.IrapSurface
    theirs = (kind.from_binary_file if is_binary else kind.from_ascii_file)(str(path))
    header = theirs.header
    np.testing.assert_array_equal(theirs.values, values)
    assert (header.xori, header.yori, header.xinc, header.yinc) == (*grid.origin, *grid.steps)
    assert (header.rot, header.xmax) == (rotation % 360, 450_000.5 + 12.5 * (len(values) - 1))
    ours = read(theirs.to_binary_buffer() if is_binary else theirs.to_ascii_string())
    np.testing.assert_array_equal(ours.values, values)
    assert (ours.origin, ours.steps, ours.rotation) == (grid.origin, grid.steps, rotation % 360)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text,
        lambda text: text.replace("\n", "\r\n") + "\x1a",
        lambda text: text.replace("\n", " "),
        lambda text: text.replace(" ", "\t").replace("\n", "\n\n"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("1501.5", "+1.5015E+03"),
        lambda text: text.replace("9999900.0000", "1e30"),
        lambda text: text.replace("9999900.0000", "NaN"),
        lambda text: text + "9999900 9999900\n",
        lambda text: text + "END\n\n",
        lambda text: text + "0 0 0\n",
        lambda text: text[:-1] + " END",
        lambda text: text + "-- exported by a workstation\n-----\n",
        lambda text: binary(),
        lambda text: binary() + b"\n",
        lambda text: binary() + b"\x1aexported by a workstation",
        lambda text: binary()[:100] + bytes(8) + binary()[100:],
        lambda text: binary() + bytes(7),
    ],
)
def test_a_grid_is_the_same_however_it_was_saved(save):
    grid = read(save(HEADER + NODES))
    np.testing.assert_array_equal(grid.values, VALUES)
    assert (grid.origin, grid.steps, grid.rotation) == ((1000, 2000), (25, 50), 30)


def test_negative_numbers_may_run_together():
    grid = read(HEADER + "-1500.0000-1501.5000-1502.0000\n-1.510E+03 9999900.0-1.512E+03\n")
    np.testing.assert_array_equal(grid.values, -VALUES)


def test_a_few_numbers_too_many_get_a_warning():
    Path("grid").write_text(HEADER + NODES + "2020 7\n")
    np.testing.assert_array_equal(read_surface(Path("grid"), notes := Notes()).values, VALUES)
    assert notes.warnings == ["grid has 2 numbers after its last node, which are left out."]


def test_a_grid_turns_about_its_pivot():
    grid = read(HEADER.replace("3 30 1000 2000", "3 90 900 2000") + NODES)
    assert grid.origin == pytest.approx((900, 2100))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-5], "5 values for 3 x 2 nodes"),
        (lambda text: text + "1520 1521 1522\n", "9 values for 3 x 2 nodes"),
        (lambda text: text[:30], "header is incomplete"),
        (lambda text: text.replace("1501.5", "1501,5"), "1 values for 3 x 2 nodes"),
        (lambda text: text.replace("-996 2", "-996 2000000000"), "6 values for 3 x 2000000000"),
        (lambda text: text.replace("\n3 30", "\n-3 30"), "damaged IRAP"),
        (lambda text: binary()[:-9], "3 values for 3 x 2 nodes"),
        (lambda text: binary()[:-20], "3 values for 3 x 2 nodes"),
        (lambda text: binary()[:40], "damaged IRAP"),
    ],
)
def test_a_damaged_grid_is_refused_with_its_cause(damage, cause):
    with pytest.raises(InputError, match=cause):
        read(damage(HEADER + NODES))
