import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import reference
import segyio
import xarray as xr
from surveys import (
    DEPTHS,
    cube_velocity,
    has,
    labelled_cube,
    mapped,
    save_zarr,
    write_cube,
    write_line,
)

import seisporo
from seisporo import Flag, InputError

VP = cube_velocity()
WATER = VP == 1480
CLAY = np.random.default_rng(2).uniform(0, 0.9, VP.shape).astype(np.float32)


def assert_is_reference(result, vp, clay, tolerance):
    for name, surface in reference.SURFACES.items():
        expected = np.where(has(result, Flag.WATER), np.nan, reference.porosity(vp, clay, surface))
        np.testing.assert_allclose(result[name], expected, rtol=0, atol=tolerance)


def test_constant_clay(cube):
    result = mapped(cube)
    assert_is_reference(result, VP, 0.35, 2e-4)
    assert (result.flags.values[WATER] == Flag.WATER).all()
    assert not has(result, Flag.WATER)[~WATER].any()


def test_clay_profile(cube):
    Path("clay.csv").write_text("depth,clay\n200,0.5\n600,0.1\n")
    clay = np.clip(0.5 - (DEPTHS - 200) / 1000, 0.1, 0.5)
    assert_is_reference(mapped(cube, clay="clay.csv"), VP, clay, 1e-3)


def test_clay_volumes_are_matched_by_label(cube):
    shuffled = np.random.default_rng(0).permutation(list(np.ndindex(VP.shape[:2])))
    from_segy = mapped(cube, clay=write_cube("clay.sgy", CLAY, cells=shuffled, line_bytes=(5, 21)))
    assert_is_reference(from_segy, VP, CLAY, 1e-3)
    turned = labelled_cube(CLAY, "vcl").transpose().isel(inline=slice(None, None, -1))
    xr.testing.assert_identical(mapped(cube, clay=save_zarr(turned, "clay.zarr")), from_segy)


def test_null_clay_is_no_data_in_rock_only(cube):
    clay = np.where(WATER, -999.25, CLAY)
    clay[0, 0, -1] = -999.25
    result = mapped(cube, clay=write_cube("clay.sgy", clay))
    np.testing.assert_array_equal(np.argwhere(has(result, Flag.NO_DATA)), [[0, 0, 49]])


@pytest.mark.slow
@pytest.mark.parametrize("clay", [0.35, "clay.sgy"])
def test_tiles_and_workers_do_not_change_a_bit(cube, clay):
    write_cube("clay.sgy", CLAY)
    whole = mapped(cube, clay=clay, workers=1)
    for tile_traces, workers in ((1, 4), (5, 2), (12, 1), (30, 3)):
        tiled = mapped(cube, clay=clay, workers=workers, tile_traces=tile_traces)
        assert np.prod(tiled.flags.encoding["chunks"][:2]) <= tile_traces
        for name in whole:
            assert tiled[name].values.tobytes() == whole[name].values.tobytes()


@pytest.mark.slow
@pytest.mark.parametrize(
    "saved",
    [
        lambda vp: vp,
        lambda vp: vp.transpose().chunk(depth=3),
        lambda vp: vp.rename(inline="iline", crossline="xline").rename("anything"),
        lambda vp: (vp.astype(float) / 1000).assign_attrs(units="km/s"),
        lambda vp: vp.assign_coords(depth=("depth", DEPTHS / 1000, {"units": "km"})),
        lambda vp: vp.assign_coords(depth=-DEPTHS).sortby("depth"),
        lambda vp: vp.isel(crossline=[3, 1, 2, 0, 4, 8, 7, 6, 5]),
    ],
)
def test_zarr_input(cube, saved):
    result = mapped(save_zarr(saved(labelled_cube(VP)), "vp.zarr"), domain=None, tile_traces=20)
    xr.testing.assert_allclose(result, mapped(cube).reset_coords(drop=True), atol=2**-14)


@pytest.mark.parametrize("line", [False, True])
def test_a_store_with_velocity_maps_again(cube, line):
    first = mapped(write_line("line.sgy", VP[0]) if line else cube, keep_velocity=True)
    Path("out.zarr").rename("first.zarr")
    xr.testing.assert_identical(mapped("first.zarr", keep_velocity=True), first)


def test_a_store_without_velocity_is_no_input(cube):
    seisporo.map_volume(cube, "first.zarr", domain="depth")
    with pytest.raises(InputError, match="no single 2D or 3D variable of velocity"):
        mapped("first.zarr")


@pytest.mark.slow
def test_the_store_opens_in_plain_xarray_without_a_warning(cube):
    mapped(cube)
    script = "import sys, xarray; xarray.open_zarr('out.zarr').load(); "
    script += "assert 'seisporo' not in sys.modules"
    subprocess.run([sys.executable, "-Werror", "-Wignore:seismic store", "-c", script], check=True)


def test_the_store_describes_itself(cube):
    summary = seisporo.map_volume(cube, "out.zarr", domain="depth", params={"fluid_bulk": 2.5})
    store = xr.open_zarr("out.zarr")
    assert (store.seisporo_format, store.finished) == (1, True)
    assert store.seisporo_version == seisporo.__version__
    assert store.input_fingerprint["bytes"] == cube.stat().st_size
    assert (store.job["clay"], store.job["velocity_unit"]) == (0.35, "m/s")
    assert (store.job["params"]["fluid_bulk"], store.job["params"]["quartz_bulk"]) == (2.5, 37)
    assert (store.porosity.dtype, store.flags.dtype, store.cdp_x.dtype) == ("f4", "u1", "f8")
    assert (store.depth.units, store.depth.positive) == ("m", "down")
    assert store.porosity.ancillary_variables == "flags"
    masks = dict(zip(store.flags.flag_meanings.split(), store.flags.flag_masks, strict=True))
    for name, mask in masks.items():
        assert summary.flag_shares[name] == has(store, mask).mean()
    assert summary.flag_shares["water"] == WATER.mean()
    assert summary.flag_shares["unflagged"] == (store.flags.values == 0).mean()


def test_a_lost_chunk_reads_as_no_data(cube):
    mapped(cube)
    Path("out.zarr/flags/c/0/0/0").unlink()
    assert (xr.open_zarr("out.zarr").flags == Flag.NO_DATA).all()


def test_progress_counts_every_tile(cube):
    reports = []
    mapped(cube, tile_traces=9, progress=lambda *report: reports.append(report))
    assert reports == [(done, 9) for done in range(10)]


def test_a_mistyped_option_is_named(cube):
    with pytest.raises(InputError, match="Did you mean 'seabed'"):
        mapped(cube, sea_bed=100)


@pytest.mark.slow
def test_the_volve_cube(data, cli):
    path = data / "velocity/volve10-migvel-depth-sub3d.sgy"
    assert cli("map", path, "volve.zarr", "--domain", "depth").status == 0
    store = xr.open_zarr("volve.zarr").load()
    assert store.porosity.shape == (18, 52, 226)
    np.testing.assert_array_equal(store.depth, 20 * np.arange(226))
    with segyio.open(path) as file:
        np.testing.assert_array_equal(store.inline, file.ilines)
        np.testing.assert_array_equal(store.crossline, file.xlines)
        np.testing.assert_array_equal(store.cdp_y.values.ravel(), file.attributes(185)[:] / 100)
        assert_is_reference(store, segyio.tools.cube(file), 0.35, 2e-4)
    # The field lies in 80 to 90 m of water.
    assert has(store.sel(depth=slice(0, 60)), Flag.WATER).all()
    assert not has(store.sel(depth=slice(100, None)), Flag.WATER).any()


@pytest.mark.parametrize(("name", "cause"), [("RIV6", "amplitudes"), ("avenir", "S-wave")])
def test_real_files_of_something_else_are_refused(data, name, cause):
    with pytest.raises(InputError, match=cause):
        mapped(data / f"velocity/{name}.segy")
