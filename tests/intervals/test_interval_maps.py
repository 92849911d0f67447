"""Maps and volumes between horizons, against closed forms and xtgeo."""

import json
from pathlib import Path

import numpy as np
import pytest
import segyio
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from surveys import cube_velocity, write_cube, write_line

import seisporo
from seisporo import Flag, InputError, SeisporoWarning
from seisporo.core.dimensions import survey_of
from seisporo.core.errors import Notes
from seisporo.inversion.calibration.records import ErrorStructure
from seisporo.io.surfaces.horizon import open_horizon
from seisporo.store.shard_reader import ShardedArray

DEPTH = np.arange(1000.0, 1500, 10)
SIDES = 25.0, 20.0


def cube(shape=(41, 51), unit="m", porosity=lambda depth: 0.5 - 2e-4 * depth):
    """Turned by 30 degrees. `u` and `v` are in m from its middle."""
    u, v = np.meshgrid(
        *(s * (np.arange(n) - (n - 1) / 2) for s, n in zip(SIDES, shape, strict=True)),
        indexing="ij",
    )
    place = (450_000 + 6_500_000j + (u + 1j * v) * np.exp(1j * np.pi / 6)) / (
        0.3048 if unit == "ft" else 1
    )
    dims = "inline", "crossline"
    coordinates = {
        "inline": 100 + 2 * np.arange(shape[0]),
        "crossline": 1 + np.arange(shape[1]),
        "depth": DEPTH,
    }
    coordinates |= {
        "cdp_x": (dims, place.real, {"units": unit}),
        "cdp_y": (dims, place.imag, {"units": unit}),
    }
    values = np.broadcast_to(porosity(DEPTH), (*shape, DEPTH.size)).astype(np.float32)
    return xr.Dataset({"porosity": ((*dims, "depth"), values)}, coordinates), u, v


def horizon(name, data, level, label="depth_m"):
    columns = [data.cdp_x.values.ravel(), data.cdp_y.values.ravel(), np.ravel(level)]
    np.savetxt(name, np.column_stack(columns), "%.5f", header=f"x y {label}")
    return name


@pytest.mark.parametrize("unit", ["m", "ft"])
def test_a_wedge_with_porosity_linear_in_depth(unit):
    data, u, _ = cube(unit=unit)
    length, width, slope = 41 * 25, 51 * 20, 0.2
    thickness = slope * (u + length / 2)
    maps = seisporo.interval_maps(data, top=1103, base=horizon("base.txt", data, 1103 + thickness))
    np.testing.assert_allclose(maps.thickness, thickness, atol=1e-3)
    np.testing.assert_allclose(maps.porosity, 0.5 - 2e-4 * (1103 + thickness / 2), rtol=2e-3)
    gross = width * slope * length**2 / 2
    pores = (0.5 - 2e-4 * 1103) * gross - 2e-4 * width * slope**2 * length**3 / 6
    assert [maps.gross_volume, maps.pore_volume] == pytest.approx([gross, pores], rel=2e-4)


@pytest.mark.parametrize("unit", ["m", "ft"])
def test_a_dome_above_a_contact(unit):
    data, u, v = cube(unit=unit)
    bend, height = 6e-4, 123
    top = horizon("top.txt", data, 1100 + bend * (u**2 + v**2))
    maps = seisporo.interval_maps(data, top=top, base=1490, contact=1100 + height)
    gross = np.pi * height**2 / (2 * bend)
    pores = gross * (0.5 - 2e-4 * (1100 + 2 * height / 3))
    assert [maps.gross_volume, maps.pore_volume] == pytest.approx([gross, pores], rel=2e-3)


@pytest.mark.slow
@given(st.floats(1000, 1200), st.floats(0.5, 140), st.floats(0.5, 140))
def test_two_intervals_add_up_to_their_union(top, first, second):
    data, ends = (
        cube((2, 3), porosity=lambda depth: 0.2 + 0.1 * np.sin(depth))[0],
        top + np.cumsum([0, first, second]),
    )
    upper, lower, whole = (
        seisporo.interval_maps(data, top=ends[a], base=ends[b], workers=1).pore_volume.item()
        for a, b in ((0, 1), (1, 2), (0, 2))
    )
    assert upper + lower == pytest.approx(whole, rel=1e-5)


def test_polygons_cut_cells_and_may_have_holes():
    data, _, _ = cube()
    square = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    outer, inner = ([450_003, 6_500_007] + side * square for side in (301, 77))
    np.savetxt("lines.txt", [*outer, [999, 999], *inner])
    Path("a.json").write_text(
        json.dumps({"type": "Polygon", "coordinates": [outer.tolist(), inner.tolist()]})
    )
    for polygon, area in (
        (outer, 602**2),
        ("lines.txt", 602**2 - 154**2),
        ("a.json", 602**2 - 154**2),
    ):
        maps = seisporo.interval_maps(data, top=1100, base=1200, polygon=polygon)
        assert maps.gross_volume == pytest.approx(100 * area, rel=1e-3)
        assert maps.porosity[0, 0].isnull()
    with pytest.raises(InputError, match="holds no trace"):
        seisporo.interval_maps(data, top=1100, base=1200, polygon=square)


def test_cutoff_and_net_to_gross():
    data = cube((2, 2), porosity=lambda depth: np.where(depth < 1200, 0.3, 0.1))[0]
    levels = {"top": 1095, "base": 1295}
    maps = seisporo.interval_maps(data, cutoff=0.2, **levels)
    assert [maps[n][0, 0] for n in ("thickness", "net_thickness", "porosity")] == pytest.approx(
        [200, 100, 0.3]
    )
    with pytest.warns(SeisporoWarning, match="no porosity_sand"):
        seisporo.interval_maps(data, net_to_gross=0.5, **levels)
    share = xr.where(data.porosity > 0.2, 0.8, 0)
    data = data.assign(net_to_gross=share, porosity_sand=0.25 + 0 * share.where(share > 0))
    maps = seisporo.interval_maps(data, net_to_gross="store", **levels)
    assert [
        maps[n][0, 0] for n in ("net_thickness", "pore_thickness", "missing_share")
    ] == pytest.approx([80, 20, 0])


def test_crossings_holes_masks_and_water_are_reported_and_are_no_zero_porosity():
    data, u, _ = cube((5, 4), porosity=lambda depth: 0.2 + 0 * depth)
    data["flags"], data["marks"] = (xr.zeros_like(data.porosity, np.uint8) for _ in range(2))
    data.porosity[0, 0] = data.porosity[1, :, 15:] = data.porosity[2, :, :15] = np.nan
    data.marks[1, :, 15:], data.flags[2, :, :15] = 1, Flag.WATER
    base = horizon("base.txt", data, np.where(u == u.max(), 1000, 1195))
    with pytest.warns(SeisporoWarning) as caught:
        maps = seisporo.interval_maps(data, top=1095, base=base)
    texts = " ".join(str(each.message) for each in caught)
    assert "7.1% of the interval has no porosity" in texts
    assert "above the top over 20.0% of the area" in texts
    assert maps.thickness[:, 0].values.tolist() == [100, 100, 50, 100, 0]
    np.testing.assert_allclose(maps.porosity[:, 0], [np.nan, 0.2, 0.2, 0.2, np.nan], rtol=1e-6)
    np.testing.assert_allclose(maps.pore_thickness[:, 0], [np.nan, 10, 10, 20, 0], rtol=1e-6)
    lost = [maps[f"{name}_volume"] / 500 for name in ("missing", "masked", "above_rock")]
    assert lost == pytest.approx([100, 200, 200])


def test_where_a_horizon_ends_and_below_the_store_nothing_is_made_up():
    data = cube((5, 4))[0]
    top = horizon("top.txt", data.isel(inline=slice(3)), np.full(12, 1400))
    with pytest.warns(SeisporoWarning) as caught:
        maps = seisporo.interval_maps(data, top=top, base=1590)
    assert "undefined over 40.0%" in str(caught[1].message)
    assert maps.thickness[3:].isnull().all()
    np.testing.assert_allclose(maps.missing_share[:3], 0.5)


def test_times_on_a_store_that_has_depths():
    write_cube("a.sgy", np.full((3, 4, 200), 2500, np.float32), interval=4000)
    options = {"domain": "time", "velocity_type": "interval", "seabed": "none"}
    seisporo.map_volume("a.sgy", "time.zarr", output_domain="time", **options)
    store = xr.open_zarr("time.zarr")
    top = horizon("top.txt", store, np.full(12, 201), "twt_ms")
    for levels in ({"top": top, "base": 500}, {"top": 0.201, "base": 0.4, "domain": "time"}):
        maps = seisporo.interval_maps("time.zarr", **levels)
        np.testing.assert_allclose(maps.thickness, 500 - 251.25, rtol=1e-5)
        np.testing.assert_allclose(maps.porosity, store.porosity[0, 0, 70], rtol=1e-5)
    seisporo.map_volume("a.sgy", "depth.zarr", **options)
    with pytest.raises(InputError, match="--output-domain time"):
        seisporo.interval_maps("depth.zarr", top=top, base=500)


def test_the_totals_of_a_line_are_areas():
    write_line("a.sgy", np.full((9, 30), 2500, np.float32))
    seisporo.map_volume("a.sgy", "a.zarr", domain="depth")
    maps = seisporo.interval_maps("a.zarr", top=100, base=333)
    assert (maps.gross_volume, maps.gross_volume.units) == (pytest.approx(9 * 25 * 233), "m2")
    assert "gross area" in maps.summary
    seisporo.plot_map(maps)


def test_errors_average_out_as_their_covariance_says():
    errors = ErrorStructure(bin=50, common=0.4, correlated=0.35, length=120)
    apart = 50 * np.abs(np.subtract.outer(np.arange(7), np.arange(7)))
    covariance = 0.4 + 0.35 * np.exp(-apart / 120) + 0.25 * np.eye(7)
    found = errors.shrinkage(np.array([10, 50, 350, 1e9]))
    np.testing.assert_allclose(found, np.sqrt([1, 1, covariance.mean(), 0.4]), rtol=1e-5)


def test_the_quantiles_of_a_mean_narrow_with_thickness_but_do_not_vanish():
    data = cube((3, 3), porosity=lambda depth: 0.2 + 0 * depth)[0]
    data = data.assign(porosity_q10=data.porosity - 0.05, porosity_q90=data.porosity + 0.1)
    exact = {"resolution": 0, "velocity_error": 0, "correlation_length": 1e6}
    thin, thick = (seisporo.interval_maps(data, top=1000, base=b, **exact) for b in (1020, 1450))
    assert [thin.porosity_q10[0, 0], thin.porosity_q90[0, 0]] == pytest.approx([0.15, 0.3])
    assert 0.25 < thick.mean_porosity_q90 < 0.295
    assert thick.pore_volume_q10 == pytest.approx(thick.mean_porosity_q10 * thick.net_volume)


@pytest.fixture
def store():
    cells = [cell for cell in np.ndindex(7, 9) if cell != (3, 3)]
    write_cube("a.sgy", cube_velocity(), cells=cells)
    zones = [
        {"name": "Top sand", "top": 300, "base": 400, "rock": "sand"},
        {"top": 400, "base": 460},
    ]
    seisporo.map_volume(
        "a.sgy", "a.zarr", domain="depth", zones=zones, tile_traces=12, crs="EPSG:23031"
    )
    return "a.zarr"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::seisporo.SeisporoWarning")
def test_each_zone_of_a_store(store, cli):
    result = cli("interval", store, "zones.nc", "--json")
    totals, maps = json.loads(result.out)["zones"], xr.load_dataset("zones.nc", engine="netcdf4")
    assert list(totals) == maps.zone.values.tolist() == ["Top sand", "zone_2"]
    assert totals["Top sand"]["gross_volume"] == pytest.approx(63 * 100 * 2 * 650)
    assert totals["Top sand"]["missing_volume"] == pytest.approx(100 * 2 * 650)
    # The samples at 300 and 400 m lie on the edges, so their neighbours reach up to those.
    inside = xr.open_zarr(store).porosity.sel(depth=[320, 340, 360, 380])
    np.testing.assert_allclose(
        maps.seismic_porosity[0], inside.data @ [0.3, 0.2, 0.2, 0.3], rtol=1e-5
    )
    assert maps.spatial_ref.epsg_code == "EPSG:23031"
    one = seisporo.interval_maps(store, zone="top sand")
    between = seisporo.interval_maps(xr.open_zarr(store), top=300, base=400)
    assert (
        one.pore_volume_q90
        == pytest.approx(between.pore_volume_q90.item())
        == totals["Top sand"]["pore_volume_q90"]
    )


@pytest.mark.parametrize("name", ["a.gri", "a.irap", "a.zmap", "a.xyz"])
def test_a_written_map_is_read_back(name, cli):
    data, u, v = cube((9, 7))
    level = 1200 + 0.3 * u - 0.2 * v
    seisporo.interval_maps(
        data, name, top=horizon("top.txt", data, level), base=1400, variable="top"
    )
    found = open_horizon(Path(name), grid := survey_of(data.porosity), None, Notes(), "depth", "")
    inner = (slice(2, -2),) * 2 if name == "a.zmap" else ...
    np.testing.assert_allclose(found.everywhere(grid).values[inner], level[inner], atol=0.15)


def test_only_the_chunks_between_the_levels_are_read(monkeypatch):
    write_cube("a.sgy", np.full((3, 4, 600), 2500, np.float32), interval=5000)
    seisporo.map_volume("a.sgy", "a.zarr", domain="depth")
    decode, calls = ShardedArray._decode, []
    monkeypatch.setattr(ShardedArray, "_decode", lambda *given: calls.append(decode(*given)))
    seisporo.interval_maps("a.zarr", top=700, base=900)
    assert len(calls) == 4  # one of five, for each of three porosities and the flags


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a.nc --top 400 --base 300", "not below the top"),
        ("a.nc --top 300", "needs a top and a base"),
        ("a.png --top 300 --base 400", "which format"),
        ("a.gri", "--zone"),
        ("a.nc --zone Tpo_sand", "Did you mean 'Top sand'"),
        ("a.nc --top none.gri --base 400", "no file called"),
        ("a.nc --net-to-gross store", "no net-to-gross"),
        ("a.nc --cutoff 15", "cutoff"),
    ],
)
def test_mistakes_are_refused(store, cli, arguments, message):
    result = cli("interval", store, *arguments.split())
    assert (result.status, message in result.err) == (2, True), result.err
    assert not list(Path().glob("a.[npg]*"))


def test_export_nulls_by_flag(store, cli):
    assert cli("export", store, "out.sgy", "--null", "bound_at_limit").status == 0
    data = xr.open_zarr(store).load()
    held = (data.flags & Flag.BOUND_AT_LIMIT) != 0
    assert held.any()
    np.testing.assert_array_equal(
        segyio.tools.cube("out.sgy"), data.porosity.where(~held).fillna(-999.25)
    )


def test_drogon_agrees_with_xtgeo(data):
    """xtgeo 4 gives these for the two surfaces, sampled on this grid of 50 m."""
    x, y = np.meshgrid(
        460_500 + 50.0 * np.arange(80), 5_931_000 + 50.0 * np.arange(70), indexing="ij"
    )
    dims, depth = ("inline", "crossline"), np.arange(1500.0, 2100, 20)
    store = xr.Dataset(
        {"porosity": ((*dims, "depth"), np.full((80, 70, depth.size), 0.2))},
        {"cdp_x": (dims, x), "cdp_y": (dims, y), "depth": depth},
    )
    top, base = sorted((data / "formats").glob("drogon*.gri"))
    maps = seisporo.interval_maps(store, top=top, base=base)
    assert maps.gross_volume == pytest.approx(580235176, rel=1e-4)
    np.testing.assert_allclose(
        maps.thickness.values[[0, 40, 79], [0, 33, 69]], [36.428, 14.263, 33.93], atol=0.01
    )


def test_a_coarse_horizon_keeps_every_point_of_its_rounded_rim():
    data, u, _ = cube((41, 21), porosity=lambda depth: 0.2 + 0 * depth)
    level = 1300 + 100 * np.cos(np.pi * u / 50)
    base = horizon("base.txt", data.isel(inline=slice(0, None, 2)), level[::2])
    maps = seisporo.interval_maps(data, top=1095, base=base)
    np.testing.assert_allclose(maps.thickness, level - 1095, atol=0.01)
