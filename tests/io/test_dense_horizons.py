"""Horizons of many points: the quick roads give what the plain ones do."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.interpolate import LinearNDInterpolator

from seisporo import InputError
from seisporo.core import scattered
from seisporo.core.errors import Notes
from seisporo.core.grid import Survey
from seisporo.io.surfaces.horizon import open_horizon
from seisporo.io.text import table as tables
from seisporo.io.text.numbers import SplicedRows

SIDE = 70
NODES = np.indices((SIDE, SIDE)).reshape(2, -1).T.astype(float)
TURN = np.array([[0.94, 0.34], [-0.34, 0.94]])


@pytest.fixture(autouse=True)
def _few_count_as_many(monkeypatch):
    monkeypatch.setattr(scattered, "_MOST_TRIANGULATED", 1000)
    monkeypatch.setattr(tables, "_HEAD", 30)
    monkeypatch.setattr(tables, "_TAIL", 10)


def with_holes(points, random):
    """A lake, a fault and single gaps, none at the rim."""
    x, y = points.T
    in_hole = (np.hypot(x - 20, y - 45) < 14) | (np.abs(x - 55 + y / 9) < 2.5) & (abs(y - 35) < 25)
    is_inner = (np.abs(points - SIDE / 2) < SIDE / 2 - 3).all(axis=1)
    return points[~(is_inner & (in_hole | (random.random(x.size) < 0.02)))]


@pytest.mark.parametrize("seed", range(3))
def test_scattered_points_give_the_values_of_the_whole_triangulation(seed):
    random = np.random.default_rng(seed)
    points = with_holes(random.uniform(-2, SIDE + 1, (6000, 2)), random)
    values, targets = random.random(len(points)), NODES[(np.abs(NODES - 35) < 32).all(axis=1)]
    weights = scattered.Triangulation(points).weights(targets)
    expected = LinearNDInterpolator(points, values)(targets)
    assert not weights.outside.any()
    np.testing.assert_allclose(weights.apply(values), expected, rtol=0, atol=1e-4)


@pytest.mark.parametrize(
    "targets",
    [NODES, NODES[(NODES < SIDE - 1).all(axis=1)] + np.array([0.41, 0.23])],
    ids=["on", "between"],
)
@pytest.mark.parametrize("place", [np.eye(2), 12.5 * TURN, np.diag([1.0, 8.0])])
def test_a_grid_with_holes_keeps_a_plane_and_cuts_a_bowl_as_delaunay_does(place, targets):
    """Every Delaunay triangulation gives the same for x^2 + y^2, and any other gives more."""
    points, targets = with_holes(NODES, np.random.default_rng(0)) @ place, targets @ place
    weights = scattered.Triangulation(points + 6e6).weights(targets + 6e6)
    assert not weights.outside.any()
    np.testing.assert_allclose(weights.apply(points @ [2, -3]), targets @ [2, -3], atol=1e-2)
    bowl = np.square(points).sum(axis=1)
    expected = LinearNDInterpolator(points, bowl)(targets * (1 - 1e-9) + 1e-9 * points.mean(axis=0))
    np.testing.assert_allclose(weights.apply(bowl), expected, rtol=1e-4, atol=1e-2)


def test_traces_beyond_a_dense_horizon_get_its_nearest_edge():
    targets = np.array([[-30, 10.0], [10, 400], [90, 90], [5.5, 5]])
    weights = scattered.Triangulation(NODES).weights(targets)
    assert weights.outside.tolist() == [True, True, True, False]
    np.testing.assert_allclose(weights.apply(NODES @ [100, 1]), [10, 1069, 6969, 555], atol=1e-3)


def read(text, quick):
    Path("top.txt").write_text(text)
    notes = Notes()
    with pytest.MonkeyPatch.context() as patch:
        if not quick:
            patch.setattr(tables, "_with_plain_middle", lambda *_: None)
            patch.setattr(tables, "parse_plain", lambda *_: None)
        try:
            table = tables.read_table(Path("top.txt"), notes)
            values = [table.values(column).tobytes() for column in table.numeric]
        except InputError as error:
            return str(error), False
    found = values, list(table.rows), table.line_numbers, table.labels, table.sections, notes
    return found, isinstance(table.rows, SplicedRows)


def horizon(separator, depth="{:.2f}"):
    rows = ([str(n // 20), str(n % 20), depth.format(900 + 1.37 * n)] for n in range(200))
    return ["# Line: A-1", separator.join(["inline", "xline", "z"]), *map(separator.join, rows)]


@pytest.mark.parametrize("depth", ["{:.2f}", "{:.0f}", "{:.3f}", "{:e}"])
@pytest.mark.parametrize("separator", [" ", "  \t", "\t", ",", ", ", ";"])
def test_a_plain_table_takes_the_quick_road(separator, depth):
    text = "\n".join(horizon(separator, depth))
    assert read(text, True) == (read(text, False)[0], True)


@pytest.mark.slow
@settings(
    max_examples=200, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(
    separator=st.sampled_from([" ", "\t", ",", ";"]),
    line=st.integers(2, 201),
    cells=st.lists(
        st.sampled_from(
            [
                *("7", "900", "1.5", "1,5", "1.100", "+.5e1", "1e30", "1e999", "-999.25", "1_0"),
                *("nan", "NaN", "-nan", "na", "inf", "", "-", "1.2.3", "1e", "x", "#", '"3"', "٣"),
            ]
        ),
        max_size=4,
    ),
)
def test_one_odd_line_anywhere_is_read_or_refused_as_ever(separator, line, cells):
    lines = horizon(separator)
    lines[line] = separator.join(cells)
    assert read("\n".join(lines), True)[0] == read("\n".join(lines), False)[0]


def test_a_row_that_casts_doubt_on_the_decimal_point_is_seen():
    lines = ["1000 1007 1.100"] * 200
    lines[100] = "1.100 2 900"
    assert "decimals or thousands" in read("\n".join(lines), True)[0]


@pytest.mark.parametrize("place", [np.eye(2), 12.5 * TURN])
def test_a_value_does_not_depend_on_the_traces_that_are_laid_with_it(place):
    points = with_holes(NODES, np.random.default_rng(0)) @ place
    targets = (NODES * 1.2 - np.array([6.59, 5.77])) @ place
    mesh, values = scattered.Triangulation(points), np.random.default_rng(1).random(len(points))
    apart = [mesh.weights(part).apply(values) for part in np.array_split(targets, 60)]
    np.testing.assert_allclose(
        np.concatenate(apart), mesh.weights(targets).apply(values), atol=1e-6
    )


@pytest.mark.parametrize("shift", [(0.5, 0), (0, 0.5), (0.5, 0.5)])
def test_a_trace_midway_between_a_point_and_a_null_has_a_level(shift):
    is_null = (NODES % 5 == 2).all(axis=1)
    rows = np.column_stack([NODES * 25 + [450_000, 6_500_000], np.where(is_null, np.nan, 2000)])
    np.savetxt("top.txt", rows, "%.2f", header="x y depth_m")
    x, y = ((NODES[(NODES < SIDE - 1).all(axis=1)] + shift) * 25 + [450_000, 6_500_000]).T
    traces = Survey({"trace": np.arange(x.size)}, {"cdp_x": x, "cdp_y": y})
    surface = open_horizon(Path("top.txt"), traces, "depth", Notes(), None, "")
    assert not surface.everywhere(traces).undefined.any()
