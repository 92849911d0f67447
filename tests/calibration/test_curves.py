"""Calibration by rock type, from `global`, on wells whose rocks follow relations of other forms."""

import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from boreholes import BURIAL, rock_porosity, time_average, true_porosity, well, wells
from logs import write_table

import seisporo
from seisporo import InputError, SeisporoWarning
from seisporo.inversion.calibration.file import load_calibration
from seisporo.models.registry import MODELS

VP = np.array([2600.0, 3000, 3400])


def sand_porosity(vp):
    """Han's clean sandstone, less a little."""
    return (5200 - vp) / 9000


def shale_porosity(vp):
    return (1 / vp - 1 / 4800) / (1 / 1500 - 1 / 4800) / 1.5


def layered(seed, thickness=120, **curves):
    is_sand = (BURIAL + 37 * seed) // thickness % 2 == 0
    vp = 2200 + 0.6 * BURIAL + 150 * np.sin(BURIAL / 90 + seed)
    porosity = np.where(is_sand, sand_porosity(vp), shale_porosity(vp))
    log = well(seed, lambda _: vp, **curves)
    log.density[:] = 2.65 - 1.62 * porosity
    return log, is_sand


def labelled(count=6):
    pairs = map(layered, range(count))
    return [
        log.assign(lithology=("depth", np.where(s, "Sandstone", "claystone"))) for log, s in pairs
    ]


def quietly(*arguments, **options):
    with warnings.catch_warnings(action="ignore", category=SeisporoWarning):
        return seisporo.calibrate(*arguments, **options)


def assert_knows_both_rocks(calibration):
    for rock, truth in (("sand", sand_porosity), ("shale", shale_porosity)):
        found = seisporo.porosity(VP, rock=rock, calibration=calibration).porosity
        np.testing.assert_allclose(found, truth(VP), atol=0.008)


def test_each_rock_gets_its_own_curve():
    found = seisporo.calibrate(labelled())
    assert_knows_both_rocks(found)
    assert found.scores["sand"].rms < found.scores["velocity"].rms / 3
    assert found.curves["carbonate"].sites == 0
    assert found.curves["carbonate"].curve == load_calibration("global").curves["carbonate"].curve


def test_gamma_ray_stands_in_for_lithology_and_says_so():
    pairs = map(layered, range(6))
    found = seisporo.calibrate(
        [log.assign(gamma_ray=("depth", np.where(s, 25.0, 120))) for log, s in pairs]
    )
    assert_knows_both_rocks(found)
    assert "carbonate there passes for sand" in str(found)
    assert found.scores["gamma_ray"].rms < found.scores["velocity"].rms / 3
    clean, shaly = seisporo.porosity(
        3000, np.array([0, 0.68]), burial=1300, calibration=found
    ).porosity
    assert (clean, shaly) == pytest.approx((sand_porosity(3000), shale_porosity(3000)), abs=0.015)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["column", "codes", "intervals"])
def test_lithology_comes_from_a_column_or_a_file(form, cli):
    rows = ["name,file,kb_m,water_depth_m,lithology"]
    for seed in range(6):
        log, is_sand = layered(seed)
        words = {"codes": np.where(is_sand, "7", "12")}.get(form, np.where(is_sand, "sst", "Shale"))
        columns = zip(log.depth.data, log.vp.data, log.density.data, words, strict=True)
        name = {"column": "Lithology", "codes": "ELECTRO", "intervals": "remark"}[form]
        lines = [f"md,vp,rhob,{name}", *(",".join(map(str, row)) for row in columns)]
        Path(f"{seed}.csv").write_text("\n".join(lines))
        tops = np.flatnonzero(np.diff(is_sand, prepend=not is_sand[0]))
        feet = np.append(log.depth.data[tops], 9000) / 0.3048 - 0.5
        beds = [f"{feet[n]:.1f};{feet[n + 1]:.1f};{words[top]}" for n, top in enumerate(tops)]
        Path(f"beds{seed}.txt").write_text("\n".join(["Top (ft);Base (ft);Rock", *beds]))
        source = {"column": "", "codes": "ELECTRO", "intervals": f"beds{seed}.txt"}[form]
        rows.append(f"W{seed},{seed}.csv,25,100,{source}")
    Path("wells.csv").write_text("\n".join(rows))
    run = cli(
        "calibrate", "wells.csv", "fit.toml", *["--facies=7=sand,12=shale"] * (form == "codes")
    )
    assert (run.status, run.err) == (0, "")
    assert_knows_both_rocks("fit.toml")


def test_a_well_can_take_its_rock_from_its_lithology():
    logs = labelled()
    result = seisporo.well_porosity(logs[0], calibration=seisporo.calibrate(logs[1:]), rock="log")
    np.testing.assert_allclose(result.porosity, result.porosity_density, atol=0.015)


def test_a_word_for_a_rock_that_is_not_known_is_named():
    logs = [
        log.assign(lithology=log.lithology.str.replace("claystone", "argilite"))
        for log in labelled()
    ]
    with pytest.warns(SeisporoWarning, match="argilite is taken as a mixture"):
        assert seisporo.calibrate(logs).curves["shale"].sites == 0
    assert_knows_both_rocks(seisporo.calibrate(logs, facies={"argilite": "shale"}))


def test_carbonate_is_made_of_calcite():
    logs = wells(5)
    for seed, log in enumerate(logs):
        log.density[:] = 2.71 - 1.68 * true_porosity(seed)
        log["lithology"] = "depth", np.full(BURIAL.size, "chalk")
    found = seisporo.porosity(
        time_average(0.2), rock="carbonate", calibration=seisporo.calibrate(logs)
    )
    assert found.porosity == pytest.approx(0.2, abs=0.005)


def test_the_sand_in_thin_beds_is_recovered():
    logs = []
    for seed in range(6):
        share = 0.55 + 0.45 * np.sin(BURIAL / 200 + seed)
        is_sand = 10 * share > BURIAL % 10
        sand_vp = 2500 + 0.5 * BURIAL
        vp = np.where(is_sand, sand_vp, 0.8 * sand_vp)
        log = well(seed, lambda _, vp=vp: vp, lithology=np.where(is_sand, "sand", "shale"))
        log.density[:] = 2.65 - 1.62 * np.where(is_sand, sand_porosity(vp), shale_porosity(vp))
        logs.append(log)
    share = np.array([0.3, 0.6, 1])
    vp = 1 / (share / 3200 + (1 - share) / (0.8 * 3200))
    found = seisporo.porosity(
        vp, burial=1400, net_to_gross=share, calibration=seisporo.calibrate(logs)
    )
    np.testing.assert_allclose(found.porosity_sand, sand_porosity(3200), atol=0.012)


def test_one_well_improves_on_global_and_many_replace_it():
    blind = well(99, offset=-0.06)
    errors = []
    for count in (0, 1, 12):
        calibration = quietly(wells(count, offset=-0.06, noise=0.02)) if count else "global"
        found = seisporo.well_porosity(blind, calibration=calibration).porosity
        errors.append(np.sqrt(np.mean((found - rock_porosity(blind)) ** 2)))
    assert errors[0] > 1.5 * errors[1] > 3 * errors[2]
    assert errors[2] < 0.008


def test_a_score_is_that_of_curves_fitted_without_the_site():
    logs = wells(5, noise=0.03)
    rows = [{"name": f"W{n}", "file": log, "site": "AABCD"[n]} for n, log in enumerate(logs)]
    recorded = seisporo.calibrate(rows).wells[0].score
    bins = logs[0].assign(vp=1 / logs[0].vp).coarsen(depth=50).mean()
    result = seisporo.porosity(1 / bins.vp, calibration=seisporo.calibrate(rows[2:]))
    error = result.porosity - rock_porosity(bins)
    assert np.sqrt((error**2).mean()) == pytest.approx(recorded.rms, abs=3e-4)
    assert (result.porosity_q90 - result.porosity_q10).mean() == pytest.approx(
        recorded.width, abs=3e-4
    )


@pytest.fixture
def with_formations():
    rows = ["Well,Surface,MD"]
    logs = []
    for seed in range(8):
        top = 900 + 60 * seed
        logs.append(well(seed, offset=0.06 * ((top < BURIAL) & (top + 200 > BURIAL)), noise=0.01))
        names = {"NORDLAND GP.": 0, "HUGIN FM.": top + 125, "Skagerrak Fm": top + 325}
        rows += [f"w{seed},{name},{md}" for name, md in names.items()]
    Path("tops.csv").write_text("\n".join(rows))
    return logs


def test_a_formation_gets_a_shrunken_offset_in_the_zone_of_its_name(with_formations):
    many, one = (quietly(with_formations[:n], tops="tops.csv") for n in (8, 1))
    offsets = [each.curves["mixture"].formations["HUGIN FM."] for each in (one, many)]
    assert 0.015 < offsets[0] < 0.7 * offsets[1] < offsets[1] < 0.06
    assert many.scores["formations"].rms < 0.75 * many.scores["velocity"].rms
    vp = xr.DataArray(np.full(2, 2600.0), {"depth": [1000.0, 1200]})
    zones = [{"name": "Hugin", "top": 1100}]
    named, plain = (
        seisporo.porosity(vp, seabed=100, calibration=many, zones=z) for z in (zones, None)
    )
    np.testing.assert_allclose(named.porosity - plain.porosity, [0, offsets[1]], atol=1e-5)
    with pytest.warns(SeisporoWarning, match="Hugen is no formation"):
        seisporo.porosity(vp, seabed=100, calibration=many, zones=[{"name": "Hugen", "top": 1100}])


@pytest.mark.slow
def test_the_zones_of_a_job_are_formations_and_may_have_a_model_or_a_mask():
    def velocity(porosity):
        chalk = MODELS["chalk"].surfaces(porosity, np.zeros(()), 0)["velocity"]
        return np.select([BURIAL < 1700, BURIAL < 2200], [time_average(porosity), chalk], 4500)

    logs = wells(5, velocity=velocity, offset=0.05 * ((BURIAL > 900) & (BURIAL < 1200)))
    zones = [
        {"top": 1000, "base": 1300},
        {"name": "chalk", "top": 1800, "model": "chalk"},
        {"name": "salt", "top": 2300, "rock": "none"},
    ]
    seisporo.calibrate(logs, "fit.toml", zones=zones, matrix_density=2.65, fluid_density=1.03)
    result = seisporo.well_porosity(logs[0], calibration="fit.toml")
    np.testing.assert_allclose(result.porosity[:2100], result.porosity_density[:2100], atol=0.02)
    assert result.porosity[2100:].isnull().all()
    assert result.porosity_q90[:2100].notnull().all()


@pytest.mark.slow
@pytest.mark.parametrize("given", [{}, {"clay": 0}])
def test_a_value_that_starts_at_its_limit_does_not_stop_the_fit(given):
    chalk = MODELS["chalk"].with_params({"end_bulk": 7, "end_shear": 7})
    logs = wells(3, velocity=lambda phi: chalk.surfaces(phi, np.zeros(()), 0)["velocity"])
    found = seisporo.calibrate(
        logs, model="chalk", matrix_density=2.65, fluid_density=1.03, **given
    )
    assert found.scores["uncalibrated"].rms > 0.03
    assert found.scores["velocity"].rms < 0.005


def test_chalk_is_fitted_to_a_real_chalk_well(data):
    row = {"file": data / "wells/force2020/16_5-3.las", "kb": 22, "water_depth": 108}
    with pytest.warns(SeisporoWarning) as caught:
        found = seisporo.calibrate([row], model="chalk")
    assert any("stay at their priors" in str(each.message) for each in caught)
    assert found.zones[0].fit.params["end_shear"] < 3.7
    assert found.scores["velocity"].rms < 0.7 * found.scores["uncalibrated"].rms


def test_an_estimate_that_starts_on_an_elastic_bound_can_leave_it():
    def between(porosity):
        surfaces = MODELS["chalk"].surfaces(porosity, np.zeros(()), 0)
        return 0.7 * surfaces["velocity_upper"] + 0.3 * surfaces["velocity_lower"]

    found = seisporo.calibrate(
        wells(3, velocity=between), model="chalk", matrix_density=2.65, fluid_density=1.03
    )
    assert found.zones[0].fit.position_tight < -0.05
    assert found.scores["velocity"].rms < 0.2 * found.scores["uncalibrated"].rms


@pytest.mark.slow
def test_a_report_from_one_well_does_not_claim_tested_quantiles(cube):
    seisporo.map_volume(cube, "out.zarr", domain="depth", calibration=quietly(wells(1)))
    seisporo.write_report("out.zarr", "out.html", slices=1)
    assert "one time in ten" not in Path("out.html").read_text("utf-8")
    assert "one time in ten" not in str(xr.open_zarr("out.zarr").porosity_q10.attrs)


@pytest.mark.parametrize(
    "lines",
    [
        ["name,md,tvd,twt", "Hugin,1200,1100,900", "Sleipner,1300,1190,950"],
        ["Sleipner\t1300", "Hugin\t1200"],
        ["Formation;Top (ft)", "Hugin;3937,008", "Sleipner;4265,092"],
        ["formation,tvdss", "Hugin,1175", "Sleipner,1275"],
    ],
)
def test_tops_as_people_write_them(lines):
    Path("tops.txt").write_text("\n".join(lines))
    write_table("log.csv", ["md,vp"], (BURIAL + 125, 2000 + BURIAL))
    log = seisporo.read_well("log.csv", kb=25, tops="tops.txt")
    assert log.formation.attrs["labels"] == ["Hugin", "Sleipner"]
    assert log.formation.sel(depth=[1199.5, 1200.5, 1299.5, 1300.5]).data.tolist() == [-1, 0, 0, 1]


@pytest.mark.parametrize("heading", ["name,twt", "name,a,b"])
def test_tops_that_are_not_plainly_depths_are_refused(heading):
    Path("tops.txt").write_text(f"{heading}\nHugin{',1200' * heading.count(',')}")
    write_table("log.csv", ["md,vp"], (BURIAL + 125, 2000 + BURIAL))
    with pytest.raises(InputError, match="does not plainly give each formation"):
        seisporo.read_well("log.csv", tops="tops.txt")
