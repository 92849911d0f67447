"""A calibration holds only under what it was made with, and says so."""

import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from boreholes import BURIAL, fit_model, well, wells
from logs import write_table
from surveys import map_position, mapped

import seisporo
from seisporo import InputError, SeisporoWarning


@pytest.mark.slow
@pytest.mark.parametrize(
    "pressure",
    [
        {"overpressure": 4},
        {"stress": 5},
        {"overpressure_zone": [(500, 2000, 4)]},
        {"stress": "s.csv"},
    ],
    ids=str,
)
def test_the_pressure_of_the_wells_travels_with_the_file(pressure, monkeypatch):
    write_table("s.csv", ["burial,stress"], ([0, 3000], [1, 12]))
    Path("out").mkdir()
    fit_model(wells(3), "out/fit.toml", model="friable-sand", bin=200, **pressure)
    velocity = xr.DataArray([2200.0], {"depth": [1100.0]})

    def porosity(path, **options):
        return seisporo.porosity(velocity, calibration=path, seabed=100, **options).porosity.item()

    stated, hydrostatic = (
        porosity("out/fit.toml", **pressure),
        porosity("out/fit.toml", overpressure=0),
    )
    monkeypatch.chdir("out")
    assert porosity("fit.toml") == stated
    assert abs(stated - hydrostatic) > 0.01


def test_a_well_is_checked_with_the_densities_of_the_calibration():
    found = fit_model(wells(3), matrix_density=2.71)
    result = seisporo.well_porosity(well(0), calibration=found)
    np.testing.assert_allclose(result.porosity_density, (2.71 - result.density) / 1.68, rtol=1e-6)


def test_other_conditioning_than_the_cubes_is_pointed_out(cube):
    logs = [well(n, burial=BURIAL[:800], position=map_position(102 + 4 * n, 24)) for n in range(3)]
    mapped(cube, scale=0.9, keep_velocity=True)
    found = fit_model(logs, cube="out.zarr")
    mapped(cube, scale=0.9, calibration=found)
    with pytest.warns(SeisporoWarning, match=r"had --scale 0\.9, and this job has 1\b"):
        mapped(cube, calibration=found)


def test_zones_at_other_depths_are_pointed_out():
    found = fit_model(wells(3), zones=[{"top": 1500, "model": "gardner"}])
    velocity = xr.DataArray([2500.0], {"depth": [1000.0]})
    with pytest.warns(SeisporoWarning, match="top 900.0, and was calibrated with 1500"):
        seisporo.porosity(velocity, calibration=found, zones=[{"top": 900, "model": "gardner"}])


@pytest.mark.slow
@pytest.mark.parametrize("twin", ["part of its log", "a sidetrack"])
def test_a_twin_does_not_vouch_for_a_well(twin):
    logs = [well(n, offset=0.05 * (n == 0), position=(9000 * n, 0)) for n in range(4)]
    alone = fit_model(logs).wells[0].score
    other = well(7, offset=0.05, position=(10, 0))
    if twin == "part of its log":
        other = logs[0].isel(depth=slice(1500)).drop_vars(["x", "y"]).assign_attrs(name="W7")
    with pytest.warns(SeisporoWarning, match="W0 and W7 share"):
        assert fit_model([*logs, other]).wells[0].score == alone


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    path = tmp_path_factory.mktemp("fit") / "fit.toml"
    fit_model([well(n, position=(9000 * n, 0)) for n in range(3)], path)
    return path.read_text()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"compaction_factor = .*", ""),
        (r'"time-average"', '"position"'),
        (r'(?<=time-average"\n)clay = .*', ""),
        (r"velocity_range = .*", "velocity_range = [5000, 1000]"),
        (r"scores\.velocity", "scores.other"),
        (r"\ndepth = \[[\d.]+", "\ndepth = [7400"),
        (r"\ndepth = \[[\d.]+", "\ndepth = [-1e12"),
        (r"\nporosity = \[[-\d.e]+", "\nporosity = [7.5"),
    ],
)
def test_a_damaged_file_is_refused(text, old, new):
    Path("fit.toml").write_text(re.sub(old, new, text, count=1))
    with pytest.raises(InputError, match="not a valid calibration"):
        seisporo.porosity(2500, calibration="fit.toml")


def test_a_store_runs_again_with_the_calibration_that_it_had(cube, text):
    Path("fit.toml").write_text(text)
    first = mapped(cube, calibration="fit.toml")
    Path("fit.toml").write_text(re.sub(r"compaction_factor = .*", "compaction_factor = 2.5", text))
    for output in ("replaced.zarr", "deleted.zarr"):
        seisporo.map_volume(config="out.zarr", output=output)
        xr.testing.assert_equal(xr.open_zarr(output), first)
        Path("fit.toml").unlink(missing_ok=True)


def test_unused_columns_are_named_and_empty_keys_are_left_out():
    log = well(0)
    write_table("a.csv", ["md,vp,rhob"], (log.depth.data, log.vp.data, log.density.data))
    Path("wells.csv").write_text("file,kb,water_depth,top_md,operator\na.csv,25,100,900,X\n")
    row = {"file": "a.csv", "kb": 25, "water_depth": 100, "core": None, "top": "925"}
    with pytest.warns(SeisporoWarning) as caught:
        whole, part = (fit_model(given).wells[0].score.bins for given in ("wells.csv", [row]))
    assert (whole, part) == (48, 34)
    said = " ".join(str(warning.message) for warning in caught)
    assert "Is it 'top'?" in said
    assert "'operator'" in said
