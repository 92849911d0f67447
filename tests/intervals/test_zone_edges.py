"""A zone holds its own rock right up to its edges, however it lies among the samples."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from reservoirs import CELL, SAND, SEABED, horizon, sand_between, stored, survey, triple

import seisporo
from seisporo import SeisporoWarning

SHALE, AREA = 0.12007, 30 * CELL**2
SHARP = {"resolution": 0, "realisations": 100}


@pytest.mark.slow
@pytest.mark.parametrize("thickness", [2, 10, 20, 40])
def test_a_dipping_sand_keeps_its_pore_volume_by_every_road(thickness):
    velocity = survey()
    level = 2001.5 + 0.043 * (velocity.cdp_x - 450_000) + 0.011 * (velocity.cdp_y - 6_500_000)
    levels = {"top": horizon("top.txt", velocity, level)}
    levels["base"] = horizon("base.txt", velocity, level + thickness)
    store = stored(velocity, zones=[{"name": "reservoir", "rock": "sand", **levels}], tile_traces=8)
    found = [
        seisporo.interval_maps(store, **levels),
        seisporo.interval_maps(xr.open_zarr(store), **levels),
        seisporo.interval_maps(sand_between(**levels), **levels),
        seisporo.interval_maps(sand_between(**levels, velocity=velocity.chunk(depth=9)), **levels),
    ]
    for name in levels.values():  # the store needs them no longer
        Path(name).unlink()
    found += [
        seisporo.interval_maps(store, zone="reservoir"),
        seisporo.interval_maps(store).isel(zone=0),
    ]
    for maps in found:
        np.testing.assert_allclose(maps.porosity, SAND, atol=1e-4)
        assert maps.pore_volume == pytest.approx(SAND * thickness * AREA, rel=4e-4)
        np.testing.assert_allclose(triple(maps), triple(found[0]), rtol=4e-4)


@pytest.mark.slow
@settings(max_examples=20)
@given(st.floats(1990, 2030), st.lists(st.floats(0.5, 45), min_size=2, max_size=4))
def test_stacked_zones_each_hold_their_own_rock(top, thicknesses):
    edges, rocks = top + np.cumsum([0, *thicknesses]), ["sand", "shale"] * 2
    zones = [
        {"top": edges[n], "base": edges[n + 1], "rock": rocks[n]} for n in range(len(thicknesses))
    ]
    data = seisporo.porosity(survey(shape=(2, 2)), zones=zones, seabed=SEABED)
    pores = np.multiply(thicknesses, [SAND, SHALE, SAND, SHALE][: len(zones)])
    apart = seisporo.interval_maps(data, **SHARP).pore_thickness[:, 0, 0]
    np.testing.assert_allclose(apart, pores, rtol=1e-3)
    whole = seisporo.interval_maps(data, top=edges[0], base=edges[-1], **SHARP)
    assert whole.pore_thickness[0, 0] == pytest.approx(pores.sum(), rel=1e-3)


def test_a_later_zone_splits_an_earlier_one():
    zones = [
        {"top": 2003, "base": 2077, "rock": "sand"},
        {"top": 2025, "base": 2033, "rock": "none"},
    ]
    data = seisporo.porosity(survey(), zones=zones, seabed=SEABED)
    maps = seisporo.interval_maps(data, top=2003, base=2077, **SHARP)
    assert [maps.pore_volume, maps.masked_volume] == pytest.approx(
        [66 * SAND * AREA, 8 * AREA], rel=3e-4
    )
    assert seisporo.interval_maps(data, zone="zone_1").gross_volume == pytest.approx(66 * AREA)


def test_a_sharp_velocity_of_the_shale_stays_out_of_the_sand():
    velocity = survey(lambda x, y, z: np.where((z >= 2003) & (z < 2057), 3000, 2200))
    maps = seisporo.interval_maps(sand_between(2003, 2057, velocity), zone="reservoir")
    np.testing.assert_allclose(maps.porosity, SAND, atol=1e-4)


def test_a_map_does_not_jump_where_a_horizon_passes_a_sample():
    velocity = survey(lambda x, y, z: 3000 + 3 * (z - 2000).clip(-200, 200), (161, 2))
    level = 1990 + 0.0025 * (velocity.cdp_x - 450_000)
    levels = horizon("top.txt", velocity, level), horizon("base.txt", velocity, level + 53)
    maps = seisporo.interval_maps(sand_between(*levels, velocity), zone="reservoir", **SHARP)
    exact = SAND + 0.38213 * np.log(3000 / (3000 + 3 * (level + 26.5 - 2000)))
    np.testing.assert_allclose(maps.porosity, exact, atol=1.2e-3)
    assert np.abs(np.diff(maps.porosity - exact, axis=0)).max() < 1.5e-4


def test_a_contact_cuts_a_zone_that_holds_no_sample():
    maps = seisporo.interval_maps(sand_between(2003, 2013), zone="reservoir", contact=2007)
    assert maps.pore_volume == pytest.approx(4 * SAND * AREA, rel=3e-4)


def test_the_edges_hold_in_a_store_against_time():
    zones = [{"top": 2003, "base": 2006, "rock": "sand"}]
    store = stored(
        survey(depth=np.arange(0.0, 2600, 20)), zones=zones, output_domain="time", dt=0.016
    )
    assert seisporo.interval_maps(store).pore_volume == pytest.approx(3 * SAND * AREA, rel=3e-4)


def test_a_zone_and_its_horizons_leave_out_the_same_undefined_area():
    velocity = survey()
    levels = {"top": horizon("top.txt", velocity[:4], 2003), "base": 2050}
    with pytest.warns(SeisporoWarning, match="does not reach"):
        store = stored(velocity, zones=[{"name": "reservoir", "rock": "sand", **levels}])
    for options in (levels, {"zone": "reservoir"}):
        with pytest.warns(SeisporoWarning, match="undefined over 33.3%"):
            maps = seisporo.interval_maps(store, **options)
        assert maps.gross_volume == pytest.approx(47 * AREA * 2 / 3)


def test_a_part_of_an_opened_store_keeps_its_own_edges():
    velocity = survey()
    base = horizon("base.txt", velocity, 2003 + (velocity.cdp_x - 450_000) / 50)
    store = stored(velocity, zones=[{"name": "wedge", "top": 2001, "base": base, "rock": "sand"}])
    maps = seisporo.interval_maps(xr.open_zarr(store).sel(inline=slice(3, 5)), zone="wedge")
    np.testing.assert_allclose(maps.pore_thickness[:, 0], SAND * np.array([6, 8, 10]), rtol=3e-4)


def test_a_store_of_an_earlier_release_is_summed_with_a_warning():
    shutil.copytree(Path(__file__).parents[1] / "formats/2/store", "store")
    with pytest.warns(SeisporoWarning) as caught:
        maps = seisporo.interval_maps("store", top=2000, base=2300, **SHARP)
    assert any("exact edges" in str(each.message) for each in caught)
    inside = xr.open_zarr("store").porosity.sel(depth=slice(2000, 2299))
    assert ((inside.min("depth") < maps.porosity) & (maps.porosity < inside.max("depth"))).all()


def test_a_damaged_table_of_edges_is_named_and_mended(cli):
    options = {"zones": [{"top": 2003, "base": 2013, "rock": "sand"}]}
    store = stored(survey(), **options)
    Path(store, "zones/strata/c/0/0/0").unlink()
    assert "zones/strata/c/0/0/0 is missing" in cli("interval", store).err
    seisporo.map_volume(config=store, output=store, resume=True)
    assert seisporo.interval_maps(store).pore_volume == pytest.approx(10 * SAND * AREA, rel=3e-4)
