"""Blends of curves, the velocity error and the correction near wells, against their equations."""

import numpy as np
import pytest
import xarray as xr
from scipy.stats import norm

import seisporo
from seisporo.inversion.calibration.file import load_calibration
from seisporo.inversion.calibration.records import Residuals, Score, WellRecord

GLOBAL = load_calibration("global")
VP = np.array([2300.0, 2600, 3000, 3400])
LINE = {"exponent": 0.0, "shallow": 0.0, "velocity": (3000.0,), "q10": (-0.02,), "q90": (0.03,)}


def line(vp, porosity, slope):
    return porosity + slope * np.log(3000 / vp)


def with_lines(**lines):
    """Return `global`, with some curves replaced by straight lines in log velocity."""
    curves = {
        name: GLOBAL.curves["sand"].model_copy(update=LINE | {"porosity": at_3000, "slope": slope})
        for name, (at_3000, slope) in lines.items()
    }
    return GLOBAL.model_copy(update={"curves": GLOBAL.curves | curves})


@pytest.mark.parametrize("burial", [None, 1200])
@pytest.mark.parametrize("clay", [0, 0.2, 0.35, 0.7, 0.9])
def test_clay_blends_two_curves_and_reaches_the_second_at_seven_tenths(clay, burial):
    calibration = with_lines(clay_free=(0.3, 0.4), clay_rich=(0.15, 0.3))
    found = seisporo.porosity(VP, np.full(4, clay), calibration=calibration, burial=burial)
    weight = min(clay / 0.7, 1)
    expected = (1 - weight) * line(VP, 0.3, 0.4) + weight * line(VP, 0.15, 0.3)
    np.testing.assert_allclose(found.porosity, expected, atol=1e-5)


@pytest.mark.parametrize("share", [0.1, 0.55, 1])
def test_the_share_of_sand_blends_thin_sand_into_sand(share):
    calibration = with_lines(thin_sand=(0.2, 0.45), sand=(0.27, 0.38))
    found = seisporo.porosity(VP, calibration=calibration, net_to_gross=share, burial=1000)
    expected = (1 - share) * line(VP, 0.2, 0.45) + share * line(VP, 0.27, 0.38)
    np.testing.assert_allclose(found.porosity_sand, expected, atol=1e-5)


@pytest.mark.parametrize("error", [0.03, 0.15])
def test_q10_is_that_of_a_faster_rock_and_q90_that_of_a_slower_one(error):
    calibration = with_lines(sand=(0.27, 0.38))
    found = seisporo.porosity(VP, calibration=calibration, rock="sand", velocity_error=error)
    # On this line, velocity times a factor moves porosity by the slope times its logarithm.
    faster, slower = 0.38 * np.log(1 + error * norm.ppf([0.9, 0.1]))
    expected = line(VP, 0.27, 0.38)
    np.testing.assert_allclose(found.porosity_q10, expected - np.hypot(0.02, faster), atol=2e-5)
    np.testing.assert_allclose(found.porosity_q90, expected + np.hypot(0.03, slower), atol=2e-5)


def test_a_fitted_model_widens_its_quantiles_in_the_same_way():
    exact, widened = (
        seisporo.porosity(VP, calibration="north-sea", velocity_error=error) for error in (0, 0.08)
    )
    for name, probability, side in (("porosity_q10", 0.9, -1), ("porosity_q90", 0.1, 1)):
        moved = seisporo.porosity(VP * (1 + 0.08 * norm.ppf(probability)), calibration="north-sea")
        distance = np.hypot(exact[name] - exact.porosity, moved.porosity - exact.porosity)
        np.testing.assert_allclose(widened[name], exact.porosity + side * distance, atol=1e-4)


@pytest.mark.parametrize("strength", [0.5, 0.9])
def test_the_residual_of_one_well_fades_as_wendlands_function(strength):
    depth = tuple(np.arange(800.0, 1300, 50))
    residuals = Residuals(depth=depth, x=(0,) * 10, y=(0,) * 10, porosity=(0.05,) * 10)
    well = WellRecord(name="A", score=Score(bins=10, rms=0, bias=0), residuals=residuals)
    near = GLOBAL.model_copy(update={"wells": (well,), "reach": 2000.0, "strength": strength})
    distance = np.array([0, 0.1, 0.25, 0.5, 0.75, 1, 1.5])
    labels = {"cdp_x": ("trace", 1200 * distance), "cdp_y": ("trace", -1600 * distance)}
    section = xr.DataArray(
        np.full((7, 2), 2600.0), {"depth": [1000.0, 1010], **labels}, ("trace", "depth")
    )
    corrected, plain = (
        seisporo.porosity(section, calibration=each, seabed=100).porosity for each in (near, GLOBAL)
    )
    # Wendland (1995) has (1 - d)^4 (4 d + 1), which is this polynomial. Simple kriging with one
    # well multiplies it by the share of the variance that is correlated.
    covariance = np.polyval([4, -15, 20, -10, 0, 1], np.minimum(distance, 1))
    np.testing.assert_allclose((corrected - plain)[:, 0], 0.05 * strength * covariance, atol=1e-4)


@pytest.mark.parametrize("rock", [None, "sand"])
def test_the_warning_of_weak_clay_gives_its_effect(rock):
    calibration = with_lines(clay_free=(0.3, 0.3), clay_rich=(0.265, 0.3))
    # From a clay of 0.1 to 0.5 is four sevenths of the way between the two lines.
    with pytest.warns(seisporo.SeisporoWarning, match=r"moves porosity by 0\.020,"):
        seisporo.porosity(VP, np.full(4, 0.3), calibration=calibration, rock=rock)
