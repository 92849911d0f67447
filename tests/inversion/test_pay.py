"""Porosity in rock that holds oil, gas or CO2."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from pay import FLUIDS, STATE, filling, pay_velocity, sand_velocity, with_fluid
from reservoirs import SEABED, horizon, stored, survey

import seisporo
from seisporo import Flag, InputError, SeisporoWarning
from seisporo.models.frame import FrameModel
from seisporo.models.registry import MODELS

PAY = ["oil", "gas", "co2"]
MIXTURES = ["textural", "bam"]
FRAMES = [name for name, model in MODELS.items() if isinstance(model, FrameModel)]
RESERVOIR = {"name": "reservoir", "top": 2000, "base": 2200, "rock": "sand"}


def own_brine(model):
    params = MODELS[model].params
    return params["fluid_bulk"], params["fluid_density"]


@pytest.mark.slow
@pytest.mark.parametrize("fluid", PAY)
@pytest.mark.parametrize("model", FRAMES)
def test_a_dry_frame_filled_by_gassmann_gives_its_porosity_back(model, fluid):
    wet = seisporo.velocity_surfaces(None, 0.0, model=model, stress=20.0).squeeze()
    wet = wet.isel(porosity=slice(5, -5))
    porosity, dry, grains = wet.porosity.data, wet.dry_bulk.data, MODELS[model].densities[0]
    mineral = 65 if model == "chalk" else MODELS[model].params["mineral_bulk"]
    bulk, density = filling(fluid, brine=own_brine(model))
    bulk = dry + (1 - dry / mineral) ** 2 / (
        porosity / bulk + (1 - porosity) / mineral - dry / mineral**2
    )
    velocity = 1000 * np.sqrt(
        (bulk + 4 / 3 * wet.dry_shear.data) / (grains + porosity * (density - grains))
    )
    stress = {"stress": 20.0} if MODELS[model].stress_range else {}
    found = seisporo.porosity(velocity, 0.0, model=model, fluid=fluid, **stress, **STATE)
    np.testing.assert_allclose(found.porosity, porosity, atol=1e-3)


@pytest.mark.parametrize("fluid", PAY)
@pytest.mark.parametrize("model", sorted(set(MODELS) - {*FRAMES, *MIXTURES}))
def test_a_model_that_knows_only_brine_gives_its_porosity_back(model, fluid):
    velocity = np.linspace(2800, 4200, 15)
    wet = seisporo.porosity(velocity, model=model)
    is_inside = (wet.flags.data & (Flag.SLOWER_THAN_MODEL | Flag.FASTER_THAN_MODEL)) == 0
    velocity, wet = velocity[is_inside], wet.porosity.data[is_inside]
    assert velocity.size > 5
    expected = seisporo.substitute_fluid(velocity, wet, fluid, **STATE).velocity.data
    found = seisporo.porosity(expected, model=model, fluid=fluid, **STATE)
    np.testing.assert_allclose(found.porosity, wet, atol=1e-3)


@pytest.mark.parametrize(("model", "fluid"), [("bam", "oil"), *(("textural", own) for own in PAY)])
def test_a_mixture_of_sand_and_shale_gives_its_porosity_back(model, fluid):
    params = dict(
        zip(("fluid_bulk", "fluid_density"), filling(fluid, brine=own_brine(model)), strict=True)
    )
    rock = seisporo.velocity_surfaces(None, [0.05, 0.15], model=model, params=params, stress=20.0)
    found = seisporo.porosity(rock.velocity.data, model=model, stress=20.0, fluid=fluid, **STATE)
    np.testing.assert_allclose(found.porosity_grain, rock.porosity, atol=1e-3)


@pytest.mark.parametrize("fluid", PAY)
@pytest.mark.parametrize("quantity", ["velocity", "impedance"])
@pytest.mark.parametrize("rock", ["sand", "clean-sand"])
def test_a_curve_gives_its_porosity_back(rock, quantity, fluid):
    is_impedance = quantity == "impedance"
    measured = np.linspace(5500, 8000, 11) if is_impedance else np.linspace(2500, 3500, 11)
    wet = seisporo.porosity(measured, rock=rock, quantity=quantity).porosity.data
    velocity = measured / (2.65 - 1.639 * wet) if is_impedance else measured
    velocity, density = with_fluid(velocity, wet, fluid)
    found = seisporo.porosity(
        velocity * density**is_impedance, rock=rock, quantity=quantity, fluid=fluid, **STATE
    )
    np.testing.assert_allclose(found.porosity, wet, atol=1e-3)


@pytest.mark.parametrize("rock", ["sand", "clean-sand"])
def test_a_net_to_gross_of_one_is_the_sand_and_less_sand_feels_less_gas(rock):
    velocity, gas = np.linspace(2400, 3400, 6), {"fluid": "gas", **STATE}
    whole, half = (seisporo.porosity(velocity, rock=rock, net_to_gross=n, **gas) for n in (1, 0.5))
    pure = seisporo.porosity(velocity, rock=rock, **gas).porosity
    np.testing.assert_allclose([whole.porosity, whole.porosity_sand], [pure, pure], atol=1e-3)
    wet = [seisporo.porosity(velocity, rock=rock, net_to_gross=n).porosity for n in (1, 0.5)]
    assert (wet[1] - half.porosity > 0).all()
    assert (wet[1] - half.porosity < wet[0] - whole.porosity).all()


@settings(max_examples=12)
@given(st.sampled_from(["sand", "clean-sand", "carbonate"]), st.sampled_from(PAY), st.floats(0, 1))
def test_porosity_falls_with_velocity_however_soft_or_tight_the_rock(rock, fluid, saturation):
    velocity = np.linspace(1000, 6500, 500)
    found = seisporo.porosity(velocity, rock=rock, fluid=fluid, saturation=saturation, **STATE)
    assert (found.porosity.diff("dim_0") <= 1e-6).all()
    assert (found.porosity_q10 <= found.porosity).all()
    assert (found.porosity <= found.porosity_q90).all()


@pytest.mark.parametrize("rock", ["sand", "clean-sand"])
def test_the_utsira_sand_is_the_same_with_co2(rock):
    wet = seisporo.porosity(2050, rock=rock)
    found = seisporo.porosity(1430, rock=rock, fluid="co2", pore_pressure=9, temperature=35)
    assert found.porosity.item() == pytest.approx(wet.porosity.item(), abs=0.04)
    assert not found.flags & (Flag.WATER | Flag.SLOWER_THAN_MODEL)
    assert found.porosity_q90 - found.porosity_q10 > wet.porosity_q90 - wet.porosity_q10


def test_a_plume_that_is_slower_than_water_is_neither_masked_nor_repaired():
    depth = np.arange(0.0, 1200, 10)
    profile = np.select([depth < 80, (depth >= 850) & (depth < 950)], [1480, 1400], 2050)
    zone = {"top": 850, "base": 1100, "rock": "sand", "fluid": "co2", "contact": 950}
    data = survey(lambda x, y, z: profile + 0 * x, depth=depth)
    plume = xr.open_zarr(stored(data, zones=[zone], seabed="auto")).sel(depth=slice(850, 940))
    assert not (plume.flags & (Flag.WATER | Flag.VELOCITY_REPAIRED)).any()
    np.testing.assert_allclose(plume.porosity, 0.39, atol=0.03)


def layered(*levels):
    """Return a survey of sand with a porosity of 0.28, with these fluids down to these depths."""
    depth = np.arange(1500.0, 2600, 20)
    inside = [(depth >= 2000) & (depth < level) for _, level in levels]
    velocity = np.select(inside, [pay_velocity(0.28, f) for f, _ in levels], sand_velocity(0.28))
    return survey(lambda x, y, z: velocity + 0 * x, depth=depth)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["zone", "job", "horizons"])
def test_a_gas_cap_over_oil_over_brine_reads_one_porosity(way):
    data = layered(("gas", 2047), ("oil", 2133))
    fluid = {"fluid": "oil", "gas_contact": 2047, "contact": 2133, **STATE}
    if way == "horizons":
        fluid |= {n: horizon(f"{n}.xyz", data, fluid[n]) for n in ("contact", "gas_contact")}
    options = {"zones": [RESERVOIR], **fluid} if way == "job" else {"zones": [RESERVOIR | fluid]}
    store = xr.open_zarr(stored(data, **options))
    np.testing.assert_allclose(store.porosity.sel(depth=slice(2000, 2180)), 0.28, atol=1e-3)
    assert np.unique(store.zone).tolist() == [0, 1]
    wet = seisporo.porosity(data, zones=[RESERVOIR], seabed=SEABED).porosity.sel(depth=1900)
    np.testing.assert_allclose(store.porosity.sel(depth=1900), wet, atol=1e-4)
    seisporo.map_volume(output="again.zarr", config="a.zarr", sync=False)
    xr.testing.assert_equal(xr.open_zarr("again.zarr"), store)


def test_the_summary_gives_the_conditions_in_the_middle_of_the_pay():
    survey().to_netcdf("v.nc", engine="netcdf4")
    zones = [RESERVOIR | {"fluid": "gas", "contact": 2100}]
    summary = seisporo.map_volume("v.nc", "a.zarr", seabed=50, zones=zones, sync=False)
    assert "gas at 20.8 MPa and 75 C" in str(summary)  # 2050 m deep, and buried by 2000 m


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["profile", "volume", "map"])
def test_a_saturation_that_varies(kind):
    def saturation(x, y, depth):
        return (0.05 + (depth - 1500) / 1200) * (kind != "map") + (kind == "map") * x / 600

    data = survey(lambda *place: pay_velocity(0.28, "gas", saturation(*place)))
    shares = survey(saturation).rename("saturation").assign_attrs(units="1")
    name = {"profile": "s.csv", "volume": "s.nc", "map": "s.xyz"}[kind]
    if kind == "volume":
        shares.to_netcdf(name, engine="netcdf4")
    elif kind == "profile":
        shares[0, 0].to_dataframe()[["saturation"]].to_csv(name, index_label="depth_m")
    else:
        horizon(name, data, shares[..., 0])
        Path(name).write_text(Path(name).read_text().replace("depth_m", "saturation"))
    store = xr.open_zarr(stored(data, rock="sand", fluid="gas", saturation=name, **STATE))
    np.testing.assert_allclose(store.porosity, 0.28, atol=1e-3)
    np.testing.assert_allclose(store.saturation, shares, atol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"saturation": 80}, "80% is 0.8"),
        ({"contact": 1900}, "above all of the zone"),
        ({"contact": -2100}, "positive down"),
        ({"contact": 6900}, "below all of the zone"),
        ({"gas_contact": 2050}, "Only oil has a gas cap"),
        ({"fluid": "oil", "gas_contact": 2150}, "Swap"),
        ({"fluid": None}, "--contact has no effect"),
        ({"rock": "shale"}, "shale cannot take"),
        ({"rock": None, "model": "chalk", "params": {"oil_saturation": 0.5}}, "model chalk"),
        ({"rock": None, "model": "bam"}, "bam cannot carry gas"),
        ({"pore_pressure": 3000}, "pore.pressure"),
        ({"overpressure": 90}, "hold from 0.5 to 100"),
        ({"saturation": "sw.csv"}, "saturation of water"),
        ({"saturation": "heading.csv"}, "saturation of water"),
    ],
)
def test_what_cannot_be_meant_is_refused_before_anything_is_written(change, message):
    Path("sw.csv").write_text("1500,0.2\n2600,0.3\n")
    Path("heading.csv").write_text("depth_m,Sw\n1500,0.2\n2600,0.3\n")
    zone = RESERVOIR | {"fluid": "gas", "contact": 2100} | change
    with pytest.raises(InputError, match=message):
        stored(survey(), zones=[{name: own for name, own in zone.items() if own is not None}])
    assert not Path("a.zarr").exists()


def test_a_fluid_among_the_parameters_of_a_curve_is_not_passed_over():
    with pytest.warns(SeisporoWarning, match="--fluid"):
        seisporo.porosity(2600, rock="sand", params={"fluid_bulk": 0.05, "fluid_density": 0.2})


def test_a_stated_modulus_and_density_replace_the_computed_ones():
    stated = dict(zip(("pay_modulus", "pay_density"), FLUIDS["oil"], strict=True))
    found = seisporo.porosity(pay_velocity(0.3, "oil"), rock="sand", fluid="gas", **stated, **STATE)
    assert found.porosity.item() == pytest.approx(0.3, abs=1e-3)


def fluids_of(**options):
    """Return the records of the fluids that a job lays into its store."""
    return xr.open_zarr(stored(survey(), **{"overwrite": True} | options)).fluids


LOWER = RESERVOIR | {"name": "lower", "top": 2300, "base": 2400}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("job", "zones", "expected"),
    [
        ({"fluid": "gas", "rock": "sand"}, [LOWER | {"fluid": "brine"}], {0: ["gas"]}),
        ({"fluid": "gas", "rock": "sand"}, [LOWER | {"fluid": "oil"}], {0: ["gas"], 1: ["oil"]}),
        ({"fluid": "gas", "rock": "sand"}, [LOWER], {0: ["gas"], 1: ["gas"]}),
        ({"fluid": "gas"}, [RESERVOIR, LOWER | {"fluid": "brine"}], {1: ["gas"]}),
        ({"fluid": "oil", "contact": 2100}, [RESERVOIR, LOWER], {1: ["oil"], 2: ["oil"]}),
        (
            {"fluid": "oil", "contact": 2100},
            [RESERVOIR, LOWER | {"fluid": "gas"}],
            {1: ["oil"], 2: ["gas"]},
        ),
        (
            {"oil_density": 0.85, "gas_contact": 2050},
            [RESERVOIR | {"fluid": "oil"}, LOWER | {"fluid": "gas"}],
            {1: ["oil", "gas"], 2: ["gas"]},
        ),
    ],
)
def test_the_options_of_a_job_reach_the_zones_that_they_suit(job, zones, expected):
    found = {}
    for record in fluids_of(zones=zones, **job):
        found.setdefault(record["zone"], []).append(record["fluid"])
    assert found == expected


@pytest.mark.parametrize(
    "excess",
    [{"overpressure": 15}, {"overpressure": "p.csv"}, {"overpressure_zone": [(1900, 2300, 15)]}],
)
def test_the_overpressure_of_the_job_reaches_the_fluid(excess):
    Path("p.csv").write_text("depth_m,overpressure_mpa\n2000,10\n2200,20\n")
    (record,) = fluids_of(zones=[RESERVOIR], fluid="gas", **excess)
    assert record["pressure"] == pytest.approx(0.1 + 0.0101 * 2100 + 15, abs=0.01)


def test_a_fluid_with_no_limits_has_the_pressure_of_the_depths_that_are_mapped():
    (record,) = fluids_of(rock="sand", fluid="gas", min_depth=1500, max_depth=1700)
    assert record["pressure"] == pytest.approx(0.1 + 0.0101 * 1600, abs=0.01)


@pytest.mark.parametrize("pressure", [2.1, 95])
def test_a_pressure_that_the_depth_rules_out_gets_a_warning(pressure):
    with pytest.warns(SeisporoWarning, match="10 bar are 1 MPa"):
        fluids_of(zones=[RESERVOIR], fluid="gas", pore_pressure=pressure)


@pytest.mark.parametrize(("contact", "side"), [(-2100, "above"), (6900, "below")])
def test_a_contact_outside_a_survey_in_time_is_refused(contact, side):
    data = survey(depth=np.arange(0, 2, 0.02)).rename(depth="time")
    data["time"].attrs["units"] = "s"
    with pytest.raises(InputError, match=f"lies {side} all of"):
        stored(data, rock="sand", fluid="gas", contact=contact, velocity_type="interval")


@pytest.mark.parametrize("heading", ["Swi", "SWIRR", "SWAT", "S_w", "water saturation"])
def test_a_map_of_water_is_refused_by_its_heading(heading):
    name = horizon("s.xyz", survey(), 0.2)
    Path(name).write_text(Path(name).read_text().replace("depth_m", heading.replace(" ", "_")))
    with pytest.raises(InputError, match="saturation of water"):
        stored(survey(), zones=[RESERVOIR], fluid="oil", saturation=name)
