"""The range of a volume without wells, against closed forms."""

import json

import numpy as np
import pytest
import xarray as xr
from reservoirs import CELL, SAND, SEABED, horizon, sand_between, stored, survey, triple
from scipy.ndimage import gaussian_filter1d
from scipy.stats import norm

import seisporo
from seisporo import InputError, SeisporoWarning
from seisporo.intervals.resolution import resolved_share

AREA, Z90 = 30 * CELL**2, norm.ppf(0.9)
EXACT = {"resolution": 0, "velocity_error": 0}
AS_ONE = {"correlation_length": 1e6, "realisations": 4000}


def known(porosity=0.2, spread=0.0, shape=(6, 5)):
    """Return a store of this porosity whose samples have this standard deviation."""
    values = 0 * survey(shape=shape) + porosity
    ends = {"porosity_q10": values - Z90 * spread, "porosity_q90": values + Z90 * spread}
    return xr.Dataset({"porosity": values, **ends})


@pytest.mark.parametrize(
    ("options", "metres"),
    [
        ({"thickness_error": 10}, 10),
        ({"depth_error": 10, "contact": 2100, "base": 2300}, 10),
        ({"contact_error": 7, "contact": 2100, "base": 2300}, 7),
        ({"contact_error": 6, "depth_error": 8, "contact": 2100, "base": 2300}, 10),
        ({"contact_error": 7, "contact": 2400}, 0),
        ({"depth_error": 10}, 0),
    ],
)
def test_the_errors_of_a_slab_add_in_squares(options, metres):
    maps = seisporo.interval_maps(known(), **{"top": 2000, "base": 2100} | EXACT | AS_ONE | options)
    expected = 100 + Z90 * metres * np.array([-1, 0, 1])
    np.testing.assert_allclose(triple(maps, "gross_volume") / AREA, expected, atol=0.5)


def test_an_error_of_the_net_to_gross_is_one_for_the_whole_field():
    data = known().assign(porosity_sand=known().porosity)
    with pytest.warns(SeisporoWarning, match="no range allows for the error of its porosity"):
        maps = seisporo.interval_maps(
            data, top=2000, base=2100, net_to_gross=0.6, net_to_gross_error=0.1
        )
    expected = 20 * AREA * (0.6 + Z90 * 0.1 * np.array([-1, 0, 1]))
    np.testing.assert_allclose(triple(maps), expected, rtol=3e-3)
    np.testing.assert_allclose(maps.pore_thickness_q90, expected[2] / AREA, rtol=1e-4)


def test_a_closure_below_its_contact_may_yet_hold_something():
    with pytest.warns(SeisporoWarning, match="no rock"):
        maps = seisporo.interval_maps(
            known(), top=2000, base=2100, contact=1995, contact_error=10, **EXACT
        )
    np.testing.assert_allclose(triple(maps) / AREA, [0, 0, 0.2 * (10 * Z90 - 5)], atol=0.02)


def test_the_error_of_the_velocity_moves_porosity_by_the_slope_of_the_curve():
    def width(data, **options):
        maps = seisporo.interval_maps(data, zone="reservoir", resolution=0, **options)
        return (maps.porosity - maps.porosity_q10)[0, 0].item() / Z90

    data = sand_between(2000, 2200)
    exact = width(data, velocity_error=0)
    assert width(data, velocity_error="10%") == pytest.approx(np.hypot(exact, 0.038213), rel=1e-3)
    assert width(data) == pytest.approx(np.hypot(exact, 0.06 * 0.38213), rel=1e-3)
    # The error that a store holds does not average out down a trace, and is not counted twice.
    holding = sand_between(2000, 2200, velocity_error=0.04)
    assert width(holding) == pytest.approx(width(data, velocity_error=0.04), rel=0.03)


def test_errors_average_out_sideways_but_for_their_shared_part():
    def spread(length):
        options = EXACT | {"correlation_length": length, "realisations": 2000}
        maps = seisporo.interval_maps(
            known(spread=0.03, shape=(20, 20)), top=2000, base=2020, **options
        )
        return np.ptp(triple(maps, "mean_porosity")) / (2 * Z90)

    assert spread(1e6) == pytest.approx(0.03, rel=0.04)
    assert spread(50) == pytest.approx(0.03 * np.sqrt(0.7), rel=0.03)


def test_a_sample_of_the_traces_stands_for_a_large_dome():
    data = known(shape=(60, 60))
    radius = np.hypot(data.cdp_x - data.cdp_x.mean(), data.cdp_y - data.cdp_y.mean())
    top, bend = horizon("top.txt", data, 1800 + 2e-5 * radius**2), 2e-5
    maps = seisporo.interval_maps(data, top=top, base=2500, contact=1900, contact_error=10, **EXACT)
    heights = 100 + 10 * Z90 * np.array([-1, 0, 1])
    np.testing.assert_allclose(triple(maps), 0.2 * np.pi * heights**2 / (2 * bend), rtol=0.01)
    curve = seisporo.volume_details(maps).volume_above.sel(contact_depth=slice(1830, 1960))
    np.testing.assert_allclose(
        curve, 0.2 * np.pi * (curve.contact_depth - 1800) ** 2 / (2 * bend), rtol=0.01
    )


@pytest.mark.slow
def test_the_seed_alone_decides_the_numbers():
    velocity = survey(lambda x, y, z: 3000 + 0.2 * x + 50 * np.sin(z), (9, 8))
    options = {"top": 2000, "base": 2100, "cutoff": 0.2, "thickness_error": 5, "resolution": 20}
    stores = [stored(velocity, f"{n}.zarr", rock="sand", tile_traces=n) for n in (6, 72)]
    one, other = (
        seisporo.interval_maps(s, workers=n, **options) for s, n in zip(stores, (3, 1), strict=True)
    )
    xr.testing.assert_identical(one, other)
    again = seisporo.interval_maps(stores[0], seed=1, **options)
    assert again.pore_volume_q10 != one.pore_volume_q10
    assert again.pore_volume_q10 == pytest.approx(one.pore_volume_q10.item(), rel=0.2)


@pytest.mark.parametrize("cutoff", [0.15, 0.2, 0.23, 0.3])
def test_a_cutoff_passes_the_beds_of_a_normal_distribution(cutoff):
    maps = seisporo.interval_maps(known(), top=2000, base=2100, cutoff=cutoff, **EXACT)
    beds = norm(0.2, 0.04)  # the spread of beds in rock of unknown type
    assert maps.net_volume == pytest.approx(100 * AREA * beds.sf(cutoff), rel=1e-4)
    assert maps.pore_volume == pytest.approx(
        100 * AREA * beds.expect(lambda p: p, lb=cutoff), rel=1e-4
    )


def test_the_range_under_a_cutoff_does_not_collapse():
    data = sand_between(2000, 2100)
    low, found, high = triple(seisporo.interval_maps(data, zone="reservoir", cutoff=SAND + 0.03))
    assert 0 <= low < found / 4
    assert high > 2.5 * found > 0.3 * SAND * 100 * AREA


def test_a_cutoff_tells_resolved_layers_apart():
    data = known(0.05 + 0.3 * (survey().depth < 2050))
    maps = seisporo.interval_maps(data, top=1990, base=2190, cutoff=0.2, **EXACT)
    assert [maps.net_volume / AREA, maps.mean_porosity] == pytest.approx([60, 0.35], rel=2e-3)


@pytest.mark.parametrize("resolution", [10, 35, 140])
def test_the_resolved_share_is_that_of_a_smoothed_bed(resolution):
    bed = 1.0 * (np.abs(np.arange(-5000, 5000) + 0.5) < 200)
    smooth = gaussian_filter1d(bed, 10 * resolution / 2.3548)
    assert resolved_share(np.array(40.0), resolution) == pytest.approx(
        smooth[bed > 0].mean(), rel=1e-3
    )


def test_a_thin_zone_leans_on_burial_and_is_less_sure():
    data = sand_between(2000, 2020, survey(2500.0))
    sharp = seisporo.interval_maps(data, zone="reservoir", resolution=5)
    with pytest.warns(SeisporoWarning, match="20 m thick, and the velocity resolves only 200 m"):
        smooth = seisporo.interval_maps(data, zone="reservoir", resolution=200)
    assert 0.25 < smooth.mean_porosity < sharp.mean_porosity - 0.015  # sand there has about 0.24
    assert np.ptp(triple(smooth)) > 1.08 * np.ptp(triple(sharp))
    xr.testing.assert_identical(smooth.seismic_porosity, sharp.seismic_porosity)


@pytest.mark.filterwarnings("ignore:.*resolves only")
@pytest.mark.parametrize(
    ("resolution", "noise"), [(35, 0), (140, 0), (140, 0.002), (150, 0.005), (200, 0)]
)
def test_the_resolution_is_measured_in_the_store(resolution, noise):
    random, depth = np.random.default_rng(1), np.arange(1000.0, 3000, 10)
    walk = np.cumsum(random.normal(0, 0.006, (12, 8, 1000)), axis=-1)
    smooth = gaussian_filter1d(walk, resolution / 2.355 / 2, mode="nearest")[..., ::5]
    wiggles = gaussian_filter1d(random.normal(size=smooth.shape), 0.8)
    velocity = survey(3000 * np.exp(smooth / 2 + noise * wiggles / wiggles.std()), (12, 8), depth)
    summary = seisporo.interval_maps(sand_between(2000, 2100, velocity), zone="reservoir").summary
    found = float(summary.partition("a resolution of ")[2].split()[0])
    assert found == pytest.approx(resolution, rel=0.25)


@pytest.mark.slow
@pytest.mark.parametrize("shale", [2500, 3600])
@pytest.mark.parametrize("options", [{}, {"rock": "shale"}, {"keep_velocity": True}])
def test_most_of_the_shale_in_a_smoothed_sand_is_taken_out(shale, options):
    def smoothed(x, y, depth):
        share = np.diff(norm.cdf(depth, [[2150], [2000]], 100 / 2.355), axis=0)[0]
        return 1 / (share / 3000 + (1 - share) / shale)

    zones = [{"name": "reservoir", "top": 2000, "base": 2150, "rock": "sand"}]
    maps = seisporo.interval_maps(stored(survey(smoothed), zones=zones, **options), resolution=100)
    before, after = (abs(maps[name].mean() - SAND) for name in ("seismic_porosity", "porosity"))
    assert after < 0.5 * before > 0.006


@pytest.mark.filterwarnings("ignore:.*resolves only")
def test_two_sands_that_are_summed_together_lean_as_one_sand_does():
    zones = [{"top": top, "base": top + 20, "rock": "sand"} for top in (2000, 2020)]
    stacked = seisporo.porosity(survey(), zones=zones, seabed=SEABED)
    one, two = (
        seisporo.interval_maps(data, top=2000, base=2040, resolution=150)
        for data in (sand_between(2000, 2040), stacked)
    )
    np.testing.assert_allclose(triple(two), triple(one), rtol=1e-4)


def test_a_resolution_stated_to_map_reaches_the_interval_and_no_sample(cli):
    plain, stated = (
        stored(survey(), rock="sand"),
        stored(survey(), "b.zarr", rock="sand", resolution=300),
    )
    xr.testing.assert_equal(xr.open_zarr(plain), xr.open_zarr(stated))
    result = cli("interval", stated, "--top", 2000, "--base", 2100)
    assert "a resolution of 300 m, as stated for the store" in result.out
    assert "resolves only 300 m" in result.err
    assert "P90" in result.out
    assert "elastic" not in result.out
    totals = json.loads(cli("interval", stated, "--top", 2000, "--base", 2100, "--json").out)
    assert totals["pore_volume_q10"] < totals["pore_volume"] < totals["pore_volume_q90"]


def test_burial_counts_from_a_seabed_that_the_store_was_cut_below():
    velocity = survey(
        lambda x, y, z: np.where(z < 1500, 1480, 3000), depth=np.arange(0.0, 2600, 20)
    )
    found = []
    for name, options in (("all.zarr", {}), ("deep.zarr", {"min_depth": 1900})):
        store = stored(velocity, name, rock="sand", seabed="auto", **options)
        found.append(
            seisporo.interval_maps(store, top=2000, base=2200, resolution=190).mean_porosity
        )
    assert found[0] == found[1] > SAND + 0.01  # sand that is 600 m down has about 0.4


def test_the_details_survive_a_file_and_rank_the_errors():
    zones = [
        {"name": n, "top": t, "base": t + 100, "rock": "sand"}
        for n, t in (("a", 1900), ("b", 2100))
    ]
    data = seisporo.porosity(survey(), zones=zones, seabed=SEABED)
    maps = seisporo.interval_maps(data, "maps.nc", thickness_error=60, contact=2150)
    details = seisporo.volume_details("maps.nc", "a")
    ends = details.pore_volume.quantile([0.1, 0.9])
    np.testing.assert_allclose(ends, triple(maps.sel(zone="a"))[::2], rtol=1e-5)
    assert details.source.values.tolist() == ["thickness", "rock physics", "velocity"]
    histogram, tornado, _ = seisporo.plot_volume_range("maps.nc", zone="b")
    assert sum(bar.get_height() for bar in histogram.patches) == 500
    assert tornado.get_yticklabels()[0].get_text() == "thickness"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"contact_error": 5}, "Add --contact"),
        ({"net_to_gross_error": 0.1}, "Add --net-to-gross"),
        ({"velocity_error": 5}, "velocity-error"),
        ({"depth_error": -1}, "depth-error"),
        ({"realisations": 10**7}, "realisations"),
        ({"matrix_density": 2.7}, "Add --wells"),
    ],
)
def test_an_error_that_cannot_be_meant_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        seisporo.interval_maps(known(), top=2000, base=2100, **options)
