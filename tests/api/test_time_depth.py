from pathlib import Path

import dask
import numpy as np
import pytest
import reference
import xarray as xr
from earth import GRADIENT, LAYERS, TIMES, section
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from surveys import has, mapped, never_compute, write_line

import seisporo
from seisporo import Flag, InputError, SeisporoWarning
from seisporo.engine import output_axis

IN_TIME = {"domain": "time", "velocity_type": "interval", "keep_velocity": True}


def line_in_time(values, **layout):
    return write_line("a.sgy", np.tile(values, (3, 1)), **{"interval": 4000, **layout})


@pytest.mark.parametrize("model", [LAYERS, GRADIENT])
def test_to_depth_in_closed_form(model):
    interval = section(model.interval(TIMES))
    np.testing.assert_allclose(seisporo.sample_depths(interval)[0], model.depth(TIMES), atol=0.01)
    found = seisporo.to_depth(interval, dz=10)[0]
    depth = found.depth.values
    assert (depth[0], depth[-1]) == (0, 10 * (model.depth(TIMES[-1]) // 10))
    np.testing.assert_allclose(found[1:], 20 / np.diff(model.time(depth)), rtol=1e-3)


@pytest.mark.parametrize("model", [LAYERS, GRADIENT])
def test_to_time_in_closed_form(model):
    depth = 5.0 * np.arange(1200)
    interval = np.append(model.rms(0), 10 / np.diff(model.time(depth)))
    found = seisporo.to_time(section(interval, depth, "depth"), dt=0.004)[0]
    reached = np.append(0, np.cumsum(found.values[1:].astype(float)) * 0.002)
    np.testing.assert_allclose(reached, model.depth(found.time.values), atol=0.5)


@given(arrays(float, 50, elements=st.floats(1400, 6000)), st.floats(1, 60))
def test_resampling_preserves_travel_time(interval, dz):
    time = 0.01 * np.arange(50)
    found = seisporo.to_depth(section(interval, time), dz=dz)[0]
    depth = np.append(0, np.cumsum(interval[1:]) * 0.005)
    travelled = np.cumsum(2 * dz / found.values[1:].astype(float))
    np.testing.assert_allclose(travelled, np.interp(found.depth[1:], depth, time), rtol=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize("model", [LAYERS, GRADIENT])
@pytest.mark.parametrize("smoothing", [0, None])
def test_the_section_of_the_paper(model, smoothing):
    """178 traces of 96 samples at 50 ms, which overflows a signed header field."""
    time = np.round(0.05 * np.arange(96), 9)
    path = write_line("a.sgy", np.tile(model.rms(time), (178, 1)), interval=50000)
    options = {"domain": "time", "velocity_type": "rms", "smoothing": smoothing}
    result = mapped(path, keep_velocity=True, **options)
    assert result.sizes["trace"] == 178
    dz, velocity = float(result.depth[1]), result.velocity.values[0, 1:].astype(float)
    assert dz == 50
    reached = model.depth(np.cumsum(2 * dz / velocity))
    np.testing.assert_allclose(reached, result.depth[1:], atol=dz / 2)
    in_time = mapped(path, output_domain="time", **options)
    np.testing.assert_allclose(in_time.time, time)
    np.testing.assert_allclose(in_time.depth[0], model.depth(time), atol=dz / 2)


def test_map_and_the_functions_take_one_road():
    rms = np.interp(TIMES, [0, 0.3, 1.0, 1.1, 3], [1500, 1500, 2500, 2100, 3000])
    path = line_in_time(rms)
    opened = seisporo.open_velocity(path, domain="time", velocity_type="rms")
    with dask.config.set(scheduler=never_compute):
        vertical = seisporo.correct_velocity(seisporo.dix(opened), delta=0.05)
        lazy = seisporo.porosity(seisporo.to_depth(vertical, dz=10, max_depth=7000), seabed="auto")
    stored = mapped(path, domain="time", velocity_type="rms", delta=0.05, dz=10, max_depth=7000)
    assert has(stored, Flag.VELOCITY_REPAIRED).any()
    xr.testing.assert_allclose(lazy.compute(), stored, rtol=0, atol=2**-14)


def test_labels_and_order_of_dimensions_are_kept():
    interval = section(LAYERS.interval(TIMES)).transpose().chunk(trace=2)
    interval["time"] = ("time", 1000 * TIMES, {"units": "ms"})
    found = seisporo.to_depth(interval)
    assert found.chunks
    assert found.dims == ("depth", "trace")
    assert found.cdp.values.tolist() == [500, 501, 502]
    assert (found.depth.units, float(found.depth[1])) == ("m", 5)
    xr.testing.assert_identical(seisporo.to_depth(interval[:, 0].compute()), found[:, 0].compute())


def test_a_companion_goes_to_depth_and_back():
    interval, clay = section(LAYERS.interval(TIMES)), section(np.where(TIMES <= 1.5, 0.6, 0.2))
    in_depth = seisporo.to_depth(clay.rename("clay"), velocity=interval, dz=10)
    assert in_depth.name == "clay"
    # The interface is at 1425 m, halfway through a sample.
    np.testing.assert_allclose(in_depth[0].sel(depth=[1420, 1430, 1440]), [0.6, 0.4, 0.2], 1e-5)
    back = seisporo.to_time(in_depth, velocity=seisporo.to_depth(interval, dz=10), dt=0.004)
    np.testing.assert_allclose(back[0].sel(time=[1.48, 1.52]), [0.6, 0.2], 1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("output_domain", ["depth", "time"])
@pytest.mark.parametrize("kind", ["profile", "time volume", "depth volume"])
def test_clay_reaches_the_right_depth(kind, output_domain):
    def clay_at(depth):
        return 0.6 - depth / 20000

    options = {"clay": "clay.sgy"}
    if kind == "profile":
        Path("clay.txt").write_text("0 0.6\n10000 0.1")
        options = {"clay": "clay.txt"}
    elif kind == "time volume":
        write_line("clay.sgy", np.tile(clay_at(LAYERS.depth(TIMES)), (3, 1)), interval=4000)
    else:
        write_line("clay.sgy", np.tile(clay_at(25 * np.arange(300)), (3, 1)), interval=25000)
        options["clay_domain"] = "depth"
    path = line_in_time(LAYERS.interval(TIMES))
    result = mapped(path, output_domain=output_domain, **IN_TIME, **options).isel(trace=0)
    rock = result.depth.values > 226
    expected = reference.porosity(result.velocity, clay_at(result.depth), "estimate")
    np.testing.assert_allclose(result.porosity[rock], expected[rock], atol=1e-3)
    assert has(result, Flag.WATER)[~rock].all()


@pytest.mark.slow
@pytest.mark.parametrize("datum", [-12.0, 300.0])
def test_a_datum_shifts_depth(datum):
    result = mapped(line_in_time(LAYERS.interval(TIMES)), datum=datum, dz=1, **IN_TIME)
    assert result.depth[0] == -datum
    velocity = result.velocity[0].sel(depth=[1425 - datum, 1426 - datum])
    np.testing.assert_allclose(velocity, [2000, 2800], rtol=1e-5)
    back = seisporo.to_time(result.velocity, dt=0.004, datum=datum)[0]
    np.testing.assert_allclose(back.sel(time=[1.5, 1.504]), [2000, 2800], rtol=1e-4)


def test_a_datum_shifts_a_depth_model(cube):
    shifted, plain = mapped(cube, datum=30), mapped(cube)
    np.testing.assert_array_equal(shifted.depth, plain.depth - 30)
    np.testing.assert_array_equal(shifted.porosity, plain.porosity)


@pytest.mark.slow
def test_an_axis_that_starts_late():
    path = line_in_time(LAYERS.interval(TIMES)[76:], header={109: 304})
    result = mapped(path, top_velocity=1500, dz=1, **IN_TIME).isel(trace=0)
    np.testing.assert_allclose(
        result.velocity.sel(depth=[225, 226, 1425, 1426]), [np.nan, 2000, 2000, 2800], 1e-5
    )
    assert (result.flags.sel(depth=slice(0, 225)) == Flag.NO_DATA).all()
    with pytest.warns(SeisporoWarning, match="3 of 3 traces .* --top-velocity"):
        mapped(path, **IN_TIME)


def test_an_axis_that_starts_above_the_datum():
    time = TIMES - 0.1
    velocity = section(np.where(time <= 1e-9, 1000, 3000), time)
    found = seisporo.sample_depths(velocity)[0]
    np.testing.assert_allclose(found, np.where(time <= 0, 500, 1500) * time, atol=1e-3)
    assert seisporo.to_depth(velocity, dz=10, max_depth=100).depth[0] == -50


def test_a_gap_stays_a_gap_and_is_reported():
    velocity = LAYERS.interval(TIMES)
    velocity[200:220] = np.nan
    with pytest.warns(SeisporoWarning, match="no velocity over part"):
        found = seisporo.to_depth(section(velocity), dz=1)[0]
    assert found.isnull().sum() == 80
    np.testing.assert_allclose(found.sel(depth=[1425, 1426]), [2000, 2800], rtol=1e-5)


def test_a_depth_model_can_be_written_in_time():
    depth = 5.0 * np.arange(600)
    path = write_line("a.sgy", np.tile(LAYERS.interval(LAYERS.time(depth)), (3, 1)), interval=5000)
    result = mapped(path, output_domain="time", dt=0.01)
    assert result.porosity.dims == result.depth.dims == ("trace", "time")
    np.testing.assert_allclose(result.depth[0], LAYERS.depth(result.time.values), atol=0.01)


def test_traces_cut_by_a_sampled_extent_are_reported(monkeypatch):
    monkeypatch.setattr(output_axis, "_EXACT_UP_TO", 0)
    monkeypatch.setattr(output_axis, "_PATCHES", 2)
    velocity = np.full((20, 101), 2000.0)
    velocity[10] = 3000
    with pytest.warns(SeisporoWarning, match="go on to 600 m.*--max-depth"):
        mapped(write_line("a.sgy", velocity, interval=4000), **IN_TIME)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("cdp twt\n500 400\n502 400", {}),
        ("cdp depth\n500 325\n502 325", {}),
        ("500 -0.4\n502 -0.4", {"seabed_domain": "time"}),
    ],
)
def test_a_horizon_over_velocity_in_time(text, options):
    Path("seabed.txt").write_text(text)
    path = line_in_time(LAYERS.interval(TIMES))
    result = mapped(path, seabed="seabed.txt", dz=5, **IN_TIME, **options)
    assert (has(result, Flag.WATER) == (result.depth.values <= 325)).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seabed": "seabed.txt"}, "--seabed-domain"),
        ({"dz": 1e-4}, "--dz or --max-depth"),
        ({"max_depth": -5}, "--dz or --max-depth"),
        ({"dz": 5, "output_domain": "time"}, "other domain"),
        ({"smoothing": 0.1}, "no Dix conversion"),
    ],
)
def test_mistakes_are_refused(options, message):
    Path("seabed.txt").write_text("cdp z\n500 400\n502 400")
    with pytest.raises(InputError, match=message):
        mapped(line_in_time(LAYERS.interval(TIMES)), **IN_TIME, **options)


@pytest.mark.parametrize("output", [{"dz": 5}, {"output_domain": "time", "dt": 0.004}])
@pytest.mark.parametrize("seabed", [111, "seabed.txt"])
def test_a_stated_seabed_holds_between_coarse_samples(seabed, output):
    Path("seabed.txt").write_text("cdp twt\n500 148\n502 148")
    path = line_in_time(LAYERS.interval(0.05 * np.arange(40)), interval=50000)
    result = mapped(path, seabed=seabed, **IN_TIME, **output).isel(trace=0)
    np.testing.assert_array_equal(has(result, Flag.WATER), result.depth < 111.01)


def test_the_first_interval_is_one_step_of_its_own_velocity():
    found = seisporo.to_depth(section([3000, 2000, 2000], [0.1, 0.2, 0.3]), dz=50)[0]
    np.testing.assert_allclose(found, [np.nan, 3000, 3000, 3000, 2000, 2000, 2000, 2000])


def test_rms_velocity_needs_no_top_velocity():
    path = line_in_time(LAYERS.rms(TIMES)[100:], header={109: 400})
    options = {"domain": "time", "velocity_type": "rms"}
    result = mapped(path, smoothing=0, dz=5, keep_velocity=True, **options)
    # Over the missing 0.4 s, RMS exceeds average velocity, which puts 1425 m at 1427.9 m.
    mixed = 5 / (2.872 / 2000 + 2.128 / 2800)
    found = result.velocity[0].sel(depth=[1425, 1430, 1435])
    np.testing.assert_allclose(found, [2000, mixed, 2800], 1e-3)
    chain = seisporo.to_depth(
        seisporo.dix(seisporo.open_velocity(path, **options), smoothing=0), dz=5
    )
    np.testing.assert_array_equal(chain, result.velocity)


def test_a_store_in_time_remembers_its_datum():
    first = mapped(line_in_time(LAYERS.interval(TIMES)), datum=100, output_domain="time", **IN_TIME)
    Path("out.zarr").rename("first.zarr")
    np.testing.assert_array_equal(
        mapped("first.zarr", domain=None, output_domain="time").depth, first.depth
    )


def test_a_depth_file_takes_its_datum_when_it_is_opened(cube):
    stored = mapped(cube, datum=200, output_domain="time", keep_velocity=True)
    opened = seisporo.open_velocity(cube, domain="depth", datum=200)
    np.testing.assert_array_equal(seisporo.to_time(opened, datum=200), stored.velocity)


def test_a_timedelta_axis():
    velocity = section(2000, (4 * np.arange(10)).astype("timedelta64[ms]"))
    assert seisporo.sample_depths(velocity)[0, -1] == pytest.approx(36)
