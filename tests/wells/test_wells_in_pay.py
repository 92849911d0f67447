"""Logs through oil and gas: their porosity, and the curves that are fitted to them."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pay import STATE, pay_velocity, sand_velocity

import seisporo
from seisporo import InputError, SeisporoWarning

DEPTH = np.arange(1700.25, 2400, 0.5)
IS_SAND, IS_PAY = (DEPTH >= 2000) & (DEPTH < 2200), (DEPTH >= 2000) & (DEPTH < 2120)
ZONE = {"name": "reservoir", "top": 2000, "base": 2200, "rock": "sand"}
GAS = ZONE | {"fluid": "gas", "contact": 2120, **STATE}
SITE = {"kb": 0, "water_depth": 100}


def porosity_of(seed):
    return np.where(IS_SAND, 0.27 + 0.04 * np.sin(DEPTH / 25 + seed), 0.12 + 0.001 * seed)


def logged(seed=0, flushing=0.5, saturation=0.8, **more):
    """Write a well through gas, whose sand lies on the curve of `global`."""
    porosity = porosity_of(seed)
    fill = 1.03 + IS_PAY * saturation * (1 - flushing) * (0.1507 - 1.03)
    in_sand = np.where(IS_SAND, porosity, 0.27)
    velocity = np.where(IS_PAY, pay_velocity(in_sand, "gas", saturation), sand_velocity(in_sand))
    columns = {"md_m": DEPTH, "vp": velocity, "rhob": 2.65 + porosity * (fill - 2.65)}
    columns["gr"] = np.where(IS_SAND, 25, 115)
    pd.DataFrame(columns | more).to_csv(name := f"{seed}.csv", index=False)
    return name


@pytest.mark.parametrize("flushing", [None, 0.0, 0.9])
def test_sonic_and_density_both_give_the_porosity_in_gas(flushing):
    stated = {} if flushing is None else {"flushing": flushing}
    found = seisporo.well_porosity(logged(**stated), zones=[GAS], **SITE, **stated)
    np.testing.assert_allclose(found.porosity[IS_SAND], porosity_of(0)[IS_SAND], atol=1e-3)
    np.testing.assert_allclose(found.porosity_density, porosity_of(0), atol=1e-4)


@pytest.mark.parametrize(("heading", "scale"), [("SW", 1), ("SWT", 100), ("sw (%)", 100)])
def test_a_log_of_water_saturation_replaces_the_stated_one(heading, scale):
    saturation = np.where(IS_PAY, 0.9 - (DEPTH - 2000) / 200, 0)
    file = logged(saturation=saturation, **{heading: scale * (1 - saturation)})
    found = seisporo.well_porosity(file, zones=[GAS], **SITE)
    np.testing.assert_allclose(found.porosity_density, porosity_of(0), atol=1e-4)


def test_a_saturation_that_the_log_shows_to_be_that_of_water_is_refused():
    file = logged(sw=np.where(IS_PAY, 0.2, 1))
    with pytest.raises(InputError, match=r"such as 0\.80"):
        seisporo.well_porosity(file, zones=[GAS | {"saturation": 0.2}], **SITE)


def test_the_neutron_log_has_a_third_of_the_weight_in_gas():
    file = logged(nphi=np.where(IS_PAY, 0.12, porosity_of(0)))
    as_brine = (2.65 - pd.read_csv(file).rhob.to_numpy()) / 1.62
    found = seisporo.well_porosity(file, zones=[GAS], **SITE).porosity_density
    np.testing.assert_allclose(found, np.where(IS_PAY, (2 * as_brine + 0.12) / 3, as_brine), 1e-5)


def test_a_crossover_in_rock_that_is_taken_as_brine_warns_of_gas():
    with pytest.warns(SeisporoWarning, match=r"cross over between 2000 and 2120 m"):
        seisporo.well_porosity(logged(nphi=np.where(IS_PAY, 0.1, 0.3)), zones=[ZONE], **SITE)


@pytest.mark.slow
def test_every_real_well_with_gas_sand_gets_the_warning_and_no_wet_sand_does(data):
    seen = []
    for file in pd.read_csv(data / "fluids/index.csv").file:
        log = pd.read_csv(data / "fluids" / file)
        for fluid, sand in log[log.sand == 1].groupby("fluid"):
            if fluid in ("gas", "brine") and "nphi" in sand and sand.nphi.count() > 40:
                log[["md", "vp", "rho"]].assign(nphi=sand.nphi).to_csv("w.csv", index=False)
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always")
                    seisporo.well_porosity("w.csv", depth_unit="m")
                seen.append((fluid, any("cross over" in str(each.message) for each in caught)))
    assert set(seen) == {("gas", True), ("brine", False)}


def listed(count=4, **options):
    return [{"file": logged(n, **options), **SITE} for n in range(count)]


def sand_of(calibration, **options):
    velocity = np.array([2750.0, 2950, 3150])
    return seisporo.porosity(velocity, rock="sand", calibration=calibration, **options).porosity


def test_the_curve_that_is_fitted_in_gas_is_that_of_brine():
    in_brine = sand_of("global")
    fitted = seisporo.calibrate(listed(), "c.toml", zones=[GAS])
    assert 'fluid = "gas"' in Path("c.toml").read_text()
    curve = fitted.curves["sand"].curve.at([2750.0, 2950, 3150], 0)
    np.testing.assert_allclose(curve, in_brine, atol=2e-3)
    found = seisporo.well_porosity(logged(7), calibration="c.toml", **SITE)
    np.testing.assert_allclose(found.porosity[IS_SAND], porosity_of(7)[IS_SAND], atol=2e-3)


@pytest.mark.parametrize(("scale", "in_shale"), [(1, 0), (100, 0), (1, 0.001), (100, 0.1)])
def test_an_interpreted_porosity_may_be_nothing_in_shale(scale, in_shale):
    file = logged(PHIE=np.where(IS_SAND, scale * porosity_of(0), in_shale))
    found = seisporo.well_porosity(file, porosity_curve="PHIE", **SITE).porosity_log
    np.testing.assert_allclose(found, np.where(IS_SAND, porosity_of(0), in_shale / scale))


def test_a_contact_above_the_ground_is_refused_at_a_well():
    with pytest.raises(InputError, match="positive down"):
        seisporo.well_porosity(logged(), rock="sand", fluid="gas", contact=-2120, **SITE)


def test_an_interpreted_porosity_can_be_the_truth():
    wells = listed()
    for seed, own in enumerate(wells):
        logged(seed, PHIF=100 * (porosity_of(seed) - 0.03))
        own["porosity_curve"] = "PHIF"
    wet = seisporo.well_porosity(wells[0]["file"], zones=[GAS], **SITE)
    assert "porosity_log" not in wet
    fitted = seisporo.calibrate(wells, zones=[GAS])
    found = seisporo.well_porosity(wells[0]["file"], calibration=fitted, **SITE).porosity
    assert (found - porosity_of(0))[IS_SAND].mean().item() == pytest.approx(-0.03, abs=0.005)
