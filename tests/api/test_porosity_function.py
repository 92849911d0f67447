import pickle
from pathlib import Path

import dask
import numpy as np
import pytest
import reference
import xarray as xr
from surveys import DEPTHS, cube_velocity, has, labelled_cube, mapped, never_compute, write_cube

import seisporo
from seisporo import Flag, InputError


def test_a_scalar_gives_a_scalar_dataset_with_the_default_clay():
    result = seisporo.porosity(3000)
    assert list(result) == ["porosity", "porosity_lower", "porosity_upper", "flags"]
    assert float(result.porosity) == pytest.approx(0.2309, abs=2e-4)
    assert float(seisporo.porosity(3000, model="bounds-2016").porosity) == pytest.approx(
        0.1435, abs=2e-4
    )


@pytest.mark.parametrize(
    ("vp_shape", "clay_shape"),
    [((), (3,)), ((4, 3), (3,)), ((4, 3), (4, 1)), ((4, 1), (3,)), ((3,), (4, 3)), ((0,), ())],
)
def test_arrays_broadcast_as_in_numpy(vp_shape, clay_shape):
    random = np.random.default_rng(0)
    vp, clay = random.uniform(2000, 3500, vp_shape), random.uniform(0.2, 0.5, clay_shape)
    found = seisporo.porosity(vp, clay).porosity
    assert found.shape == np.broadcast_shapes(vp_shape, clay_shape)
    np.testing.assert_allclose(found, reference.porosity(vp, clay, "estimate"), atol=1e-3)


def test_masked_strided_and_integer_arrays():
    vp = np.ma.masked_equal(np.array([3000, 1, -999, 1, 2000], ">i4"), -999)[::2]
    np.testing.assert_allclose(seisporo.porosity(vp).porosity, [0.2309, np.nan, 0.4033], atol=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize("seabed", ["none", "auto", 100])
@pytest.mark.parametrize("lazy_clay", [False, True])
def test_lazy_stays_lazy_and_keeps_its_labels(seabed, lazy_clay):
    vp = labelled_cube(cube_velocity()).transpose("depth", ...)
    vp.depth.attrs["units"] = "m"
    clay = xr.full_like(vp, 0.3).chunk(inline=3) if lazy_clay else 0.3
    with dask.config.set(scheduler=never_compute):
        lazy = seisporo.porosity(vp.chunk(depth=7, inline=2), clay, seabed=seabed)
    assert all(variable.chunks and variable.dims == vp.dims for variable in lazy.values())
    assert lazy.depth.attrs == {"units": "m"}
    assert lazy.porosity.attrs["units"] == "1"
    eager = seisporo.porosity(vp, clay.compute() if lazy_clay else clay, seabed=seabed)
    xr.testing.assert_identical(lazy.compute(), eager)


@pytest.mark.slow
@pytest.mark.parametrize("clay", [0.3, "clay.txt", "clay.sgy"])
def test_it_agrees_with_map(cube, clay):
    Path("clay.txt").write_text("0 0.5\n1000 0.1\n")
    write_cube("clay.sgy", cube_velocity() / 10000)
    result = seisporo.porosity(seisporo.open_velocity(cube, domain="depth"), clay, seabed="auto")
    xr.testing.assert_allclose(result, mapped(cube, clay=clay), rtol=0, atol=2**-15)
    assert has(result, Flag.WATER)[0, 0].sum() == 3


def test_a_clay_profile_is_interpolated_to_the_velocity_depths():
    vp = labelled_cube(cube_velocity())
    profile = xr.DataArray([0.5, 0.1], {"depth": [0, 1000]})
    xr.testing.assert_allclose(
        seisporo.porosity(vp, profile), seisporo.porosity(vp, 0.5 - 0.0004 * DEPTHS)
    )


def test_the_units_attribute_is_honoured():
    vp = xr.DataArray(3.0, attrs={"units": "km s-1"})
    assert float(seisporo.porosity(vp).porosity) == pytest.approx(0.2309, abs=2e-4)


@pytest.mark.parametrize(
    ("vp", "clay", "message"),
    [
        (3000, 35, "35% is 0.35"),
        ([3000, 3000], [0.3, -0.1], "out of range"),
        (3.0, 0.3, "km/s"),
        ("cube.sgy", 0.3, "open_velocity"),
        (np.full(3, 3000), np.full(4, 0.3), "another grid"),
        (xr.DataArray([3000], {"x": [1]}), xr.DataArray([0.3], {"x": [2]}), "another grid"),
        (xr.DataArray([3000], {"x": [1]}), xr.DataArray([0.3], {"y": [1]}), "another grid"),
        (xr.DataArray(3000, attrs={"velocity_type": "rms"}), 0.3, "interval velocity"),
        (xr.DataArray(100, attrs={"units": "us/ft"}), 0.3, "not a unit of velocity"),
    ],
)
def test_mistakes_are_refused(vp, clay, message):
    with pytest.raises(InputError, match=message):
        seisporo.porosity(vp, clay)


@pytest.mark.parametrize(
    "selection",
    [
        {"inline": 2},
        {"crossline": slice(None, None, -2), "depth": 7},
        {"inline": slice(1, 6, 3), "crossline": -1},
        {"inline": [4, 0], "depth": slice(5, 9)},
        {"inline": slice(3, 3)},
    ],
)
def test_selections_of_an_open_file(cube, selection):
    opened = seisporo.open_velocity(cube, domain="depth").isel(selection)
    np.testing.assert_array_equal(opened, labelled_cube(cube_velocity()).isel(selection))


def test_lazy_velocity_and_porosity_can_go_to_another_process(cube):
    velocity = seisporo.open_velocity(cube, domain="depth")
    found = seisporo.porosity(velocity, rock="sand")
    for lazy in (velocity[::-2, 3, 5:], found):
        xr.testing.assert_identical(pickle.loads(pickle.dumps(lazy)).compute(), lazy.compute())
