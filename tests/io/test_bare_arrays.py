from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from surveys import DEPTHS, cube_velocity, has, labelled_cube, mapped

import seisporo
from seisporo import Flag, InputError

VP = cube_velocity()
LINE = VP.reshape(63, 50)


def opened(path, **options):
    return seisporo.open_velocity(path, **{"domain": "depth", **options})


@pytest.mark.parametrize(
    ("stored", "options"),
    [
        (LINE, {"shape": "63,50", "spacing": "10,20"}),
        (LINE.astype(">f4"), {"shape": "63x50", "spacing": (10, 20), "dtype": "big-float32"}),
        (LINE.astype("f8") / 1000, {"shape": (63, 50), "spacing": (10, 20), "dtype": "float64"}),
        (LINE.T, {"shape": (50, 63), "spacing": (20, 10), "vertical_axis": "first"}),
    ],
)
def test_raw_binary(stored, options):
    stored.tofile("model.vp")
    vp = opened("model.vp", **options)
    np.testing.assert_allclose(vp, LINE, rtol=np.finfo(np.float32).eps)
    np.testing.assert_array_equal(vp.depth, DEPTHS)
    np.testing.assert_array_equal(vp.cdp_x, 10 * np.arange(63))


@pytest.mark.slow
@pytest.mark.parametrize("stored", [VP, np.asfortranarray(VP), VP.astype(np.int16), VP[np.newaxis]])
def test_npy(cube, stored):
    np.save("model.npy", stored)
    result = mapped("model.npy", spacing=20, tile_traces=10)
    np.testing.assert_array_equal(result.porosity, mapped(cube).porosity)


def test_raw_clay_takes_the_velocitys_shape():
    LINE.tofile("model.vp")
    np.full_like(LINE, 0.2).tofile("model.clay")
    options = {"shape": (63, 50), "spacing": 20}
    by_volume = mapped("model.vp", clay="model.clay", **options)
    xr.testing.assert_allclose(by_volume, mapped("model.vp", clay=0.2, **options), atol=1e-3)
    assert seisporo.open_clay("model.clay", domain="depth", **options).mean() == pytest.approx(0.2)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_64BIT"])
def test_netcdf(cube, kind):
    model = (
        labelled_cube(VP, "Vp")
        .rename(inline="x", crossline="y", depth="z")
        .transpose("z", ...)
        .copy()
    )
    model[-1, 0, 0] = np.nan
    dataset = model.to_dataset().assign(density=model / 1000)
    dataset.to_netcdf("model.nc", format=kind, encoding={"Vp": {"_FillValue": 4444.0}})
    result = mapped("model.nc", tile_traces=10, workers=3)
    assert has(result, Flag.NO_DATA).sum() == 1
    np.testing.assert_array_equal(result.porosity[..., :-1], mapped(cube).porosity[..., :-1])
    assert (result.cdp_x[1, 2], result.cdp_y[1, 2]) == (102, 22)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("model.vp", {}, "--shape and --spacing"),
        ("model.vp", {"shape": (63, 50)}, "--spacing"),
        ("model.vp", {"shape": (63, 51), "spacing": 5}, "12600 bytes"),
        ("model.vp", {"shape": (50, 63), "spacing": 5}, "with 50 last"),
        ("model.vp", {"shape": (63, 50), "spacing": (5, 5, 5)}, "one step for each axis"),
        ("model.vp", {"shape": (63, 50), "spacing": 5, "dtype": "big-float32"}, "model.vp"),
        ("turned.npy", {"spacing": 5}, "--vertical-axis first"),
        ("cut.npy", {"spacing": 5}, "truncated"),
        ("objects.npy", {"spacing": 5}, "no plain array"),
        ("cut.nc", {}, "cannot be read as netCDF"),
    ],
)
def test_mistakes_are_refused(name, options, message):
    LINE.tofile("model.vp")
    np.save("turned.npy", LINE.T)
    np.save("objects.npy", np.array([[{}]]))
    labelled_cube(VP).to_netcdf("whole.nc")
    Path("cut.npy").write_bytes(Path("turned.npy").read_bytes()[:-9])
    Path("cut.nc").write_bytes(Path("whole.nc").read_bytes()[:900])
    with pytest.raises(InputError, match=message):
        opened(name, **options)


@pytest.mark.parametrize(
    "name", ["marmousi_II_marine.vp", "marmousi_II_smooth2.vp", "modelTest_vp_stage_4.bin"]
)
def test_marmousi(data, name):
    result = mapped(data / "velocity/marmousi2" / name, shape=(500, 174), spacing=20)
    assert (has(result, Flag.WATER).sum(axis=1) == 22).all()
    assert result.porosity[:, 22:].notnull().all()


def test_a_real_raw_nmo_section(data):
    options = {"domain": "time", "velocity_type": "rms", "shape": (514, 1151), "sample_interval": 4}
    result = mapped(data / "velocity/RIV6_interpolated_2D.bin", **options)
    assert result.porosity.sel(depth=500).notnull().all()


def test_clay_without_line_numbers_is_matched_by_position():
    def save(values, name, path, shift=0):
        labels = {"x": 25.0 * np.arange(7) + shift, "y": 25.0 * np.arange(7), "depth": DEPTHS}
        array = xr.DataArray(values[:, :7], labels, list(labels), name)
        (array.transpose("y", ...) if "turned" in path else array).to_netcdf(path)
        return path

    velocity, clay = save(VP, "vp", "vp.nc"), np.random.default_rng(0).random(VP.shape)
    expected = mapped(velocity, clay=save(clay, "clay", "clay.nc"))
    xr.testing.assert_identical(mapped(velocity, clay=save(clay, "clay", "turned.nc")), expected)
    with pytest.raises(InputError, match="another grid"):
        mapped(velocity, clay=save(clay, "clay", "far.nc", shift=90_000))


@pytest.mark.parametrize(
    ("options", "first", "step"),
    [({}, -1500, 20), ({"sample_interval": 10}, -1500, 10), ({"first_sample": 700}, 700, 20)],
)
def test_the_axis_of_a_labelled_file_above_sea_level(options, first, step):
    depth = ("depth", DEPTHS - 1500, {"positive": "down"})
    labelled_cube(VP).assign_coords(depth=depth).to_netcdf("vp.nc")
    vp = opened("vp.nc", **options)
    np.testing.assert_allclose(vp.depth, first + step * np.arange(50))
    np.testing.assert_array_equal(vp, VP)


def test_a_bare_clay_array_cannot_borrow_a_time_step():
    np.save("vp.npy", LINE)
    np.save("clay.npy", LINE / 1e4)
    options = {"domain": "time", "velocity_type": "interval", "spacing": (25, 4)}
    with pytest.raises(InputError, match="bare array in depth"):
        mapped("vp.npy", clay="clay.npy", clay_domain="depth", **options)
