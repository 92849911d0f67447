"""Maps that honour their wells."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from reservoirs import CELL, SEABED, horizon, sand_between, stored, survey, triple, well

import seisporo
from seisporo import InputError, SeisporoWarning
from seisporo.models.registry import MODELS

CELLS = [(2, 3), (15, 4), (9, 10), (3, 16), (17, 17), (11, 2)]
MEANS = [0.20, 0.24, 0.21, 0.18, 0.25, 0.22]


def wells_with(means, **options):
    return [
        well(f"W{n}", CELL * cell[0], CELL * cell[1], mean, **options)
        for n, (cell, mean) in enumerate(zip(CELLS, means, strict=False))
    ]


def summed(wells, data=None, **options):
    data = sand_between(2000, 2100, survey(shape=(20, 20))) if data is None else data
    return seisporo.interval_maps(
        data, zone="reservoir", wells=wells, **{"resolution": 20} | options
    )


def at_wells(values, count=6):
    return np.array([values[cell].item() for cell in CELLS[:count]])


@pytest.mark.parametrize("count", [1, 2, 6])
def test_the_map_meets_each_well_and_is_less_sure_away_from_them(count):
    maps = summed(wells_with(MEANS[:count]))
    np.testing.assert_allclose(at_wells(maps.porosity, count), MEANS[:count], atol=3e-4)
    width = (maps.porosity_q90 - maps.porosity_q10).values
    assert at_wells(width, count).max() < 0.002
    assert 0.005 < width[2, 4] < width[2, 6] < width[2, 9]


def test_the_realisations_have_the_mean_and_the_spread_of_the_map():
    data = sand_between(2000, 2100, survey(shape=(20, 20)))
    square = [450_000, 6_500_000] + CELL * (
        np.array([6, 6]) + 0.5 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    )
    maps = summed(wells_with(MEANS), data, polygon=square, realisations=10_000)
    drawn = seisporo.volume_details(maps).pore_volume / (100 * CELL**2)
    assert drawn.mean() == pytest.approx(maps.porosity[6, 6].item(), abs=5e-4)
    assert 1.2816 * drawn.std() == pytest.approx(
        (maps.porosity_q90 - maps.porosity)[6, 6].item(), rel=0.04
    )
    assert maps.porosity.count() == 1  # the wells count, although they lie outside the polygon


def test_a_velocity_that_shows_the_porosity_is_followed_between_the_wells():
    def truth(x, y):
        return 0.22 + 0.03 * np.sin(x / 170) * np.cos(y / 230)

    velocity = survey(lambda x, y, z: 3000 * np.exp((0.19 - truth(x, y)) / 0.38 + 0 * z), (20, 20))
    means = [truth(CELL * x, CELL * y) for x, y in CELLS]
    maps = summed(wells_with(means), sand_between(2000, 2100, velocity), velocity_error=0.02)
    error = maps.porosity - truth(maps.cdp_x - 450_000, maps.cdp_y - 6_500_000)
    assert np.sqrt((error**2).mean()) < 0.003  # the wells' mean misses by 0.015
    assert "With the velocity, the error is" in maps.summary


def test_a_velocity_that_misleads_is_said_to_add_nothing():
    def pattern(x, y):
        return np.sin(x / 170) * np.cos(y / 230)

    velocity = survey(lambda x, y, z: 3000 + 200 * pattern(x, y) + 0 * z, (20, 20))
    means = np.array([0.22 + 0.01 * pattern(CELL * x, CELL * y) for x, y in CELLS])
    maps = summed(wells_with(means), sand_between(2000, 2100, velocity))
    assert "The velocity adds nothing" in maps.summary
    assert maps.porosity.std() < maps.seismic_porosity.std() / 2
    details = seisporo.volume_details(maps)
    np.testing.assert_allclose(details.wells_alone, (means.sum() - means) / 5, atol=1e-4)


def test_a_blind_prediction_is_that_of_a_run_without_the_well():
    wells = wells_with(MEANS)
    blind = seisporo.volume_details(summed(wells)).both[-1]
    assert blind == pytest.approx(summed(wells[:-1]).porosity[CELLS[-1]].item(), abs=1e-5)


def test_a_deviated_well_counts_where_it_crosses_and_is_marked_there():
    slanted = well("D", lambda z: 1200 + (z - 2050), 500, 0.17)
    maps = summed([slanted, *wells_with(MEANS[:1])])
    assert maps.porosity[12, 5] == pytest.approx(0.17, abs=3e-4)
    path = next(
        line for line in seisporo.plot_map(maps, wells=slanted).lines if line.get_marker() == "o"
    )
    assert path.get_xdata()[path.get_markevery()[0]] == pytest.approx(451_200, abs=1)


def with_tops(logs):
    return logs.assign(formation=("depth", np.where(logs.gamma_ray < 50, "Reservoir Fm.", "")))


@pytest.mark.parametrize("prepare", [xr.Dataset.copy, with_tops])
def test_a_long_run_in_one_bed_counts_as_that_bed_once(prepare):
    logs = prepare(well("H", 500, 500, lambda z: np.where(z < 2020, 0.3, 0.2)))
    order = np.sort(np.append(np.arange(logs.sizes["depth"]), np.repeat(1020, 3000)))
    level = logs.isel(depth=order).assign_coords(depth=0.5 * np.arange(order.size))
    assert summed(level).porosity[5, 5] == pytest.approx(0.22, abs=5e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("inner", "levels"),
    [
        ({"rock": "shale"}, {"zone": "reservoir"}),
        ({"rock": "none"}, {"zone": "reservoir"}),
        ({"rock": "none"}, {"top": 2000, "base": 2100}),
    ],
)
def test_rock_that_the_volume_leaves_out_is_left_out_of_the_wells(inner, levels):
    zones = [
        {"name": "reservoir", "top": 2000, "base": 2100, "rock": "sand"},
        {"top": 2033, "base": 2071, **inner},
    ]
    data = seisporo.porosity(survey(shape=(20, 20)), zones=zones, seabed=SEABED)
    wells = wells_with([lambda z: np.where((z > 2033) & (z < 2071), 0.05, 0.25)] * 3)
    maps = seisporo.interval_maps(data, wells=wells, resolution=5, **levels)
    np.testing.assert_allclose(at_wells(maps.pore_thickness, 3), 62 * 0.25, rtol=2e-3)
    recorded = seisporo.calibrate(wells, zones=zones).wells[0].crossings[0]
    assert (recorded.porosity, recorded.logged) == (pytest.approx(0.25), 1)


def test_a_top_with_no_pick_below_it_does_not_take_in_the_rest_of_the_log():
    logs = well("W", 500, 500, 0.22, 2010, 2110)
    logs["formation"] = "depth", np.where(logs.tvdss > 2010, "reservoir", "")
    assert summed(logs).porosity[5, 5] == pytest.approx(0.22, abs=1e-3)


def test_a_well_off_a_line_counts_for_less_and_is_moved_onto_its_sand():
    line = survey(shape=(20, 1)).isel(crossline=0, drop=True).rename(inline="trace")
    data = sand_between(2000, 2100, line)
    with pytest.warns(SeisporoWarning, match="off the line"):
        maps = summed(well("W", 500, 800, 0.22, 2045, 2145), data)
    assert seisporo.volume_details(maps).logs == pytest.approx(0.22, abs=1e-3)
    assert (maps.porosity_q90 - maps.porosity_q10).min() > 0.02


def test_a_trend_among_the_wells_is_not_credited_to_the_velocity():
    velocity = survey(lambda x, y, z: 3000 + 40 * np.sin(x / 70 + y / 45) + 0 * z, (20, 20))
    wells = [well(f"W{n}", 200 * n, 900, 0.18 + 0.008 * n) for n in range(10)]
    assert "adds nothing" in summed(wells, sand_between(2000, 2100, velocity)).summary


def test_a_sidetrack_that_differs_does_not_widen_the_whole_field():
    wells = wells_with([0.22] * 6)
    plain, twin = summed(wells), summed([*wells, well("ST", 225, 300, 0.24)])
    assert np.ptp(triple(twin)) < 1.3 * np.ptp(triple(plain))


def test_under_a_cutoff_each_well_keeps_its_own_beds():
    maps = summed(wells_with([0.2, lambda z: np.where(z < 2050, 0.32, 0.04), 0.2]), cutoff=0.12)
    np.testing.assert_allclose(at_wells(maps.net_thickness, 3), [100, 50, 100], atol=0.5)
    np.testing.assert_allclose(at_wells(maps.porosity, 3), [0.2, 0.32, 0.2], atol=0.002)
    assert summed(wells_with([0.2] * 3), cutoff=0.6).porosity.isnull().all()


def test_a_washout_is_left_out_of_a_wells_mean():
    def is_bad(depth):
        return (depth > 2040) & (depth < 2048)

    logs = well("W", 500, 500, lambda z: np.where(is_bad(z), 0.5, 0.2), bad_hole=is_bad)
    assert summed(logs).porosity[5, 5] == pytest.approx(0.2, abs=3e-4)


def test_above_a_contact_a_well_gives_the_mean_of_its_pay():
    logs = well("W", 500, 500, lambda z: np.where(z < 2030, 0.3, 0.2))
    assert summed(logs, contact=2030).porosity[5, 5] == pytest.approx(0.3, abs=3e-4)


def test_a_well_in_the_water_leg_still_counts():
    velocity = survey(shape=(20, 20))
    level = 2000 + 0.15 * (velocity.cdp_x - 450_000)
    data = sand_between(
        horizon("t.txt", velocity, level), horizon("b.txt", velocity, level + 100), velocity
    )
    maps = summed(well("W", 1000, 500, 0.15, 2150, 2250), data, contact=2140)
    assert maps.porosity[8, 5] == pytest.approx(0.15, abs=0.02)  # the velocity says 0.26


def test_the_cutoff_counts_the_beds_that_the_logs_have():
    def beds(depth):
        return np.where(depth % 10 < 3, 0.05, 0.3)

    maps = summed(wells_with([beds] * 6), cutoff=0.15)
    assert maps.net_volume / maps.gross_volume == pytest.approx(0.7, abs=0.005)
    assert maps.mean_porosity == pytest.approx(0.3, abs=0.003)


def test_with_a_net_to_gross_a_well_gives_the_mean_of_its_sand():
    def is_shale(depth):
        return depth % 10 < 4

    logs = well(
        "W",
        500,
        500,
        lambda z: np.where(is_shale(z), 0.08, 0.27),
        gamma_ray=lambda z: 30 + 80 * is_shale(z),
    )
    data = seisporo.porosity(survey(shape=(9, 9)), net_to_gross=0.6, seabed=SEABED)
    maps = seisporo.interval_maps(data, top=2000, base=2100, net_to_gross="store", wells=logs)
    assert maps.pore_thickness[5, 5] == pytest.approx(60 * 0.27, rel=1e-3)


def test_a_horizon_that_misses_the_sand_is_warned_of_or_allowed_for():
    data, logs = (
        sand_between(2000, 2020, survey(shape=(9, 9))),
        well("W", 500, 500, 0.3, 2014, 2036),
    )
    with pytest.warns(SeisporoWarning, match="Most of it is not sand"):
        summed(logs, data, resolution=5)
    maps = summed(logs, data, resolution=5, depth_error=10, thickness_error=3)
    assert maps.porosity[5, 5] == pytest.approx(0.3, abs=0.005)
    assert summed(with_tops(logs), data, resolution=5).porosity[5, 5] == pytest.approx(
        0.3, abs=3e-4
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("logs", "cause"),
    [
        (well("Far", 9000, 500, 0.1), "does not reach between the top and the base"),
        (well("Short", 500, 500, 0.1).sel(depth=slice(2030)), "over only 5%"),
        (with_tops(well("Ends", 500, 500, 0.1)).sel(depth=slice(2033)), "over only 8%"),
        (well("Bare", 500, 500, 0.1).drop_vars("density"), "over only 0%"),
    ],
)
def test_a_well_that_cannot_be_used_is_named(logs, cause):
    with pytest.warns(SeisporoWarning, match=f"Well {logs.name} is left out .*{cause}"):
        maps = summed([logs, *wells_with(MEANS)])
    xr.testing.assert_equal(maps, summed(wells_with(MEANS)))


def test_wells_that_cannot_be_told_apart_or_placed_are_refused():
    with pytest.raises(InputError, match="Two wells are called W0"):
        summed(wells_with([0.2]) * 2)
    with pytest.raises(InputError, match="Well W0: A map needs a map position"):
        summed(wells_with([0.2])[0].drop_vars(["x", "y"]))


@pytest.mark.parametrize(
    ("rock", "grains"),
    [({"rock": "carbonate"}, 2.71), ({"model": "chalk"}, None), ({"model": "bounds"}, 2.65)],
)
def test_density_becomes_porosity_with_the_grains_of_the_zone(rock, grains):
    store = stored(
        survey(shape=(9, 9)), zones=[{"name": "reservoir", "top": 2000, "base": 2100, **rock}]
    )
    grains, fluid = (grains, 1.03) if grains else MODELS["chalk"].densities
    maps = summed(well("W", 500, 500, 0.2), store)
    assert maps.porosity[5, 5] == pytest.approx((grains - 2.326) / (grains - fluid), abs=3e-4)
    assert maps.pore_volume_q10 < maps.pore_volume < maps.pore_volume_q90


@pytest.mark.slow
def test_the_command_the_report_and_a_calibration_use_the_same_wells(cli):
    velocity, rows = survey(shape=(20, 20)), []
    for logs in wells_with(MEANS):
        curves = {"md_m": logs.depth, "rhob": logs.density, "gr": logs.gamma_ray}
        pd.DataFrame(curves).to_csv(f"{logs.name}.csv", index=False)
        rows.append(
            f"{logs.name},{logs.name}.csv,25,{SEABED},{logs.x[0].item()},{logs.y[0].item()}\n"
        )
    Path("wells.csv").write_text("name,file,kb_m,water_depth_m,x,y\n" + "".join(rows))
    zones = [{"name": "reservoir", "top": 2000, "base": 2100, "rock": "sand"}]
    store = stored(velocity, zones=zones)
    options = "--wells", "wells.csv", "--contact", 2080, "--contact-error", 5
    printed = cli("interval", store, "maps.nc", *options).out
    assert cli("report", store, "r.html", "--slices", 1, *options).status == 0
    (line,) = (line for line in printed.splitlines() if "pore volume" in line)
    assert line in Path("r.html").read_text()
    assert "the range of the volume" in Path("r.html").read_text()

    seisporo.calibrate("wells.csv", "field.toml", cube="velocity.nc", zones=zones)
    local = stored(velocity, "local.zarr", calibration="field.toml")
    own, listed = (
        seisporo.interval_maps(local, top=2000, base=2100, wells=w) for w in (None, "wells.csv")
    )
    np.testing.assert_allclose(at_wells(own.porosity), MEANS, atol=3e-4)
    np.testing.assert_allclose(triple(own), triple(listed), rtol=1e-4)
    np.testing.assert_allclose(triple(own), triple(summed("wells.csv", store)), rtol=0.01)
    assert "Wells" in seisporo.interval_maps(local, net_to_gross=0.8).summary
    assert "Wells" not in seisporo.interval_maps(local, wells="none").summary
    with pytest.warns(SeisporoWarning, match="only for whole zones"):
        assert "Wells" not in seisporo.interval_maps(local, top=2000, base=2060).summary
