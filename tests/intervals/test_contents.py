"""Volumes in place and capacity for CO2, against boxes whose contents are known."""

import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from pay import STATE, pay_velocity, sand_velocity
from reservoirs import CELL, horizon, stored, survey, triple, well

import seisporo
from seisporo import InputError, SeisporoWarning

AREA, SHARP = 30 * CELL**2, {"resolution": 0}
RESERVOIR = {"name": "reservoir", "top": 2000, "base": 2100, "rock": "sand"}


def field(fluid="oil", contact=2047, gas_contact=None, **more):
    """Return a store of sand with a porosity of 0.28, sampled every 20 m."""

    def velocity(x, y, depth):
        legs = [depth < (gas_contact or 0), depth < contact]
        pay = [pay_velocity(0.28, name, more.get("saturation", 0.8)) for name in ("gas", fluid)]
        return np.select(legs, pay, sand_velocity(0.28)) + 0 * x

    cap = {"gas_contact": gas_contact} if gas_contact else {}
    zone = RESERVOIR | {"fluid": fluid, "contact": contact, **cap, **STATE, **more}
    return stored(survey(velocity), zones=[zone])


def summed(store, **options):
    return seisporo.interval_maps(store, zone="reservoir", **SHARP | options)


@pytest.mark.slow
@pytest.mark.parametrize("contact", [2003, 2031, 2047, 2060, 2099])
def test_a_contact_between_samples_is_exact(contact):
    maps = summed(field("gas", contact, saturation=0.7), volume_factor=0.005)
    fluid = AREA * (contact - 2000) * 0.28 * 0.7
    assert maps.pore_volume.item() == pytest.approx(AREA * 100 * 0.28, rel=2e-3)
    assert maps.fluid_volume.item() == pytest.approx(fluid, rel=2e-3)
    assert maps.in_place.item() == pytest.approx(fluid / 0.005, rel=2e-3)
    np.testing.assert_allclose(maps.in_place_per_area * AREA, maps.in_place.item(), rtol=1e-5)
    np.testing.assert_allclose(
        triple(maps, "in_place") * 0.005, triple(maps, "fluid_volume"), rtol=1e-5
    )


def test_oil_and_its_gas_cap_are_counted_apart_and_printed_in_field_units():
    maps = summed(
        field(contact=2073, gas_contact=2027), volume_factor=1.25, gas_volume_factor=0.005
    )
    oil, gas = AREA * 46 * 0.28 * 0.8 / 1.25, AREA * 27 * 0.28 * 0.8 / 0.005
    assert (maps.in_place.item(), maps.gas_in_place.item()) == pytest.approx((oil, gas), rel=2e-3)
    assert f"{maps.in_place.item() * 6.28981 / 1e6:.4g} million stb" in maps.summary
    assert f"{maps.gas_in_place.item() * 35.3147 / 1e9:.4g} billion scf" in maps.summary


def test_the_default_volume_factor_is_that_of_the_mapped_fluid():
    maps = summed(field("gas"))
    factor = seisporo.fluid_properties("gas", **STATE)["volume_factor"]
    assert (maps.fluid_volume / maps.in_place).item() == pytest.approx(factor, rel=1e-4)


def test_a_tilted_contact_gives_a_wedge():
    data = survey()
    level = 1980 + (data.cdp_x - 450_000) / 5  # from 20 m above the top to 80 m below it
    zone = RESERVOIR | {"fluid": "oil", "contact": horizon("owc.xyz", data, level), "saturation": 1}
    maps = summed(stored(data, zones=[zone]))
    pay = seisporo.porosity(3000, rock="sand", fluid="oil", saturation=1, **STATE).porosity.item()
    share = (maps.fluid_thickness / (level - 2000).clip(0)).data[2:]
    assert (maps.fluid_thickness[:2] == 0).all()
    assert (share > pay - 0.002).all()
    assert (share < 0.261).all()


@pytest.mark.slow
def test_the_errors_of_the_saturation_and_the_contact_add_their_closed_forms():
    def relative_variance(**errors):
        low, best, high = triple(summed("a.zarr", realisations=10_000, **errors), "fluid_volume")
        return ((high - low) / (2 * 1.2816 * best)) ** 2

    field(saturation=0.7)
    plain = relative_variance()
    assert relative_variance(saturation_error=0.1) - plain == pytest.approx(0.1**2 / 0.49, rel=0.1)
    assert relative_variance(contact_error=8) - plain == pytest.approx((8 / 47) ** 2, rel=0.1)


def test_a_saturation_that_nobody_stated_has_an_error():
    assert "saturation" in seisporo.volume_details(summed(field()), variable="in_place").source


def test_another_contact_can_be_tried_without_mapping_again():
    store = field()
    assert summed(store, contact=2020).in_place.item() == pytest.approx(
        summed(store).in_place.item() * 20 / 47, rel=2e-3
    )
    with pytest.warns(SeisporoWarning, match="below the one that was mapped"):
        summed(store, contact=2080)


def test_each_leg_has_its_own_porosity():
    def velocity(x, y, depth):
        legs = [pay_velocity(0.32, "gas"), pay_velocity(0.26, "oil")]
        return np.select([depth < 2030, depth < 2070], legs, sand_velocity(0.15)) + 0 * x

    zone = RESERVOIR | {"fluid": "oil", "gas_contact": 2030, "contact": 2070, **STATE}
    store = stored(survey(velocity), zones=[zone])
    maps, above = (
        summed(store, volume_factor=1, gas_volume_factor=0.01, **own)
        for own in ({}, {"contact": 2070})
    )
    assert maps.pore_volume / AREA == pytest.approx(30 * 0.32 + 40 * 0.26 + 30 * 0.15, rel=2e-3)
    assert maps.in_place / AREA == pytest.approx(40 * 0.26 * 0.8, rel=2e-3)
    assert maps.gas_in_place / AREA == pytest.approx(30 * 0.32 * 0.8 / 0.01, rel=2e-3)
    np.testing.assert_allclose(triple(maps, "in_place"), triple(above, "in_place"))


@pytest.mark.parametrize("bed", [{"rock": "shale"}, {"rock": "sand"}, {"rock": "none"}])
def test_another_zone_between_the_levels_holds_none_of_the_fluid(bed):
    data = survey(
        lambda x, y, z: pay_velocity(0.28, "oil") + 0 * z, depth=np.arange(1900.0, 2200, 4)
    )
    zones = [
        RESERVOIR | {"fluid": "oil", "contact": 2070, **STATE},
        bed | {"top": 2022, "base": 2034},
    ]
    maps = seisporo.interval_maps(stored(data, zones=zones), top=2000, base=2100, **SHARP)
    assert maps.fluid_volume / AREA == pytest.approx(58 * 0.28 * 0.8, rel=2e-3)


def test_a_bed_within_the_oil_leg_takes_nothing_from_the_gas_cap():
    def velocity(x, y, depth):
        return np.where(depth < 2030, *(pay_velocity(0.28, own) for own in ("gas", "oil"))) + 0 * x

    zone = RESERVOIR | {"fluid": "oil", "gas_contact": 2030, **STATE}
    store = stored(survey(velocity), zones=[zone, {"top": 2050, "base": 2070, "rock": "shale"}])
    maps = summed(store, volume_factor=1, gas_volume_factor=0.01)
    assert maps.in_place / AREA == pytest.approx(50 * 0.28 * 0.8, rel=2e-3)
    assert maps.gas_in_place / AREA == pytest.approx(30 * 0.28 * 0.8 / 0.01, rel=2e-3)


@pytest.mark.slow
def test_a_transition_zone_thins_the_oil_and_not_the_gas_cap():
    Path("s.csv").write_text(
        "depth_m,saturation\n1500,0.9\n2030,0.9\n2030,0.7\n2070,0.1\n2600,0.1\n"
    )
    zone = RESERVOIR | {"fluid": "oil", "gas_contact": 2030, "contact": 2070, "saturation": "s.csv"}
    store = stored(survey(), zones=[zone])
    maps = summed(store, volume_factor=1, gas_volume_factor=0.01)
    fluid = 20 * (xr.open_zarr(store).porosity * xr.open_zarr(store).saturation).mean(axis=(0, 1))
    assert maps.in_place / AREA == pytest.approx(fluid.sel(depth=[2040, 2060]).sum().values, 1e-3)
    assert maps.gas_in_place / AREA == pytest.approx(150 * fluid.sel(depth=2020).values, rel=1e-3)


def test_the_two_contacts_of_an_oil_rim_err_independently():
    maps = summed(field(contact=2070, gas_contact=2030), contact_error=5, realisations=4000)
    low, high = seisporo.volume_details(maps, variable="in_place").swing.sel(source="gas contact")
    assert (high - low) / maps.in_place == pytest.approx(2 * 1.2816 * 5 / 40, rel=0.05)


def test_gas_that_is_summed_far_from_the_depth_of_its_pressure_gets_a_warning():
    store = stored(survey(), rock="sand", fluid="gas", contact=2400)
    with pytest.warns(SeisporoWarning, match="has the pressure of 2400 m"):
        seisporo.interval_maps(store, top=1600, base=1700, **SHARP)


def test_a_calibration_that_read_its_pay_as_brine_gets_a_warning():
    wells = [well(f"W{n}", 200 * n, 100 * n, 0.25 + n / 100) for n in range(3)]
    fitted = seisporo.calibrate(wells, zones=[RESERVOIR])
    store = stored(survey(), calibration=fitted, zones=[RESERVOIR | {"fluid": "gas"}])
    with pytest.warns(SeisporoWarning, match="read the pay of W0, W1, W2 as brine"):
        summed(store)


def test_wells_in_gas_are_not_read_as_brine():
    def density(depth):
        fill = np.where(depth < 2047, 1.03 + 0.4 * (0.1507 - 1.03), 1.03)
        return np.where((depth >= 2000) & (depth < 2100), 2.65 + 0.25 * (fill - 2.65), 2.45)

    wells = [well(f"W{n}", 200 * n, 100 * n, 0.25, density=density) for n in range(3)]
    maps = summed(field("gas", saturation=0.8), wells=wells)
    assert maps.mean_porosity.item() == pytest.approx(0.25, abs=1e-3)
    assert "mud-filtrate invasion" in seisporo.volume_details(maps).source


def test_capacity_is_pores_times_efficiency_times_density(cli):
    store = stored(survey(), zones=[RESERVOIR])
    maps = summed(store, storage_efficiency=0.04, **STATE)
    np.testing.assert_allclose(triple(maps, "co2_capacity"), triple(maps) * 0.04 * 0.6591, 1e-3)
    assert maps.co2_capacity.units == "t"
    assert "co2_capacity" not in summed(store)
    command = "interval a.zarr m.nc --zone reservoir --resolution 0 --storage-efficiency 0.04"
    assert "co2_capacity_q10" in json.dumps(json.loads(cli(*command.split(), "--json").out))
    assert xr.load_dataset("m.nc").co2_capacity_per_area.units == "t/m2"


def test_shallow_co2_is_a_gas():
    store = stored(survey(2000, depth=np.arange(200.0, 700, 20)), rock="sand")
    with pytest.warns(SeisporoWarning, match="CO2 is a gas"):
        seisporo.interval_maps(store, top=300, base=400, storage_efficiency=0.02, **SHARP)


def test_pay_has_no_capacity():
    with pytest.warns(SeisporoWarning, match="not filled with brine"):
        assert "co2_capacity" not in summed(field(), storage_efficiency=0.02)


@pytest.mark.parametrize(
    ("fluid", "options", "message"),
    [
        ("gas", {"volume_factor": 200}, "volume.factor"),
        ("gas", {"volume_factor": 1.2}, "impossible for gas"),
        ("oil", {"volume_factor": 0.8}, "impossible for oil"),
        ("oil", {"gas_volume_factor": 0.005}, "no gas cap"),
        ("oil", {"temperature": 80}, "only for the capacity"),
        (None, {"volume_factor": 1.2}, "only brine"),
        (None, {"saturation_error": 0.1}, "only brine"),
        (None, {"storage_efficiency": 4}, "storage.efficiency"),
    ],
)
def test_what_cannot_be_meant_is_refused(fluid, options, message):
    store = field(fluid) if fluid else stored(survey(), zones=[RESERVOIR])
    with pytest.raises(InputError, match=message):
        summed(store, **options)
