"""Trace headers that misplace a trace."""

import numpy as np
import pytest
import segyio
import xarray as xr
from surveys import CROSSLINES, INLINES, cube_velocity, map_position, mapped, write_cube, write_line

import seisporo
from seisporo import InputError, SeisporoWarning
from seisporo.core.grid import Survey


def with_header(path, trace, header):
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        file.header[trace].update(header)
    return path


def well_at(inline, crossline):
    x, y = map_position(inline, crossline)
    return xr.Dataset(coords={"depth": [525.0]}).assign_coords(
        tvdss=("depth", [500.0]), x=("depth", [x]), y=("depth", [y])
    )


def test_a_trace_at_zero_gets_its_place_in_a_cube_or_a_line(cube):
    line = write_line("line.sgy", cube_velocity()[0])
    for path, unset in ((cube, {181: 0, 185: 0}), (line, {73: 0, 77: 0})):
        clean = mapped(path)
        with pytest.warns(SeisporoWarning, match="position 0, 0"):
            xr.testing.assert_allclose(mapped(with_header(path, 4, unset)), clean, rtol=1e-9)


def test_a_survey_may_start_at_its_own_origin():
    line = write_line("line.sgy", cube_velocity()[0], header={77: 0})
    for trace in range(9):
        with_header(line, trace, {73: 25 * trace})
    np.testing.assert_array_equal(mapped(line).cdp_x, 25 * np.arange(9))


def test_a_wild_position_moves_neither_a_well_nor_a_hole():
    cells = [cell for cell in np.ndindex(7, 9) if cell != (3, 3)]
    path = with_header(write_cube("cube.sgy", cube_velocity(), cells=cells), 11, {185: 7})
    found = seisporo.extract_along_well(
        seisporo.open_velocity(path, domain="depth"), well_at(110, 26)
    )
    assert found.item() == pytest.approx(cube_velocity()[5, 6, 25], abs=0.01)
    seisporo.export_segy(mapped(path), "out.sgy")
    with segyio.open("out.sgy") as file:
        hole = [file.header[30][byte] / 100 for byte in (181, 185)]
    np.testing.assert_allclose(hole, map_position(106, 23), rtol=0, atol=0.011)


def test_a_well_is_not_placed_among_positions_that_are_no_grid(cube):
    velocity = seisporo.open_velocity(cube, domain="depth")
    scattered = np.random.default_rng(0).uniform(0, 5000, (2, 7, 9))
    velocity = velocity.assign_coords(
        cdp_x=velocity.cdp_x + scattered[0], cdp_y=velocity.cdp_y + scattered[1]
    )
    with pytest.raises(InputError, match="no regular grid"):
        seisporo.extract_along_well(velocity, well_at(110, 26))


def test_a_ragged_cube_at_9_and_21_is_found_past_a_counter_at_5():
    cells = [(row, column) for row, column in np.ndindex(7, 9) if column >= row % 3]
    path = write_cube("cube.sgy", cube_velocity(), cells=cells, line_bytes=(9, 21))
    for trace, (row, column) in enumerate(cells):
        with_header(path, trace, {5: 1 + column - row % 3})
    store = mapped(path)
    assert (store.inline.values.tolist(), store.crossline.values.tolist()) == (
        INLINES.tolist(),
        CROSSLINES.tolist(),
    )


def test_a_shuffled_cube_with_unknown_bytes_does_not_pass_for_a_line():
    cells = np.random.default_rng(0).permutation(list(np.ndindex(7, 9)))
    with pytest.warns(SeisporoWarning, match="--inline-byte"):
        mapped(write_cube("cube.sgy", cube_velocity(), cells=cells, line_bytes=(17, 13)))


@pytest.mark.parametrize(
    "is_live",
    [
        lambda row, column: row < 19,
        lambda row, column: (row > 8) & (row < 11),
        lambda row, column: np.abs(column - 150 * row) < 200,
        lambda row, column: (column > 1000) & (column < 1040),
        lambda row, column: (row == 0) | (column < 5),
    ],
)
def test_a_narrow_survey_with_dead_lines_has_its_grid(is_live):
    row, column = np.indices((20, 3000))
    xy = {"cdp_x": 450_000 + 10.0 * column - 5 * row, "cdp_y": 6.5e6 + 5.0 * column + 10 * row}
    survey = Survey(
        {"inline": np.arange(20), "crossline": np.arange(3000)},
        {name: np.where(is_live(row, column), own, np.nan) for name, own in xy.items()},
    )
    np.testing.assert_allclose(survey.grid.steps, [[-5, 10], [10, 5]], atol=1e-6)
