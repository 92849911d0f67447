"""Whatever its headings and layout, a table is read right, refused, or warned of by name."""

import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import shapely
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from logs import write_las
from reservoirs import survey

import seisporo
from seisporo import InputError
from seisporo.core.dimensions import survey_of
from seisporo.core.errors import Notes
from seisporo.io.logs.core_plugs import read_core
from seisporo.io.logs.frame import WellFrame
from seisporo.io.surfaces.horizon import open_horizon
from seisporo.io.surfaces.polygon import read_polygon

KB, WATER = 25.0, 100.0
MD = np.array([1010.0, 1052, 1107, 1163, 1219])
LOG = np.arange(1000.25, 1250, 0.5)
UNITS = {"m": 1, "M": 1, "metres": 1, "ft": 0.3048, "FT": 0.3048, "feet": 0.3048}
# Each way to name a depth, and how far below the rig floor it has its zero.
MEASURED = {("MD", ""): 0, ("Measured Depth", ""): 0, ("Depth", "MD"): 0, ("MD", "RKB"): 0}
MEASURED |= {("Depth", "KB"): 0, ("Depth", "below rotary table"): 0}
SUBSEA = {("TVDSS", ""): KB, ("TVD", "SS"): KB, ("Depth", "TVDSS"): KB, ("TVD", "MSL"): KB}
SUBSEA |= {("Depth", "below sea level"): KB, ("Subsea depth", ""): KB}
OTHERS = {("TVD", "KB"): 0, ("Depth", "bsf"): KB + WATER, ("Depth", "below seabed"): KB + WATER}
STYLES = ["{q} ({u} {d})", "{q} {d} [{u}]", "{q}_{d}_{u}", "{q} ({u}{d})", "{q} {d} in {u}"]
UNSEEN = st.text("bcgjqvwxy", min_size=3, max_size=6).filter(lambda word: "qq" not in word)


class Level(NamedTuple):
    heading: str
    zero: float
    unit: float
    unseen: str
    """A word in the heading that changes what the numbers mean, and that no parser knows."""

    def numbers(self, md):
        return (md - self.zero) / self.unit


@st.composite
def levels(draw, kinds):
    (quantity, datum), unit = draw(st.sampled_from(list(kinds))), draw(st.sampled_from(list(UNITS)))
    zero, size, unseen = kinds[quantity, datum], UNITS[unit], ""
    if (twist := draw(st.sampled_from(["", "", "unit", "datum"]))) == "unit":
        unit, size = (unseen := draw(UNSEEN)), 0.9144
    elif twist:
        quantity, datum, zero = "Depth", (unseen := draw(UNSEEN)), zero + 7
    style = draw(st.sampled_from(STYLES[:3] if " " in datum or unseen or len(unit) > 2 else STYLES))
    heading = style.format(q=quantity, u=unit, d=datum).replace(" )", ")").replace("__", "_")
    return Level(draw(st.sampled_from([str, str.upper, str.lower]))(heading), zero, size, unseen)


class Layout(NamedTuple):
    separator: str
    wells: str
    """How the rows of a second well are set apart, if there is one."""
    column: str
    is_reversed: bool

    def write(self, own, other):
        """Write the columns of the well W-1, and before them those of another."""
        lines, has_column = [], self.wells in ("column", "once")
        order = slice(None, None, -1 if self.is_reversed else 1)
        for name, columns in {"W-2": other, "W-1": own}.items() if self.wells else [("W-1", own)]:
            lines += {"comment": [f"# Well: {name}"], "blank": [""]}.get(self.wells, [])
            for n, row in enumerate(zip(*columns.values(), strict=True)):
                cells = [cell if isinstance(cell, str) else f"{cell:.4f}" for cell in row]
                label = [name * (self.wells == "column" or not n)] * has_column
                lines.append(self.separator.join(label + cells[order]))
        heading = self.separator.join([self.column] * has_column + list(own)[order])
        Path("t.csv").write_text("\n".join([heading, *lines]) + "\n")
        return "t.csv"

    @property
    def is_plain(self):
        return self.wells not in ("blank", "numbers")


LAYOUTS = st.builds(
    Layout,
    st.sampled_from(",;\t"),
    st.sampled_from(["", "", "column", "once", "comment", "blank", "numbers"]),
    st.sampled_from(["Well", "HoleID", "wlbName", "Name", ""]) | UNSEEN,
    st.booleans(),
)


@pytest.fixture(autouse=True)
def _log():
    file = write_las(
        "w.las", {"DEPT.M": LOG, "DT.US/F": 101.6 + 0 * LOG}, ["EKB.M 25 :", "WD.M 100 :"]
    )
    file.write_text(file.read_text("utf-8").replace("Brønn 1", "W-1"))


def judge(read, expected, level=None, is_plain=True):
    """A file in words that the manual lists must be read right. No other may differ silently."""
    unseen = level.unseen if level else ""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = read()
        except InputError:
            if is_plain and not unseen:
                raise
            return
    said = " ".join(str(each.message) for each in caught).lower()
    if is_plain and not unseen:
        assert not said
    if not (unseen in said and said):
        np.testing.assert_allclose(found, expected, atol=1e-3)


def with_notes(read):
    found = read(notes := Notes())
    notes.issue_warnings()
    return found


@pytest.mark.slow
@given(levels(MEASURED | SUBSEA | OTHERS), LAYOUTS, st.sampled_from(["formation", "lithology"]))
def test_tops_and_lithology(level, layout, kind):
    names = ["sand", "shale", "chalk", "marl", "salt"]
    own, other = ({kind: names, level.heading: level.numbers(MD + shift)} for shift in (0, 18))
    option = {kind.replace("formation", "tops"): layout.write(own, other)}

    def read():
        labels = seisporo.read_well("w.las", **option)[kind]
        return [names.index(labels.labels[n]) if n >= 0 else -1 for n in labels.data]

    judge(read, MD.searchsorted(LOG) - 1, level, layout.is_plain)


@pytest.mark.slow
@given(
    levels(MEASURED | SUBSEA | OTHERS), LAYOUTS, st.sampled_from(["Kair (mD)", "perm_md", "k MD"])
)
def test_core(level, layout, permeability):
    own, other = (
        {
            level.heading: level.numbers(MD + n),
            "Porosity (%)": 20 + n + 0 * MD,
            permeability: 2 * MD,
        }
        for n in (0, 9)
    )
    file, well = Path(layout.write(own, other)), WellFrame.of(seisporo.read_well("w.las"))
    judge(
        lambda: with_notes(lambda n: read_core(file, well, n)),
        [MD, 0.2 + 0 * MD],
        level,
        layout.is_plain,
    )


@pytest.mark.slow
@given(
    levels(MEASURED | SUBSEA | OTHERS), LAYOUTS, st.sampled_from(["TWT (ms)", "twt_s", "OWT [ms]"])
)
def test_checkshots(level, layout, time):
    factor = (1000 if "ms" in time else 1) / (2 if "OWT" in time else 1)
    own, other = (
        {level.heading: level.numbers(MD + n), time: factor * (1 + n / 200 + (MD - 1000) / 1500)}
        for n in (0, 9)
    )
    file = layout.write(own, other)
    expected = 1 + (LOG[100:400] - 1000) / 1500
    judge(
        lambda: seisporo.well_porosity("w.las", checkshot=file).twt[100:400],
        expected,
        level,
        layout.is_plain,
    )


@pytest.mark.slow
@given(levels(MEASURED), LAYOUTS)
def test_surveys(level, layout):
    md = np.array([0.0, 400, 800, 1100, 1400])
    own, other = (
        {
            level.heading: level.numbers(md + level.zero + n) if n else abs(level.numbers(md)),
            "Incl (deg)": 30 + n + 0 * md,
            "Azim": 90 + 0 * md,
        }
        for n in (0, 9)
    )
    file, expected = layout.write(own, other), LOG * np.cos(np.pi / 6) - KB
    judge(lambda: seisporo.read_well("w.las", survey=file).tvdss, expected, level, layout.is_plain)


@given(levels(MEASURED | SUBSEA | OTHERS), LAYOUTS)
def test_logs(level, layout):
    own, other = ({level.heading: level.numbers(MD + n), "DT": 100 + n + 0 * MD} for n in (0, 9))
    options = {"kb": KB, "water_depth": WATER, "well_name": "W-1"}
    file = layout.write(own, other)
    judge(lambda: seisporo.read_well(file, **options).tvdss, MD - KB, level, layout.is_plain)


@pytest.mark.slow
@given(levels(SUBSEA), LAYOUTS)
def test_profiles(level, layout):
    own, other = (
        {level.heading: level.numbers(MD + n), "Vclay": MD / 2000 - n / 50} for n in (0, 9)
    )
    velocity, file = xr.DataArray(3000 + 0 * MD, {"depth": MD - KB}), layout.write(own, other)
    expected = seisporo.porosity(velocity, MD / 2000).porosity
    judge(lambda: seisporo.porosity(velocity, file).porosity, expected, level, not layout.wells)


@given(levels(SUBSEA), LAYOUTS, st.sampled_from([1, -1]))
def test_horizons(level, layout, sign):
    grid = survey_of(survey())
    x, y = (grid.coordinate(name) for name in ("cdp_x", "cdp_y"))
    md = 2000 + (x - x[0]) / 10
    own, other = (
        {"Easting": x, "Northing": y, level.heading: sign * level.numbers(md + n)} for n in (0, 9)
    )
    file = Path(layout.write(own, other))
    judge(
        lambda: with_notes(
            lambda n: open_horizon(file, grid, None, n, "depth", "").overview(grid, n)
        ),
        md - KB,
        level,
        not layout.wells,
    )


@given(LAYOUTS, st.booleans())
def test_polygons(layout, is_closed):
    corners = (np.array(shapely.box(n, 0, n + 100, 100).exterior.coords) for n in (0, 200))
    own, other = (
        dict(zip("XY", (c[: 4 + is_closed] + np.array([450_000, 6_500_000])).T, strict=True))
        for c in corners
    )
    file, grid = Path(layout.write(own, other)), survey_of(survey())
    area = 10_000 * (1 + bool(layout.wells))
    is_plain = is_closed or layout.wells != "numbers"
    judge(lambda: with_notes(lambda n: read_polygon(file, grid, n).area), area, None, is_plain)
