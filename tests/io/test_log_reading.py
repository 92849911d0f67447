"""Logs as users bring them."""

import warnings
from pathlib import Path

import lasio
import numpy as np
import pytest
from logs import CURVES, DENSITY, DEPTH, GAMMA, VELOCITY, write_las, write_table

import seisporo
from seisporo import InputError, SeisporoWarning

FEET = 0.3048


def assert_is_the_log(well):
    np.testing.assert_allclose(well.depth, DEPTH, atol=1e-6)
    np.testing.assert_allclose(well.vp, VELOCITY, 1e-6)
    np.testing.assert_allclose(well.density, DENSITY, 1e-6)


@pytest.mark.parametrize(
    ("sonic", "values"),
    [
        *[
            (f"{name}", 304800 / VELOCITY)
            for name in ("AC.us/ft", "DTCO.USEC/FT", "dtc.µs/ft", "DT.uspf", "DT.")
        ],
        *[(name, 1e6 / VELOCITY) for name in ("DT4P.US/M", "DT.usec/m", "DT.")],
        ("VP.km/s", VELOCITY / 1000),
        ("VP.", VELOCITY / 1000),
        ("VP.M/S", VELOCITY),
        ("VEL.FT/S", VELOCITY / FEET),
    ],
)
def test_every_name_and_unit_of_sonic_gives_the_same_velocity(sonic, values):
    curves = {
        "DEPT.M": DEPTH,
        "DTS.US/F": 600_000 / VELOCITY,
        sonic: values,
        "DEN.K/M3": 1000 * DENSITY,
    }
    assert_is_the_log(seisporo.read_well(write_las(curves=curves)))


@pytest.mark.parametrize(
    "saving",
    [{"wrap": True}, {"encoding": "latin-1"}, {"encoding": "utf-16"}, {"encoding": "utf-16-be"}],
)
def test_a_las_file_may_be_saved_in_any_way(saving):
    well = seisporo.read_well(write_las(**saving))
    assert_is_the_log(well)
    assert well.attrs["name"] == "Brønn 1"


def test_depth_may_be_in_feet_and_decreasing():
    curves = {"DEPT.F": DEPTH / FEET} | dict(list(CURVES.items())[1:])
    path = write_las(
        curves={name: values[::-1] for name, values in curves.items()}, header=["EKB. 100 :"]
    )
    path.write_bytes(path.read_bytes() + b"\x1a")
    well = seisporo.read_well(path)
    assert_is_the_log(well)
    assert well.attrs["kb"] == pytest.approx(30.48)


@pytest.mark.parametrize("null", [-999.25, -9999, -999, 0, 999.25, 1e30])
def test_any_null_is_a_gap_and_never_a_depth(null):
    gaps = np.isin(DEPTH, (600, 700))
    curves = {
        name: np.where(gaps, null, v) if "DEPT" not in name else v for name, v in CURVES.items()
    }
    well = seisporo.read_well(write_las(curves=curves))
    for name in ("vp", "density", "gamma_ray"):
        np.testing.assert_array_equal(well[name].isnull(), gaps)
    assert 999.25 in well.depth


@pytest.mark.parametrize(
    ("headings", "separator", "decimal"),
    [
        (["DEPTH,DT,RHOB"], ",", "."),
        (["Well 7, final logs", "MD;DTC;RHOB", "m;us/ft;g/cm3"], ";", ","),
        (["Measured depth (m)\tSonic [us/ft]\tBulk density (g/cc)"], "\t", "."),
        (["depth_m dt_us/ft rhob_g/cm3"], " ", "."),
    ],
)
def test_a_typed_table_gives_the_same_log(headings, separator, decimal):
    columns = DEPTH, 304800 / VELOCITY, DENSITY
    assert_is_the_log(
        seisporo.read_well(write_table("well.csv", headings, columns, separator, decimal))
    )


def test_a_curve_survives_an_unknown_unit_and_gaps_at_both_ends():
    gamma = np.where(abs(DEPTH - 1000) < 50, GAMMA, np.nan)
    path = write_table("well.csv", ["MD,VP,GR", "m,m/s,counts per s"], (DEPTH, VELOCITY, gamma))
    np.testing.assert_allclose(seisporo.read_well(path).gamma_ray, gamma, 1e-6)


def test_curves_can_be_named_or_left_out():
    path = write_las(curves=CURVES | {"DT2.": 1e6 / (2 * VELOCITY), "ZZ.g/cc": DENSITY + 0.1})
    well = seisporo.read_well(path, sonic="dt2", sonic_unit="us/m", density="ZZ", gamma_ray="none")
    np.testing.assert_allclose((well.vp, well.density), (2 * VELOCITY, DENSITY + 0.1), 1e-6)
    assert "gamma_ray" not in well


def test_a_curve_is_found_by_its_unit_but_never_a_shear_one():
    curves = {"DEPT.M": DEPTH, "DTSM.US/F": 400_000 / VELOCITY, "RHOB.G/C3": DENSITY}
    with pytest.raises(InputError, match=r"no sonic.*DTSM \(US/F\)"):
        seisporo.read_well(write_las(curves=curves))
    with pytest.warns(SeisporoWarning, match="DT_FINAL.*for its unit alone"):
        assert_is_the_log(
            seisporo.read_well(write_las(curves=curves | {"DT_FINAL.US/F": 304800 / VELOCITY}))
        )


def test_further_curves_come_from_another_file():
    sonic = write_las(curves=dict(list(CURVES.items())[:2]))
    kept = (DEPTH < 800) | (DEPTH > 900)
    other = write_table(
        "rhob.csv", ["depth_ft,rhob"], (DEPTH[kept][::-1] / FEET, DENSITY[kept][::-1])
    )
    well = seisporo.read_well(sonic, add_log=other)
    inner = kept & (DEPTH > 500) & (DEPTH < 1500) & (abs(DEPTH - 850) > 51)
    np.testing.assert_allclose(well.density[inner], DENSITY[inner], 1e-6)
    assert well.density[~kept].isnull().all()


@pytest.mark.parametrize(
    ("header", "kb", "water_depth"),
    [
        (["EKB.M 30 :", "WD.M 110 :"], 30, 110),
        (["KB.FT 100 :", "EGL.M -110 :"], 30.48, 110),
        (["ELEV.M 54.9 :", "ELEV_TYPE. KB :", "EGL.M 0 :"], 54.9, None),
        (["EKB.M 310 :", "EGL.M 300 :"], 310, -300),
        (["EKB.M -999.25 :", "KB.M -999.99 :", "EGL.M -99999 :", "DF. 1.2 :"], None, None),
        (["EKB.M 310 :", "EGL.M 300 :", "LMF. GL :"], 300, -300),
    ],
)
def test_kb_and_water_depth_come_from_the_header(header, kb, water_depth):
    well = seisporo.read_well(write_las(header=header))
    assert (well.attrs.get("kb"), well.attrs.get("water_depth")) == pytest.approx((kb, water_depth))
    assert ("tvdss" in well.coords, "burial" in well.coords) == (bool(kb), bool(water_depth))
    stated = seisporo.read_well("well.las", kb=20, water_depth=80)
    np.testing.assert_allclose(stated.burial, DEPTH - 100)


def test_a_survey_follows_a_circular_arc_between_far_stations():
    radius, azimuth = 1000, np.radians(30)
    Path("survey.csv").write_text(
        f"md,inc,azi\n0,0,30\n300,0,30\n1200,{np.degrees(900 / radius)},30\n"
    )
    with pytest.warns(SeisporoWarning, match="ends at 1200 m"):
        well = seisporo.read_well(write_las(), kb=25, survey="survey.csv", well_xy=(4e5, 6e6))
    angle, straight = np.minimum(DEPTH - 300, 900) / radius, np.maximum(DEPTH - 1200, 0)
    offset = radius * (1 - np.cos(angle)) + straight * np.sin(angle)
    np.testing.assert_allclose(
        well.tvdss, 275 + radius * np.sin(angle) + straight * np.cos(angle), atol=1e-3
    )
    np.testing.assert_allclose(well.x, 4e5 + offset * np.sin(azimuth), rtol=0, atol=1e-3)
    np.testing.assert_allclose(well.y, 6e6 + offset * np.cos(azimuth), rtol=0, atol=1e-3)


def test_a_survey_may_be_a_track_or_turn_through_north():
    Path("well.track").write_text("1000 2000 -30 0\n1000 2000 470 500\n1600 2000 1270 1500\n")
    well = seisporo.read_well(write_las(), survey="well.track")
    np.testing.assert_allclose((well.tvdss, well.x), (70 + 0.8 * DEPTH, 700 + 0.6 * DEPTH))
    Path("north.txt").write_text("0 30 350\n1500 30 10\n")
    well = seisporo.read_well("well.las", kb=0, survey="north.txt", well_xy=(0, 0))
    assert (well.x[-1], well.y[-1]) == pytest.approx((0, 740), abs=5)
    assert well.x.min() < -30


@pytest.mark.parametrize(
    "survey",
    [
        "MD,INC,AZI\n0,60,90\n6000,60,90",
        "MD (F),INC,AZI\n0,60,90\n6000,60,90",
        "MD,INC,AZI\nm,deg,deg\n0,60,90\n1800,60,90",
        "Well,MD,INC,AZI\nA,0,0,0\nA,7000,0,0\nB,0,60,90\nB,6000,60,90",
        "MD (ft),TVDSS (m),East,North\n0,-25,0,0\n6000,889.4,1583.78726,0",
    ],
)
def test_every_form_of_a_survey_gives_the_same_path(survey):
    Path("survey.csv").write_text(survey)
    log = write_las(curves={"DEPT.FT": DEPTH / FEET, "VP.M/S": VELOCITY})
    well = seisporo.read_well(log, kb=25, survey="survey.csv", well_name="B", well_xy=(5000, 7000))
    np.testing.assert_allclose(
        (well.tvdss, well.x), (DEPTH / 2 - 25, 5000 + DEPTH * 0.75**0.5), atol=1e-3
    )


def test_a_survey_that_starts_deep_is_hung_on_its_own_vertical_depth():
    Path("survey.csv").write_text("MD,INC,AZI,TVD\n500,60,90,490\n1500,60,90,990")
    with pytest.warns(SeisporoWarning, match="its position is a guess"):
        well = seisporo.read_well(write_las(), kb=25, survey="survey.csv")
    np.testing.assert_allclose(well.tvdss, 215 + DEPTH / 2, atol=1e-3)


def test_four_unnamed_columns_must_be_a_track():
    Path("survey.txt").write_text("0 0 0 0\n500 5 120 499\n1000 20 125 985\n1500 30 130 1440")
    with pytest.raises(InputError, match="are not x, y, tvdss and md"):
        seisporo.read_well(write_las(), kb=25, survey="survey.txt")


@pytest.mark.parametrize(
    ("headings", "columns", "tvdss"),
    [
        (["Depth (m TVDSS),VP"], [DEPTH], DEPTH),
        (["Depth (km),VP"], [DEPTH / 1000], DEPTH - 25),
        (["DEPT,VP", "F,M/S"], [DEPTH / FEET], DEPTH - 25),
        (["MD,TVDKB,VP"], [DEPTH, 0.8 * DEPTH], 0.8 * DEPTH - 25),
        (["MD,TVDSS,VP"], [DEPTH, 430 - DEPTH / 100], 430 - DEPTH / 100),
    ],
)
def test_a_table_may_state_its_depths_in_other_ways(headings, columns, tvdss):
    well = seisporo.read_well(write_table("well.csv", headings, [*columns, VELOCITY]), kb=25)
    np.testing.assert_allclose(well.tvdss, tvdss, atol=1e-3)


def test_an_added_log_keeps_its_own_depth_unit():
    sonic = write_table("sonic.csv", ["depth,vp"], (DEPTH / FEET, VELOCITY))
    well = seisporo.read_well(sonic, depth_unit="ft", add_log=write_las())
    np.testing.assert_allclose(well.density[1:-1], DENSITY[1:-1], 1e-6)


def test_a_stub_of_a_better_curve_does_not_hide_a_whole_one():
    stub = np.where(DEPTH < 520, 90, np.nan)
    assert_is_the_log(seisporo.read_well(write_las(curves=CURVES | {"DTC.US/F": stub})))


@pytest.mark.parametrize("name", ["SDT", "S_SONIC", "DT_FAST", "DTXX", "SLOW_S", "DT4S"])
def test_no_shear_sonic_is_taken_for_its_unit(name):
    with pytest.raises(InputError, match="has no sonic"):
        seisporo.read_well(write_las(curves={"DEPT.M": DEPTH, f"{name}.US/F": 400_000 / VELOCITY}))


def test_the_bit_size_may_stand_in_the_header():
    path = write_las(curves=CURVES | {"CALI.IN": 16 + 0 * DEPTH}, header=["BS.IN 8.5 :"])
    assert seisporo.read_well(path).bad_hole.all()


def test_bad_hole_is_found_by_bit_size_or_by_the_caliper_alone():
    bit = np.where(DEPTH < 1000, 17.5, 12.25)
    washed = (abs(DEPTH - 700) < 15) | (abs(DEPTH - 1200) < 4)
    curves = CURVES | {
        "CALI.MM": 25.4 * (bit + 0.3 + 3 * washed),
        "DRHO.G/C3": -0.2 * (DEPTH == 1400),
    }
    for more in ({}, {"BS.IN": bit}):
        well = seisporo.read_well(write_las(curves=curves | more))
        np.testing.assert_array_equal(well.bad_hole, washed | (DEPTH == 1400))
    assert seisporo.read_well("well.las", washout=4).bad_hole.sum() == 1


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"DT.US/F": 1e6 / VELOCITY}, {}, "Add --sonic-unit us/m"),
        ({"DT.US/F": GAMMA / 100}, {}, "no sonic log has"),
        ({"DT.US/F ": 300000 / VELOCITY}, {}, "2 different curves called DT"),
        ({}, {"density": "RHOZ"}, "Did you mean 'RHOB'"),
        ({}, {"density": "GR"}, "no density log has"),
        ({"DEPT.M": np.round(DEPTH, -1)}, {}, "only 101 different depths"),
        ({}, {"survey": "well.las"}, "no column of measured depth"),
        ({}, {"kb": "25 m"}, "not a valid kb"),
    ],
)
def test_a_doubtful_log_is_refused_with_its_cause(change, options, message):
    with pytest.raises(InputError, match=message):
        seisporo.read_well(write_las(curves=CURVES | change), **options)


def test_short_rows_are_refused_even_where_lasio_would_shift_the_curves():
    lines = write_las().read_text().splitlines()
    lines[20:24] = [line.rpartition(" ")[0] for line in lines[20:24]]
    Path("well.las").write_text("\n".join(lines))
    with pytest.raises(InputError, match="line 21: 3 values, for 4 curves"):
        seisporo.read_well("well.las")


def test_a_word_among_the_numbers_is_a_gap_and_is_named():
    path = write_las()
    path.write_text(path.read_text().replace(f"{304800 / VELOCITY[9]:.7f}", "ERR"))
    with pytest.warns(SeisporoWarning, match="'ERR' in row 10"):
        assert np.flatnonzero(seisporo.read_well(path).vp.isnull()).tolist() == [9]


@pytest.mark.slow
def test_every_field_log_with_sonic_runs_with_kb_and_water_depth_alone(data, cli):
    names = ["f3/*.las", "force2020/*", "volve/*.LAS", "volve/15_9-19.csv", "odp/*sst*"]
    paths = [path for name in names for path in (data / "wells").glob(name)]
    assert len(paths) == 13
    for path in paths:
        assert (
            cli("well", path, "out.csv", "--kb=25", "--water-depth=100", "--overwrite").status == 0
        )
        table = np.genfromtxt("out.csv", delimiter=",", names=True, usecols=(0, 1, 3))
        assert 1500 < np.nanmedian(table["vp"]) < 4000
        assert 0.05 < np.nanmedian(table["porosity"]) <= 0.48


@pytest.mark.slow
def test_every_las_sample_is_read_as_lasio_reads_it_or_refused(data):
    read = 0
    for path in (data / "las-formats").rglob("*.[lL][aA][sS]"):
        with warnings.catch_warnings(action="ignore"):
            try:
                well = seisporo.well_porosity(path, kb=20, water_depth=50)
            except InputError:
                continue
            las = lasio.read(path, encoding=reference_encoding(path), ignore_header_errors=True)
        sonic = las.curves[well.attrs["curves"][0].split()[2]]
        order = np.argsort(las.index)
        np.testing.assert_allclose(
            well.depth, las.index[order] * (FEET if las.index_unit == "FT" else 1)
        )
        expected = 1e6 * (FEET if "F" in sonic.unit else 1) / sonic.data[order]
        np.testing.assert_allclose(well.vp, np.where(expected > 1001, expected, np.nan))
        read += 1
    assert read >= 55


def reference_encoding(path):
    for name in ("utf16bebom", "utf16lebom", "utf16be", "utf16le", "utf8"):
        if name in path.name:
            return {"utf16be": "utf-16-be", "utf16le": "utf-16-le", "utf8": "utf-8-sig"}.get(
                name, "utf-16"
            )
    return "latin-1" if "encodings" in path.name else "utf-8"


def test_a_field_survey_meets_the_ratio_factor_formula_at_its_stations(data):
    survey = data / "wells/volve/volve_path_15_9-19_A.txt"
    md, *degrees = np.loadtxt(survey).T
    inc, azi = np.radians(degrees)
    cosine = np.cos(np.diff(inc)) - np.sin(inc[1:]) * np.sin(inc[:-1]) * (1 - np.cos(np.diff(azi)))
    dogleg = np.maximum(np.arccos(cosine), 1e-9)
    drop = np.diff(md) * (np.cos(inc[1:]) + np.cos(inc[:-1])) * np.tan(dogleg / 2) / dogleg
    log = write_table("stations.csv", ["md,vp"], (md[1:], np.full(md.size - 1, 3000)))
    np.testing.assert_allclose(
        seisporo.read_well(log, kb=0, survey=survey).tvdss, drop.cumsum(), atol=1e-3
    )
