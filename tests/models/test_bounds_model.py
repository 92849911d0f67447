import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

import seisporo
from seisporo import InputError
from seisporo.models.registry import MODELS


def test_surfaces_equal_the_equations_of_the_paper():
    phi, clay = np.linspace(0.001, 0.48, 40), np.linspace(0, 1, 11)
    surfaces = seisporo.velocity_surfaces(phi, clay)
    for name, surface in reference.SURFACES.items():
        expected = reference.velocity(phi[:, None], clay, surface)
        np.testing.assert_allclose(surfaces[name.replace("porosity", "velocity")], expected, 1e-12)


def test_every_surface_starts_at_quartz():
    for surface in seisporo.velocity_surfaces(0, 0).drop_vars("density").values():
        assert surface == pytest.approx(6008.4, abs=0.1)


def test_shale_moduli_are_the_published_ones():
    assert MODELS["bounds"].shale_modulus == pytest.approx(38.40, abs=0.005)
    assert MODELS["bounds-2016"].shale_modulus == pytest.approx(30.95, abs=0.001)


@pytest.mark.parametrize("model", ["bounds", "bounds-2016", "chalk"])
def test_surfaces_fall_with_porosity_and_keep_their_order(model):
    surfaces = seisporo.velocity_surfaces(model=model)
    for name in ("velocity_lower", "velocity", "velocity_upper"):
        assert (surfaces[name].diff("porosity") <= 0).all()
    assert (surfaces.velocity_lower <= surfaces.velocity + 1e-9).all()
    assert (surfaces.velocity <= surfaces.velocity_upper).all()


@pytest.mark.parametrize("parameter", MODELS["bounds"].parameters, ids=lambda p: p.name)
def test_every_parameter_moves_the_result(parameter):
    velocity = np.linspace(1500, 5000, 50)
    changed = seisporo.porosity(velocity, params={parameter.name: 0.95 * parameter.value})
    assert abs(changed.porosity - seisporo.porosity(velocity).porosity).max() > 1e-3


@pytest.mark.slow
@given(st.floats(0.01, 0.38), st.floats(0, 1), st.floats(25, 45), st.floats(2.0, 3.0))
def test_inverse_undoes_forward(phi, clay, clay_modulus, fluid_bulk):
    params = {"clay_modulus": clay_modulus, "fluid_bulk": fluid_bulk}
    velocity = float(seisporo.velocity_surfaces(phi, clay, params=params).velocity)
    if velocity > 1.01 * 1000 * np.sqrt(fluid_bulk / 1.03):  # above the flat fluid floor
        found = seisporo.porosity(velocity, clay, params=params).porosity
        assert found == pytest.approx(phi, abs=2e-4)


def test_curves_pass_through_the_published_example():
    curves = seisporo.porosity_clay_curves(3000, model="bounds-2016")
    at_half = curves.sel(clay=0.5)
    found = at_half.porosity_lower, at_half.porosity, at_half.porosity_upper
    np.testing.assert_allclose(found, (0.0527, 0.1435, 0.1892), atol=2e-4)
    assert (curves.porosity.diff("clay") <= 1e-6).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "bound"}, "Did you mean 'bounds'"),
        ({"params": {"quartz_bulc": 30}}, "Did you mean 'quartz_bulk'"),
        ({"params": {"mineral_density": 2650}}, "from 2 to 6 g/cm3"),
        ({"params": {"fluid_bulk": np.nan}}, "out of range"),
        ({"params": {"fluid_bulk": "2 GPa"}}, "not a number"),
        ({"params": {"max_porosity": 0.9}}, "rises with porosity"),
    ],
)
def test_wrong_models_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        seisporo.porosity(3000, 0.0, **options)
