"""`global`, stated types of rock, masks, and the sand in a mixture."""

import runpy
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pytest
import reference
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from surveys import (
    DEPTHS,
    cube_velocity,
    has,
    labelled_cube,
    map_position,
    mapped,
    save_zarr,
    write_cube,
)

import seisporo
from seisporo import Flag, InputError, Mark, SeisporoWarning

CURVES = tomllib.loads((Path(seisporo.__file__).parent / "data/global.toml").read_text())["curves"]
VP = cube_velocity()


def by_the_manual(rock, vp, burial=0.0):
    curve, ratio = CURVES[rock], 3000 / vp
    power = curve["exponent"]
    bend = (ratio**power - 1) / power if power else np.log(ratio)
    fading = curve["shallow"] * ratio * np.exp(-burial / 1500)
    return np.clip(curve["porosity"] + curve["slope"] * bend + fading, 0, 0.9)


def test_sand_lies_on_the_line_that_was_measured_apart():
    found = seisporo.porosity([2500, 3000, 3500, 4000], calibration="global", rock="sand")
    np.testing.assert_allclose(found.porosity, [0.331, 0.263, 0.205, 0.155], atol=0.005)
    assert not has(found, Flag.OUTSIDE_MODEL_RANGE).any()


@given(
    rock=st.sampled_from(["mixture", "sand", "shale", "carbonate"]),
    burial=st.floats(0, 8000),
    error=st.sampled_from([0, 0.05]),
)
def test_curves_fall_and_keep_their_order(rock, burial, error):
    vp = np.linspace(1200, 7000, 300)
    found = seisporo.porosity(vp, burial=burial, rock=rock, velocity_error=error)
    np.testing.assert_allclose(found.porosity, by_the_manual(rock, vp, burial), atol=3e-4)
    assert (np.diff(found.porosity) <= 1e-6).all()
    for low, high in (("lower", "upper"), ("q10", "q90")):
        assert (found[f"porosity_{low}"] <= found.porosity).all()
        assert (found.porosity <= found[f"porosity_{high}"]).all()


def test_the_bounds_of_sand_are_those_of_hashin_and_shtrikman():
    vp = np.array([3600.0, 4500])
    found = seisporo.porosity(vp, rock="sand")
    np.testing.assert_allclose(found.porosity_lower, reference.porosity(vp, 0, "lower"), atol=1e-3)
    assert found.porosity_upper[1] == pytest.approx(reference.porosity(vp, 0, "upper")[1], abs=1e-3)


def test_the_mixture_reaches_from_sea_floor_mud_to_tight_rock():
    found = seisporo.porosity([1520, 5500], burial=[20, 4000], calibration="global")
    assert found.porosity_q10[0] < 0.8 < found.porosity_q90[0]
    assert found.porosity_q10[1] == 0
    assert found.porosity[1] < 0.06
    assert not has(found, Flag.OUTSIDE_MODEL_RANGE).any()


@pytest.mark.parametrize("rock", [None, "sand"])
def test_rock_unlike_any_wells_is_flagged(rock):
    vp, burial = [3000, 3000, 1700, 7500], [2000, 12_000, 3500, 1000]
    found = seisporo.porosity(vp, burial=burial, calibration="global", rock=rock)
    assert has(found, Flag.OUTSIDE_MODEL_RANGE).data.tolist() == [False, True, True, True]


def test_zones_may_have_a_rock_a_model_or_a_mask(cube):
    zones = [
        {"name": "reservoir", "top": 300, "base": 500, "rock": "Sandstone"},
        {"name": "chalk", "top": 600, "model": "chalk"},
        {"name": "salt", "top": 800, "rock": "none"},
    ]
    summary = seisporo.map_volume(
        cube, "out.zarr", domain="depth", seabed=50, calibration="global", zones=zones
    )
    store = xr.open_zarr("out.zarr").load()
    chalk = seisporo.porosity(VP, model="chalk").porosity
    expected = np.select(
        [DEPTHS < 50, DEPTHS >= 800, DEPTHS >= 600, (DEPTHS >= 300) & (DEPTHS < 500)],
        [np.nan, np.nan, chalk, by_the_manual("sand", VP)],
        by_the_manual("mixture", VP, DEPTHS - 50),
    )
    np.testing.assert_allclose(store.porosity, expected, atol=3e-4)
    assert store.porosity_q10.sel(depth=slice(600, None)).isnull().all()
    assert ((store.marks == Mark.MASKED_ROCK) == (store.depth >= 800)).all()
    assert summary.flag_shares["masked_rock"] == summary.flag_shares["no_data"] == 0.2
    assert "no q10 and q90: chalk" in str(summary)
    seisporo.map_volume(output="again.zarr", config="out.zarr")
    xr.testing.assert_equal(xr.open_zarr("again.zarr"), store)


@pytest.mark.parametrize("calibration", [None, "north-sea"])
def test_a_mask_changes_nothing_else(cube, calibration):
    plain = mapped(cube, calibration=calibration)
    masked = mapped(cube, calibration=calibration, zones=[{"base": 400, "rock": "none"}])
    xr.testing.assert_equal(masked.porosity, plain.porosity.where(plain.depth >= 400))
    assert (has(masked, Flag.WATER) == has(plain, Flag.WATER)).all()
    assert not masked.marks.where(has(plain, Flag.WATER), 0).any()


@pytest.fixture
def facies():
    codes = np.random.default_rng(0).choice([10.0, 20, 30000, 40], VP.shape).astype(np.float32)
    codes[0, 0] = -999.25
    write_cube("facies.sgy", codes)
    return codes


def test_a_facies_volume_picks_the_curve_of_each_sample(cube, facies, cli):
    options = (
        "--rock=facies.sgy",
        "--facies=10=sand,20=shale",
        "--facies=30000=chalk",
        "--facies=40=salt",
    )
    assert cli("map", cube, "out.zarr", "--domain=depth", "--seabed=0", *options).status == 0
    curves = [by_the_manual(rock, VP) for rock in ("sand", "shale", "carbonate")]
    kinds = [facies == code for code in (10, 20, 30000, 40)]
    expected = np.select(kinds, [*curves, np.nan], by_the_manual("mixture", VP, DEPTHS))
    np.testing.assert_allclose(xr.open_zarr("out.zarr").porosity, expected, atol=3e-4)
    meanings = {10: "sand", 20: "shale", 30000: "carbonate", 40: "none"}
    words = np.select(kinds, list(meanings.values()), "")
    lazy = seisporo.open_velocity(cube, domain="depth")
    for rock, named in (
        ("facies.sgy", meanings),
        (words, None),
        (np.where(facies < 0, np.nan, facies), meanings),
    ):
        found = seisporo.porosity(lazy, seabed=0, rock=rock, facies=named)
        np.testing.assert_allclose(found.porosity, expected, atol=3e-4)


def test_facies_that_name_their_codes_are_not_averaged_by_resampling(cube):
    codes = labelled_cube(np.broadcast_to(np.where(DEPTHS < 510, 1.0, 3), VP.shape), "facies")
    save_zarr(
        codes.assign_attrs(flag_values=[1, 3], flag_meanings="sandstone halite"), "facies.zarr"
    )
    store = mapped(cube, rock="facies.zarr", dz=50, seabed=0).sel(depth=slice(50, None))
    assert (store.porosity.isnull() == (store.depth > 520)).all()


@pytest.mark.slow
@pytest.mark.parametrize("form", ["number", "map", "profile", "volume", "zone"])
def test_net_to_gross_in_each_form(cube, form):
    inline = np.arange(100, 114, 2)[:, None, None]
    share = {"map": 0.2 + 0.05 * (inline - 100), "profile": 0.2 + DEPTHS / 2000}.get(form, 0.4)
    corners = [(*map_position(i, x), 20 + 5 * (i - 100)) for i in (100, 112) for x in (20, 28)]
    np.savetxt("map.txt", corners, header="x y ntg(%)")
    Path("profile.txt").write_text("depth,net_to_gross\n0,0.2\n1000,0.7\n")
    write_cube("volume.sgy", np.full(VP.shape, 0.4))
    files = {"map": "map.txt", "profile": "profile.txt", "volume": "volume.sgy"}
    options = {"net_to_gross": files.get(form, 0.4)}
    if form == "zone":
        options = {"zones": [{"top": 400, "net_to_gross": "volume.sgy"}]}
    store, plain = mapped(cube, **options), mapped(cube, calibration="global")
    thin, whole = (by_the_manual(rock, VP) for rock in ("thin_sand", "sand"))
    outside = plain.porosity.isnull() | (plain.depth < 400 * (form == "zone"))
    np.testing.assert_allclose(
        store.porosity_sand, np.where(outside, np.nan, thin + share * (whole - thin)), atol=3e-4
    )
    np.testing.assert_allclose(store.net_to_gross, np.where(outside, np.nan, share), atol=1e-4)
    mixed = share * store.porosity_sand + (1 - share) * by_the_manual("shale", VP)
    np.testing.assert_allclose(store.porosity, mixed.where(~outside, plain.porosity), atol=3e-4)
    lazy = seisporo.porosity(seisporo.open_velocity(cube, domain="depth"), seabed="auto", **options)
    np.testing.assert_allclose(lazy.porosity_sand_q90, store.porosity_sand_q90, atol=4e-5)


def test_all_sand_is_the_sand_curve_and_less_sand_is_less_sure():
    found = seisporo.porosity(3000, burial=2000, net_to_gross=np.array([1, 0.3, 0]))
    sand = seisporo.porosity(3000, rock="sand")
    for end in ("", "_q10", "_q90"):
        assert found[f"porosity_sand{end}"][0] == pytest.approx(
            sand[f"porosity{end}"].item(), abs=1e-5
        )
    widths = found.porosity_sand_q90 - found.porosity_sand_q10
    assert widths[1] > 1.3 * widths[0]
    assert found.porosity_sand[2].isnull()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rock": "snad"}, "Did you mean 'sand'"),
        ({"rock": "sand", "calibration": "north-sea"}, "has no curves"),
        ({"rock": "sand", "model": "han"}, "would both give"),
        ({"calibration": "global", "model": "han"}, "none for the model han"),
        ({"rock": "shale", "net_to_gross": 0.5}, "has no sand"),
        ({"net_to_gross": 60}, "60% is 0.6"),
        ({"zones": [{"top": 9, "rock": "sand", "model": "han"}]}, "Zone 1: It is sand"),
        ({"zones": [{"top": 9, "rock": "facies.sgy"}]}, "not a valid rock"),
        ({"rock": "facies.sgy"}, "Nothing says which rock"),
        ({"rock": "facies.sgy", "facies": {10: "sand"}}, "which has no rock"),
        ({"facies": {10: "sand"}}, "no facies for --facies"),
    ],
)
def test_what_does_not_fit_together_is_refused(cube, facies, options, message):
    with pytest.raises(InputError, match=message):
        mapped(cube, **options)
    assert not Path("out.zarr").exists()


def test_unknown_rock_needs_its_burial():
    with pytest.raises(InputError, match=r"Give burial=.*with rock="):
        seisporo.porosity(3000, calibration="global")


@pytest.mark.parametrize(
    ("calibration", "message"), [("north-sea", "almost no effect"), ("global", "no effect")]
)
def test_a_clay_volume_with_no_effect_is_named(calibration, message):
    with pytest.warns(SeisporoWarning, match=f"Clay has {message}"):
        seisporo.porosity(3000, np.array([0.1, 0.5]), burial=1000, calibration=calibration)


def test_an_uncalibrated_run_leads_to_the_sand_curve_first(cube, cli):
    out = cli("map", cube, "out.zarr", "--domain=depth").out
    assert out.index("--rock sand") < out.index("--calibration global")


@pytest.mark.slow
def test_global_is_what_its_script_gives_and_never_saw_its_tests(data):
    script = runpy.run_path(str(Path(__file__).parents[2] / "scripts/fit_global.py"))
    with warnings.catch_warnings(action="ignore", category=SeisporoWarning):
        public = script["PublicBins"]()
    chosen = ~np.isin(public.site, list(script["test_sites"]()))
    assert {"Volve", "ODP U1352"} <= set(public.site[~chosen])
    for name, record in public.fit(chosen).curves.items():
        assert (record.porosity, record.slope) == pytest.approx(
            (CURVES[name]["porosity"], CURVES[name]["slope"]), abs=1e-4
        )
        assert record.q90 == pytest.approx(CURVES[name]["q90"], abs=2e-4)


def test_the_volve_reservoir_is_no_longer_tight():
    # Mean migration velocity and density porosity of the Hugin Formation in three wells.
    found = seisporo.porosity([3380, 3193, 3511], rock="sand")
    np.testing.assert_allclose(found.porosity, [0.241, 0.237, 0.233], atol=0.035)


@pytest.mark.parametrize("zones", [[], [{"top": 550, "model": "wyllie"}]])
def test_rock_that_is_all_masked_needs_no_curve(zones):
    velocity = xr.DataArray([1500.0, 2500, 3200], {"depth": [50.0, 500, 600]})
    found = seisporo.porosity(velocity, rock="none", seabed=100, calibration="global", zones=zones)
    assert found.flags.values.tolist() == [Flag.WATER, Flag.NO_DATA, 0 if zones else Flag.NO_DATA]
    by_wyllie = (1 / 3200 - 1 / 6038) / (1 / 1500 - 1 / 6038) if zones else np.nan
    np.testing.assert_allclose(found.porosity, [np.nan, np.nan, by_wyllie], atol=1e-4)


def test_a_volume_beside_a_single_trace_is_refused_with_a_remedy(cube):
    velocity = seisporo.open_velocity(cube, domain="depth")
    save_zarr(labelled_cube(np.full(VP.shape, 0.2), "clay"), "clay.zarr")
    with pytest.raises(InputError, match="single trace"):
        seisporo.porosity(velocity[2, 3], clay="clay.zarr")
    found = seisporo.porosity(velocity[[2], [3]], clay="clay.zarr")
    expected = seisporo.porosity(velocity[[2], [3]], clay=0.2)
    np.testing.assert_allclose(found.porosity, expected.porosity, atol=1e-3)


@pytest.mark.parametrize("share", [0.0, 0.6, 1.0])
@pytest.mark.parametrize(
    "fluid", [{}, {"fluid": "oil", "pore_pressure": 20.0, "temperature": 70.0}]
)
def test_one_number_with_a_net_to_gross_gives_what_a_list_gives(share, fluid):
    one, listed = (
        seisporo.porosity(vp, net_to_gross=share, burial=1500, **fluid) for vp in (2900.0, [2900.0])
    )
    for name, values in listed.items():
        np.testing.assert_array_equal(one[name], values[0])
