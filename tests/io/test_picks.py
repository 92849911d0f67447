from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from surveys import mapped

import seisporo
from seisporo import InputError, SeisporoWarning

COLUMNS = "10 400 1500\n10 1000 2000\n10 2000 2500\n20 600 1600\n20 1600 2400\n"


def opened(text, **options):
    Path("picks.txt").write_bytes(text.encode() if isinstance(text, str) else text)
    options = {"domain": "time", "velocity_type": "rms", **options}
    return seisporo.open_velocity("picks.txt", **options).compute()


def test_the_grid_honours_each_pick_with_one_interval_velocity_between():
    rms = opened(COLUMNS)
    np.testing.assert_array_equal(rms.cdp, np.arange(10, 21))
    np.testing.assert_allclose(rms[0].sel(time=[0, 0.4, 1, 2]), [1500, 1500, 2000, 2500])
    np.testing.assert_allclose(rms[-1].sel(time=[0.6, 1.6]), [1600, 2400])
    interval = seisporo.dix(rms, smoothing=0)
    np.testing.assert_allclose(interval[0].sel(time=slice(1.004, 2)), np.sqrt(8.5e6), rtol=1e-4)


def test_squared_velocity_is_linear_between_positions():
    rms = opened(COLUMNS.replace("1500", "1700"))
    halfway = np.sqrt((rms[0] ** 2 + rms[-1] ** 2) / 2)
    np.testing.assert_allclose(rms[5, :400], halfway[:400], rtol=1e-6)


def test_the_grid_follows_a_dipping_seabed():
    def function(cdp, seabed):
        rms = np.sqrt((seabed * 1500**2 + 2500**2) / (seabed + 1))
        return f"{cdp} {seabed} 1500\n{cdp} {seabed + 1} {rms}\n"

    interval = seisporo.dix(opened(function(0, 0.2) + function(10, 1.2)), smoothing=0)
    for cdp, trace in enumerate(interval.values):
        seabed = 50 + 25 * cdp
        np.testing.assert_allclose(trace[: seabed + 1], 1500, rtol=1e-4)
        np.testing.assert_allclose(trace[seabed + 1 : seabed + 250], 2500, rtol=1e-4)


def test_a_null_pick_is_left_out():
    with pytest.warns(SeisporoWarning, match="line 6"):
        xr.testing.assert_identical(opened(COLUMNS + "10 1500 9999"), opened(COLUMNS))


def test_nothing_is_made_up_below_the_last_picks():
    last = opened(COLUMNS).notnull().sum("time") - 1
    np.testing.assert_array_equal(last, np.linspace(500, 400, 11))


def test_a_pick_at_time_zero_is_honoured():
    np.testing.assert_allclose(
        opened("1 0 1600\n1 1000 2000")[0, [0, 125, 250]], [1600, 1800, 2000]
    )


@pytest.mark.parametrize(
    "text",
    [
        "vrms_km/s,CDP,TWT (s)\n2.4,20,1.6\n1.5,10,.4\n2.5,10,2\n2,10,1\n1.6,20,.6\n2,10,1",
        "* line 1\nHANDVEL 20\n600 1600 1600 2400\nHANDVEL 10\n400 1500 1000 2000\n2000 2500\nEND",
        "HANDVEL       10\n400.00001500.0001000.0002000.0002000.0002500.000\n"
        "HANDVEL 20\n600 1600 1600 2400",
        "cdp=10,20 \\\ntnmo=0.4,1,\\\n2 \\\nvnmo=1500,2000,2500 \\\ntnmo=.6,1.6 vnmo=1600,2400",
        "sunmo <in.su smute=1.5 cdp=10,20 tnmo=.4,1,2 vnmo=1500,2000,2500 "
        "tnmo=.6,1.6 vnmo=1600,2400 >o.su",
        "ZKEYNAME=VEL\nCDP= 20.0\nTIME=600 VEL=1600\nTIME=1600 VEL=2400\nCDP=10\n"
        "TIME= 400 VEL= 1500\nTIME=1000 VEL=2000\nTIME=2000 VEL=2500",
        COLUMNS.replace("\n", "\r\n").encode("utf-16"),
    ],
    ids=range(7),
)
def test_every_layout_gives_the_same_section(text):
    xr.testing.assert_allclose(opened(text), opened(COLUMNS))


def test_the_grid_has_no_step_at_the_rim_of_the_picks():
    corners = [(1, 1, 2000), (41, 1, 3000), (1, 41, 2000)]
    text = "\n".join(f"{i} {x} {t} {v}" for i, x, v in corners for t in (20, 40))
    level = opened(text, velocity_type="interval")[..., 5]
    assert abs(level.diff("inline")).max() == pytest.approx(25)
    assert level.sel(inline=41, crossline=41) == pytest.approx(2500)


def test_3d_picks_make_a_cube():
    corners = [(1, 1, 2000), (1, 5, 2000), (3, 1, 3000), (3, 5, 3000)]
    by_lines = "\n".join(f"{i} {x} {t} {v}" for i, x, v in corners for t in (500, 1000))
    cube = opened(by_lines, velocity_type="interval")
    np.testing.assert_allclose(cube[:, :, 100], [[2000] * 5, [2500] * 5, [3000] * 5])
    by_cdp = "\n".join(f"{(i - 1) * 7 + x} {t} {v}" for i, x, v in corners for t in (500, 1000))
    xr.testing.assert_identical(opened(by_cdp, velocity_type="interval", cdps_per_inline=7), cube)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COLUMNS + "10 1000 2100", "lines 2 and 6: two velocities"),
        (COLUMNS + "20.5 1000 2100", "line 6: the cdp"),
        (COLUMNS + "2000000000 1000 2100", "mistyped number"),
        ("400 1500 10\n1000 2000 10\n2000 2500 10", "only one pick at each position"),
        ("HANDVEL 10\n400 1500 1000", "line 2: a time has no velocity"),
        ("HANDVEL 10\n400 15OO", "line 2: '15OO'"),
        ("cdp=1,2 tnmo=1 vnmo=2000", "2 CDPs, 1 tnmo"),
        ("tnmo=1,2 vnmo=2000", "2 times and 1 velocities"),
        ("CDP=1\nTIME=4\nTIME=5 VEL=2000", "line 3: TIME= is out of turn"),
        ("cdp twt vint\n1 100 2000\n1 200 2100", "labelled as interval"),
        ("cdp depth vel\n1 100 2000\n1 200 2100", "labelled as depth"),
        ("cdp time vel\n1 1000 6000\n1 2000 7000", "--velocity-unit"),
    ],
)
def test_mistakes_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        opened(text)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "cdp", "time", "velocity"),
    [
        ("canterbury12_handvels.txt", 75, 2.880, 2148),
        ("eastcoast32_velsorig.txt", 851, 2.09984, 2553.26),
        ("vnmo_raw_RIV6.dat", 1, 1.5, 3065),
    ],
)
@pytest.mark.filterwarnings("ignore:In 5 of 10 functions")
def test_real_picks(data, name, cdp, time, velocity):
    path, options = data / "velocity/picks" / name, {"domain": "time", "velocity_type": "rms"}
    trace = seisporo.open_velocity(path, **options).swap_dims(trace="cdp").sel(cdp=cdp)
    assert float(trace.interp(time=time)) == pytest.approx(velocity, abs=0.5)
    result = mapped(path, cdp_step=25, keep_velocity=True, seabed="none", **options)
    assert 1300 < result.velocity.min() < result.velocity.max() < 7500
    assert (result.porosity.notnull() == result.velocity.notnull()).all()


def test_real_3d_picks_in_feet(data):
    path = data / "velocity/picks/teapot_npr3_dmo.vel"
    with pytest.warns(SeisporoWarning, match="--cdps-per-inline"):
        seisporo.open_velocity(path, velocity_type="rms")
    cube = seisporo.open_velocity(path, velocity_type="rms", cdps_per_inline=188)
    # CDP 54169 is 288 whole inlines and 25 more.
    first = cube.sel(inline=289, crossline=25, time=0)
    assert float(first) == pytest.approx(9132.86 * 0.3048)


def test_gridded_picks_agree_with_another_programs_section(data):
    options = {"domain": "time", "velocity_type": "rms"}
    ours = seisporo.open_velocity(data / "velocity/picks/vnmo_raw_RIV6.dat", **options)
    theirs = np.fromfile(data / "velocity/RIV6_interpolated_2D.bin", "<f4").reshape(514, 1151)
    picked = slice(175, 1126)
    assert np.sqrt(np.mean((ours.values[:514, picked] / theirs[:, picked] - 1) ** 2)) < 0.01
