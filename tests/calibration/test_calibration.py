"""Calibration of a model on synthetic wells, whose rock is known, and on the North Sea wells."""

import tomllib
import warnings
from pathlib import Path

import numpy as np
import pytest
import reference
import xarray as xr
from boreholes import (
    BURIAL,
    VELOCITIES,
    fit_model,
    rock_porosity,
    time_average,
    true_porosity,
    well,
    wells,
    with_few_wells,
)
from logs import write_table
from surveys import DEPTHS, cube_velocity, has, labelled_cube, map_position, mapped, write_cube

import seisporo
from seisporo import Flag, InputError, SeisporoWarning
from seisporo.inversion.calibration.file import load_calibration
from seisporo.models.registry import MODELS


@pytest.fixture(scope="module")
def noisy():
    return fit_model(wells(5, noise=0.03))


@pytest.mark.slow
def test_clay_and_shale_modulus_are_recovered():
    c33m = 1 / (0.8 / 27 + 0.2 / (37 + 4 / 3 * 44))
    found = fit_model(wells(velocity=lambda phi: reference.velocity(phi, 0.25, "estimate", c33m)))
    fit = found.zones[0].fit
    assert fit.estimator == "position"
    assert fit.clay == pytest.approx(0.25, abs=0.03)
    assert fit.params["clay_modulus"] == pytest.approx(27, rel=0.15)
    result = seisporo.porosity(VELOCITIES[3:-3], calibration=found).porosity
    np.testing.assert_allclose(
        result, reference.porosity(VELOCITIES[3:-3], 0.25, "estimate", c33m), atol=0.005
    )


@pytest.mark.slow
def test_the_time_average_is_recovered_through_noise(noisy):
    fit = noisy.zones[0].fit
    assert fit.estimator == "time-average"
    assert (fit.matrix_velocity, fit.compaction_factor) == pytest.approx((5800, 1.7), rel=0.05)
    assert (fit.q10[0], fit.q90[0]) == pytest.approx((-1.28 * 0.03, 1.28 * 0.03), abs=0.007)
    assert 0.75 <= noisy.scores["velocity"].coverage <= 0.85


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "params", "clay"),
    [
        ("gardner", {"factor": 0.295}, 0),
        ("han", {"vp": 5200, "vp_per_porosity": 6000}, 0),
        ("friable-sand", {"contacts": 6}, 0.1),
        ("bam", {"weight": tuple(1.5 * np.array(MODELS["bam"].weight))}, None),
    ],
)
def test_other_models_are_calibrated_the_same_way(model, params, clay):
    true, stress = MODELS[model].with_params(params), seisporo.CompactionTrend().net_stress(BURIAL)
    logs = wells(3)
    for seed, log in enumerate(logs):
        if clay is None:
            rock = true.curve(
                true.end_clay(stress)["matrix"] * (0.7 + 0.2 * np.sin(BURIAL / 300 + seed)), stress
            )
        else:
            porosity = 0.6 * true_porosity(seed)
            rock = {"porosity": porosity, **true.surfaces(porosity, np.array(clay), stress)}
        log.vp[:], log.density[:] = rock["velocity"], 2.65 - 1.62 * rock["porosity"]
    found = fit_model(logs, model=model, matrix_density=2.65)
    assert found.scores["uncalibrated"].rms > 0.02
    result = seisporo.well_porosity(logs[0], calibration=found)
    np.testing.assert_allclose(result.porosity, rock_porosity(logs[0]), atol=0.008)
    assert (result.porosity_q10 <= result.porosity).all()
    assert (result.porosity <= result.porosity_q90).all()


@pytest.mark.slow
def test_gamma_ray_helps_where_clay_really_varies():
    logs = []
    for seed in range(3):
        index = (0.5 + 0.6 * np.sin(BURIAL / 170 + 2 * seed)).clip(0, 1)
        velocity = reference.velocity(
            true_porosity(seed), 0.8 * index * (1 - true_porosity(seed)), "estimate"
        )
        logs.append(well(seed, lambda _, v=velocity: v, gamma_ray=20 + 100 * index))
    found = fit_model(logs)
    assert found.scores["gamma_ray"].rms < found.scores["velocity"].rms / 4
    fit = found.zones[0].fit_with_clay  # the clay as measured, at the model's own position
    assert (fit.clay, fit.clay_gain, fit.position_open) == pytest.approx((0.3, 1, 0), abs=0.01)
    result = seisporo.well_porosity(logs[0], calibration=found, clay="gr")
    assert abs(result.porosity - result.porosity_density).mean() < 0.01


@pytest.mark.slow
def test_a_score_is_that_of_a_calibration_made_without_the_well():
    logs = wells(noise=0.03)
    recorded = fit_model(logs).wells[0].score
    bins = logs[0].assign(vp=1 / logs[0].vp).coarsen(depth=50).mean()
    result = seisporo.porosity(1 / bins.vp, calibration=fit_model(logs[1:]))
    truth = rock_porosity(bins)
    assert np.sqrt(((result.porosity - truth) ** 2).mean()) == pytest.approx(recorded.rms, abs=2e-4)
    assert (result.porosity_q90 - result.porosity_q10).mean() == pytest.approx(
        recorded.width, abs=2e-4
    )


@pytest.mark.slow
def test_quantiles_vary_with_velocity_only_where_the_scatter_does(noisy):
    assert len(noisy.zones[0].fit.velocity) == 1
    found = fit_model(wells(5, noise=lambda porosity: 0.5 * porosity**2))
    result = seisporo.porosity(np.array([2200.0, 3400]), calibration=found)
    slow, fast = (result.porosity_q90 - result.porosity_q10).values
    assert slow > 3 * fast


def test_one_short_wild_well_cannot_produce_nonsense():
    short = well(0, offset=-0.1, noise=0.05, burial=BURIAL[900:1010])
    found = with_few_wells([short])
    result = seisporo.porosity(VELOCITIES, calibration=found)
    assert (
        abs(result.porosity - seisporo.porosity(VELOCITIES, model="gardner").porosity).max() < 0.1
    )
    np.testing.assert_allclose((result.porosity_q90 - result.porosity)[:5], 0.08, atol=1e-6)
    assert has(result, Flag.OUTSIDE_MODEL_RANGE)[[0, -1]].all()
    assert "so they flatter" in str(found)


def test_bad_hole_is_left_out_of_the_fit_but_not_of_the_score():
    logs = wells(3, bad_hole=(BURIAL > 1000) & (BURIAL < 1500))
    for log in logs:
        log.density[log.bad_hole] -= 0.3
    found = fit_model(logs)
    assert found.zones[0].fit.compaction_factor == pytest.approx(1.7, abs=0.02)
    assert found.scores["velocity"].rms > 0.08


@pytest.mark.slow
def test_a_well_that_disagrees_is_named_and_has_little_pull():
    logs = [*wells(5, noise=0.015), well(9, offset=0.13)]
    with pytest.warns(SeisporoWarning, match="W9 disagrees.*0.13 above"):
        found = fit_model(logs)
    assert [w.name for w in found.wells if w.disagrees] == ["W9"]
    # Least squares would move by a sixth of the offset.
    assert (
        seisporo.porosity(time_average(0.25), calibration=found).porosity < 0.25 + 0.13 / 6 - 0.002
    )


def test_deep_sea_mud_raises_the_highest_porosity():
    def mud(porosity):
        return MODELS["marine-sediment"].surfaces(porosity + 0.25, np.array(0.2), BURIAL / 400)[
            "velocity"
        ]

    found = fit_model(wells(3, velocity=mud, offset=0.25))
    assert found.zones[0].fit.params["max_porosity"] > 0.6
    assert found.scores["velocity"].rms < 0.25 * found.scores["gardner"].rms


def test_velocity_error_adds_in_squares(noisy):
    plain, wide = (
        seisporo.porosity(VELOCITIES[5:], calibration=noisy, velocity_error=e) for e in (0, "5%")
    )
    slower = seisporo.porosity(VELOCITIES[5:] * (1 - 1.2816 * 0.05), calibration=noisy).porosity
    expected = np.hypot(plain.porosity_q90 - plain.porosity, slower - plain.porosity)
    np.testing.assert_allclose(wide.porosity_q90 - wide.porosity, expected, atol=1e-4)
    assert (wide.porosity_q10 < plain.porosity_q10).all()
    xr.testing.assert_equal(wide.porosity, plain.porosity)


@pytest.mark.filterwarnings("ignore:Clay has almost no effect")
@pytest.mark.parametrize("clay", [None, np.linspace(0, 1, 41)[:, None]])
def test_results_keep_their_order_at_any_velocity(clay):
    result = seisporo.porosity(
        np.linspace(1000, 8000, 701), clay, calibration="north-sea", velocity_error=0.05
    )
    for low, high in (("lower", "upper"), ("q10", "q90")):
        assert (result[f"porosity_{low}"] >= 0).all()
        assert (result[f"porosity_{low}"] <= result.porosity).all()
        assert (result.porosity <= result[f"porosity_{high}"]).all()
    assert (np.diff(result.porosity) <= 1e-6).all()


def test_a_cube_gets_what_an_array_gets(cube, cli):
    run = cli(
        "map",
        cube,
        "out.zarr",
        "--domain=depth",
        "--calibration=north-sea",
        "--velocity-error=0.04",
    )
    assert "at wells left out" in run.out
    store = xr.open_zarr("out.zarr")
    options = {"seabed": "auto", "calibration": "north-sea", "velocity_error": 0.04}
    for name, values in seisporo.porosity(labelled_cube(cube_velocity()), **options).items():
        np.testing.assert_allclose(store[name], values, rtol=0, atol=4e-5)
    assert store.calibration["scores"]["velocity"]["bins"] == 224
    seisporo.map_volume(output="again.zarr", **store.job)
    xr.testing.assert_equal(xr.open_zarr("again.zarr"), store)


@pytest.mark.slow
def test_fitting_the_cubes_own_velocity_absorbs_its_bias():
    porosity = 0.38 - DEPTHS / 4000
    path = write_cube("cube.sgy", np.broadcast_to(0.93 * time_average(porosity), (7, 9, 50)))
    logs = []
    for seed in range(3):
        log = well(
            seed,
            burial=BURIAL[:770] + seed / 10,
            position=map_position(102 + 4 * seed, 22 + 2 * seed),
        )
        truth = 0.38 - log.tvdss / 4000
        logs.append(log.assign(vp=time_average(truth), density=2.65 - 1.62 * truth))
    mapped(path, keep_velocity=True)
    on_store, on_file, on_sonic = (
        fit_model(logs, reach=0, **cube)
        for cube in ({"cube": "out.zarr"}, {"cube": path, "domain": "depth"}, {})
    )
    assert on_store.zones == on_file.zones
    misses = [
        abs(mapped(path, calibration=c).porosity - porosity)[..., 10:].mean()
        for c in (on_store, on_sonic)
    ]
    assert misses[0] < 0.003 < 0.02 < misses[1]


@pytest.mark.slow
def test_each_zone_is_fitted_apart_and_travels_with_the_file():
    def velocity(porosity):
        chalk = (
            MODELS["chalk"]
            .with_params({"end_bulk": 3, "end_shear": 3})
            .surfaces(porosity, np.zeros(()), 0)
        )
        return np.where(BURIAL + 100 < 1500, time_average(porosity), chalk["velocity"])

    Path("top.xyz").write_text("x y depth\n-9 -9 1500\n99 -9 1500\n-9 9 1500\n99 9 1500\n")
    Path("job.toml").write_text('[[zones]]\nname = "chalk"\ntop = "top.xyz"\nmodel = "chalk"\n')
    logs = [well(n, velocity, position=(40 * n, 0)) for n in range(3)]
    fit_model(
        logs, "fits/zoned.toml", config="job.toml", reach=0, matrix_density=2.65, fluid_density=1.03
    )
    for job in ({}, {"config": "job.toml"}):
        result = seisporo.well_porosity(logs[0], calibration="fits/zoned.toml", **job)
        np.testing.assert_allclose(result.porosity, rock_porosity(logs[0]), atol=0.01)
        assert result.zone.sum() == 1100


@pytest.fixture
def listed():
    Path("logs").mkdir()
    for seed, log in enumerate(wells(3, noise=0.02)):
        write_table(
            f"logs/{seed}.csv", ["md,vp,rhob"], (log.depth.data, log.vp.data, log.density.data)
        )
    rows = [f"W{seed},logs/{seed}.csv,25,100,ok" for seed in range(3)]
    Path("wells.csv").write_text("\n".join(["name,file,kb_m,water_depth_m,note", *rows]))
    return Path("wells.csv")


@pytest.mark.slow
def test_the_command_writes_a_versioned_file_that_gives_the_same_numbers(listed, cli):
    run = cli("calibrate", listed, "fit.toml", "--model=bounds")
    assert (run.status, run.err) == (0, "")
    content = tomllib.loads(Path("fit.toml").read_text())
    assert content["seisporo_format"] == 3
    assert [w["name"] for w in content["wells"]] == ["W0", "W1", "W2"]
    assert load_calibration("fit.toml") == fit_model(listed)
    assert cli("calibrate", listed, "fit.toml").status == 2
    assert (
        "between q10 and q90" in cli("well", "logs/0.csv", "out.csv", "--calibration=fit.toml").out
    )


@pytest.mark.slow
def test_the_list_may_come_from_a_spreadsheet(listed):
    rows = [f"W{n};logs\\{n}.csv;{25 / 0.3048:.9f};100,0".replace("82.", "82,") for n in range(3)]
    text = "\r\n".join(["Wells of block 7;;;", "Well;File;KB (ft);Water depth [m]", *rows, ";;;"])
    Path("excel.csv").write_text(text, "utf-16")
    assert fit_model("excel.csv") == fit_model(listed)


def test_core_stands_in_for_the_density_log():
    logs, rows = wells(3, offset=0.05), []
    for seed, log in enumerate(logs):
        core = write_table(
            f"{seed}.csv",
            ["DEPTH,OrigDepth,CPOR"],
            (BURIAL + 125, BURIAL, 100 * true_porosity(seed)),
        )
        rows.append({"name": seed + 1, "file": log, "core": core})
    assert fit_model(rows).zones[0].fit.compaction_factor == pytest.approx(1.7, abs=0.02)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("logs/1.csv", "logs/9.csv", "Well W1: There is no file called logs/9.csv"),
        ("logs/1.csv", "logs/0.csv", "same name or the same logs"),
        ("1.csv,25,100", "1.csv,25,", "Well W1: A calibration needs depth below the seabed"),
        ("1.csv,25", "1.csv,25 m", "line 3: the kb is '25 m'"),
        ("name,file", "name,data", "no column called 'file'"),
    ],
)
def test_a_wrong_list_is_refused(listed, old, new, message):
    listed.write_text(listed.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        fit_model(listed, "fit.toml")
    assert not Path("fit.toml").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"calibration": "northsea"}, "one of: global, north-sea"),
        ({"calibration": "north-sea", "model": "han"}, "is for bounds, and the job has han"),
        ({"calibration": "north-sea", "params": {"fluid_bulk": 3}}, "made with fluid_bulk 2.2"),
        ({"velocity_error": 0.05}, "only a calibration gives"),
        ({"calibration": "north-sea", "velocity_error": 5}, "such as 0.05 or 5%"),
        ({"calibration": "edited.toml"}, "zones.0.fit.q10.0"),
        ({"calibration": "future.toml"}, "Upgrade seisporo"),
    ],
)
def test_a_wrong_calibration_is_refused(options, message):
    text = (Path(seisporo.__file__).parent / "data/north-sea.toml").read_text()
    Path("edited.toml").write_text(text.replace("q10 = [-", "q10 = ["))
    Path("future.toml").write_text(text.replace("format = 1", "format = 99"))
    with pytest.raises(InputError, match=message):
        seisporo.porosity(3000, **options)


def test_clay_that_a_calibration_cannot_use_is_not_dropped_silently(noisy):
    with pytest.warns(SeisporoWarning, match="clay of 0.2 is not used"):
        seisporo.porosity(3000, 0.2, calibration=noisy)
    with pytest.raises(InputError, match="had no gamma ray"):
        seisporo.porosity(3000, [0.2, 0.3], calibration=noisy)


@pytest.mark.slow
def test_north_sea_is_what_its_wells_give_and_beats_gardner(data):
    with warnings.catch_warnings(action="ignore", category=SeisporoWarning):
        found = fit_model(data / "wells.csv", reach=0)
    built_in = seisporo.porosity(VELOCITIES, calibration="north-sea")
    xr.testing.assert_allclose(
        seisporo.porosity(VELOCITIES, calibration=found), built_in, atol=1e-3
    )
    ours = found.scores["velocity"]
    # Measured apart from this project, on the same binning.
    assert (found.scores["gardner"].rms, found.scores["uncalibrated"].rms) == pytest.approx(
        (0.054, 0.062), abs=5e-4
    )
    assert ours.rms < found.scores["gardner"].rms
    assert abs(ours.bias) < 0.01
    assert 0.75 <= ours.coverage <= 0.85
    assert ours.width <= 0.14
    assert not any(w.disagrees for w in found.wells)


@pytest.mark.slow
def test_the_volve_well_with_a_bad_density_log_is_pointed_out(data):
    names = {"16_2-16": (26, 115), "25_11-15": (24, 127), "33_9-1": (25, 146)}
    rows = [
        {"file": data / f"wells/force2020/{n}.las", "kb": kb, "water_depth": wd}
        for n, (kb, wd) in names.items()
    ]
    survey = data / "wells/volve/15_9-F-12_Survey_Data.csv"
    rows.append(
        {
            "name": "F-12",
            "file": data / "wells/volve/15_9-F-12_INPUT.LAS",
            "water_depth": 91,
            "survey": survey,
        }
    )
    with warnings.catch_warnings(action="ignore", category=SeisporoWarning):
        found = fit_model([row | {"gamma_ray": "none"} for row in rows])
    assert [w.name for w in found.wells if w.disagrees] == ["F-12"]
