from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from earth import LAYERS, TIMES, section
from surveys import cube_velocity, has, mapped, write_cube, write_line

import seisporo
from seisporo import Flag, InputError

VP = cube_velocity()
TRUE = LAYERS.interval(TIMES)
IN_TIME = {"domain": "time", "velocity_type": "interval", "keep_velocity": True}


def test_the_delta_of_the_paper_raises_the_velocity_of_rock_only():
    ratio = seisporo.correct_velocity(section(TRUE), delta=-0.028)[0] / TRUE
    np.testing.assert_allclose(ratio, np.where(TRUE > 1500, 1.0292, 1), atol=5e-5)


@pytest.mark.parametrize("seabed", ["auto", 225])
def test_delta_is_undone_between_dix_and_depth(seabed):
    imaging = np.where(TRUE > 1500, TRUE * np.sqrt(1.2), TRUE)
    rms = seisporo.interval_to_rms(section(imaging)).values
    path = write_line("a.sgy", rms, interval=4000)
    options = {**IN_TIME, "velocity_type": "rms", "smoothing": 0, "seabed": seabed}
    result = mapped(path, delta=0.1, dz=5, **options).isel(trace=0)
    expected = LAYERS.interval(LAYERS.time(result.depth.values))
    np.testing.assert_allclose(result.velocity, expected, rtol=1e-3)
    np.testing.assert_array_equal(has(result, Flag.WATER), result.depth <= 225)


@pytest.mark.parametrize("as_file", [False, True])
def test_a_delta_profile_is_read_at_true_depth(as_file):
    delta = np.interp(LAYERS.depth(TIMES - 0.002), [1000, 3000], [0.0, 0.2])
    imaging = section(TRUE * np.sqrt(1 + 2 * delta))
    Path("delta.csv").write_text("depth,delta\n1000,0\n3000,0.2\n")
    profile = "delta.csv" if as_file else xr.DataArray([0, 0.2], {"depth": [1000, 3000]})
    np.testing.assert_allclose(
        seisporo.correct_velocity(imaging, delta=profile)[0], TRUE, rtol=1e-5
    )


def test_a_delta_volume_and_a_scale_on_a_depth_cube(cube):
    delta = np.random.default_rng(0).uniform(-0.05, 0.15, VP.shape)
    result = mapped(
        cube, delta=write_cube("delta.sgy", delta), scale=0.97, keep_velocity=True, tile_traces=7
    )
    expected = np.where(VP == 1480, VP, 0.97 * VP / np.sqrt(1 + 2 * delta))
    np.testing.assert_allclose(result.velocity, expected, rtol=1e-6)
    opened = seisporo.open_velocity(cube, domain="depth").chunk(inline=2)
    for given in (delta, "delta.sgy"):
        lazy = seisporo.correct_velocity(opened, delta=given, scale=0.97)
        np.testing.assert_allclose(lazy, expected, rtol=1e-6)


def test_restretching_keeps_travel_times():
    depth = 5.0 * np.arange(900)
    model = section(LAYERS.interval(LAYERS.time(depth)), depth, "depth")
    path = write_line("a.sgy", model.values, interval=5000)
    result = mapped(path, scale=0.9, restretch=True, keep_velocity=True).velocity
    # The interface at 1425 m lay 1200 m below the seabed.
    np.testing.assert_allclose(
        result[0].sel(depth=[225, 230, 1305, 1310]), [1500, 1800, 1800, 2520], 1e-5
    )
    assert np.sum(10 / result.values[0, 1:]) == pytest.approx(LAYERS.time(depth[-1]), abs=0.003)
    np.testing.assert_array_equal(
        seisporo.correct_velocity(model, scale=0.9, restretch=True), result
    )


def test_without_restretching_depths_stay_and_the_summary_says_so(cube):
    summary = seisporo.map_volume(cube, "out.zarr", domain="depth", scale=0.9)
    assert xr.open_zarr("out.zarr").depth[-1] == 980
    assert "--restretch" in str(summary)


@pytest.mark.parametrize("options", [{"delta": 5}, {"delta": -0.5}, {"scale": 97.5}, {"scale": 0}])
def test_values_out_of_range_are_refused(cube, options):
    with pytest.raises(InputError, match=f"--{next(iter(options))}"):
        mapped(cube, **options)
    with pytest.raises(InputError):
        seisporo.correct_velocity(section(TRUE), **options)


@pytest.mark.parametrize("restretch", [False, True])
def test_slowed_rock_does_not_turn_into_water(restretch):
    soft = section(np.where(np.arange(60) < 8, 1480, 1600), 10.0 * np.arange(60), "depth")
    once = seisporo.correct_velocity(soft.chunk(trace=2), scale=0.95, restretch=restretch)
    twice = seisporo.to_depth(seisporo.correct_velocity(once, scale=0.95), dz=5)
    assert twice[0, 30] == pytest.approx(1600 * 0.95**2)
    result = seisporo.porosity(twice, seabed="auto")
    np.testing.assert_array_equal(has(result, Flag.WATER)[0], result.depth <= 70)


@pytest.mark.parametrize(
    ("first", "top_velocity", "depth"), [(1000, 1480, 741.44), (-100, None, -110)]
)
def test_depth_of_the_first_sample_under_a_scale(first, top_velocity, depth):
    path = write_line("a.sgy", np.full((3, 100), 2000), interval=4000, header={109: first})
    result = mapped(path, scale=1.1, top_velocity=top_velocity, output_domain="time", **IN_TIME)
    assert result.depth[0, 0] == pytest.approx(depth, abs=0.01)


def test_a_delta_profile_on_the_velocitys_depths_is_still_read_at_true_depth():
    model = section(3000, 10.0 * np.arange(200), "depth")
    delta = xr.where(model.depth < 1000, 0.28125, 0.0)
    corrected = seisporo.correct_velocity(model, delta=delta, restretch=True)[0]
    np.testing.assert_allclose(corrected.sel(depth=[980, 1020]), [2400, 3000], rtol=1e-5)
    with pytest.raises(InputError, match="all NaN"):
        seisporo.correct_velocity(model, delta=delta[1:] * np.nan)
