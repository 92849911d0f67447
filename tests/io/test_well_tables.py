"""Tops, lithology, core and surveys whose headings and rows must all be accounted for."""

from pathlib import Path

import dliswriter
import numpy as np
import pytest
from logs import write_las

import seisporo
from seisporo import InputError, SeisporoWarning

pytestmark = pytest.mark.filterwarnings("ignore:Too few wells")


def spans(well, kind="formation"):
    """Return each run of one label as its name and the depth of its first sample."""
    numbers, names = well[kind].data, [*well[kind].labels, None]
    starts = np.flatnonzero(np.diff(numbers, prepend=-1))
    return [(names[numbers[n]], well.depth.data[n]) for n in starts]


def at(well, depth, name):
    return well[name].sel(depth=depth, method="nearest").item()


@pytest.mark.parametrize("file", ["mtvdss", "msl", "subsea", "mbsf", "ftkb"])
def test_a_datum_or_a_unit_in_the_heading_of_tops(case, file):
    case("wells/tops-datum-in-heading")
    well = seisporo.read_well("w.las", tops=f"{file}.csv")
    assert spans(well) == [("Alder", 1010), ("Birch", 1050)]


def test_a_depth_beside_a_vertical_one_is_measured(case):
    case("wells/tops-depth-beside-tvdss")
    found, plain = (seisporo.calibrate("wells.csv", tops=f) for f in ("tops.csv", "tops-md.csv"))
    assert found.curves == plain.curves
    assert found.curves["mixture"].formations["Birch"] == pytest.approx(0.062, abs=1e-3)


def test_tops_that_were_refused(case):
    case("wells/tops-refused")
    with pytest.warns(SeisporoWarning, match="line 2 has no top"):
        well = seisporo.read_well("w.las", tops="first-gap.csv")
    assert spans(well) == [("Birch", 1050), ("Cedar", 1100)]
    for file in ("depth-to.csv", "regulator.csv"):
        assert [top for _, top in spans(seisporo.read_well("w.las", tops=file))] == [
            1010,
            1050,
            1100,
        ]


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("group.csv", [("ALDER FM", 1010), ("BIRCH FM", 1050), (None, 1150)]),
        ("petrel.txt", [("Top Alder", 1010), ("Top Birch", 1150)]),
        ("base.csv", [("Alder Fm. Top", 1010), ("Birch Fm. Top", 1050)]),
    ],
)
def test_rows_that_are_no_formation(case, file, expected):
    case("wells/tops-that-are-no-formation")
    assert spans(seisporo.read_well("w.las", tops=file)) == expected


@pytest.mark.parametrize(
    "rows",
    [
        "Alder,1010\nGOC,1020\nOil water contact,1030\nBirch,1050\nTD,1100",
        "Forest Gp,1010\nAlder,1010\nBirch,1050\nTotal depth,1100",
        "Alder,1010\nForest Group,1010\nBirch,1050\nBase Birch,1100\nBase Forest Group,1100",
        "Alder,1010\nMiddle Mbr,1025\n9 5/8 casing shoe,1040\nBirch,1050\nEOH,1100",
        "TD,1100\nBirch,1050\nMain fault,1030\nAlder,1010",
    ],
)
def test_more_rows_that_are_no_formation(case, rows):
    case("wells/tops-refused")
    Path("t.csv").write_text(f"formation,md\n{rows}\n")
    expected = [("Alder", 1010), ("Birch", 1050), (None, 1100)]
    assert spans(seisporo.read_well("w.las", tops="t.csv")) == expected


def test_a_column_of_wells_with_any_name(case):
    case("wells/well-column-not-known")
    well = seisporo.well_porosity("w.las", rock="log", lithology="lith.csv")
    assert [at(well, d, "porosity") for d in (1050, 1150)] == pytest.approx(
        [0.282, 0.128], abs=1e-3
    )
    well = seisporo.read_well("w.las", tops="tops.csv", well_name="4900000002")
    assert spans(well) == [("Alder", 1070), ("Birch", 1120)]
    with pytest.raises(InputError, match="holds 2 wells"):
        seisporo.read_well("w.las", tops="tops.csv")


def test_a_well_that_is_named_once(case):
    case("wells/well-named-once")
    well = seisporo.read_well("w.las", tops="tops.csv", lithology="lith.csv")
    assert spans(well) == [("Alder", 1010), ("Birch", 1050), ("Cedar", 1120)]
    assert spans(well, "lithology") == [("shale", 1000), ("sandstone", 1050), ("shale", 1150)]


def test_a_workbook_with_numbers_in_its_descriptions(case):
    case("wells/workbook-with-descriptions")
    found = spans(seisporo.read_well("w.las", lithology="lith.xlsx"), "lithology")
    expected = [("sandstone", 1000), ("shale", 1050), ("sandstone", 1100), ("shale", 1150)]
    assert [(name.lower(), top) for name, top in found][:4] == expected


@pytest.mark.parametrize("file", ["wells.csv", "wells-plain.csv"])
def test_millidarcies_are_no_depth(case, file):
    case("wells/core-permeability-as-depth")
    assert seisporo.calibrate(file).curves == seisporo.calibrate("wells-noperm.csv").curves


def test_a_list_of_wells_with_its_units_twice(case):
    case("wells/well-list-unit-twice")
    plain = seisporo.calibrate([{"name": "W-1", "file": "w.las", "kb": 40, "water_depth": 300}])
    assert seisporo.calibrate("wells.csv").curves == plain.curves


@pytest.mark.parametrize("option", ["tops", "survey", "checkshot"])
def test_a_table_of_another_well_gets_a_warning(case, option):
    case("wells/tops-refused")
    tables = {
        "tops": "well,formation,md\nX-9,Alder,1010\nX-9,Birch,1050",
        "survey": "# Well: X-9\nmd,inc,azi\n0,0,0\n1300,5,90",
        "checkshot": "Wellbore,tvdss,twt\nX-9,1000,0.9\nX-9,1150,1.0",
    }
    Path("t.csv").write_text(tables[option])
    with pytest.warns(SeisporoWarning, match="is of the well X-9, and is taken for W-1"):
        seisporo.well_porosity("w.las", **{option: "t.csv"})


@pytest.mark.parametrize(
    ("name", "page"), [("大庆一井", "gbk"), ("新潟ガス田", "cp932"), ("동해가스전", "cp949")]
)
def test_east_asian_names_are_not_garbled_unsaid(case, name, page):
    case("wells/tops-refused")
    Path("t.csv").write_bytes(f"formation,md\n{name},1010\n".encode(page))
    with pytest.warns(SeisporoWarning, match="not UTF-8"):
        assert spans(seisporo.read_well("w.las", tops="t.csv")) == [(name, 1010)]


@pytest.mark.parametrize(("name", "page"), [("Åre", "cp1252"), ("Баженовская", "cp1251")])
def test_european_names_need_no_warning(case, name, page):
    case("wells/tops-refused")
    Path("t.csv").write_bytes(f"formation,md\n{name},1010\n".encode(page))
    assert spans(seisporo.read_well("w.las", tops="t.csv")) == [(name, 1010)]


def test_an_index_in_tenths_of_an_inch(case):
    case("wells/las-tenth-inch-index")
    depth = seisporo.read_well("w.las").depth.data
    assert (depth.size, *depth[[0, -1]]) == pytest.approx((40, 1005.84, 1011.78), abs=0.01)


def test_two_wells_in_a_table_of_logs_are_not_merged():
    rows = [f"{1000 + n + offset},{100 + n}" for offset in (0, 0.25) for n in range(9)]
    Path("w.csv").write_text("\n".join(["depth_m,dt", *rows]))
    with pytest.raises(InputError, match=r"start again at 1000\.25 m"):
        seisporo.read_well("w.csv")


def test_the_log_of_another_well_is_not_added_unsaid():
    depth = np.arange(1000.0, 1010)
    write_las("a.las", {"DEPT.M": depth, "DT.US/F": 100 + 0 * depth})
    other = write_las("b.las", {"DEPT.M": depth, "RHOB.G/C3": 2.3 + 0 * depth})
    other.write_text(other.read_text("utf-8").replace("Brønn 1", "B-7"))
    with pytest.warns(SeisporoWarning, match="of the well B-7"):
        seisporo.read_well("a.las", add_log="b.las")


def test_the_datums_and_the_survey_of_dlis_are_never_in_tenths_of_an_inch(case):
    case("wells/dlis-datum-without-unit")
    with pytest.warns(SeisporoWarning, match="has no unit, and is read in m"):
        well = seisporo.read_well("w.dlis")
    assert [at(well, 1000, name) for name in ("tvdss", "burial")] == pytest.approx(
        [975, 875], abs=0.1
    )
    case("wells/dlis-survey-without-unit")
    well = seisporo.read_well("w.dlis", survey="survey.csv")
    assert [at(well, md, "tvdss") for md in (1000, 2000)] == pytest.approx([964.9, 1748.8], abs=0.1)


@pytest.mark.parametrize("file", ["empty-sonic", "inches", "latin1"])
def test_dlis_that_was_refused(case, file):
    case("wells/dlis-refused")
    well = seisporo.read_well(f"{file}.dlis")
    assert (well.depth.size, *well.depth.data[[0, -1]]) == pytest.approx((26, 1000, 1500), abs=0.1)
    assert well.vp.mean() == pytest.approx(3050, abs=30)
    assert file != "latin1" or well.name == "Ø-1"


def test_a_second_run_in_dlis_joins_the_first(case):
    case("wells/dlis-second-run")
    well = seisporo.read_well("w.dlis")
    assert well.vp.count() == well.density.count() == 91
    assert well.depth.data[[0, -1]] == pytest.approx([1000, 1900])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_dlis_frame_against_vertical_depth_is_not_measured_depth():
    file, depth = dliswriter.DLISFile(), np.arange(1000.0, 1010)
    part = file.add_logical_file()
    part.add_origin("origin", well_name="W-1")
    channels = [
        part.add_channel("DEPTH", data=depth, units="m"),
        part.add_channel("VP", data=3000 + 0 * depth),
    ]
    part.add_frame("main", channels=channels, index_type="VERTICAL-DEPTH")
    file.write("w.dlis", output_chunk_size=2**16)
    Path("s.csv").write_text("md,inc,azi\n0,0,0\n1300,40,90\n")
    with pytest.raises(InputError, match="A survey needs measured depth"):
        seisporo.read_well("w.dlis", survey="s.csv", kb=25)


def test_a_word_in_place_of_a_top_is_a_gap(case):
    case("wells/tops-refused")
    Path("t.csv").write_text(
        "Formation,Log Top,Sample Top\nSeabed,125,\nAlder,1010,1012\n"
        "Ash,Absent,\nBirch,1050,1049\nLTD,1100,\n"
    )
    with pytest.warns(SeisporoWarning) as caught:
        well = seisporo.read_well("w.las", tops="t.csv")
    assert "'Absent'" in str(caught[0].message)
    assert spans(well) == [("Alder", 1010), ("Birch", 1050), (None, 1100)]


def test_a_checkshot_from_the_seismic_datum_needs_to_know_where_that_lies():
    rows = "MD_KB TVD_SRD Vertical_OWT_SRD\n(ft) (ft) (ms)\n1500 1415 236\n3000 2915 454\n"
    Path("s.txt").write_text(f"Seismic reference datum (SRD) : MSL\n{rows}")
    np.testing.assert_allclose(seisporo.read_checkshot("s.txt").depth, [431.292, 888.492])
    Path("s.txt").write_text(rows)
    with pytest.warns(SeisporoWarning, match="seismic datum, which is taken as sea level"):
        seisporo.read_checkshot("s.txt")


@pytest.mark.parametrize(
    ("above", "row"),
    [
        ("# Depths are measured from KB, 25 m above MSL\nFormation,Top", "{md}"),
        ("# Depths are below sea level (KB 25 m)\nFormation,Top", "{ss}"),
        ("Formation,Top\n# picked on the logs, not on cuttings", "{md}"),
        ("Formation,Top\n#,mTVDSS", "{ss}"),
        ("Formation,Top (m b.s.l.)", "{ss}"),
        ("Formation,T.V.D.S.S. (m)", "{ss}"),
        ("Formation,Driller's depth", "{md}"),
        ("Formation,Depth (m sub-bottom)", "{bsf}"),
        ("Formation,Depth (m sub-seabed)", "{bsf}"),
        ("Formation,Depth CSF-A (m)", "{bsf}"),
        ("Formation,Depth,Datum", "{ss},MSL"),
        ("Formation,Depth,Depth type", "{ss},TVDSS"),
        ("Name,Depth,Unit", "{ft},ft"),
        ("Formation,Top,DEPTH_UOM,Reference", "{ft},feet,KB"),
        ("Formation,Top,Elevation reference", "{md},MSL"),
    ],
)
def test_wherever_a_unit_or_a_datum_stands_it_holds(case, above, row):
    case("wells/tops-refused")
    rows = [
        f"{name}," + row.format(md=md, ss=md - 25, bsf=md - 125, ft=md / 0.3048)
        for name, md in {"Alder": 1009, "Birch": 1049}.items()
    ]
    Path("t.csv").write_text("\n".join([above, *rows]))
    assert spans(seisporo.read_well("w.las", tops="t.csv")) == [("Alder", 1010), ("Birch", 1050)]


def test_rows_in_several_units_are_refused(case):
    case("wells/tops-refused")
    Path("t.csv").write_text("Formation,Depth,Unit\nAlder,1010,m\nBirch,3445,ft\n")
    with pytest.raises(InputError, match="differ in unit or datum: ft, m"):
        seisporo.read_well("w.las", tops="t.csv")


@pytest.mark.parametrize(
    ("name", "is_formation"),
    [(name, True) for name in ("Bottom Sand", "Fault Creek Shale", "Red Bed", "Shoe Bay Fm")]
    + [(name, False) for name in ("Core #1", "Top core 1", "HCWC", "Casing point", "Fault F1")],
)
def test_the_name_of_a_formation_may_hold_the_word_for_a_feature(case, name, is_formation):
    case("wells/tops-refused")
    Path("t.csv").write_text(f"Formation,MD\nAlder,1010\n{name},1050\n")
    found = spans(seisporo.read_well("w.las", tops="t.csv"))
    assert found == [("Alder", 1010)] + [(name, 1050)] * is_formation


def test_zeros_among_tops_are_nulls(case):
    case("wells/tops-refused")
    Path("t.csv").write_text("Formation,MD\nDrift,0\nAlder,1010\nAsh,0\nBirch,1050\n")
    with pytest.warns(SeisporoWarning, match="line 4 has no top"):
        well = seisporo.read_well("w.las", tops="t.csv")
    assert spans(well) == [("Drift", 1000), ("Alder", 1010), ("Birch", 1050)]


def test_bare_comments_may_name_the_wells(case):
    case("wells/tops-refused")
    Path("t.csv").write_text("Formation,MD\n# W-2\nAlder,1020\n# W-1\nAlder,1010\nBirch,1050\n")
    assert spans(seisporo.read_well("w.las", tops="t.csv")) == [("Alder", 1010), ("Birch", 1050)]


@pytest.mark.parametrize(
    ("heading", "top", "base"),
    [("Top (m),Base (ft)", 1009, 1049 / 0.3048), ("Top (mTVDSS),Base", 984, 1024)],
)
def test_the_two_ends_of_an_interval_may_be_headed_differently(case, heading, top, base):
    case("wells/tops-refused")
    Path("l.csv").write_text(f"{heading},Lithology\n{top},{base},shale\n")
    found = spans(seisporo.read_well("w.las", lithology="l.csv"), "lithology")
    assert found == [("shale", 1010), (None, 1050)]


@pytest.mark.parametrize("curve", ["API", "HOLE"])
def test_a_curve_is_not_taken_for_the_names_of_wells(curve):
    rows = "".join(f"{1000 + n},100,{12 if n < 20 else 8}\n" for n in range(40))
    Path("w.csv").write_text(f"DEPTH (m),DT (us/ft),{curve}\n{rows}")
    assert seisporo.read_well("w.csv", kb=25).sizes["depth"] == 40


@pytest.mark.parametrize("time", ["TWT (ms bsf)", "TWT below seabed", "OWT from KB (s)"])
def test_a_checkshot_whose_time_starts_elsewhere_is_refused(time):
    Path("s.csv").write_text(f"TVDSS,{time}\n500,400\n1000,900\n")
    with pytest.raises(InputError, match="counts time from the"):
        seisporo.read_checkshot("s.csv")


@pytest.mark.parametrize("heading", ["Depth M,Dt Us Ft", "depth_m,dt_us_ft\nm,-"])
def test_a_curve_keeps_the_unit_in_its_name(heading):
    Path("w.csv").write_text(f"{heading}\n" + "".join(f"{1000 + n},100\n" for n in range(40)))
    np.testing.assert_allclose(seisporo.read_well("w.csv", kb=25).vp, 3048)


def test_a_unit_on_the_base_holds_for_the_top_in_any_order(case):
    case("wells/tops-refused")
    Path("l.csv").write_text(f"Base (ft),Top,Lithology\n{1049 / 0.3048},{1009 / 0.3048},shale\n")
    found = spans(seisporo.read_well("w.las", lithology="l.csv"), "lithology")
    assert found == [("shale", 1010), (None, 1050)]


def test_a_log_in_time_is_refused():
    Path("w.csv").write_text("# Z unit: ms\nDEPTH,DT\n1000,100\n1004,101\n1008,102\n")
    with pytest.raises(InputError, match="a unit of time"):
        seisporo.read_well("w.csv")
