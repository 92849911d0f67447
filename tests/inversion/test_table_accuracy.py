import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from surveys import has

import seisporo
from seisporo import Flag

SHALE_MODULI = {"bounds": None, "bounds-2016": 30.95}


@pytest.mark.parametrize("per_sample", [False, True])
@pytest.mark.parametrize(
    ("model", "vp", "clay", "expected"),
    [
        ("bounds-2016", 3000, 0.5, (0.0527, 0.1435, 0.1892)),
        ("bounds", 3000, 0.5, (0.0859, 0.1748, 0.2134)),
        ("bounds", 2000, 0.35, (0.2590, 0.4033, 0.4665)),
        ("bounds", 3000, 0.35, (0.0652, 0.2309, 0.3076)),
        ("bounds", 4000, 0.35, (0, 0.0605, 0.1662)),
        ("bounds", 2500, 0, (0.0858, 0.48, 0.48)),
        ("bounds", 2500, 0.9, (0.1993, 0.1993, 0.1993)),
    ],
)
def test_reference_values(model, vp, clay, expected, per_sample):
    result = seisporo.porosity([vp], [clay] if per_sample else clay, model=model)
    found = [result[name].item() for name in reference.SURFACES]
    np.testing.assert_allclose(found, expected, rtol=0, atol=2e-4)


@pytest.mark.parametrize("model", SHALE_MODULI)
@pytest.mark.parametrize("clay", [0, 0.1, 0.27, 0.35, 0.41, 0.5, 0.63, 0.8, 1])
def test_constant_clay_against_root_finding(model, clay):
    # Dense where the surfaces are flat and have kinks.
    vp = np.concatenate([np.arange(1500, 1650, 0.03), np.arange(1650, 7001, 0.7)])
    result = seisporo.porosity(vp, clay, model=model)
    for name, surface in reference.SURFACES.items():
        exact = reference.porosity(vp, clay, surface, SHALE_MODULI[model])
        assert np.abs(result[name] - exact).max() <= 2e-4


@pytest.mark.slow
@pytest.mark.parametrize("model", SHALE_MODULI)
@pytest.mark.parametrize("fastest", [1700, 7000])
def test_per_sample_clay_against_root_finding(model, fastest):
    random = np.random.default_rng(0)
    vp, clay = random.uniform(1500, fastest, 60_000), random.uniform(0, 1, 60_000)
    result = seisporo.porosity(vp, clay, model=model)
    for name, surface in reference.SURFACES.items():
        error = np.abs(result[name] - reference.porosity(vp, clay, surface, SHALE_MODULI[model]))
        assert error.max() <= 1e-3
        assert np.percentile(error, 99) <= 1e-4


@given(
    arrays(np.float32, 40, elements=st.floats(width=32) | st.floats(1400, 6100, width=32)),
    st.floats(0, 1) | arrays(float, 40, elements=st.floats(0, 1) | st.just(np.nan)),
)
def test_any_velocity_gives_ordered_bounds_or_no_data(vp, clay):
    vp[0] = 3000  # or the array might be refused as km/s
    result = seisporo.porosity(vp, clay)
    known = (vp > 0) & (vp <= 20000) & ~np.isin(vp, (999.25, 9999, 9999.25)) & np.isfinite(clay)
    lower, estimate, upper = (result[name].values for name in reference.SURFACES)
    assert np.isnan([lower[~known], estimate[~known], upper[~known]]).all()
    assert (result.flags[~known] == Flag.NO_DATA).all()
    assert not has(result, Flag.NO_DATA)[known].any()
    in_order = (
        (lower >= 0) & (lower <= estimate) & (estimate <= upper) & (upper <= np.float32(0.48))
    )
    assert in_order[known].all()


@pytest.mark.parametrize("per_sample", [False, True])
@pytest.mark.parametrize(
    ("vp", "clay", "flags"),
    [
        (3000, 0.35, 0),
        (1500, 0.35, Flag.SLOWER_THAN_MODEL),
        (300, 0.35, Flag.SLOWER_THAN_MODEL),
        (1455, 0.7, Flag.SLOWER_THAN_MODEL | Flag.CLAY_PAST_SHALE_LINE),
        (4600, 0.35, Flag.FASTER_THAN_MODEL),
        (9000, 0.0, Flag.FASTER_THAN_MODEL),
        (2500, 0.9, Flag.CLAY_PAST_SHALE_LINE),
        (2500, 0.62, 0),  # the shale line is at 0.8 (1 - 0.1993) = 0.64
        (2500, 0.66, Flag.CLAY_PAST_SHALE_LINE),
        (4000, 0.35, Flag.BOUND_AT_LIMIT),
        (1850, 0.35, Flag.BOUND_AT_LIMIT),
    ],
)
def test_flags(vp, clay, flags, per_sample):
    assert seisporo.porosity([vp], [clay] if per_sample else clay).flags.item() == flags
