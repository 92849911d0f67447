"""The compaction trend, and the net stress that it gives."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from surveys import DEPTHS, cube_velocity, has, labelled_cube, mapped, save_zarr, write_cube

import seisporo
from seisporo import CompactionTrend, Flag, InputError, SeisporoWarning

KILOMETRES = [1000, 2000, 3000]
ZONED = {"z1": 1500, "q1": 0.9, "z2": 2500, "q2": 0.2, "r2": 0.1}


def closed_form_stress(burial, surface=0.369 + 0.535 * 0.35, r=-1.2, q=0.417e-3):
    """The integral of eq. 15, done by hand."""
    a = 1 / surface - r
    pores = (burial - np.log((r + a * np.exp(q * burial)) / (r + a)) / q) / r
    return 9.81 * 1.62 * (burial - pores) / 1000


def test_the_trend_meets_its_reference_values():
    plumley = CompactionTrend(seabed_porosity=0.52, r=0.35, q=0.428)
    np.testing.assert_allclose(plumley.porosity(KILOMETRES), (0.3619, 0.2468, 0.1658), atol=5e-5)
    found = CompactionTrend().porosity(KILOMETRES, clay=0.5)
    np.testing.assert_allclose(found, (0.3328, 0.1930, 0.1179), atol=5e-5)


def test_diagenetic_zones_are_equations_22_and_23():
    def step(phi, r, q, km):
        return phi / (r * phi + (1 - r * phi) * np.exp(q * km))

    first = step(0.369, -1.2, 0.417, 1.5)
    second = step(first, -1.2, 0.9, 1)
    expected = first, step(first, -1.2, 0.9, 0.5), second, step(second, 0.1, 0.2, 0.5)
    found = CompactionTrend(**ZONED).porosity([1500, 2000, 2500, 3000], clay=0)
    np.testing.assert_allclose(found, expected, 1e-12)


def test_net_stress_is_the_integral_of_buoyant_weight():
    burial = np.linspace(0, 6000, 77)
    np.testing.assert_allclose(
        CompactionTrend().net_stress(burial), closed_form_stress(burial), atol=2e-5
    )


@given(st.floats(100, 5000), st.floats(0, 0.9), st.floats(0, 1), st.sampled_from([{}, ZONED]))
def test_overpressure_keeps_porosity_and_is_read_back_from_it(burial, share, clay, zones):
    trend = CompactionTrend(**zones)
    excess = share * trend.net_stress(burial)
    kept = trend.porosity(trend.equivalent_burial(trend.net_stress(burial) - excess), clay)
    assert kept >= trend.porosity(burial, clay) - 1e-12
    assert trend.overpressure(burial, kept, clay) == pytest.approx(excess, abs=1e-6)


def test_r_and_q_are_recovered_despite_wild_beds():
    random, burial = np.random.default_rng(3), np.arange(100.0, 4000)
    clay = random.uniform(0.1, 0.6, burial.size)
    porosity = CompactionTrend(r=0.3, q=0.55).porosity(burial, clay)
    fitted = seisporo.fit_trend(burial, porosity, clay)
    assert (fitted.r, fitted.q) == pytest.approx((0.3, 0.55), abs=1e-3)
    porosity[::25], porosity[7] = 0.8, np.nan
    fitted = seisporo.fit_trend(burial, porosity, clay)
    assert (
        abs(fitted.porosity(burial) - CompactionTrend(r=0.3, q=0.55).porosity(burial)).max() < 0.004
    )


def test_stress_on_a_cube_counts_from_each_traces_seabed(cube):
    result = mapped(cube, model="friable-sand", keep_stress=True, keep_trend=True)
    burial = DEPTHS - (40 + 20 * np.arange(7))[:, None, None] + np.zeros((1, 9, 1))
    rock = burial > 0
    np.testing.assert_allclose(
        result.stress.values[rock], closed_form_stress(burial[rock]), atol=2.1e-3
    )
    np.testing.assert_allclose(
        result.porosity_trend.values[rock], CompactionTrend().porosity(burial[rock]), atol=4e-5
    )
    assert np.isnan(result.stress.values[~rock]).all()
    by_hand = seisporo.porosity(
        cube_velocity()[rock], model="friable-sand", stress=closed_form_stress(burial[rock])
    )
    np.testing.assert_allclose(result.porosity.values[rock], by_hand.porosity, atol=5e-5)


def test_stress_in_time_follows_the_converted_depths():
    path = write_cube("time.sgy", cube_velocity(), interval=20000)
    options = {"domain": "time", "velocity_type": "interval", "seabed": 150, "keep_stress": True}
    for output_domain in ("depth", "time"):
        result = mapped(path, output_domain=output_domain, **options)
        burial = (result.depth - 150).broadcast_like(result.stress).where(result.stress.notnull())
        np.testing.assert_allclose(result.stress, closed_form_stress(burial), atol=2.1e-3)
        assert result.stress.max() > 10


@pytest.mark.slow
def test_each_way_to_give_overpressure_lowers_the_stress(cube, cli):
    Path("excess.csv").write_text("depth,overpressure (bar)\n499,0\n499,20\n699,20\n699,0\n")
    options = {"seabed": 200, "model": "marine-sediment", "keep_stress": True}
    expected = mapped(cube, **options).stress - xr.DataArray(
        2.0 * ((DEPTHS >= 500) & (DEPTHS < 700)), dims="depth"
    )
    for way in (
        {"overpressure": "excess.csv"},
        {"overpressure_zone": (500, 700, 2)},
        {"overpressure_zone": ["500,600,2", "600,700,2"]},
        {"zones": [{"top": 500, "base": 700, "overpressure": 2}]},
    ):
        np.testing.assert_allclose(mapped(cube, **options, **way).stress, expected, atol=4e-3)
    run = cli(
        "map",
        cube,
        "cli.zarr",
        "--domain=depth",
        "--model=bam",
        "--overpressure-zone=500,700,2",
        "--trend=q=0.5",
    )
    assert "overpressure 2 MPa from 500 to 700 m" in run.out
    assert "compaction trend, q 0.5 1/km" in run.out


def test_overpressure_beyond_the_overburden_is_flagged(cube):
    result = mapped(cube, seabed=200, model="friable-sand", overpressure=3, keep_stress=True)
    lifted = (DEPTHS >= 200) & (closed_form_stress(DEPTHS - 200) < 3)
    np.testing.assert_array_equal(has(result, Flag.OUTSIDE_MODEL_RANGE)[0, 0], lifted)
    assert result.stress.min() == 0


def test_a_users_stress_may_be_a_profile_or_a_volume(cube):
    Path("sea.txt").write_text("depth_m stress_psi\n200 0\n1200 2900.755\n")
    Path("bed.txt").write_text("burial (m);net stress (MPa)\n0;0\n1000;20\n")
    stress = np.broadcast_to(0.02 * np.maximum(DEPTHS - 200, 0), cube_velocity().shape)
    save_zarr(labelled_cube(1e6 * stress, "stress").assign_attrs(units="Pa"), "stress.zarr")
    expected = seisporo.porosity(
        labelled_cube(cube_velocity()), model="friable-sand", stress=stress, seabed=200
    )
    for given_stress in ("sea.txt", "bed.txt", "stress.zarr"):
        result = mapped(cube, model="friable-sand", stress=given_stress, seabed=200)
        np.testing.assert_allclose(result.porosity, expected.porosity, atol=5e-5)
    assert expected.porosity.notnull().any()


def test_implied_overpressure_returns_what_was_put_in():
    trend, burial = CompactionTrend(), np.arange(1500.0, 3000, 100)
    porosity = trend.porosity(trend.equivalent_burial(trend.net_stress(burial) - 4))
    velocity = ((2.65 - 1.62 * porosity) / 0.31) ** 4
    velocity[-1] = 7000
    with pytest.warns(SeisporoWarning, match="no basis for a mud weight"):
        found = seisporo.porosity(velocity, model="gardner", burial=burial, keep_overpressure=True)
    np.testing.assert_allclose(found.overpressure[:-1], 4, atol=1e-3)
    assert found.overpressure[-1].isnull()
    assert "screening aid" in found.overpressure.comment


def test_a_lazy_section_stays_lazy_under_stress():
    velocity = labelled_cube(cube_velocity())
    lazy = seisporo.porosity(velocity.chunk(inline=2, depth=20), model="bam", seabed="auto")
    assert lazy.porosity.chunks
    xr.testing.assert_equal(lazy.compute(), seisporo.porosity(velocity, model="bam", seabed="auto"))


def test_burial_with_no_water_to_count_from_gets_a_warning():
    path = write_cube("dry.sgy", cube_velocity()[..., 12:])
    with pytest.warns(SeisporoWarning, match="No water was found on 63 of 63"):
        mapped(path, model="friable-sand")
    result = mapped(path, seabed="none", datum=100, keep_stress=True)
    np.testing.assert_allclose(result.stress[0, 0], closed_form_stress(DEPTHS[:38]), atol=2.1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stress": 5, "overpressure": 1}, "already in it"),
        ({"overpressure_zone": "700,500,2"}, "TOP,BASE,MPA"),
        ({"overpressure_zone": "500,700"}, "too few numbers"),
        ({"trend": {"q": 0.000417}}, "1/km"),
        ({"trend": {"z1": 2000}}, "only partly described"),
        ({"trend": {"Q": 0.4}}, "no parameter 'Q'"),
        ({"stress": "total.csv"}, "not plainly stress"),
        ({"stress": "gradient.csv"}, "not plainly stress"),
        ({"overpressure": "mud.csv"}, "not plainly overpressure"),
        ({"overpressure": "pore.csv"}, "not a profile of overpressure"),
    ],
)
def test_wrong_stress_is_refused(cube, options, message):
    Path("total.csv").write_text("depth,overburden stress\n0,0\n1000,22\n")
    Path("gradient.csv").write_text("depth,stress (psi/ft)\n0,0.5\n1000,0.6\n")
    Path("mud.csv").write_text("depth,MW\n0,1.1\n1000,1.3\n")
    Path("pore.csv").write_text("depth,pore pressure\n0,0\n1000,12\n")
    with pytest.raises(InputError, match=message):
        mapped(cube, model="bam", **options)
