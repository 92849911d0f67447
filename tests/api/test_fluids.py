"""Pore fluids against reference values, and their substitution against Gassmann's equation."""

import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from pay import STATE, with_fluid
from reservoirs import survey

import seisporo
from seisporo import InputError, substitute_fluid


@pytest.mark.parametrize(
    ("fluid", "pressure", "temperature", "density", "modulus"),
    [
        ("brine", 20, 70, 1.0110, 2.664),
        ("gas", 20, 70, 0.1507, 0.0414),
        ("gas", 33, 107, 0.1953, 0.0762),
        ("oil", 20, 70, 0.7406, 0.944),
        ("oil", 33, 107, 0.7285, 0.870),
        ("CO2", 9, 35, 0.6621, 0.0503),
        ("co2", 20, 70, 0.6591, 0.0915),
        ("co2", 5, 25, 0.1313, 0.0064),
    ],
)
def test_the_reference_fluids(fluid, pressure, temperature, density, modulus):
    found = seisporo.fluid_properties(fluid, pore_pressure=pressure, temperature=temperature)
    assert (found["density"], found["bulk_modulus"]) == pytest.approx((density, modulus), rel=0.01)


def test_the_volume_factors_are_those_of_the_gas_law_and_of_standing():
    gas, oil = (seisporo.fluid_properties(f, **STATE)["volume_factor"] for f in ("gas", "oil"))
    # The chart of Standing and Katz has a deviation factor of 0.85 there.
    assert gas == pytest.approx(0.85 * 0.101325 / 20 * 343.15 / 288.15, rel=0.03)
    standing = 0.9759 + 0.00012 * (561.5 * np.sqrt(0.65 / 0.865) + 1.25 * 158) ** 1.2
    assert oil == pytest.approx(standing, rel=0.01)


def test_each_property_moves_its_fluid_the_right_way():
    def modulus(fluid, **more):
        return seisporo.fluid_properties(fluid, **STATE, **more)["bulk_modulus"]

    assert modulus("brine", salinity=0) < modulus("brine") < modulus("brine", salinity=200_000)
    assert modulus("oil", oil_density=0.8) < modulus("oil") < modulus("oil", gas_oil_ratio=0)
    assert modulus("gas") < modulus("gas", gas_gravity=0.9)
    assert modulus("gas", pay_modulus=0.07) == 0.07


@pytest.mark.slow
def test_coolprop_is_imported_only_for_co2_and_prints_nothing():
    program = """
import sys, seisporo
for fluid in ("gas", "co2"):
    seisporo.fluid_properties(fluid, pore_pressure=20, temperature=70)
    print("CoolProp" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"False", b"True"]


@pytest.mark.slow
@given(
    st.floats(0.2, 0.36),
    st.floats(2700, 3400),
    st.sampled_from(["oil", "gas", "co2"]),
    st.floats(0, 1),
    st.booleans(),
)
def test_substitution_is_gassmanns_and_can_be_undone(porosity, velocity, fluid, saturation, knows):
    velocity += 4000 * (0.36 - porosity)
    shear = 0.5 * velocity if knows else None
    found = substitute_fluid(
        velocity, porosity, fluid, saturation=saturation, shear_velocity=shear, **STATE
    )
    expected = with_fluid(velocity, porosity, fluid, saturation, shear=shear)
    assert (found.velocity, found.density) == pytest.approx(expected, rel=2e-4)
    back = substitute_fluid(
        found.velocity.item(),
        porosity,
        "brine",
        initial=fluid,
        initial_saturation=saturation,
        shear_velocity=found.shear_velocity.item() if knows else None,
        **STATE,
    )
    assert back.velocity.item() == pytest.approx(velocity, abs=0.01)


def test_drying_chalk_gives_the_frame_of_its_model():
    brine = {"fluid_bulk": 2.664, "fluid_density": 1.011}
    wet = seisporo.velocity_surfaces(0.3, 0.0, model="chalk", params=brine)
    velocity, shear = wet.velocity.item(), 1000 * np.sqrt(7.84 / (0.7 * 2.71 + 0.3 * 1.011))
    dry = substitute_fluid(velocity, 0.3, "dry", shear_velocity=shear, mineral="calcite", **STATE)
    assert dry.density.item() == pytest.approx(0.7 * 2.71)
    modulus = dry.density * dry.velocity**2 / 1e6
    assert modulus.item() == pytest.approx(11.126 + 4 / 3 * 7.84, rel=1e-3)


def test_patches_are_stiffer_and_a_little_gas_does_nearly_all():
    saturation = np.array([0, 0.1, 0.5, 1])
    even, patchy = (
        substitute_fluid(2800, 0.3, "gas", saturation=saturation, patchy=p, **STATE).velocity.data
        for p in (False, True)
    )
    np.testing.assert_allclose(patchy[[0, -1]], even[[0, -1]])
    assert even[0] == pytest.approx(2800)
    assert (patchy[1:3] > even[1:3] + 100).all()
    assert 2800 - even[1] > 0.9 * (2800 - even[-1])


def test_a_lazy_cube_keeps_its_labels_and_each_depth_has_its_own_fluid():
    cube = survey().chunk({"inline": 2})
    found = substitute_fluid(cube, xr.full_like(cube, 0.25), "gas", seabed=100)
    assert found.velocity.chunks
    assert found.velocity.coords.identical(cube.coords)
    for depth in (1500, 2500):
        state = {"pore_pressure": 0.1 + 0.0101 * depth, "temperature": 5 + 0.035 * (depth - 100)}
        alone = substitute_fluid(3000, 0.25, "gas", **state).velocity.item()
        np.testing.assert_allclose(found.velocity.sel(depth=depth), alone, rtol=1e-5)


def test_nulls_stay_nulls_and_rock_without_pores_does_not_change():
    found = substitute_fluid([3000, np.nan, 3000, 5900], [0.25, 0.25, np.nan, 0], "gas", **STATE)
    assert np.isnan(found.velocity.data).tolist() == [False, True, True, False]
    assert found.velocity.data[-1] == pytest.approx(5900)


def test_plain_arrays_broadcast_and_a_bad_sample_of_a_log_is_blanked():
    found = substitute_fluid([[2800], [3000]], [0.3, 0.28, -0.4], "gas", **STATE).velocity.data
    expected = with_fluid(np.array([[2800], [3000]]), np.array([0.3, 0.28, np.nan]), "gas")[0]
    np.testing.assert_allclose(found, expected, rtol=2e-4)


def test_feet_are_honoured():
    def log(value, unit, foot):
        depth = xr.Variable("depth", np.array([2000, 2100]) / foot, {"units": unit})
        return xr.DataArray([value / foot] * 2, {"depth": depth}, attrs={"units": f"{unit}/s"})

    metres, feet = (
        substitute_fluid(log(3000, *unit), 0.25, "gas", shear_velocity=log(1600, *unit)).velocity
        for unit in (("m", 1), ("ft", 0.3048))
    )
    np.testing.assert_allclose(feet, metres)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"saturation": 80}, "80% is 0.8"),
        ({"porosity": 25}, "porosity as a fraction"),
        ({"density": 2250}, "density in g/cm3"),
        ({"velocity": 3.0}, "km/s"),
        ({"fluid": "steam"}, "no fluid called"),
        ({"pore_pressure": 200}, "pore.pressure"),
        ({"temperature": 343}, "temperature"),
        ({"temperature": None}, "--temperature in degrees"),
        ({"fluid": "oil", "oil_density": 32}, "oil.density"),
        ({"fluid": "oil", "gas_oil_ratio": 390}, "scf/stb"),
        ({"salinity": 3.5}, "in ppm"),
        ({"shear_velocity": 2900}, "shear velocity has the impossible"),
        ({"velocity": [2800, 3000], "porosity": [0.1, 0.2, 0.3]}, "same shape"),
        ({"initial": "oil", "pay_modulus": 0.9}, "in two steps"),
        ({"oil_density": 0.8}, "no effect on brine or gas"),
        ({"velocity": survey(), "porosity": survey()[1:] / 1e4}, "not on the grid"),
    ],
)
def test_what_cannot_be_meant_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        substitute_fluid(**{"velocity": 3000, "porosity": 0.25, "fluid": "gas"} | STATE | change)


def test_the_figure_shows_both_ways_of_mixing():
    patchy, even = seisporo.plot_saturation(2800, 0.3, "gas", **STATE).lines
    expected = with_fluid(2800, 0.3, "gas", even.get_xdata())[0]
    np.testing.assert_allclose(even.get_ydata(), expected, rtol=2e-4)
    assert (patchy.get_ydata() >= even.get_ydata() - 1e-6).all()
