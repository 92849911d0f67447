import re
from pathlib import Path

import numpy as np
import pytest
import segyio
from surveys import (
    CROSSLINES,
    DEPTHS,
    INLINES,
    cube_velocity,
    has,
    map_position,
    mapped,
    write_cube,
    write_line,
    write_segy,
)

import seisporo
from seisporo import Flag, InputError, SeisporoWarning
from seisporo.core.errors import Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.formats import open_source

VP = cube_velocity()
CELLS = list(np.ndindex(VP.shape[:2]))


def opened(path, **options):
    return seisporo.open_velocity(path, **{"domain": "depth", **options})


@pytest.mark.parametrize(
    "oddity",
    [
        {},
        {"format": 1},
        {"format": 2},
        {"format": 3},
        {"endian": "little"},
        {"line_bytes": (5, 21)},
        {"line_bytes": (9, 21)},
        {"line_bytes": (221, 225)},
        {"cells": CELLS[::-1]},
        {"cells": sorted(CELLS, key=lambda cell: cell[::-1])},
        {"cells": np.random.default_rng(0).permutation(CELLS)},
        {"interval": 20},
        {"header": {117: 0}},
        {"header": {117: 20}},
        {"binary": {3217: 0}},
    ],
    ids=lambda oddity: str(oddity)[:30],
)
def test_the_same_values_at_the_same_labels(oddity):
    if oddity.get("line_bytes") == (221, 225):  # segyio has no 4-byte field at 221
        path = move_line_numbers(write_cube("a.sgy", VP), 221, 225)
    else:
        path = write_cube("a.sgy", VP, **oddity)
    vp = opened(path)
    np.testing.assert_array_equal(vp, VP)
    for name, labels in (("inline", INLINES), ("crossline", CROSSLINES), ("depth", DEPTHS)):
        np.testing.assert_array_equal(vp[name], labels)
    np.testing.assert_array_equal((vp.cdp_x, vp.cdp_y), map_position(INLINES[:, None], CROSSLINES))


def move_line_numbers(path, inline_byte, crossline_byte):
    traces = np.memmap(path, np.uint8, "r+", 3600).reshape(len(CELLS), -1)
    numbers = traces[:, 188:196].copy()
    traces[:, 188:196] = 0
    traces[:, inline_byte - 1 : inline_byte + 3] = numbers[:, :4]
    traces[:, crossline_byte - 1 : crossline_byte + 3] = numbers[:, 4:]
    return path


def test_line_numbers_at_an_unusual_byte(cube):
    move_line_numbers(cube, 203, 233)
    with pytest.warns(SeisporoWarning, match="--inline-byte"):
        assert opened(cube).dims == ("trace", "depth")
    np.testing.assert_array_equal(opened(cube, inline_byte=203, crossline_byte=233), VP)


def test_missing_traces_and_lines_are_flagged_holes():
    cells = [(row, column) for row, column in CELLS if row != 3 and row + column > 1]
    result = mapped(write_cube("a.sgy", VP, cells=cells), keep_velocity=True, tile_traces=2)
    present = np.zeros(VP.shape, bool)
    present[tuple(np.transpose(cells))] = True
    np.testing.assert_array_equal(result.velocity, np.where(present, VP, np.nan))
    assert (result.flags.values[~present] == Flag.NO_DATA).all()
    assert np.isnan(result.porosity.values[~present]).all()


def test_dead_traces_are_holes(cube):
    with segyio.open(cube, "r+", ignore_geometry=True) as file:
        file.header[0] = {29: 2}
        file.header[10] = {29: 2, 189: 0, 193: 0, 109: 77}
    vp = opened(cube)
    assert vp.shape == VP.shape
    np.testing.assert_array_equal(np.flatnonzero(vp.isnull().all("depth")), [0, 10])


@pytest.mark.slow
@pytest.mark.parametrize("null", [0, -999.25, 1e30, -1e30, np.nan, np.inf, 9999, 99999])
def test_nulls_are_no_data(null):
    values = VP.copy()
    values[:, :, -20:] = null
    result = mapped(write_cube("a.sgy", values))
    np.testing.assert_array_equal(has(result, Flag.NO_DATA)[0, 0], np.arange(50) >= 30)


@pytest.mark.parametrize(("scalar", "factor"), [(-10, 0.1), (0, 1), (1, 1), (10, 10)])
def test_coordinate_scalar(scalar, factor):
    vp = opened(write_cube("a.sgy", VP, header={71: scalar, 181: 123456789}))
    assert vp.cdp_x[0, 0] == pytest.approx(123456789 * factor, rel=1e-15)


@pytest.mark.parametrize(
    ("layout", "options", "first", "step"),
    [
        ({"interval": 50000}, {}, 0, 50),
        ({"interval": 6250}, {}, 0, 6.25),
        ({"header": {109: -40}}, {}, -40, 20),
        ({"header": {109: 125, 215: -10}}, {}, 12.5, 20),
        ({"binary": {3255: 2}, "header": {109: 100}}, {}, 30.48, 6.096),
        ({"binary": {3255: 2}}, {"depth_unit": "m"}, 0, 20),
        ({"interval": 0}, {"sample_interval": 12.5, "first_sample": 5}, 5, 12.5),
        ({"interval": 50000, "header": {109: 100}}, {"domain": "time"}, 0.1, 0.05),
        ({}, {"domain": "time", "sample_interval": 4}, 0, 0.004),
        ({}, {"domain": "time", "sample_interval": 0.004}, 0, 0.004),
    ],
)
def test_vertical_axis(layout, options, first, step):
    vp = opened(write_cube("a.sgy", VP, **layout), velocity_type="interval", **options)
    np.testing.assert_allclose(vp[vp.dims[-1]], first + step * np.arange(50), atol=1e-9)


@pytest.mark.parametrize(
    "layout",
    [{"interval": 0}, {"interval": 200}, {"header": {117: 4000}}, {"interval": 100_000 % 65536}],
    ids=str,
)
def test_a_doubtful_interval_is_asked_for(layout):
    with pytest.raises(InputError, match="--sample-interval"):
        opened(write_cube("a.sgy", VP, **layout))


def test_traces_that_start_at_different_levels_are_refused(cube):
    with segyio.open(cube, "r+", ignore_geometry=True) as file:
        file.header[5] = {109: 40}
    with pytest.raises(InputError, match="different levels"):
        opened(cube)


@pytest.mark.parametrize("factor", [1e-3, 1 / 0.3048])
def test_other_units_are_converted(factor):
    np.testing.assert_allclose(opened(write_cube("a.sgy", VP * factor)), VP, rtol=1e-6)


def test_9999_feet_a_second_is_no_null():
    values = VP / 0.3048
    values[0, 0, 20] = 9999
    assert opened(write_cube("a.sgy", values))[0, 0, 20] == pytest.approx(3047.7, abs=0.01)


def test_values_that_fit_two_units_are_asked_about():
    path = write_cube("a.sgy", np.full(VP.shape, 6000))
    with pytest.raises(InputError, match="could be m/s or ft/s"):
        opened(path)
    np.testing.assert_allclose(opened(path, velocity_unit="ft/s"), 1828.8)


def test_a_wrong_stated_unit_is_refused(cube):
    with pytest.raises(InputError, match="--velocity-unit m/s"):
        opened(cube, velocity_unit="km/s")


@pytest.mark.parametrize(("written", "claimed"), [(5, 1), (1, 5)])
def test_a_mislabelled_float_format_is_refused_until_it_is_named(written, claimed):
    path = write_cube("a.sgy", VP, format=written, binary={3225: claimed})
    with pytest.raises(InputError, match="--sample-format"):
        opened(path)
    np.testing.assert_array_equal(opened(path, sample_format={1: "ibm", 5: "ieee"}[written]), VP)


def test_a_line_is_indexed_by_trace_and_may_repeat_a_cdp():
    cdps = [7, 8, 9, 9, 10, 12, 11, 13, 14]
    result = mapped(write_line("a.sgy", VP[0], cdps), keep_velocity=True)
    assert result.porosity.dims == ("trace", "depth")
    np.testing.assert_array_equal(result.cdp, cdps)
    np.testing.assert_array_equal(result.cdp_x, 1000 + 25 * np.arange(9))
    np.testing.assert_array_equal(result.velocity, VP[0])


@pytest.mark.parametrize(
    "cells",
    [
        [(2, column) for column in range(9)],
        [(0, 0), (1, 1), (1, 1), (2, 2), (3, 2), (4, 3)],
        [(row, column) for column, row in enumerate([0, 1, 2, 3, 4, 3, 2, 1, 0])],
    ],
)
def test_a_path_through_a_cube_is_a_line(cells):
    vp = opened(write_cube("a.sgy", VP, cells=cells))
    assert vp.dims == ("trace", "depth")
    np.testing.assert_array_equal(vp.inline, [INLINES[row] for row, _ in cells])


def test_two_traces_in_one_cell_are_named():
    with pytest.raises(InputError, match=r"Traces 11 and 64 .* inline 102, crossline 21"):
        opened(write_cube("a.sgy", VP, cells=[*CELLS, (1, 1), (0, 0)]))


def test_prestack_gathers_are_refused():
    headers = [{21: 1 + n // 3, 37: 100 * (n % 3)} for n in range(9)]
    with pytest.raises(InputError, match="prestack"):
        opened(write_segy("a.sgy", VP[0], headers))


def test_a_grid_too_sparse_is_refused():
    numbers = np.random.default_rng(0).integers(0, 300, (1000, 2))
    headers = [{189: int(a), 193: int(b)} for a, b in numbers]
    with pytest.raises(InputError, match="too sparse"):
        opened(write_segy("a.sgy", np.full((1000, 2), 2000), headers))


def test_every_sample_file_is_read_as_segyio_reads_it_or_refused(data):
    # Formats that segyio lacks, and files with no traces, no suffix or nonsense for a header.
    unsupported = r"su_first|Format(4|7|15)[lm]|decrement|^text\.sgy"
    beyond_segyio = r"increment|rev2|unknown-count|extension"
    paths = [path for path in (data / "segy-formats").rglob("*.*") if path.suffix != ".npy"]
    assert paths
    for path in paths:
        if re.search(unsupported, path.name):
            with pytest.raises(InputError):
                open_source(path, ReadOptions(geometry="line"), Notes()).probe()
            continue
        source = open_source(path, ReadOptions(geometry="line"), Notes())
        values = source.read((slice(0, source.survey.size),))
        endian = "little" if "little" in source.encoding else "big"
        if re.search(beyond_segyio, path.name):  # cut from small.sgy, or all zero
            small = segyio.tools.cube(path.with_name("small.sgy"))
            assert np.isin(values, [0, *small.ravel()]).all()
            continue
        library = segyio.su if path.suffix == ".su" else segyio
        with library.open(path, ignore_geometry=True, endian=endian) as file:
            live, expected = file.attributes(29)[:] != 2, file.trace.raw[:].astype(np.float32)
        if Path(f"{path}.npy").exists():  # segyio misreads IBM floats that are not normalised
            expected = np.load(f"{path}.npy").reshape(1, -1).astype(np.float32)
        np.testing.assert_array_equal(values[live], expected[live])


def test_a_relative_path_survives_a_change_of_folder(cube, monkeypatch):
    vp = opened(cube)
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    np.testing.assert_array_equal(vp, VP)


@pytest.mark.parametrize("with_records", [False, True])
def test_shot_gathers_are_refused(with_records):
    shots = [(shot, channel) for shot in range(7) for channel in range(9)]
    headers = [{9: (s + 1) * with_records, 21: 1 + s + c, 37: 50 * c} for s, c in shots]
    with pytest.raises(InputError, match="prestack"):
        opened(write_segy("a.sgy", VP.reshape(63, -1), headers))


def test_stated_geometry_and_bytes():
    path = write_cube("a.sgy", VP, line_bytes=(9, 21))
    np.testing.assert_array_equal(opened(path, geometry="cube"), VP)
    with pytest.raises(InputError, match="no line numbers at bytes 17 and 13"):
        opened(path, inline_byte=17, crossline_byte=13)
    with pytest.warns(SeisporoWarning, match="--cdp-step has no effect"):
        opened(path, cdp_step=2)
