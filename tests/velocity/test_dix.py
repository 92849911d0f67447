import dask
import numpy as np
import pytest
import xarray as xr
from earth import GRADIENT, LAYERS, TIMES, noisy, section
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from surveys import has, mapped, never_compute, write_cube, write_line

import seisporo
from seisporo import Flag, InputError

RMS_IN_TIME = {"domain": "time", "velocity_type": "rms"}


@pytest.mark.parametrize("model", [LAYERS, GRADIENT])
@pytest.mark.parametrize("step", [0.004, 0.05])
def test_plain_dix_is_exact(model, step):
    time = np.round(np.arange(0, 4.5, step), 9)
    found = seisporo.dix(section(model.rms(time), time), smoothing=0)
    np.testing.assert_allclose(found[0], model.interval(time), rtol=1e-3)
    assert not found.repaired.any()


def test_default_dix_away_from_interfaces():
    found = seisporo.dix(section(LAYERS.rms(TIMES)))[0]
    # The seabed is never smoothed across, so only the two deeper interfaces count.
    away = np.abs(TIMES[:, None] - LAYERS.tops[2:]).min(axis=1) > 3.5 * 0.2
    np.testing.assert_allclose(found[away], LAYERS.interval(TIMES)[away], rtol=1e-3)
    gradient = seisporo.dix(section(GRADIENT.rms(TIMES)))[0]
    np.testing.assert_allclose(gradient, GRADIENT.interval(TIMES), rtol=1e-3)


@pytest.mark.parametrize("model", [LAYERS, GRADIENT])
@pytest.mark.parametrize("step", [0.004, 0.05])
def test_regularised_dix_has_a_third_of_the_error_under_noise(model, step):
    time = np.round(np.arange(0, 4.8, step), 9)
    rms = section(noisy(model.rms(time)), time)
    plain, smooth = (
        float(np.sqrt(((seisporo.dix(rms, smoothing=length) - model.interval(time)) ** 2).mean()))
        for length in (0, None)
    )
    assert smooth <= plain / 3


def test_regularised_dix_is_a_least_squares_fit_and_then_a_blur():
    time = 0.02 * np.arange(1, 101)
    rms = noisy(GRADIENT.rms(time), traces=1).astype(np.float32)
    moments = time * rms[0].astype(float) ** 2
    integral, curvature = 0.02 * np.tri(100), 0.02 * np.diff(np.eye(100), 2, axis=0)
    roughness = (0.1 / (np.pi * 0.02)) ** 3 * curvature / moments[1:-1, None]
    system = np.vstack([integral / moments[:, None], roughness])
    squares = np.linalg.lstsq(system, np.append(np.ones(100), np.zeros(98)))[0]
    steps = np.diff(np.eye(100), axis=0)
    blur = np.eye(100) + 63 / 65 * (10 / np.pi) ** 2 * steps.T @ steps
    blurred = np.linalg.solve(blur, np.sqrt(squares))
    found = seisporo.dix(section(rms, time), smoothing=0.2)[0]
    # The ends continue their gradient, which this leaves out.
    np.testing.assert_allclose(found[35:-35], blurred[35:-35], rtol=1e-5)


@given(
    st.lists(st.floats(0.1, 1.2), min_size=3, max_size=3),
    st.sampled_from([0.002, 0.004, 0.02, 0.05]),
    st.sampled_from([None, 0.1, 0.4]),
)
def test_layers_come_back_with_no_reversal(thicknesses, step, length):
    time = np.arange(0, 4.8, step)
    layers = np.array([1900.0, 2300, 3300, 4200])[np.searchsorted(np.cumsum(thicknesses), time)]
    rms = seisporo.interval_to_rms(section(layers, time))
    found = seisporo.dix(rms, smoothing=length)[0].values
    assert (np.maximum.accumulate(found) - found).max() < 15
    assert found.max() < 4215


@pytest.mark.parametrize(("step", "length"), [(0.004, 0.1), (0.02, 0.3), (0.001, 0.6)])
def test_layers_as_thick_as_the_smoothing_keep_half_their_contrast(step, length):
    time = np.arange(0, 12, step)
    layered = section(2500 * np.sqrt(1 + 0.02 * np.sin(np.pi * time / length)), time)
    found = seisporo.dix(seisporo.interval_to_rms(layered), smoothing=length)
    middle = found.sel(time=slice(5, 8))
    assert float(middle.max() - middle.min()) == pytest.approx(25, rel=0.03)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The interval velocities fit")
@pytest.mark.parametrize("smoothing", [0, 0.2])
def test_a_negative_square_is_repaired_and_flagged(smoothing):
    rms = np.tile(np.interp(TIMES, [0, 1.0, 1.1, 3], [1800, 2500, 2100, 3000]), (3, 1))
    negative = np.append(False, np.diff(TIMES * rms[0] ** 2) <= 0)
    assert negative.sum() == 25
    path = write_line("a.sgy", rms, interval=4000)
    options = {**RMS_IN_TIME, "smoothing": smoothing, "keep_velocity": True}
    in_time = mapped(path, output_domain="time", **options)
    assert has(in_time, Flag.VELOCITY_REPAIRED)[:, negative].all()
    assert not has(in_time, Flag.VELOCITY_REPAIRED)[:, np.abs(TIMES - 1.05) > 0.3].any()
    assert (in_time.velocity > 700).all()
    in_depth = mapped(path, **options)
    flagged = in_depth.depth[has(in_depth, Flag.VELOCITY_REPAIRED)[0]]
    assert flagged.min() <= in_time.depth[0, negative].min() + 5
    assert flagged.max() >= in_time.depth[0, negative].max()


@given(
    arrays(float, 40, elements=st.floats(1000, 6000) | st.just(np.nan)),
    st.sampled_from([0, 0.02, 0.2, 2]),
    st.sampled_from([-0.05, 0, 0.01, 1.0]),
)
def test_any_input_gives_positive_velocity_wherever_it_has_data(rms, smoothing, start):
    found = seisporo.dix(section(rms, start + 0.02 * np.arange(40)), smoothing=smoothing)[0].values
    np.testing.assert_array_equal(np.isfinite(found) & (found > 0), np.isfinite(rms))


@pytest.mark.slow
@given(arrays(float, 30, elements=st.floats(1400, 6000)))
def test_the_inverses_undo_the_conversions(interval):
    in_time = section(interval, 0.05 * np.arange(30))
    in_depth = section(interval, 20.0 * np.arange(30), "depth")
    for found in (
        seisporo.dix(seisporo.interval_to_rms(in_time), smoothing=0),
        seisporo.average_to_interval(seisporo.interval_to_average(in_time)),
        seisporo.average_to_interval(seisporo.interval_to_average(in_depth)),
    ):
        np.testing.assert_allclose(found[0], interval, rtol=1e-4)


def test_rms_and_average_velocity_in_closed_form():
    interval = section(LAYERS.interval(TIMES))
    np.testing.assert_allclose(seisporo.interval_to_rms(interval)[0], LAYERS.rms(TIMES), rtol=1e-6)
    average = seisporo.interval_to_average(interval)[0, 1:]
    np.testing.assert_allclose(average, 2 * LAYERS.depth(TIMES[1:]) / TIMES[1:], rtol=1e-6)


@pytest.mark.parametrize("smoothing", [0, 0.2])
def test_dix_crosses_a_missing_top_and_a_gap(smoothing):
    rms, expected = GRADIENT.rms(TIMES), GRADIENT.interval(TIMES)
    rms[500:510] = np.nan
    found = seisporo.dix(section(rms).isel(time=slice(100, None)), smoothing=smoothing)[0]
    assert found[0] == pytest.approx(rms[100], rel=1e-3)
    for part in (slice(1, 400), slice(411, None)):
        np.testing.assert_allclose(found[part], expected[100:][part], rtol=1e-3)


def test_the_misfit_to_the_input_is_reported():
    path = write_line("a.sgy", noisy(GRADIENT.rms(TIMES)), interval=4000)
    summary = seisporo.map_volume(path, "out.zarr", **RMS_IN_TIME)
    assert summary.misfit == pytest.approx(0.01, rel=0.03)
    assert f"misfit to the input {summary.misfit:.2%}" in str(summary)
    assert xr.open_zarr("out.zarr").velocity_misfit == summary.misfit


def test_interval_velocity_taken_for_rms_is_suspect():
    path = write_line("a.sgy", [LAYERS.interval(TIMES[::-1])] * 3, interval=4000)
    with pytest.warns(seisporo.SeisporoWarning, match="fit the input only.*--velocity-type"):
        mapped(path, **RMS_IN_TIME)


def test_lateral_smoothing_is_a_triangle_that_skips_gaps():
    rms = np.full((9, TIMES.size), 2000.0)
    rms[4], rms[8] = 2900, np.nan
    found = seisporo.dix(section(rms), lateral_smoothing=2)[:, 300]
    expected = [2000, 2000, 2100, 2200, 2300, 2200, 2000 + 900 / 8, 2000, np.nan]
    np.testing.assert_allclose(found, expected, rtol=1e-4)


@pytest.mark.slow
def test_lateral_smoothing_leaves_no_seams():
    time = 0.02 * np.arange(100)
    rms = noisy(LAYERS.rms(time), traces=63).reshape(7, 9, -1)
    path = write_cube("a.sgy", rms)
    options = {**RMS_IN_TIME, "lateral_smoothing": 2, "keep_velocity": True}
    whole = mapped(path, **options)
    for tile_traces in (1, 6):
        xr.testing.assert_identical(mapped(path, tile_traces=tile_traces, **options), whole)
    opened = seisporo.open_velocity(path, **RMS_IN_TIME)
    with dask.config.set(scheduler=never_compute):
        lazy = seisporo.dix(opened.chunk(inline=1, crossline=4, time=30), lateral_smoothing=2)
    xr.testing.assert_identical(lazy.compute(), seisporo.dix(opened.compute(), lateral_smoothing=2))
    np.testing.assert_array_equal(seisporo.to_depth(lazy), whole.velocity)


def test_smoothing_may_reach_past_the_ends_of_a_lazy_line():
    rms = section(noisy(GRADIENT.rms(TIMES), traces=4))
    lazy = seisporo.dix(rms.chunk(trace=1), lateral_smoothing=9)
    np.testing.assert_array_equal(lazy, seisporo.dix(rms, lateral_smoothing=9))


@pytest.mark.parametrize(
    ("velocity", "options", "message"),
    [
        (section(2000, velocity_type="interval"), {}, "Skip this step"),
        (section(2000, domain="depth"), {}, "mean over time"),
        (section(2000, TIMES**2), {}, "evenly spaced"),
        (section(2000, TIMES[::-1]), {}, "does not increase"),
        (section(2000), {"smoothing": 200}, "not a valid smoothing"),
        (section(2.0), {}, "km/s"),
        (np.full(9, 2000), {}, "'depth' or 'time'"),
    ],
)
def test_mistakes_are_refused(velocity, options, message):
    with pytest.raises(InputError, match=message):
        seisporo.dix(velocity, **options)


def test_an_average_in_depth_counts_from_the_datum():
    below_datum = 10.0 * np.arange(1, 101)
    time = np.where(below_datum <= 400, below_datum / 2000, 0.2 + (below_datum - 400) / 3000)
    average = xr.DataArray([below_datum / time], {"trace": [0], "depth": below_datum - 250})
    interval = seisporo.average_to_interval(average, datum=250)
    np.testing.assert_allclose(interval[0], np.where(below_datum <= 400, 2000, 3000), rtol=1e-4)
    np.testing.assert_allclose(
        seisporo.interval_to_average(interval, datum=250), average, rtol=1e-5
    )
