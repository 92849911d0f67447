"""Files as workstations and other programs write them, each with its right value or its refusal."""

from pathlib import Path

import numpy as np
import pytest
import segyio
import xarray as xr
from surveys import cube_velocity, has, labelled_cube, mapped, write_line

import seisporo
from seisporo import Flag, InputError, Mark, SeisporoWarning

RMS = {"domain": "time", "velocity_type": "rms"}
TRACE = np.linspace(1800, 3000, 21, dtype=np.float32)


def headers_of_export(store, *places):
    seisporo.export_segy(store, "out.sgy", overwrite=True)
    with segyio.open("out.sgy", ignore_geometry=True) as file:
        return [file.attributes(place)[:] for place in places], file.text[0].decode()


def at_two_seconds(path, **options):
    return seisporo.open_velocity(path, **RMS, **options).sel(time=2.0).load()


def assert_usual_line(velocity):
    assert velocity.shape == (12, 41)
    np.testing.assert_allclose(velocity[0].sel(depth=[200, 225, 1000]), [1480, 1720, 2340], 1e-5)


def test_positions_keep_their_unit_in_an_export(case):
    case("velocity/export-position-units")
    mapped("arcsec.sgy")
    (unit, scalar, x, y), _ = headers_of_export("out.zarr", 89, 71, 181, 185)
    assert (unit[0], x[0] / -scalar[0], y[0] / -scalar[0]) == (2, 9000, 210240)
    mapped("xkm.nc")
    (unit, scalar, x, y), _ = headers_of_export("out.zarr", 89, 71, 181, 185)
    assert (unit[0], x[0] / -scalar[0], y[0] / -scalar[0]) == (1, 450_000, 6_500_000)


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        ("horizon-extra-columns", "petrel_pts.txt"),
        ("horizon-extra-columns", "xyz_il_xl.txt"),
        ("horizon-feet-in-header", "petrel_pts0.txt"),
    ],
)
def test_the_seabed_is_read_from_its_own_column_and_in_its_own_unit(case, folder, name):
    case(f"velocity/{folder}")
    water = has(mapped("v.sgy", seabed=name), Flag.WATER)
    assert water.sum() == 585


def test_unnamed_attributes_beside_a_horizon_are_refused(case):
    case("velocity/horizon-extra-columns")
    with pytest.raises(InputError, match="no single column of depths"):
        mapped("v.sgy", seabed="odt_attr.txt")


@pytest.mark.parametrize("model", ["land_air.sgy", "land_repl.sgy"])
@pytest.mark.parametrize("ground", ["topo.txt", "topo_d.txt"])
def test_rock_and_stress_start_at_the_ground(case, model, ground):
    case("velocity/land-topography")
    result = mapped(model, datum=500, ground=ground, keep_stress=True)
    assert result.porosity.isnull().sum() == has(result, Flag.NO_DATA).sum() == 74
    assert (result.marks == Mark.ABOVE_GROUND).sum() == 74
    assert not has(result, Flag.WATER).any()
    assert result.stress[0].sel(depth=-300) == 0 < result.stress[0].sel(depth=-275)
    velocity = seisporo.open_velocity(model, domain="depth", datum=500)
    in_python = seisporo.porosity(velocity, ground=ground, keep_stress=True)
    np.testing.assert_array_equal(in_python.marks, result.marks)
    np.testing.assert_allclose(in_python.stress, result.stress, atol=2**-7)


def test_the_ground_is_not_taken_for_a_seabed_nor_air_for_rock(case):
    case("velocity/land-topography")
    for name in ("topo.txt", "topo_d.txt"):
        with pytest.raises(InputError, match="--ground"):
            mapped("land_repl.sgy", datum=500, seabed=name)
    with pytest.warns(SeisporoWarning, match="as slow as air"):
        mapped("land_air.sgy", datum=500, seabed="none")
    with pytest.warns(SeisporoWarning, match="give --datum"):
        mapped("land_repl.sgy", ground=300)


def test_ground_in_time_lies_below_the_replacement_velocity():
    write_line("a.sgy", np.full((3, 50), 2000, np.float32), interval=10_000)
    options = {"domain": "time", "velocity_type": "interval", "datum": 400, "scale": 1.1}
    result = mapped("a.sgy", ground=300, output_domain="time", keep_velocity=True, **options)
    assert result.time[result.porosity[0].notnull()].min() == pytest.approx(0.11)
    np.testing.assert_allclose(result.velocity[0, [10, 11]], [2000, 2200])


@pytest.mark.parametrize("heading", ["cdp tvdss", "# positive down\ncdp z"])
def test_levels_above_sea_level_keep_their_sign(heading):
    write_line("a.sgy", np.tile(np.linspace(2000, 4000, 101, dtype=np.float32), (3, 1)))
    Path("top.txt").write_text(f"{heading}\n500 -900\n502 -900\n")
    Path("clay.txt").write_text("tvdss clay\n-1000 0.1\n-500 0.1\n-499 0.5\n")
    result = mapped("a.sgy", datum=1000, ground=1000, zones=[{"top": "top.txt"}], clay="clay.txt")
    assert result.depth[result.zone[0] == 1].min() == -900
    plain = mapped("a.sgy", datum=1000, ground=1000, clay=0.1)
    upper = {"depth": slice(None, -500)}
    np.testing.assert_allclose(result.porosity.sel(upper), plain.porosity.sel(upper), atol=2e-3)


@pytest.mark.parametrize("name", ["lines_named.txt", "esso.txt", "lines_kw.txt"])
def test_two_lines_of_picks_are_not_woven_into_one(case, name):
    case("velocity/picks-several-lines")
    with pytest.raises(InputError, match=r"2 lines.*AB01, \w*AB02"):
        at_two_seconds(name)
    line = at_two_seconds(name, line="V2AB01" if name == "esso.txt" else "AB01")
    np.testing.assert_allclose(line, np.full(201, 2300), rtol=1e-6)


@pytest.mark.parametrize(
    "path",
    [
        "picks-two-velocities/both_named.txt",
        "handvel-two-numbers/handvel2.txt",
        "picks-continuation-rows/avf.txt",
        "picks-continuation-rows/promax.txt",
        "picks-vfunc-velf/velf.txt",
    ],
)
def test_a_line_of_picks(case, path):
    case(f"velocity/{Path(path).parent}")
    line = at_two_seconds(Path(path).name)
    assert line.cdp.values.tolist() == list(range(100, 201))
    np.testing.assert_allclose(line[::50], [2300, 2330, 2360], rtol=1e-6)
    if "avf" in path or "velf.txt" in path:
        assert line.cdp_x[::50].values.tolist() == [451200, 451800, 452400]


@pytest.mark.parametrize(
    "path",
    [
        "picks-xy/xytv.txt",
        "picks-xy/xytv_named.txt",
        "picks-xy/ilxlxy.txt",
        "positions-dropped/ilxlxy_named.txt",
        "handvel-two-numbers/handvel3d.txt",
        "picks-vfunc-velf/vfunc.txt",
    ],
)
def test_a_cube_of_picks(case, path):
    case(f"velocity/{Path(path).parent}")
    corners = at_two_seconds(Path(path).name).isel(inline=[0, -1], crossline=[0, -1])
    order = np.argsort(corners.values.ravel())
    np.testing.assert_allclose(corners.values.ravel()[order], [2300, 2320, 2340, 2360], rtol=1e-6)
    if "xy" in path:
        assert corners.cdp_x.values.ravel()[order].tolist() == [452500, 453000] * 2
        assert corners.cdp_y.values.ravel()[order].tolist() == [6500250] * 2 + [6500750] * 2


@pytest.mark.slow
def test_a_function_with_no_seabed_pick_takes_its_neighbours(data):
    line = mapped(
        data / "velocity/picks/canterbury12_handvels.txt", **RMS, cdp_range=(5000, 8000), dz=5
    )
    seabed = line.depth.values[has(line, Flag.WATER).argmin(axis=1)]
    assert 80 < seabed.min() < seabed.max() < 180


def test_a_dummy_pick_at_the_end_of_the_record_is_pointed_out(data):
    with pytest.warns(SeisporoWarning, match="last pick lies near 12.3 s"):
        seisporo.open_velocity(data / "velocity/picks/eastcoast32_velsorig.txt", **RMS)


def test_the_projection_and_other_positions_are_kept(case):
    case("velocity/positions-dropped")
    result = mapped("crs.nc")
    assert "23031" in result[result.porosity.grid_mapping].crs_wkt
    assert "EPSG:23031 ED50 / UTM zone 31N" in headers_of_export("out.zarr")[1]
    result = mapped("emc.nc")
    assert result.latitude[:, 0].values.tolist() == [58.0, 58.1, 58.2]
    (unit, x, scalar), _ = headers_of_export("out.zarr", 89, 181, 71)
    assert (unit[0], (x / -scalar)[:4].tolist()) == (3, [1.0, 1.1, 1.2, 1.3])
    assert mapped("sp.sgy", crs="EPSG:32631").spatial_ref.epsg_code == "EPSG:32631"
    shotpoints, text = headers_of_export("out.zarr", 17, 197)
    np.testing.assert_array_equal(shotpoints, [np.arange(1001, 1013)] * 2)
    assert "CRS: EPSG:32631" in text
    with pytest.raises(InputError, match="is in EPSG:23031"):
        mapped("crs.nc", crs="EPSG:32631")


def test_segysak_positions_get_their_scalar(case):
    case("velocity/segysak-coordinate-scalar")
    cube = seisporo.open_velocity("sak.nc", domain="depth")
    assert (cube.cdp_x.max(), cube.cdp_y.min()) == (450_350, 6_500_000)


@pytest.mark.parametrize(
    ("path", "given", "remedy", "mended"),
    [
        (
            "raw-big-endian/big.bin",
            {"shape": "12,41", "spacing": 25},
            "big-float32",
            {"dtype": "big-float32"},
        ),
        (
            "slowness/slowness2.npy",
            {"spacing": 25},
            "squared-slowness",
            {"quantity": "squared-slowness"},
        ),
        ("upside-down/upside.sgy", {}, "add --flip", {"flip": True}),
    ],
)
def test_the_remedy_of_a_refusal_gives_the_model(case, path, given, remedy, mended):
    case(f"velocity/{Path(path).parent}")
    with pytest.raises(InputError, match=remedy):
        seisporo.open_velocity(Path(path).name, domain="depth", **given)
    assert_usual_line(seisporo.open_velocity(Path(path).name, domain="depth", **given, **mended))


@pytest.mark.parametrize(
    ("stored", "options"),
    [
        (1e3 / TRACE, {}),
        (1 / TRACE, {}),
        (1e6 / TRACE, {}),
        (304_800 / TRACE, {"velocity_unit": "ft/s"}),
    ],
)
def test_slowness_in_any_unit(stored, options):
    write_line("a.sgy", np.tile(stored, (3, 1)))
    found = seisporo.open_velocity("a.sgy", domain="depth", quantity="slowness", **options)
    np.testing.assert_allclose(found[0], TRACE, rtol=1e-5)


def test_a_batch_of_models(case):
    case("velocity/npy-batch-axis")
    given = {"domain": "depth", "spacing": 10}
    with pytest.raises(InputError, match="batch of models"):
        seisporo.open_velocity("batch.npy", **given)
    with pytest.warns(SeisporoWarning, match="middle axis"):
        seisporo.open_velocity("batch.npy", **given, vertical_axis="last")
    one = seisporo.open_velocity("batch.npy", **given, batch=0, vertical_axis="first")
    assert (one == np.repeat([1700, 2200, 2800, 3400], 6)).all()
    every = seisporo.open_velocity("batch.npy", **given, vertical_axis="middle")
    np.testing.assert_array_equal(every[0], one)


def test_a_first_sample_at_byte_105_alone():
    write_line("a.sgy", np.tile(TRACE, (3, 1)), header={105: -1000})
    assert seisporo.open_velocity("a.sgy", domain="depth").depth[0] == 1000
    write_line("a.sgy", np.tile(TRACE, (3, 1)), header={105: -1000, 109: 500})
    with pytest.warns(SeisporoWarning, match="byte 105 says otherwise"):
        assert seisporo.open_velocity("a.sgy", domain="depth").depth[0] == 500


@pytest.mark.parametrize(("revision", "step"), [(2, 100), (1, 20)])
def test_the_interval_of_revision_2(revision, step):
    content = bytearray(write_line("a.sgy", np.tile(TRACE, (3, 1))).read_bytes())
    content[3500], content[3272:3280] = revision, np.array(100_000, ">f8").tobytes()
    Path("a.sgy").write_bytes(content)
    assert seisporo.open_velocity("a.sgy", domain="depth").depth[1] == step


@pytest.mark.parametrize(
    "labels", [{"positive": "UP"}, {"Positive": "Up"}, {"standard_name": "altitude"}]
)
def test_netcdf_that_is_positive_upward(labels):
    cube = labelled_cube(cube_velocity())
    cube.assign_coords(depth=("depth", 500 - cube.depth.values, labels)).to_netcdf("a.nc")
    found = seisporo.open_velocity("a.nc")
    np.testing.assert_array_equal(found, cube)
    np.testing.assert_array_equal(found.depth, cube.depth - 500)


@pytest.mark.parametrize(
    ("unit", "kept", "factor"), [("KM", "m", 1000), ("US_survey_foot", "ft", 1)]
)
def test_netcdf_positions_in_other_units(unit, kept, factor):
    axes = {"x": ("x", [1.0, 2], {"Units": unit}), "y": ("y", [5.0, 6], {"Units": unit})}
    xr.DataArray(
        np.tile(TRACE, (2, 2, 1)), {**axes, "depth": 20.0 * np.arange(21)}, [*axes, "depth"], "vp"
    ).to_netcdf("a.nc")
    x = seisporo.open_velocity("a.nc").cdp_x
    assert (x.units, x.max()) == (kept, 2 * factor)


def test_9999_in_feet_is_a_null_unless_the_trace_passes_through_it():
    traces = np.tile(9999 + 100 * np.arange(-10, 11, dtype=np.float32), (3, 1))
    traces[1, -4:] = traces[2] = 9999
    found = seisporo.open_velocity(write_line("a.sgy", traces), domain="depth")
    assert found.isnull().sum("depth").values.tolist() == [0, 4, 21]
