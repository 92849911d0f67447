"""Impedance as the input: its tables, its units, its depths, its wells."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import seisporo
from seisporo import Flag, InputError, SeisporoWarning
from seisporo.inversion.forward import has_density
from seisporo.models.mixtures import Mixture
from seisporo.models.registry import MODELS

AS_IMPEDANCE = {"quantity": "impedance"}
TIMES = np.arange(1000, 1504, 4) / 1000
SI = "kg/m2/s"


def section(values=None, units=None, name="ai.nc", times=TIMES):
    values = np.linspace(5000, 9000, times.size) if values is None else values
    labels = {"inline": [10, 11, 12, 13, 14], "crossline": [1, 2, 3], "time": times}
    cube = xr.DataArray(np.broadcast_to(values, (5, 3, times.size)), labels, name="ai")
    cube.assign_attrs({"units": units} if units else {}).to_netcdf(name)
    return name


def coarse_model(bottom=3000, last_inline=14):
    """Water to 200 m, over 2000 m/s on inline 10 and 2400 m/s on the last."""
    depth = np.arange(0, bottom + 1, 50)
    rock = np.array([2000.0, 2400.0])[:, None, None] * np.ones((1, 2, 1))
    labels = {"inline": [10, last_inline], "crossline": [1, 3], "depth": depth}
    xr.DataArray(np.where(depth <= 200, 1500, rock), labels, name="vp").to_netcdf("model.nc")
    return {"velocity_model": "model.nc", **AS_IMPEDANCE}


def mapped(source, **options):
    seisporo.map_volume(source, "out.zarr", overwrite=True, **options)
    return xr.open_zarr("out.zarr").load()


@pytest.mark.parametrize("name", [name for name, model in MODELS.items() if has_density(model)])
def test_forward_then_inverse_returns_the_porosity(name):
    model = MODELS[name]
    if isinstance(model, Mixture):
        ends = model.end_clay(np.array(20.0))
        clay = ends["peak"] + np.linspace(0.03, 0.97, 30) * (ends[model.branch] - ends["peak"])
        rock, clay = seisporo.velocity_surfaces(clay=clay, model=name, stress=20), None
    else:
        porosity, clay = np.linspace(*model.porosity_range, 32)[1:-1], 0.1
        clay = None if model.default_clay is None else clay
        rock = seisporo.velocity_surfaces(porosity, clay or 0, model=name, stress=20)
    for end in (end for end in ("", "_lower", "_upper") if f"velocity{end}" in rock):
        impedance = (rock[f"velocity{end}"] * rock.density).data
        found = seisporo.porosity(impedance, clay, model=name, stress=20, **AS_IMPEDANCE)
        np.testing.assert_allclose(found[f"porosity{end}"], rock.porosity, atol=1e-3)


def test_gardners_rule_in_closed_form():
    velocity = np.linspace(2500, 5000, 20)
    density = 0.31 * velocity**0.25
    found = seisporo.porosity(velocity * density, model="gardner", **AS_IMPEDANCE)
    np.testing.assert_allclose(found.porosity, (2.65 - density) / 1.62, atol=2e-3)


# 9999 and 9999.25 are nulls.
@pytest.mark.slow
@given(
    st.floats(3500, 12_000).filter(lambda value: not 9998 < value < 10_000),
    st.sampled_from(["mixture", "sand", "shale", "carbonate"]),
)
def test_an_error_widens_the_quantiles_and_leaves_the_estimate(impedance, rock):
    options = {"rock": rock, "calibration": "global", **AS_IMPEDANCE}
    sure, unsure = (seisporo.porosity(impedance, impedance_error=e, **options) for e in (0, 0.1))
    assert sure.porosity == unsure.porosity
    assert unsure.porosity_q10 <= sure.porosity_q10 <= sure.porosity <= sure.porosity_q90
    assert sure.porosity_q90 < unsure.porosity_q90 or sure.porosity == 0


@pytest.mark.parametrize(
    ("units", "factor"),
    [(SI, 1000), ("(km/s)*(g/cc)", 1e-3), ("ft/s x g/cm³", 1 / 0.3048), ("m/s*g/cm3", 1)],
)
def test_every_unit_gives_the_same_and_nulls_are_no_rock(units, factor):
    values = np.linspace(5000, 9000, TIMES.size)
    expected = seisporo.porosity(values, rock="sand", **AS_IMPEDANCE).porosity.data
    stored = values * factor
    stored[[3, 9, 20]], expected[[3, 9, 20]] = (-999.25, 1e30, 999.25), np.nan
    found = mapped(section(stored, units), rock="sand", **AS_IMPEDANCE)
    np.testing.assert_allclose(found.porosity[0, 0], expected, atol=2e-4)
    assert "depth" not in found


@pytest.mark.parametrize(
    ("units", "options", "message"),
    [
        (None, AS_IMPEDANCE, "could be m/s.g/cm3 or ft/s.g/cm3"),
        ("m/s", AS_IMPEDANCE, "so it is velocity"),
        (SI, {"velocity_type": "interval"}, "so it is impedance"),
        (None, {"velocity_type": "interval"}, "--quantity impedance"),
        ("kPa s/m", {"impedance_unit": SI, **AS_IMPEDANCE}, "Leave out --impedance-unit"),
        *(
            ("kPa s/m", options | AS_IMPEDANCE, message)
            for options, message in [
                ({"model": "han"}, "has no density"),
                ({"calibration": "north-sea"}, "is for velocity"),
                ({"model": "friable-sand"}, "Net stress needs depths"),
                ({"zones": [{"top": 1200, "rock": "sand"}]}, "A zone in depth needs depths"),
                ({"output_domain": "depth"}, "needs a velocity"),
                ({"delta": 0.1}, "--delta is about a velocity"),
                ({"rock": "sand", "velocity_error": 0.1}, "--impedance-error"),
            ]
        ),
    ],
)
def test_what_cannot_be_meant_is_refused(units, options, message):
    with pytest.raises(InputError, match=message):
        mapped(section(units=units), **options)
    assert not Path("out.zarr").exists()


def test_relative_impedance_is_refused_with_the_reason():
    swinging = 900 * np.sin(40 * TIMES)
    with pytest.raises(InputError, match="lacks the low frequencies"):
        mapped(section(swinging), **AS_IMPEDANCE)
    with pytest.raises(InputError, match="lacks the low frequencies"):
        seisporo.porosity(swinging, **AS_IMPEDANCE)


def test_one_given_as_the_other_gets_a_warning():
    with pytest.warns(SeisporoWarning, match="not velocity"):
        mapped(section(np.linspace(1800, 4000, TIMES.size)), **AS_IMPEDANCE)
    with pytest.warns(SeisporoWarning, match="If it is impedance"):
        mapped(
            section(np.linspace(3500, 8500, TIMES.size)),
            velocity_type="interval",
            top_velocity=2000,
        )
    with pytest.warns(SeisporoWarning, match="impedance"):
        seisporo.porosity(np.linspace(7000, 11_000, 9))


@pytest.mark.slow
def test_a_coarse_model_gives_depth_and_burial():
    options = {"model": "friable-sand", "keep_stress": True, "keep_velocity": True}
    source = section(1000 * np.linspace(5000, 9000, TIMES.size))
    found = mapped(source, output_domain="time", **coarse_model(), **options)
    speed = np.linspace(2000, 2400, 5)[:, None]
    depth = 200 + (TIMES - 400 / 1500) * speed / 2
    np.testing.assert_allclose(found.depth[:, 1], depth, atol=0.1)
    by_hand = seisporo.porosity(
        found.impedance[:, 1].data,
        burial=depth - 200,
        model="friable-sand",
        keep_stress=True,
        **AS_IMPEDANCE,
    )
    np.testing.assert_allclose(found.stress[:, 1], by_hand.stress, atol=0.02)
    np.testing.assert_allclose(found.porosity[:, 1], by_hand.porosity, atol=3e-4)

    in_depth = mapped(source, dz=5, **coarse_model(), **options)
    trace = in_depth.impedance[2, 1].dropna("depth")
    assert trace.depth.data[[0, -1]] == pytest.approx(depth[2, [0, -1]], abs=5)
    expected = np.interp(trace.depth, depth[2], found.impedance[2, 1])
    np.testing.assert_allclose(trace, expected, rtol=0.007)
    xr.testing.assert_equal(
        in_depth, mapped(source, dz=5, tile_traces=2, **coarse_model(), **options)
    )
    seisporo.map_volume(output="again.zarr", config="out.zarr")
    xr.testing.assert_equal(in_depth, xr.open_zarr("again.zarr").load())


@pytest.mark.parametrize("domain", ["time", "depth"])
def test_impedance_beyond_the_model_gets_no_porosity_and_a_warning(domain):
    source = section(units="kPa s/m")
    with pytest.warns(SeisporoWarning, match="beside or below model.nc"):
        found = mapped(source, output_domain=domain, **coarse_model(1200, 12))
    live = found.porosity.notnull()
    assert live.any(["crossline", domain]).data.tolist() == [True, True, True, False, False]
    assert 1190 < found.depth.where(live).max() <= 1205
    assert (found.flags.data[~live.data] & Flag.NO_DATA).all()


def test_zones_in_time_need_no_velocity():
    rows = [f"{inline} {crossline} 1202" for inline in range(10, 15) for crossline in (1, 2, 3)]
    Path("top.txt").write_text("\n".join(["inline crossline twt_ms", *rows]))
    zones = [{"top": "top.txt", "rock": "sand"}]
    found = mapped(section(units="kPa s/m"), zones=zones, **AS_IMPEDANCE)
    np.testing.assert_array_equal(found.zone[2, 1], TIMES > 1.202)


def test_a_calibration_at_the_wells_absorbs_the_bias_of_the_inversion(demo):
    cube = xr.open_zarr(demo.folder / "plain.zarr").velocity.load()
    truth = seisporo.open_clay(demo.folder / "true-porosity.sgy", domain="depth").load()
    (1.1 * cube.drop_attrs(deep=False) * (2.65 - 1.62 * truth.data)).rename("ai").to_netcdf("ai.nc")
    options = {"impedance_unit": "m/s.g/cm3", "keep_velocity": True, **AS_IMPEDANCE}
    before = mapped("ai.nc", calibration="global", **options)
    fitted = seisporo.calibrate(
        demo.folder / "wells.csv", "ai.toml", cube="out.zarr", **AS_IMPEDANCE
    )
    after = mapped("ai.nc", calibration="ai.toml", **options)
    assert fitted.bin == 20
    assert np.nanmean(before.porosity.data - truth.data) < -0.02
    assert abs(np.nanmean(after.porosity.data - truth.data)) < 0.005
    with pytest.raises(InputError, match="is for impedance"):
        seisporo.porosity(3000.0, calibration="ai.toml", rock="sand")


def test_a_well_multiplies_its_two_logs(demo):
    log = demo.folder / "A-1.las"
    well = seisporo.well_porosity(log, "well.las", rock="sand", **AS_IMPEDANCE)
    by_hand = seisporo.porosity((well.vp * well.density).data, rock="sand", **AS_IMPEDANCE)
    np.testing.assert_allclose(well.porosity, by_hand.porosity, atol=1e-6)
    assert "impedance" in seisporo.plot_crossplot("well.las").get_ylabel()
    ranking = seisporo.rank_models(log, models=["han", "gardner", "bounds"], **AS_IMPEDANCE)
    assert ranking.sizes["model"] == 2
    assert "han is left out" in ranking.summary
    fitted = seisporo.calibrate(demo.folder / "wells.csv", model="bounds", **AS_IMPEDANCE)
    assert fitted.scores["velocity"].rms < fitted.scores["uncalibrated"].rms


@pytest.mark.slow
def test_the_f3_section_is_read_as_its_numbers_say(data):
    path = data / "formats/f3_impedance_inline362.dat"
    options = {"domain": "time", "first_sample": 408, "sample_interval": 4, **AS_IMPEDANCE}
    found, rows = mapped(path, keep_velocity=True, **options), np.loadtxt(path)
    np.testing.assert_array_equal(found.crossline, rows[:, 1])
    expected = np.where(rows[:, 2:] > 1e20, np.nan, rows[:, 2:] / 1000)
    np.testing.assert_allclose(found.impedance.sel(inline=362), expected, rtol=1e-3)
