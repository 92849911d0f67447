"""What is computed along a well."""

from pathlib import Path

import lasio
import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from logs import CURVES, DENSITY, DEPTH, GAMMA, VELOCITY, write_las, write_table
from surveys import CROSSLINES, DEPTHS, INLINES, has, map_position, mapped, write_cube, write_line

import seisporo
from seisporo import Flag, InputError, SeisporoWarning
from seisporo.models.registry import MODELS

DATUMS = {"kb": 25, "water_depth": 100}


def made(vp, depth=DEPTH, **curves):
    variables = {name: ("depth", values) for name, values in {"vp": vp, **curves}.items()}
    return xr.Dataset(variables, {"depth": depth, "tvdss": ("depth", depth)})


def test_the_command_writes_the_columns_of_the_design(cli):
    run = cli("well", write_las(), "out.csv", "--kb", 25, "--water-depth", 500)
    assert (run.status, run.err) == (0, "")
    table = np.genfromtxt("out.csv", delimiter=",", names=True)
    assert table.dtype.names[:6] == (
        "depth",
        "vp",
        "clay",
        "porosity",
        "porosity_lower",
        "porosity_upper",
    )
    rock = DEPTH >= 525
    np.testing.assert_allclose(
        table["porosity"][rock], seisporo.porosity(VELOCITY[rock]).porosity, atol=1e-6
    )
    np.testing.assert_allclose(
        table["porosity_density"][rock], (2.65 - DENSITY[rock]) / 1.62, atol=1e-6
    )
    assert (table["clay"] == 0.35).all()
    assert (table["flags"][~rock] == Flag.WATER).all()


def test_las_output_opens_in_lasio_and_keeps_a_name_as_text():
    well = seisporo.read_well(write_las(), **DATUMS).assign_attrs(name="A: 1\n~A\n1 2")
    result = seisporo.well_porosity(well, "out.las", model="bam", clay=0.05)
    las = lasio.read("out.las")
    assert (las.well.WELL.value, las.well.EKB.value, las.well.STEP.value) == (
        "A 1 ~A 1 2",
        25,
        0.25,
    )
    for name in ("vp", "porosity_grain", "clay", "flags", "tvdss"):
        np.testing.assert_allclose(las[name.upper()], result[name], 1e-6, 1e-6)
    np.testing.assert_array_equal(result.clay, result.clay_matrix)


def test_nothing_is_overwritten_or_half_written(cli):
    log = write_las()
    Path("out.csv").write_text("mine")
    assert cli("well", log, "out.csv").status == 2
    assert cli("well", log, log, "--overwrite").status == 2
    assert cli("well", log, "out.xlsx").status == 2
    assert cli("well", log, "out.csv", "--overwrite", "--model", "bam").status == 2
    assert Path("out.csv").read_text() == "mine"
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "well.las"]


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_a_well_shows_what_the_cube_will_get(model):
    velocity = np.broadcast_to(1700 + 2.0 * DEPTHS, (7, 9, 50)).astype(np.float32)
    cube = mapped(write_cube("cube.sgy", velocity), model=model, seabed=110)
    log = write_table("well.csv", ["md,vp"], (DEPTHS + 25, velocity[0, 0]))
    well = seisporo.well_porosity(log, kb=25, water_depth=110, model=model)
    for name in cube:
        np.testing.assert_allclose(well[name], cube[name][3, 3], rtol=0, atol=4e-5)


def test_a_well_takes_its_rock_from_the_job_file():
    Path("top.xyz").write_text("x y depth\n0 0 900\n1000 0 1100\n0 1000 900\n1000 1000 1100\n")
    Path("job.toml").write_text(
        'domain = "time"\nkb = 99\n[[zones]]\ntop = "top.xyz"\nmodel = "chalk"\n'
    )
    well = seisporo.well_porosity(write_las(), config="job.toml", well_xy=(501, 300), **DATUMS)
    chalk = DEPTH - 25 >= 1000.2
    np.testing.assert_array_equal(well.zone, chalk)
    expected = np.where(chalk, (2.71 - DENSITY) / 1.713, (2.65 - DENSITY) / 1.62)
    np.testing.assert_allclose(well.porosity_density, expected, atol=1e-6)


def test_the_linear_index_is_equation_12_with_lines_for_each_interval():
    lines = [(30, 110), (1000, 2000, 20, 140)]
    well = seisporo.well_porosity(write_las(), clay="gr", clay_mapping="linear", gr_lines=lines)
    expected = np.where(DEPTH < 1000, (GAMMA - 30) / 80, (GAMMA - 20) / 120).clip(0, 1)
    np.testing.assert_allclose(well.clay, expected, atol=1e-7)
    assert has(well, Flag.CLAY_PAST_SHALE_LINE).any()


@pytest.mark.slow
@pytest.mark.parametrize("model", ["bounds", "friable-sand", "han"])
def test_mineral_clay_is_a_share_of_the_solid_and_respects_the_shale_line(model):
    well = seisporo.well_porosity(write_las(), clay="gr", model=model, **DATUMS)
    sand, shale = np.percentile(GAMMA, [5, 95])
    index = ((GAMMA - sand) / (shale - sand)).clip(0, 1)
    np.testing.assert_allclose(well.clay, 0.8 * index * (1 - well.porosity), atol=1e-4)
    assert not has(well, Flag.CLAY_PAST_SHALE_LINE).any()


def test_a_gamma_ray_without_contrast_gets_a_warning():
    with pytest.warns(SeisporoWarning, match="may not hold both"):
        seisporo.well_porosity(write_las(curves=CURVES | {"GR.GAPI": 90 + GAMMA / 10}), clay="gr")


def test_bad_hole_is_marked_and_blanked_only_on_request():
    washed = abs(DEPTH - 700) < 10
    path = write_las(curves=CURVES | {"CALI.IN": 8.5 + 4 * washed})
    assert seisporo.well_porosity(path).porosity_density.notnull().all()
    rejected = seisporo.well_porosity(path, reject_bad_hole=True)
    np.testing.assert_array_equal(has(rejected, Flag.NO_DATA), washed)
    np.testing.assert_array_equal(rejected.porosity_density.isnull(), washed)


def gradient_time(depth):
    return 2 / 0.9 * np.log((1600 + 0.9 * depth) / 1600)


def test_the_sonic_integrates_to_the_closed_form():
    vp = np.where(abs(DEPTH - 900) < 5, np.nan, 1600 + 0.9 * DEPTH)
    well = seisporo.well_porosity(made(vp), top_velocity=2000)
    np.testing.assert_allclose(
        well.sonic_time, gradient_time(DEPTH) - gradient_time(500), atol=1e-7
    )
    np.testing.assert_allclose(well.twt, 0.5 + well.sonic_time)


def test_a_checkshot_takes_the_drift_out_of_the_sonic():
    levels = np.arange(100, 1700, 100.0)
    write_table("shots.csv", ["tvdss,owt_ms"], (levels, 500 * gradient_time(levels)))
    true = 1600 + 0.9 * DEPTH
    well = seisporo.well_porosity(
        made(true * np.where(DEPTH < 1000, 1.06, 0.98)), checkshot="shots.csv"
    )
    np.testing.assert_allclose(well.vp[:-1], true[:-1], 2e-4)
    np.testing.assert_allclose(well.twt, gradient_time(DEPTH), atol=2e-5)
    assert "velocity times 0.943 to 1.020" in well.summary
    with pytest.raises(InputError, match="One-way time taken as two-way"):
        seisporo.well_porosity(made(true), checkshot="shots.csv", checkshot_columns="tvdss,twt")


def test_a_checkshot_in_measured_depth_follows_the_survey():
    Path("survey.txt").write_text("0 60 0\n2000 60 0\n")
    levels, tvdss = np.arange(600, 1500, 200.0), DEPTH / 2 - 25
    write_table("shots.csv", ["md,twt"], (levels, gradient_time(levels / 2 - 25)))
    log = write_table("well.csv", ["md,vp"], (DEPTH, 1600 + 0.9 * tvdss))
    well = seisporo.well_porosity(log, kb=25, survey="survey.txt", checkshot="shots.csv")
    np.testing.assert_allclose(well.vp, 1600 + 0.9 * tvdss, 1e-5)


def test_upscaling_thin_beds_gives_the_backus_and_the_ray_average():
    hard = DEPTH % 2 < 1
    well = made(np.where(hard, 4000.0, 2000), density=np.where(hard, 2.5, 2.1))
    backus = 1 / np.sqrt(2.3 * (0.5 / (2.5 * 4000**2) + 0.5 / (2.1 * 2000**2)))
    for method, expected in (("backus", backus), ("slowness", 8000 / 3)):
        result = seisporo.well_porosity(well, upscale=50, upscale_method=method).sel(
            depth=slice(530, 1470)
        )
        np.testing.assert_allclose(result.vp, expected, 1e-9)
        np.testing.assert_allclose(result.density, 2.3, 1e-9)


@pytest.mark.slow
@given(st.integers(0, 1000), st.floats(0.1, 500))
def test_upscaling_keeps_gaps_and_stays_within_the_log(seed, length):
    random = np.random.default_rng(seed)
    depth = np.cumsum(random.uniform(0.1, 2, 200))
    vp = np.where(random.random(200) < 0.2, np.nan, random.uniform(2000, 4000, 200))
    result = seisporo.well_porosity(made(vp, depth), upscale=length).vp
    np.testing.assert_array_equal(result.isnull(), np.isnan(vp))
    assert 1999 < result.min() <= result.max() < 4001


def test_upscaling_keeps_bad_hole_out_of_the_good():
    bad = abs(DEPTH - 900) < 10
    well = made(3000 + 0 * DEPTH, density=np.where(bad, 1.5, 2.3), bad_hole=bad.astype(float))
    result = seisporo.well_porosity(well, upscale=50)
    np.testing.assert_allclose((result.vp[~bad] / 3000, result.density[~bad] / 2.3), 1)


def test_a_dataset_in_other_units_is_refused():
    with pytest.raises(InputError, match="Give it in g/cm3"):
        seisporo.well_porosity(made(VELOCITY, density=1000 * DENSITY))


def test_a_model_that_is_mostly_out_of_range_is_not_ranked_first():
    well = made(5000 + 0 * DEPTH, density=2.65 - 1.62 * 0.2 + 0 * DEPTH)
    ranking = seisporo.rank_models(well, models=["contact-cement", "raymer", "raymer"])
    assert ranking.model.values.tolist() == ["raymer", "raymer (3)", "contact-cement"]
    assert ranking.rms[-1] < 1e-6


def plane(inline, crossline, depth):
    return 2000 + 10 * (inline - 100) + 30 * (crossline - 20) + depth


def test_a_cube_is_read_along_a_deviated_path(cli):
    grids = np.meshgrid(INLINES, CROSSLINES, DEPTHS, indexing="ij")
    cells = [cell for cell in np.ndindex(7, 9) if cell != (6, 0)]
    path = write_cube("cube.sgy", plane(*grids), cells=cells)
    md = np.arange(0.0, 1200, 7)
    inline, crossline = 101 + md / 120, 21 + md / 100
    x, y = map_position(inline, crossline)
    log = write_table("well.csv", ["md,vp,tvdss,x,y"], (md, 2500 + 0 * md, 0.9 * md, x, y))
    found = seisporo.extract_along_well(
        seisporo.open_velocity(path, domain="depth"), seisporo.read_well(log)
    )
    inside = crossline <= 28
    np.testing.assert_allclose(found[inside], plane(inline, crossline, 0.9 * md)[inside], 1e-6)
    assert found[crossline > 28.5].isnull().all()

    mapped(path, keep_velocity=True)
    assert (
        "cube porosity against sonic porosity"
        in cli("well", log, "out.csv", "--cube", "out.zarr").out
    )
    table = np.genfromtxt("out.csv", delimiter=",", names=True)
    np.testing.assert_allclose(table["cube_velocity"], found, 1e-6)
    assert (table["cube_flags"][crossline > 28.5] == Flag.NO_DATA).all()


def test_a_line_is_read_at_the_trace_nearest_to_the_well():
    line = seisporo.open_velocity(
        write_line("line.sgy", plane(100, CROSSLINES[:, None], DEPTHS)), domain="depth"
    )
    well = seisporo.read_well(write_las(), kb=0, well_xy=(1080, 9010))
    found = seisporo.extract_along_well(line, well).dropna("depth")
    np.testing.assert_allclose(found, plane(100, 23, found.depth), 1e-6)
    with pytest.raises(InputError, match="lies inside the volume"):
        seisporo.extract_along_well(line, well.assign_coords(y=well.y + 5000))


@pytest.mark.slow
@pytest.mark.parametrize("model", ["chalk", "friable-sand", "constant-cement", "raymer", "han"])
def test_diagnosis_finds_the_model_that_made_the_log(model):
    porosity = 0.17 + 0.1 * np.sin(DEPTH / 11)
    stress = seisporo.CompactionTrend().net_stress(DEPTH - 125)
    vp = MODELS[model].surfaces(porosity, np.zeros(()), stress)["velocity"]
    matrix, fluid = (2.71, 0.997) if model == "chalk" else (2.65, 1.03)
    density = np.where(DEPTH < 800, 1.6, matrix - porosity * (matrix - fluid))
    log = write_table("well.csv", ["md,vp_m/s,rhob"], (DEPTH, vp, density))
    ranking = seisporo.rank_models(log, top=800, **DATUMS)
    assert model in ranking.model[ranking.rms < 1e-3]
    assert ranking.rms[2] > 5e-3
    assert ranking.rms.notnull().all()


@pytest.mark.slow
def test_diagnose_prints_a_ranking_and_a_trend(cli):
    run = cli(
        "diagnose", write_las(), "--kb=25", "--water-depth=100", "--model=han", "--param=fit=dry"
    )
    assert run.out.partition("out of range\n")[2].splitlines()[0].split() == [
        "0.000",
        "+0.000",
        "0%",
        "gardner",
    ]
    assert "han, fit dry" in run.out
    assert "--trend r=" in run.out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "bam", "kb": 25}, "Add --kb and --water-depth"),
        ({"zones": [{"top": 900, "model": "han"}]}, "Add --kb"),
        ({"clay": "gr", "gamma_ray": "none"}, "needs a gamma-ray log"),
        ({"clay": "gr", "gr_lines": "120,20"}, "no gamma-ray lines"),
        ({"gr_lines": "20,120"}, "Add --clay gr"),
        ({"waterdepth": 100}, "Did you mean 'water_depth'"),
        ({"cube": "well.las"}, "not a seisporo store"),
    ],
)
def test_wrong_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        seisporo.well_porosity(write_las(), **options)
