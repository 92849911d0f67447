"""SEG-Y for workstations, read back by segyio."""

from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest
import segyio
import xarray as xr
from surveys import (
    CROSSLINES,
    DEPTHS,
    INLINES,
    cube_velocity,
    labelled_cube,
    map_position,
    mapped,
    write_cube,
    write_line,
)

import seisporo
from seisporo import InputError, SeisporoWarning

VP = cube_velocity()


@pytest.mark.slow
@pytest.mark.parametrize("variable", ["porosity", "porosity_upper", "flags", "velocity"])
def test_segyio_reads_back_values_lines_positions_and_axis(cli, variable):
    cells = [cell for cell in np.ndindex(7, 9) if cell not in ((0, 0), (3, 4))]
    store = mapped(
        write_cube("a.sgy", VP, cells=cells), keep_velocity=True, datum=60, tile_traces=6
    )
    assert cli("export", "out.zarr", "out.sgy", "--variable", variable).status == 0
    for line_bytes in ((189, 193), (5, 21)):
        with segyio.open("out.sgy", "r", *line_bytes) as file:
            np.testing.assert_array_equal(segyio.tools.cube(file), store[variable].fillna(-999.25))
            assert (list(file.ilines), list(file.xlines)) == (list(INLINES), list(CROSSLINES))
            np.testing.assert_array_equal(file.samples, DEPTHS - 60)
            for x, y in ((181, 185), (73, 77)):  # also in the holes
                found = [file.attributes(byte)[:].reshape(7, 9) / 100 for byte in (x, y)]
                np.testing.assert_array_equal(found, map_position(INLINES[:, None], CROSSLINES))
            header = file.header[1]
            assert [header[byte] for byte in (71, 105, 109, 117, 169)] == [-100, 60, -60, 20000, 0]
            assert (file.bin[3225], file.bin[3501], file.bin[3255]) == (5, 1, 1)
            text = file.text[0].decode()
    assert all(word in text for word in ("DEPTH", "-999.25", variable))


def test_an_exported_velocity_maps_to_the_same_store():
    cells = [cell for cell in np.ndindex(7, 9) if cell != (3, 4)]
    first = mapped(write_cube("a.sgy", VP, cells=cells), keep_velocity=True)
    seisporo.export_segy("out.zarr", "b.sgy", variable="velocity")
    xr.testing.assert_equal(mapped("b.sgy", keep_velocity=True), first)


def test_a_line_in_time_keeps_its_cdps():
    path = write_line("a.sgy", VP[0], cdps=[5, 6, 6, 7, 9, 10, 11, 12, 13], interval=4000)
    store = mapped(
        path, domain="time", velocity_type="interval", output_domain="time", min_time=0.02
    )
    seisporo.export_segy("out.zarr", "out.sgy", variable="depth")
    with segyio.open("out.sgy", ignore_geometry=True) as file:
        np.testing.assert_array_equal(file.trace.raw[:], store.depth)
        np.testing.assert_allclose(file.samples, 1000 * store.time)
        np.testing.assert_array_equal(file.attributes(21)[:], store.cdp)
        np.testing.assert_array_equal(file.attributes(181)[:] / 100, store.cdp_x)
        assert b"TIME" in file.text[0]


@pytest.mark.parametrize(
    ("first", "step", "doubt"), [(0, 0.1, None), (12.5, 3.048, "byte 215"), (0, 50, "unsigned")]
)
def test_odd_axes_survive(first, step, doubt):
    array = labelled_cube(VP).assign_coords(depth=first + step * np.arange(50)).transpose()
    with pytest.warns(SeisporoWarning, match=doubt) if doubt else nullcontext():
        seisporo.export_segy(array, "out.sgy")
    if step > 1:
        np.testing.assert_allclose(
            seisporo.open_velocity("out.sgy", domain="depth").depth, array.depth
        )
    if step < 32:
        with segyio.open("out.sgy") as file:
            np.testing.assert_allclose(file.samples, array.depth)


def test_a_name_stays_text_in_the_header():
    seisporo.export_segy(labelled_cube(VP, "brønn\nC40 " + "x" * 200), "out.sgy")
    with segyio.open("out.sgy") as file:
        lines = [file.text[0][start : start + 80] for start in range(0, 3200, 80)]
    assert lines[1].startswith(b"C 2 br?nn?C40 xxx")
    assert lines[39].startswith(b"C40 END TEXTUAL HEADER")


def test_what_cannot_be_exported_is_refused_and_nothing_is_lost(cube):
    mapped(cube, dz=100)
    before = cube.read_bytes()
    for output, options, message in (
        ("out.sgy", {}, "another --dz"),
        ("out.sgy", {"variable": "porosty"}, "Did you mean 'porosity'"),
        (cube, {}, "already exists"),
        ("out.zarr/a.sgy", {}, "would change the input"),
        ("out.txt", {}, "ends in .sgy"),
    ):
        with pytest.raises(InputError, match=message):
            seisporo.export_segy("out.zarr", output, **options)
    assert cube.read_bytes() == before
    assert sorted(path.name for path in Path().iterdir()) == ["cube.sgy", "out.zarr"]
