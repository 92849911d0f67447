"""One true table, written in many dialects, is read as the truth or refused."""

import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from seisporo import InputError, read_checkshot, read_well
from seisporo.core.errors import Notes
from seisporo.core.grid import Survey
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.logs.core_plugs import read_core
from seisporo.io.logs.deviation import read_deviation
from seisporo.io.logs.frame import WellFrame
from seisporo.io.logs.intervals import read_labels
from seisporo.io.surfaces.horizon import open_horizon
from seisporo.io.text.groups import WellName
from seisporo.io.text.profile import read_profile
from seisporo.io.text.table import read_table
from seisporo.io.volumes.pick_grid import PickSource

DEPTH = np.array([210.5, 480.25, 910.0, 1400.75, 2250.5, 2900.0])
SPELLINGS = {"m": ["m", "metres", "METERS"], "ft": ["ft", "Feet", "FT"]}


class Dialect(NamedTuple):
    style: str
    separator: str
    unit: str
    sentence: str | None
    """Where the unit of depth stands, if not in the column's name."""
    negative: bool
    extra: bool
    company: str | None
    """How a second well or line shares the file, if one does."""
    capitals: bool
    random: object

    def write(self, columns, depths, kind="Well"):
        """`columns` maps each name to its values. Those called `depths` are in m, positive down."""
        spelt = self.random.choice(SPELLINGS[self.unit])
        scale = (-1 if self.negative else 1) / (0.3048 if self.unit == "ft" else 1)
        cells = {}
        for name, values in columns.items():
            label = name if self.sentence or name not in depths else f"{name} ({spelt})"
            cells[label] = np.multiply(values, scale) if name in depths else values
        count = len(next(iter(cells.values())))
        cells |= {"Quality": 40.0 + np.arange(count) % 3} if self.extra else {}
        cells |= {kind: ["A-1"] * count} if self.company == "column" else {}
        names = self.random.sample(list(cells), len(cells))
        body = [self.row(cells[name][n] for name in names) for n in range(count)]
        other = [
            self.row("B-2" if name == kind else _changed(cells[name][n]) for name in names)
            for n in range(count)
        ]
        if self.company == "comment":
            body = [f"# {kind}: A-1", *body, f"# {kind}: B-2", *other]
        body = other + body if self.company == "column" else body
        head = ["# " + self.sentence.format(spelt)] if self.sentence else []
        head = "\n".join(head + self.heading(names))
        Path("table.txt").write_text("\n".join([head.upper() if self.capitals else head, *body]))
        return Path("table.txt")

    def row(self, cells):
        texts = (cell if isinstance(cell, str) else f"{cell:.4f}" for cell in cells)
        line = self.separator.join(texts)
        return line.replace(".", ",") if self.separator == ";" else line

    def heading(self, names):
        return {
            "row": [self.separator.join(names)],
            "comment": ["# " + self.separator.join(names)],
            "petrel": ["VERSION 1", "BEGIN HEADER", *names, "END HEADER"],
            "earthvision": [f"# Field: {n} {name}" for n, name in enumerate(names, 1)],
            "opendtect": [*(f'# {n}: "{name}"' for n, name in enumerate(names, 1)), "# - - - -"],
        }[self.style]

    @property
    def name(self):
        return "A-1" if self.company else None


def _changed(cell):
    return cell if isinstance(cell, str) else np.round(1.07 * cell)


def dialects(signed=True, company=True):
    sentences = ["Unit in depth: {}", "Z_units: {}", "All depths are in {}", "Depth unit = {}"]
    return st.builds(
        Dialect,
        st.sampled_from(["row", "comment", "petrel", "earthvision", "opendtect"]),
        st.sampled_from([" ", "\t", ",", ";"]),
        st.sampled_from(list(SPELLINGS)),
        st.sampled_from([None, None, *sentences]),
        st.booleans() if signed else st.just(False),
        st.booleans(),
        st.sampled_from([None, "column", "comment"] if company else [None]),
        st.booleans(),
        st.randoms(use_true_random=False),
    )


def horizon(dialect):
    x, y = 450_000 + 50.0 * np.arange(6), 6_500_000 + 50.0 * (np.arange(6) % 2)
    survey = Survey({"trace": np.arange(6)}, {"cdp_x": x, "cdp_y": y})
    path = dialect.write({"X": x, "Y": y, "Z": DEPTH}, ["Z"])
    return open_horizon(path, survey, None, Notes(), "depth", "").everywhere(survey).values, DEPTH


def profile(dialect):
    path = dialect.write({"TVDSS": DEPTH, "Vcl": DEPTH / 1e4}, ["TVDSS"])
    found = read_profile(path, "clay", "vcl", {}, Notes(), buried=True)
    return [found.depth, 1e4 * found.values], [DEPTH, DEPTH]


def picks(dialect):
    columns = {
        "CDP": np.repeat([10.0, 20], 6),
        "Depth": np.tile(DEPTH, 2),
        "Vint": 1800 + np.tile(DEPTH, 2),
    }
    source = PickSource(
        dialect.write(columns, ["Depth"], "Line"), ReadOptions(line=dialect.name), Notes()
    )
    return source.functions, [(DEPTH, 1800 + DEPTH)] * 2


def checkshot(dialect):
    path = dialect.write({"TVDSS": DEPTH, "OWT (ms)": DEPTH / 2.5}, ["TVDSS"])
    found = read_checkshot(path, well_name=dialect.name)
    return [found.depth, found.time], [DEPTH, DEPTH / 1250]


def survey(dialect):
    path = dialect.write({"MD": DEPTH, "Incl": DEPTH / 100, "Azim": DEPTH / 10}, ["MD"])
    found = read_deviation(path, WellName(dialect.name), 1.0, 3000, Notes()).stations
    return found[:3], [DEPTH, DEPTH / 100, DEPTH / 10]


def core(dialect):
    path = dialect.write({"Depth": DEPTH, "Porosity (%)": DEPTH / 100}, ["Depth"])
    return read_core(path, WellFrame(WellName(None, ("A-1",)), DEPTH, "m", {}), Notes()), [
        DEPTH,
        DEPTH / 1e4,
    ]


def tops(dialect):
    path = dialect.write({"Formation": list("PQRSTU"), "MD": DEPTH}, ["MD"])
    well = WellFrame(WellName(None, ("A-1",)), np.ravel(DEPTH[:, None] + [-0.01, 0.01]), "m", {})
    labels = read_labels(read_table(path, Notes()), "formation", well, Notes())
    return [" PQRSTU".index(label or " ") for label in labels], np.arange(1, 13) // 2


def log(dialect):
    path = dialect.write({"Depth": DEPTH, "DT (us/ft)": 304_800 / (2000 + DEPTH)}, ["Depth"])
    found = read_well(path, well_name=dialect.name)
    return [found.depth, found.vp], [DEPTH, 2000 + DEPTH]


@pytest.mark.slow
@pytest.mark.parametrize("reader", [horizon, profile, picks, checkshot, survey, core, tops, log])
def test_a_table_is_read_as_the_truth_or_refused(reader):
    outcomes = []

    @settings(max_examples=120, suppress_health_check=[HealthCheck.too_slow])
    @given(dialects(signed=reader not in (survey, core), company=reader not in (horizon, profile)))
    def check(dialect):
        try:
            with warnings.catch_warnings(action="ignore"):
                found, truth = reader(dialect)
        except InputError as error:
            outcomes.append(error.cause)
        else:
            np.testing.assert_allclose(found, truth, rtol=3e-3)
            outcomes.append("read")

    check()
    assert outcomes.count("read") > 0.8 * len(outcomes), set(outcomes)


@given(dialects())
def test_two_wells_are_never_read_as_one_profile(dialect):
    with pytest.raises(InputError):
        profile(dialect._replace(company=dialect.company or "column"))
