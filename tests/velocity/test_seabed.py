from pathlib import Path

import numpy as np
import pytest
from surveys import (
    CROSSLINES,
    DEPTHS,
    INLINES,
    cube_velocity,
    has,
    map_position,
    mapped,
    write_line,
)

from seisporo import Flag, InputError, SeisporoWarning

CELLS = [(inline, crossline) for inline in INLINES for crossline in CROSSLINES]


def plane(inline, crossline):
    return 33 + 11 * (inline - 100) + 14 * (crossline - 20)


def water(path, seabed):
    return has(mapped(path, seabed=seabed), Flag.WATER)


def write_horizon(heading, row, cells=CELLS):
    rows = [row(i, c, *map_position(i, c), plane(i, c)) for i, c in cells]
    Path("seabed.txt").write_text("\n".join([heading, *rows]))
    return "seabed.txt"


def test_none_and_a_depth(cube):
    assert not water(cube, "none").any()
    assert (water(cube, 100) == (DEPTHS < 100)).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("trace", "count"),
    [
        ([1500, 1470, 1530, 1700, 1480, 2500], 3),  # a slow layer deeper down is rock
        ([0, 1500, 1500, 1700, 2000, 2500], 3),
        ([1500, 1390, 1500, 1700, 2000, 2500], 3),  # inversion noise in the water
        ([340, 1500, 1500, 1700, 2000, 2500], 3),  # air
        ([1800, 1500, 1500, 1700, 2000, 2500], 0),
        ([1500] * 6, 6),
        ([0] * 6, 0),
    ],
)
def test_auto(trace, count):
    path = write_line("a.sgy", np.array([trace] + [[2000] * 6] * 19))
    np.testing.assert_array_equal(water(path, "auto")[0], np.arange(6) < count)


def test_auto_leaves_a_weathered_layer_on_land():
    trace = [800, 1450, *range(1800, 4000, 20)]
    assert not water(write_line("a.sgy", np.array([trace] * 3)), "auto").any()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("inline,crossline,depth", lambda i, c, x, y, z: f"{i},{c},{z}"),
        (
            "Depth (ft);XLINE;ILINE",
            lambda i, c, x, y, z: f"{z / 0.3048:.2f};{c};{i}".replace(".", ","),
        ),
        ("X Y Z", lambda i, c, x, y, z: f"{x} {y} {-z}"),
        ("il,xl,seabed", lambda i, c, x, y, z: f"{i},{c},{z}"),
        ("", lambda i, c, x, y, z: f"{i} {c} {z}"),
        ("", lambda i, c, x, y, z: f"{x}\t{y}\t{z}"),
        ("", lambda i, c, x, y, z: f"{i} {c} {x} {y} {z}"),
        ("", lambda i, c, x, y, z: f"{x} {y} {i} {c} {z}"),
        ("", lambda i, c, x, y, z: f"INLINE : {i} XLINE : {c} {x} {y} {z}"),
        ("", lambda i, c, x, y, z: f"{i} {c} {9999 if (i, c) == (104, 24) else z}"),
        ("", lambda i, c, x, y, z: f"{i} {c} {1e30 if (i, c) == (104, 24) else z}"),
    ],
)
@pytest.mark.parametrize("coarse", [False, True])
def test_horizon_layouts(cube, heading, row, coarse):
    cells = [(i, c) for i in (98, 104, 114) for c in (19, 24, 29)] if coarse else CELLS[::-1]
    expected = plane(INLINES[:, None, None], CROSSLINES[:, None]) > DEPTHS
    np.testing.assert_array_equal(water(cube, write_horizon(heading, row, cells)), expected)


@pytest.mark.parametrize(
    "text", ["cdp depth\n500 30\n508 190", "x,y,z\n1000,9000,30\n1200,9000,190"]
)
def test_a_horizon_along_a_line(text):
    Path("seabed.txt").write_text(text)
    found = water(write_line("a.sgy", cube_velocity()[0]), "seabed.txt")
    np.testing.assert_array_equal(found.sum(axis=1), np.arange(2, 11))


def test_a_horizon_that_covers_part_of_the_survey_warns(cube):
    with pytest.warns(SeisporoWarning, match="does not reach 45 of 63 traces"):
        water(cube, write_horizon("", lambda i, c, x, y, z: f"{i} {c} {z}", CELLS[:18]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("inline crossline depth\n1 2 80\n1 3 80", "No point"),
        ("20 100 80\n21 102 80", "none of them place it"),
        ("inline crossline depth\n100 20 80\n100 20 95", "line 3 gives another depth"),
        ("inline crossline depth\n100 20 80\n100 21 deep\n100 22 80", "line 3: 'deep'"),
        ("inline crossline twt\n100 20 80", "in time"),
    ],
)
def test_wrong_horizons_are_refused(cube, text, message):
    Path("seabed.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        water(cube, "seabed.txt")
