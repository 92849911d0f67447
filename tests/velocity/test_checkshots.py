from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from earth import LAYERS, TIMES, section
from surveys import map_position, mapped, write_cube, write_line

import seisporo
from seisporo import InputError, SeisporoWarning

TRUE = LAYERS.interval(TIMES)
LEVELS = np.arange(300.0, 4000, 100)
IN_TIME = {"domain": "time", "velocity_type": "interval", "keep_velocity": True}


def write_checkshot(path="well.csv", depth=LEVELS, time=None):
    time = LAYERS.time(depth) if time is None else time
    np.savetxt(path, np.column_stack([depth, 1000 * time]), "%.3f", ",", header="tvdss,twt")
    return path


def in_rock(factor):
    return np.where(TRUE > 1500, TRUE * factor, TRUE)


@pytest.mark.parametrize("smoothing", [0, None])
@pytest.mark.parametrize(
    ("fit", "known", "factor"), [("scale", 0.975, 1 / 0.975), ("delta", -0.028, np.sqrt(0.944))]
)
def test_a_known_correction_is_recovered_from_rms_velocity(fit, known, factor, smoothing):
    path = write_line(
        "a.sgy", seisporo.interval_to_rms(section(in_rock(factor))).values, interval=4000
    )
    options = {
        "checkshot": write_checkshot(),
        "well_lines": 501,
        "fit": fit,
        "smoothing": smoothing,
    }
    summary = seisporo.map_volume(path, "out.zarr", domain="time", velocity_type="rms", **options)
    (tie,) = summary.ties
    assert getattr(tie, fit) == pytest.approx(known, abs=1e-3)
    assert np.abs(tie.drift_after).max() < np.abs(tie.drift_before).max() / 8
    assert f"{fit} {getattr(tie, fit):.4f}" in str(summary)
    assert xr.open_zarr("out.zarr").checkshot_ties[0]["scale"] == tie.scale


@pytest.mark.parametrize("restretch", [False, True])
def test_a_known_scale_is_recovered_in_depth(restretch):
    if restretch:  # right times, wrong depths
        model = seisporo.to_depth(section(in_rock(1 / 0.975)), dz=5)
    else:
        model = seisporo.correct_velocity(seisporo.to_depth(section(TRUE), dz=5), scale=1 / 0.975)
    well = seisporo.read_checkshot(write_checkshot(), well_lines=501)
    tied, (tie,) = seisporo.tie_checkshots(model.chunk(trace=1), well, restretch=restretch)
    assert tie.scale == pytest.approx(0.975, abs=1e-5)
    assert tied.chunks
    times = np.cumsum(10 / tied.values[0, 1:].astype(float))
    np.testing.assert_allclose(times, LAYERS.time(tied.depth[1:]), atol=2e-4)


def test_a_scale_is_fitted_on_top_of_a_delta_volume():
    path = write_line("a.sgy", section(in_rock(np.sqrt(1.2) / 0.975)).values, interval=4000)
    delta = write_line("delta.sgy", section(0.1).values, interval=4000)
    options = {"checkshot": write_checkshot(), "well_lines": 501, "delta": delta, **IN_TIME}
    (tie,) = seisporo.map_volume(path, "out.zarr", **options).ties
    assert tie.scale == pytest.approx(0.975, abs=1e-5)


def test_drift_is_checkshot_time_less_the_models():
    depth = 5.0 * np.arange(900)
    model = section(2000, depth, "depth")
    well = seisporo.read_checkshot(write_checkshot(time=LEVELS / 950), well_lines=500)
    _, (tie,) = seisporo.tie_checkshots(model, well)
    np.testing.assert_allclose(tie.drift_before, LEVELS / 950 - LEVELS / 1000, atol=1e-6)


def test_a_drift_fit_follows_a_correction_that_varies_with_depth():
    wrong = section(in_rock(1 + 0.05 * np.sin(2 * TIMES)))
    well = seisporo.read_checkshot(write_checkshot(), well_lines=500)
    _, (by_scale,) = seisporo.tie_checkshots(wrong, well)
    tied, (by_drift,) = seisporo.tie_checkshots(wrong, well, fit="drift")
    assert np.abs(by_scale.drift_after).max() > 0.015
    assert np.abs(by_drift.drift_after).max() < 0.001
    covered = (TIMES > 0.5) & (TIMES < 3)
    np.testing.assert_allclose(tied[0, covered], TRUE[covered], rtol=0.005)
    assert float(tied[0, -1] / wrong[0, -1]) == pytest.approx(by_scale.scale, abs=0.002)


def test_corrections_are_exact_at_wells_and_blend_between(cli):
    path = write_cube("a.sgy", np.full((7, 9, 200), 2000.0))
    write_checkshot("slow.csv", time=LEVELS / 950)
    write_checkshot("fast.csv", time=LEVELS / 1050)
    wells = ["--checkshot", "slow.csv", "--checkshot", "fast.csv"]
    for cell in ((100, 20), (112, 28)):
        wells += ["--well-xy", "{},{}".format(*map_position(*cell))]
    run = cli("map", path, "cli.zarr", "--domain", "depth", "--keep-velocity", *wells)
    assert "fast at inline 112, crossline 28: scale 1.0500" in run.out
    velocity = xr.open_zarr("cli.zarr").velocity.load()
    np.testing.assert_allclose(velocity.values[[0, 3, 6], [0, 4, 8], 50], [1900, 2000, 2100], 1e-5)
    assert (velocity[:, 4, 50].diff("inline") > 0).all()
    by_lines = {"checkshot": ["slow.csv", "fast.csv"], "well_lines": [(100, 20), (112, 28)]}
    tiled = mapped(path, keep_velocity=True, tile_traces=4, **by_lines)
    np.testing.assert_array_equal(tiled.velocity, velocity)


def test_a_file_may_hold_several_wells_with_their_positions(cube):
    rows = [
        f"{n},{il},24,{z},{z / v}"
        for n, il, v in (("A", 100, 1.25), ("B", 110, 1.15))
        for z in (600, 900)
    ]
    Path("wells.csv").write_text("\n".join(["well,inline,crossline,tvdss,twt", *rows]))
    summary = seisporo.map_volume(
        cube, "out.zarr", domain="depth", checkshot="wells.csv", well_name=["B", "A"]
    )
    assert [tie.trace for tie in summary.ties] == [
        "inline 110, crossline 24",
        "inline 100, crossline 24",
    ]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("TVDSS TWT\n0 0\n1000 1000\n2000 1800", {}),
        ("TWT (s);Depth (m)\n1,8;-2000\n1,0;-1000\n1,0;-1000\n0;0", {}),
        ("Z,Two Way Time\n0,0\n-1000,-1000\n-2000,-1800", {}),
        ("MD,TVDSS,OWT ms\n25,0,0\n1030,1000,500\n2100,2000,900", {"kb": 25}),
        ("tvd_ft owt\n100 0\n3380.84 0.5\n6661.68 0.9", {"kb": 30.48}),
        ("0 25\n500 1025\n900 2025", {"checkshot_columns": "owt,md", "kb": 25}),
        ("n,z (km),t\n1,0,0\n2,1,1\n3,2,1.8", {"checkshot_columns": "skip,tvdss,twt"}),
    ],
)
def test_layouts(text, options):
    Path("well.txt").write_text(text)
    well = seisporo.read_checkshot("well.txt", **options)
    np.testing.assert_allclose(well.depth, [0, 1000, 2000], atol=1e-3)
    np.testing.assert_allclose(well.time, [0, 1, 1.8])
    np.testing.assert_allclose(well.interval_velocity, [np.nan, 2000, 2500], rtol=1e-6)


def test_one_wild_level_costs_only_itself():
    Path("well.txt").write_text("tvdss twt\n100 100\n200 900\n300 300\n400 400\n500 500")
    with pytest.warns(SeisporoWarning, match="first at 200 m"):
        assert seisporo.read_checkshot("well.txt").depth.values.tolist() == [100, 300, 400, 500]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("500 450\n900 700", {}, "one-way or two-way.*--checkshot-columns"),
        ("depth time\n500 450\n900 700", {}, "one-way or two-way.*--checkshot-columns"),
        ("500 450\n900 700", {"checkshot_columns": "tvdss,owt"}, "One-way time taken as two-way"),
        ("500 450\n900 700", {"checkshot_columns": "tvdss"}, "does not describe"),
        ("md twt\n500 450\n900 700", {}, "--kb"),
        ("depth twt\n30 0\n900 700", {}, "zero at 30 m.*--kb"),
        ("tvdss twt_s\n500 450\n900 700", {}, "no velocity that rock can have"),
        ("tvdss twt\n5000 4500\n9000 7000", {}, "No level"),
        ("well tvdss twt\nA 500 450\nB 900 700", {}, "--well-name, with one of: A, B"),
        ("tvdss twt\n500 450", {"well_lines": None}, "--well-lines INLINE,CROSSLINE or --well-xy"),
        ("tvdss twt\n500 450", {"well_lines": (24, 104)}, "outside the survey.*--well-lines"),
        ("tvdss twt\n500 450", {"well_lines": None, "well_xy": (0, 0)}, "outside the survey"),
        ("tvdss twt\n500 450", {"well_lines": ["104,24"] * 2}, "both at"),
        ("tvdss twt\n500 450", {"well_lines": ["104,24"] * 2, "kb": [1, 2, 3]}, "once for each"),
        ("", {"checkshot": None}, "Add --checkshot"),
    ],
)
def test_ambiguity_is_refused_with_the_option_that_settles_it(cube, text, options, message):
    Path("well.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        mapped(cube, **{"checkshot": "well.txt", "well_lines": (104, 24), **options})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "depth", "time"),
    [
        ("volve_checkshot_15_9_19A.txt", {}, 1053.3, 1.1022),
        ("Well C checkshot.txt", {"kb": 20}, 1400, 1.3434),
        ("checkshot_sonic_table_well.csv", {"well_name": "NO 16/2-1"}, 1872.9, 1.8004),
        ("checkshot_sonic_table_well.csv", {"well_name": "NO 15/6-8 S"}, 1274.97, 1.3248),
        ("checkshot_sonic_table_well.csv", {"well_name": "NO 15/6-9 S"}, 3841.5, 3.0728),
        ("f3/F02-1_TD.txt", {"checkshot_columns": "md,twt", "kb": 30}, 523.6, 0.544),
        ("f3/F03-2_TD.txt", {"checkshot_columns": "md,twt", "kb": 30}, 1855, 1.698),
        ("f3/F02-01_DT_TVDSS.txt", {"checkshot_columns": "tvdss,twt"}, 50, 0.0532106),
        ("f3/F03-02_DT_TVDSS.txt", {"checkshot_columns": "tvdss,twt"}, 50, 0.0588133),
    ],
)
def test_real_checkshots(data, name, options, depth, time):
    well = seisporo.read_checkshot(data / "checkshots" / name, **options)
    assert np.interp(depth, well.depth, well.time) == pytest.approx(time, abs=1e-7)


def test_the_volve_cube_ties_to_its_checkshot(data):
    cube = seisporo.open_velocity(data / "velocity/volve10-migvel-depth-sub3d.sgy", domain="depth")
    path = data / "checkshots/volve_checkshot_15_9_19A.txt"
    well = seisporo.read_checkshot(path, well_xy=(435050.17, 6478574.70))
    tied, (tie,) = seisporo.tie_checkshots(cube, well, fit="drift")
    trace = tied.isel(np.hypot(cube.cdp_x - 435050.17, cube.cdp_y - 6478574.70).argmin(...))
    times = np.append(0, np.cumsum(40 / trace.values[1:].astype(float)))
    drift = well.time.values[1:] - np.interp(well.depth[1:], trace.depth, times)
    np.testing.assert_allclose(tie.drift_after, drift, atol=1e-5)
    assert np.sqrt(np.mean(drift**2)) < 0.004  # one seismic sample


@pytest.mark.parametrize("in_depth", [False, True])
def test_a_missing_top_is_not_taken_for_drift(in_depth):
    well = seisporo.read_checkshot(write_checkshot(depth=np.append(225, LEVELS)), well_lines=500)
    if in_depth:
        model = seisporo.to_depth(section(TRUE), dz=5).sel(depth=slice(230, None)) / 0.95
    else:
        model = section(TRUE / 0.95).sel(time=slice(0.302, None))
    with pytest.raises(InputError, match=r"--top-velocity.*1500 m/s"):
        seisporo.tie_checkshots(model, well)
    _, (tie,) = seisporo.tie_checkshots(model, well, top_velocity=1500)
    assert tie.scale == pytest.approx(0.95, abs=1e-4)
    model[:, 100:120] = np.nan
    with pytest.raises(InputError, match="Fill the gap"):
        seisporo.tie_checkshots(model, well, top_velocity=1500)


def test_a_well_on_land_may_lie_above_sea_level():
    Path("well.txt").write_text("tvdss twt\n-1400 0\n-400 800\n600 1500\n700 9999")
    with pytest.warns(SeisporoWarning, match="line 5"):
        assert seisporo.read_checkshot("well.txt").depth.values.tolist() == [-1400, -400, 600]


def test_each_line_number_is_held_to_its_own_step():
    labels = {"inline": [100, 101], "crossline": [0, 50], "depth": 100.0 * np.arange(50)}
    cube = xr.DataArray(np.full((2, 2, 50), 2000), labels, list(labels))
    with pytest.raises(InputError, match="outside the survey"):
        seisporo.tie_checkshots(
            cube, seisporo.read_checkshot(write_checkshot(), well_lines=(120, 0))
        )
