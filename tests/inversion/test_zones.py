"""Zones, and the job files that describe them."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from surveys import CROSSLINES, DEPTHS, INLINES, cube_velocity, labelled_cube, mapped, write_cube

import seisporo
from seisporo import InputError, SeisporoWarning

JOB = """
seisporo_format = 1
velocity = "../cube.sgy"
output = "zoned.zarr"
domain = "depth"
keep-velocity = true
clay = 0.3

[params]
fluid_bulk = 2.5

[[zones]]
name = "loose sand"
top = 300
model = "friable-sand"
clay = 0.05

[[zones]]
name = "chalk"
top = "top_chalk.txt"
model = "chalk"
params = { oil_saturation = 0.5 }
"""


def top_chalk(inline):
    return 500 + 20.0 * (inline - 100)


def write_horizon(path, level, name="depth"):
    rows = [f"{il} {xl} {level(il)}" for il in INLINES[[0, -1]] for xl in CROSSLINES[[0, -1]]]
    Path(path).write_text("\n".join([f"inline crossline {name}", *rows]))


@pytest.fixture
def job(cube):
    Path("jobs").mkdir()
    write_horizon("jobs/top_chalk.txt", top_chalk)
    Path("jobs/job.toml").write_text(JOB)
    return "jobs/job.toml"


@pytest.mark.slow
def test_each_zone_gets_what_its_own_job_would_give(job, cube, cli):
    run = cli("map", "--config", job, "--tile-traces", 10)
    assert run.status == 0
    assert "chalk (below top_chalk.txt): chalk, oil_saturation 0.5" in run.out
    zoned = xr.open_zarr("jobs/zoned.zarr").load()
    zone = xr.where(zoned.depth >= top_chalk(zoned.inline) - 1e-6, 2, zoned.depth >= 300)
    assert (zoned.zone == zone).all()
    assert zoned.zone.flag_meanings == "background loose_sand chalk"
    alone = [
        mapped(cube, clay=0.3, params={"fluid_bulk": 2.5}),
        mapped(cube, clay=0.05, model="friable-sand"),
        mapped(cube, clay=0.3, model="chalk", params={"oil_saturation": 0.5}),
    ]
    for number, expected in enumerate(alone):
        inside = zoned.zone == number
        for name in ("porosity", "porosity_lower", "flags"):
            wanted = expected[name] if name in expected else zoned[name] * np.nan
            np.testing.assert_array_equal(zoned[name].where(inside), wanted.where(inside))


def test_python_takes_the_same_zones(cube):
    write_horizon("top.txt", top_chalk)
    zones = [
        {"top": "top.txt", "base": 900, "model": "bam"},
        {"top": 900, "params": {"clay_modulus": 25}},
    ]
    lazy = seisporo.porosity(
        labelled_cube(cube_velocity()).chunk(inline=3), seabed="auto", zones=zones
    )
    for name, values in mapped(cube, zones=zones).items():
        np.testing.assert_allclose(lazy[name], values, rtol=0, atol=4e-5)


def test_a_zone_with_no_model_changes_the_jobs(cube):
    zoned = mapped(
        cube, params={"fluid_bulk": 2.5}, zones=[{"top": 0, "params": {"clay_modulus": 25}}]
    )
    assert zoned.porosity.equals(
        mapped(cube, params={"fluid_bulk": 2.5, "clay_modulus": 25}).porosity
    )


def test_a_horizon_in_time_is_carried_to_depth():
    path = write_cube("time.sgy", np.full((7, 9, 50), 2500, np.float32))
    write_horizon("top.txt", lambda inline: 402 + 40 * (inline - 100), "twt_ms")
    options = {"domain": "time", "velocity_type": "interval", "dz": 10}
    result = mapped(path, zones=[{"top": "top.txt", "model": "han"}], **options)
    assert (result.zone == (result.depth >= 1.25 * (402 + 40 * (result.inline - 100)))).all()


def test_options_beside_the_file_win_and_its_job_is_recorded(job):
    seisporo.map_volume(output="other.zarr", config=job, clay=0.2, params={"clay_modulus": 30})
    recorded = xr.open_zarr("other.zarr").job
    assert (
        recorded["clay"],
        recorded["params"]["fluid_bulk"],
        recorded["params"]["clay_modulus"],
    ) == (0.2, 2.5, 30)
    seisporo.map_volume(output="again.zarr", **recorded)
    xr.testing.assert_equal(xr.open_zarr("again.zarr"), xr.open_zarr("other.zarr"))


def test_only_another_model_drops_the_files_parameters(job):
    for model, expected in (("bounds", 2.5), ("friable-sand", 2.25)):
        seisporo.map_volume(config=job, model=model, overwrite=True)
        assert xr.open_zarr("jobs/zoned.zarr").job["params"]["fluid_bulk"] == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_job_file_may_be_saved_by_notepad(job, encoding):
    Path(job).write_text(JOB, encoding, newline="\r\n")
    assert seisporo.map_volume(config=job).output == Path("jobs/zoned.zarr")


def test_a_zone_that_holds_no_rock_gets_a_warning(cube):
    with pytest.warns(SeisporoWarning, match="No rock lies in the zone deep"):
        mapped(cube, zones=[{"name": "deep", "top": DEPTHS[-1] + 1, "model": "han"}])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("keep-velocity", "keep_velocty", "Did you mean 'keep_velocity'"),
        ("top = 300", "tops = 300", "Zone 1: There is no option called 'tops'"),
        ("top = 300", "", "Zone 1 has no limit"),
        ("top = 300", "top = 300\nbase = 200", "not below its top"),
        ('top = "top_chalk.txt"', "top = 100", "Zone 2 covers all of zone 1"),
        ("clay = 0.05", "clay = 5", "Change clay in the zone"),
        ("oil_saturation", "oil", "Zone 2: The model chalk has no parameter 'oil'"),
        ("top_chalk.txt", "missing.txt", "no file called jobs/missing.txt"),
        ("= 0.3\n", "= 0,3\n", "not valid TOML.*line 7"),
        ("format = 1", "format = 2", "Upgrade seisporo"),
        ('output = "zoned.zarr"', "", "no store to write"),
    ],
)
def test_a_wrong_job_file_is_refused(job, old, new, message):
    Path(job).write_text(JOB.replace(old, new))
    with pytest.raises(InputError, match=message):
        seisporo.map_volume(config=job)
    assert not Path("jobs/zoned.zarr").exists()


def test_tables_past_the_limit_are_refused_before_one_is_built(monkeypatch):
    monkeypatch.setattr("seisporo.inversion.layers.sample_curves", None)
    zones = [
        {"top": 100 * n, "model": "friable-sand", "params": {"contacts": 5 + n / 10}}
        for n in range(30)
    ]
    velocity = xr.DataArray([2500.0, 2600.0], {"depth": [500.0, 600.0]})
    with pytest.raises(InputError, match="million nodes"):
        seisporo.porosity(velocity, clay=velocity * 0 + 0.1, seabed=100, zones=zones)


def test_a_depth_in_single_precision_can_lie_right_on_a_top():
    depth = np.array([1000, 1000.1, 1000.2], np.float32)
    log = xr.DataArray(np.full(3, 3000.0), {"md": [1030, 1031, 1032], "tvdss": ("md", depth)}, "md")
    found = seisporo.porosity(log, zones=[{"top": 1000.1, "model": "han"}])
    assert found.zone.values.tolist() == [0, 1, 1]
