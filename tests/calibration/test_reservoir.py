"""What a calibration does for a reservoir that zones describe."""

import numpy as np
import pytest
import xarray as xr
from reservoirs import CELL, SEABED, horizon, survey, well
from scipy.ndimage import gaussian_filter1d

import seisporo
from seisporo import InputError, SeisporoWarning

ZONE = {"name": "reservoir", "top": 2000, "base": 2100, "rock": "sand"}
LEVELS = {"top": 2000, "contact": 2050}


def row_of_wells(means, **options):
    return [well(f"W{n}", 300.0 * n, 0, mean, **options) for n, mean in enumerate(means)]


@pytest.mark.slow
def test_the_sand_gets_the_offset_and_the_correction_that_are_printed():
    means = 0.2 + 0.04 * np.sin(np.arange(10) / 2)
    found = seisporo.calibrate(row_of_wells(means), "field.toml", zones=[ZONE])
    sand = found.curves["sand"]
    assert f"{sand.formations['reservoir']:+.3f} in reservoir, for sand" in str(found)
    assert "in reservoir, for rock of unknown type" not in str(found)
    assert f"in sand, {sand.near_wells.strength:.0%} of a well's residual" in str(found)
    data = seisporo.porosity(survey(shape=(28, 2)), calibration="field.toml", seabed=SEABED)
    in_sand = data.sel(depth=2040).isel(inline=slice(None, None, 3), crossline=0)
    assert np.abs(in_sand.porosity - means).mean() < 0.1 * means.std()
    plain = in_sand.porosity - in_sand.porosity_correction
    np.testing.assert_allclose(plain, sand.porosity + sand.formations["reservoir"], atol=1e-4)
    np.testing.assert_allclose(data.porosity.sel(depth=[1980, 2100]).std("inline"), 0, atol=1e-3)


@pytest.mark.slow
def test_the_sand_in_a_mixture_is_corrected_near_wells_too():
    means, zone = 0.2 + 0.04 * np.sin(np.arange(10) / 2), ZONE | {"rock": None, "net_to_gross": 1}
    found = seisporo.calibrate(row_of_wells(means), zones=[zone])
    data = seisporo.porosity(survey(shape=(28, 2)), calibration=found, seabed=SEABED)
    in_sand = data.sel(depth=2040).isel(inline=slice(None, None, 3), crossline=0)
    assert np.abs(in_sand.porosity_sand - means).mean() < 0.1 * means.std()
    np.testing.assert_allclose(in_sand.porosity, in_sand.porosity_sand, atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("zone", [ZONE, ZONE | {"rock": None, "net_to_gross": 0.8}])
def test_clean_chalk_outside_the_reservoir_is_not_fitted_as_sand(zone):
    def with_chalk(depth):
        return np.where((depth < 1800) | ((depth >= 2000) & (depth < 2100)), 25.0, 115)

    means = [0.24, 0.25, 0.26]
    plain, chalky = (
        seisporo.calibrate(row_of_wells(means, **logs), zones=[zone]).curves["sand"]
        for logs in ({}, {"gamma_ray": with_chalk})
    )
    assert chalky.curve == plain.curve
    assert chalky.porosity + chalky.formations["reservoir"] == pytest.approx(0.25, abs=0.006)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("zone", "has_tops", "outcome", "count"),
    [
        ({}, False, "So none of it counts as reservoir", 4),
        ({}, True, "Its own tops of reservoir are used", 4),
        ({"rock": "none"}, False, "Well Far is left out", 3),
        ({"rock": None, "model": "han"}, False, "Well Far is left out", 3),
    ],
)
def test_a_well_outside_a_horizon_does_not_stop_the_others(zone, has_tops, outcome, count):
    far = well("Far", 9000, 0, 0.1)
    if has_tops:
        far["formation"] = "depth", np.where(far.gamma_ray < 50, "reservoir", "")
    zones = [ZONE | zone | {"top": horizon("top.txt", survey(shape=(9, 2)), 2000)}]
    near = [
        each.assign(density=each.density + n / 1000)
        for n, each in enumerate(row_of_wells([0.25] * 3))
    ]
    with pytest.warns(SeisporoWarning) as caught:
        found = seisporo.calibrate([*near, far], zones=zones)
    assert any(outcome in str(each.message) for each in caught)
    assert len(found.wells) == count
    if not zone:
        assert found.curves["sand"].sites == 3 + has_tops
    with pytest.raises(InputError, match="has no x and y around the well"):
        seisporo.calibrate([far.drop_vars("formation", errors="ignore")], zones=zones)


@pytest.mark.slow
@pytest.mark.parametrize(("resolution", "bias"), [(40, 0.04), (150, -0.03)])
def test_the_cube_is_measured_against_the_sonic(resolution, bias):
    random, depth = np.random.default_rng(0), np.arange(1000.0, 3100)
    sonic = 3000 * np.exp(gaussian_filter1d(random.normal(0, 0.3, (4, depth.size)), 4))
    smooth = np.exp(bias) / gaussian_filter1d(1 / sonic, resolution / 2.355)[:, None, ::10]
    survey(smooth, (4, 2), depth[::10]).to_netcdf("cube.nc", engine="netcdf4")
    wells = [
        well(f"W{n}", CELL * n, 0, 0.2 + n / 100, vp=lambda z, own=own: np.interp(z, depth, own))
        for n, own in enumerate(sonic)
    ]
    found = seisporo.calibrate(wells, cube="cube.nc")
    assert found.cube.resolution == pytest.approx(resolution, rel=0.13)
    assert found.cube.bias == pytest.approx(bias, abs=0.003)
    assert found.cube.scatter < 0.01
    assert f"its resolution is {found.cube.resolution:g} m" in str(found)
    assert seisporo.calibrate([each.drop_vars("vp") for each in wells], cube="cube.nc").cube is None


@pytest.mark.parametrize("options", [{}, {"rock": "sand"}, {"velocity_error": 0.05}])
def test_the_whole_rock_agrees_with_its_share_of_sand(options):
    velocity, share = np.array([2400.0, 3000, 3700]), np.array([[0], [0.4], [1]])
    found = seisporo.porosity(velocity + 0 * share, net_to_gross=share, burial=1500, **options)
    plain = {key: value for key, value in options.items() if key != "rock"}
    sand, shale = (seisporo.porosity(velocity, rock=rock, **plain) for rock in ("sand", "shale"))
    for name in ("porosity", "porosity_q10", "porosity_q90"):
        np.testing.assert_allclose(found[name][[0, 2]], [shale[name], sand[name]], atol=1e-4)
    expected = 0.4 * found.porosity_sand[1] + 0.6 * shale.porosity.data
    np.testing.assert_allclose(found.porosity[1], expected, atol=1e-4)
    assert (
        (found.porosity_lower <= found.porosity) & (found.porosity <= found.porosity_upper)
    ).all()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::seisporo.SeisporoWarning")
@pytest.mark.parametrize("kind", ["points", "grid"])
def test_a_first_well_off_a_horizon_in_feet_does_not_decide_its_unit(kind):
    x, y = (
        (450_000 + np.arange(-200.0, 1300, 100)) / 0.3048,
        (6_500_000 + np.r_[-99.0, 99]) / 0.3048,
    )
    labels = {"x": ("x", x, {"units": "ft"}), "y": ("y", y, {"units": "ft"})}
    grid = xr.DataArray(np.full((x.size, 2), 2000.0), labels, name="depth", attrs={"units": "m"})
    grid.to_netcdf("grid.nc", engine="netcdf4")
    grid.to_dataframe().rename_axis(["x_ft", "y_ft"]).to_csv("points.csv")
    zones = [ZONE | {"top": {"points": "points.csv", "grid": "grid.nc"}[kind]}]
    inside, outside = row_of_wells([0.22, 0.24, 0.25, 0.27]), well("far", 90_000, 0, 0.2)
    first, last = (
        seisporo.calibrate(wells, zones=zones).curves["sand"]
        for wells in ([outside, *inside], [*inside, outside])
    )
    assert first.formations == pytest.approx(last.formations)
    assert first.porosity + first.formations["reservoir"] == pytest.approx(0.245, abs=0.006)


@pytest.mark.slow
@pytest.mark.parametrize("has_tops", [False, True])
@pytest.mark.parametrize(
    "fluid",
    [
        {"fluid": "oil", "contact": 2050},
        {"fluid": "gas"},
        {"fluid": "co2", "saturation": 0.3},
        {"fluid": "oil", "contact": 2080, "gas_contact": 2020},
        {"fluid": "oil", "contact": "contact.txt"},
    ],
    ids=str,
)
def test_a_well_off_the_horizon_of_a_zone_in_pay_gets_only_a_warning(fluid, has_tops):
    top, _ = (horizon(f"{n}.txt", survey(shape=(12, 2)), z) for n, z in LEVELS.items())
    far = well("far", 90_000, 0, 0.2)
    if has_tops:  # they lie below the contact, as a well far down the flank would have them
        far["formation"] = (
            "depth",
            np.where((far.tvdss > 2200) & (far.tvdss < 2300), "reservoir", ""),
        )
    with pytest.warns(SeisporoWarning) as caught:
        found = seisporo.calibrate(
            [*row_of_wells([0.22, 0.24, 0.25]), far], zones=[ZONE | {"top": top} | fluid]
        )
    assert any("Well far" in str(warning.message) for warning in caught)
    assert len(found.wells) >= 3


@pytest.mark.filterwarnings("ignore::seisporo.SeisporoWarning")
@pytest.mark.parametrize("order", [1, -1])
def test_wells_on_land_may_not_read_one_horizon_with_two_signs(order):
    top = horizon("top.txt", survey(shape=(12, 2)), -200)
    wells = [
        logs.assign_attrs(kb=kb)
        for logs, kb in zip(row_of_wells([0.2, 0.25]), (90, 700), strict=True)
    ]
    with pytest.raises(InputError, match="above sea level as judged from one well"):
        seisporo.calibrate(wells[::order], zones=[ZONE | {"top": top}])
