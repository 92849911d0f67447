"""Logs and their tables as users have them, each with its right value or its refusal."""

import re
from pathlib import Path

import dliswriter
import numpy as np
import openpyxl
import pytest
from logs import write_las

import seisporo
from seisporo import Flag, InputError, Mark, SeisporoWarning

pytestmark = pytest.mark.filterwarnings("ignore:Too few wells")
DEPTH = np.arange(1000.0, 1010)
SONIC = {"DEPT.M": DEPTH, "DT.US/F": np.full(10, 101.6)}


def at(well, depth, *names):
    return [well[name].sel(depth=depth, method="nearest").item() for name in names]


def test_steel_is_not_rock(case):
    case("wells/cased-hole-sonic")
    with pytest.warns(SeisporoWarning, match="casing shoe at 800 m.* from 500 to 795 m"):
        well = seisporo.well_porosity("log.las", top_velocity=1800)
    assert at(well, 1500, "twt") == pytest.approx([1.4389], abs=1e-4)
    Path("log.las").write_text(Path("log.las").read_text().replace("CBL", "XYZ"))
    with pytest.warns(SeisporoWarning, match="From 500 to 795 m .* steel"):
        seisporo.read_well("log.las")


def test_a_checkshot_is_in_feet_like_its_log(case):
    case("wells/checkshot-in-feet")
    well = seisporo.well_porosity("log.las", checkshot="shots.csv")
    assert at(well, 1828.8, "twt") == pytest.approx([1.18], abs=1e-3)


@pytest.mark.parametrize("given", [{}, {"kb": 30}])
def test_z_goes_before_measured_depth(case, given):
    case("wells/checkshot-z-ignored")
    options = {"domain": "depth", "spacing": 10, "seabed": "none", "well_lines": (2, 2)}
    summary = seisporo.map_volume("vp.npy", "out.zarr", checkshot="shots.csv", **options, **given)
    assert "1.0000" in str(summary.ties[0])


def test_plugs_are_in_feet_like_their_log(case):
    case("wells/core-in-feet")
    with pytest.warns(SeisporoWarning, match="core.csv states no unit"):
        guessed = seisporo.calibrate("wells.csv")
    assert guessed.scores == seisporo.calibrate("wells_ft.csv").scores
    assert "TRIAL-1: core.csv: depth in ft" in str(guessed)


def test_cycle_skips_are_bad_hole(case):
    case("wells/cycle-skips")
    well = seisporo.read_well("log.las")
    assert well.bad_hole.sum() == 7
    assert (well.vp[well.bad_hole] < 1900).all()


def test_a_kb_typed_in_feet(case):
    case("wells/kb-typed-in-feet")
    with pytest.warns(SeisporoWarning) as caught:
        seisporo.read_well("log.las", kb=2500)
    assert "the header's 762 m in feet" in str(caught[0].message)


@pytest.mark.parametrize(
    ("folder", "expected"), [("kb-unit-in-value", [470, 400]), ("kb-from-apd", [465, 425])]
)
def test_datums_in_the_header(case, folder, expected):
    case(f"wells/{folder}")
    assert at(seisporo.read_well("log.las"), 500, "tvdss", "burial") == expected


def test_header_values_stay_as_they_were_typed(case):
    case("wells/numeric-well-name")
    assert seisporo.read_well("log.las").attrs["name"] == "0042"
    well = seisporo.read_well(write_las("a.las", SONIC, ["WELL. 15_9 :", "WD.m 1,250 :"]))
    assert (well.attrs["name"], well.attrs["water_depth"]) == ("15_9", 1250)
    with pytest.warns(SeisporoWarning, match="KB about 25"):
        seisporo.read_well(write_las("a.las", SONIC, ["KB.m about 25 :"]))


def test_above_the_ground_a_well_has_no_water():
    curves = {"DEPT.M": np.arange(10.0), "DT.US/F": np.full(10, 101.6)}
    well = seisporo.well_porosity(write_las("a.las", curves), kb=305, water_depth=-300)
    assert (well.marks == Mark.ABOVE_GROUND).sum() == (well.flags == Flag.NO_DATA).sum() == 5


@pytest.mark.parametrize(
    ("name", "given"),
    [("one.txt", {}), ("attribute.txt", {}), ("two.txt", {"well_name": "TRIAL-1"})],
)
def test_petrel_checkshots(case, name, given):
    case("wells/petrel-checkshot")
    well = seisporo.well_porosity("log.las", checkshot=name, **given)
    assert at(well, 1030, "vp", "twt") == pytest.approx([3000, 0.6667], rel=2e-4)


def test_two_wells_of_checkshots_are_told_apart(case):
    case("wells/petrel-checkshot")
    columns, files = "skip,skip,tvdss,twt,skip,skip,skip", ("two.txt", "one.txt")
    for given in ({}, {"checkshot_columns": columns}):
        both, own = (seisporo.well_porosity("log.las", checkshot=f, **given) for f in files)
        assert both.twt.equals(own.twt)  # the log says which well it is of
    with pytest.raises(InputError, match=r"2 wells.*TRIAL-1, TRIAL-2"):
        seisporo.read_checkshot("two.txt")
    with pytest.raises(InputError, match="no well called 'B'"):
        seisporo.well_porosity("log.las", checkshot="one.txt", well_name="B")


def test_a_petrel_trace_gives_the_kb_and_the_position(case):
    case("wells/petrel-trace-position")
    lines = Path("path.dev").read_text().splitlines()
    Path("bare.dev").write_text("\n".join(line for line in lines if not line.startswith("#")))
    for name in ("path.dev", "bare.dev"):
        found = at(seisporo.read_well("log.las", survey=name), 1400, "tvdss", "x", "y")
        assert found == pytest.approx([1182.2, 450597.8, 6500000], abs=0.1)


@pytest.mark.parametrize(
    ("name", "tvdss"),
    [
        ("short_units.csv", 1284.5),
        ("trailing_comma.csv", 1284.5),
        ("footer.csv", 1284.5),
        ("resinsight.dev", 1370),
        ("offsets.csv", 1182.4),
    ],
)
@pytest.mark.filterwarnings("ignore:The survey .* ends at")
def test_survey_reports(case, name, tvdss):
    case("wells/survey-contractor-report")
    assert at(seisporo.read_well("log.las", survey=name), 1400, "tvdss") == pytest.approx(
        [tvdss], abs=0.1
    )


def test_a_survey_whose_title_says_feet(case):
    case("wells/survey-feet-log-metres")
    well = seisporo.read_well("log.las", survey="path.csv")
    assert at(well, 1500, "tvdss") == pytest.approx([1292.2], abs=0.1)
    Path("bare.csv").write_text(Path("path.csv").read_text().split("\n", 2)[2])
    with pytest.warns(SeisporoWarning, match="md_ft"):
        seisporo.read_well("log.las", survey="bare.csv")


@pytest.mark.parametrize(
    ("name", "given"),
    [("upper.las", {"add_log": "lower.las"}), ("both.las", {}), ("twins.las", {})],
)
def test_two_runs_of_a_sonic_are_joined(case, name, given):
    case("wells/second-sonic-run")
    well = seisporo.read_well(name, **given)
    assert well.vp.sel(depth=[700, 1200]).values == pytest.approx([2400, 3000])


def test_a_shear_sonic_is_no_second_run():
    upper = np.where(DEPTH < 1005, 100, np.nan)
    path = write_las("a.las", {"DEPT.M": DEPTH, "DT.US/F": upper, "DT2.US/F": 1.8 * upper[::-1]})
    with pytest.warns(SeisporoWarning, match="DT2 .* is not joined"):
        assert seisporo.read_well(path).vp.count() == 5


def test_density_contradicts_a_guessed_sonic_unit(case):
    case("wells/sonic-us-per-m-no-unit")
    with pytest.raises(InputError, match="us/m fits better"):
        seisporo.read_well("log.csv")
    assert seisporo.read_well("log.csv", sonic_unit="us/m").vp[0] == pytest.approx(5017.6, abs=0.1)
    with pytest.warns(SeisporoWarning, match="in us/m it would be rock"):
        seisporo.read_well("log.csv", density="none")


def test_a_section_after_the_data_costs_no_row(case):
    case("wells/tops-after-data")
    assert seisporo.read_well("log.las").sizes["depth"] == 201


@pytest.mark.parametrize(
    ("name", "vp"), [("log.las", 3048), ("spaced.las", 3048), ("varied.las", 3045)]
)
def test_las_3_with_commas(case, name, vp):
    case("wells/las3-comma")
    well = seisporo.read_well(name)
    assert (well.sizes["depth"], well.vp[0]) == (20, pytest.approx(vp, abs=0.1))


def test_a_missing_cell_shifts_no_curve(case):
    case("wells/las3-comma")
    Path("gap.las").write_text(Path("log.las").read_text().replace("1000.5,101,", "1000.5,,"))
    well = seisporo.read_well("gap.las")
    assert (well.vp.isnull().values.nonzero()[0].tolist(), set(well.density.values)) == ([1], {2.3})
    curves = SONIC | {"RHOB.G/C3": np.full(10, 2.25), "GR.API": np.full(10, 60.0)}
    text = write_las("a.las", curves, wrap=True).read_text("utf-8")
    for count in (1, 4):  # four make a whole row, so that the number of cells gives nothing away
        Path("a.las").write_text(re.sub(r"2\.250* ", "", text, count=count), "utf-8")
        with pytest.raises(InputError, match="3 values, for 4 curves"):
            seisporo.read_well("a.las")


def test_density_from_its_porosity(case):
    case("wells/dphi-no-rhob")
    assert seisporo.well_porosity("log.las").porosity_density[0] == pytest.approx(0.121, abs=1e-3)
    Path("log.las").write_text(Path("log.las").read_text().replace("MDEN", "XYZ"))
    with pytest.warns(SeisporoWarning, match="DPHI is not used"):
        seisporo.read_well("log.las")


@pytest.mark.parametrize(
    ("folder", "names"),
    [
        ("well-list-code-page", ["Север 1"]),
        ("well-list-units-row", ["TRIAL-1"]),
        ("well-name-starts-with-hash", ["#1 Hill", "Creek 2", "Ridge 3"]),
        ("core-regulator-names", ["TRIAL-1"]),
        ("kb-from-apd", ["TRIAL-1"]),
    ],
)
def test_lists_of_wells(case, folder, names):
    case(f"wells/{folder}")
    assert [well.name for well in seisporo.calibrate("wells.csv").wells] == names


def test_map_positions_in_feet_stay_in_feet(case):
    case("wells/well-list-xy-feet")
    (well,) = seisporo.calibrate("wells.csv").wells
    assert (well.x, well.y) == (800_000, 950_000)


def test_a_workbook_is_read_and_a_dlis_with_no_curves_is_named(case):
    case("wells/binary-formats")
    np.testing.assert_allclose(seisporo.read_well("log.xlsx").vp, np.full(10, 3000))
    with pytest.raises(InputError, match=r"DLIS.*LAS"):
        seisporo.read_well("log.dlis")
    book = openpyxl.load_workbook("log.xlsx")
    book.copy_worksheet(book.active)
    book.save("two.xlsx")
    with pytest.raises(InputError, match="tables on the sheets"):
        seisporo.read_well("two.xlsx")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_dlis_with_its_curves_in_two_frames():
    written = dliswriter.DLISFile()
    file = written.add_logical_file()
    file.add_origin("ORIGIN", well_name="A-1")
    file.add_parameter("EKB", values={"value": [100.0], "units": "ft"})
    for name, step, unit, value in (("RHOB", 0.5, "g/cm3", 2.3), ("DTCO", 1.0, "us/ft", 101.6)):
        depth = np.arange(3000, 3050.1, step)
        channels = [
            file.add_channel(f"TDEP{step}", data=depth, units="ft"),
            file.add_channel(name, data=np.full(depth.size, value), units=unit),
        ]
        file.add_frame(name, channels=channels, index_type="BOREHOLE-DEPTH")
    written.write("a.dlis", output_chunk_size=2**16)
    well = seisporo.read_well("a.dlis")
    assert (well.attrs["name"], well.sizes["depth"]) == ("A-1", 51)
    assert at(well, 914.4, "vp", "density", "tvdss") == pytest.approx([3000, 2.3, 883.92])


def test_depths_from_the_sea_floor():
    well = seisporo.read_well(write_las("a.las", SONIC, ["LMF. Sea floor :", "WD.m 2000 :"]))
    assert at(well, 1000, "burial", "tvdss") == [1000, 3000]
