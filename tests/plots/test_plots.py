from pathlib import Path

import matplotlib.pyplot as plt
import numcodecs
import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import to_rgb
from surveys import cube_velocity, labelled_cube, save_zarr, write_cube, write_line

import seisporo
from seisporo import InputError
from seisporo.plots import style


@pytest.fixture
def store():
    """With water on top, and no trace at inline 104, crossline 24."""
    velocity = cube_velocity()
    cells = [cell for cell in np.ndindex(velocity.shape[:2]) if cell != (2, 4)]
    seisporo.map_volume(write_cube("cube.sgy", velocity, cells=cells), "out.zarr", domain="depth")
    return xr.open_zarr("out.zarr").load()


@pytest.fixture
def well(demo):
    return seisporo.well_porosity(demo.folder / "A-3.las", calibration="north-sea")


def drawn(ax):
    return ax.images[0].get_array().filled(np.nan)


def colour_at(ax, x, y):
    ax.figure.canvas.draw()
    pixels, (column, row) = (
        np.asarray(ax.figure.canvas.buffer_rgba()),
        ax.transData.transform((x, y)),
    )
    return pixels[len(pixels) - int(row), int(column), :3] / 255


@pytest.mark.parametrize("place", [{"inline": 104}, {"crossline": 23}, {"depth": 400}])
def test_a_slice_shows_the_values_at_its_label(store, place):
    ax, expected = seisporo.plot_slice("out.zarr", **place), store.porosity.sel(place).values
    np.testing.assert_array_equal(drawn(ax), expected if "depth" in place else expected.T)
    assert ax.yaxis_inverted() == ("depth" not in place)
    assert ("(m)" in ax.get_ylabel()) == ("depth" not in place)
    assert ax.figure.axes[-1].get_ylabel() == "porosity (fraction)"


def test_rock_water_and_holes_each_have_their_own_colour(store):
    ax = seisporo.plot_slice(store, inline=104, limits=(0, 0.5))
    rock = plt.get_cmap("viridis")(
        2 * store.porosity.sel(inline=104, crossline=22, depth=500).item()
    )
    np.testing.assert_allclose(colour_at(ax, 22, 500), rock[:3], atol=0.01)
    np.testing.assert_allclose(colour_at(ax, 22, 20), to_rgb(style.WATER), atol=0.01)
    assert np.ptp(colour_at(ax, 24, 500)) < 0.01  # white or grey, which viridis never is
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["water", "no value"]


def test_porosity_held_at_a_limit_does_not_look_like_a_result():
    velocity = xr.DataArray([[1500.0, 2500, 6000]] * 2, {"trace": [0, 1], "depth": [0, 10, 20]})
    ax = seisporo.plot_slice(seisporo.porosity(velocity))
    for depth, colour in ((0, style.SLOWER), (20, style.FASTER)):
        np.testing.assert_allclose(colour_at(ax, 0, depth), to_rgb(colour), atol=0.01)


def test_what_xarray_makes_of_a_store_can_be_drawn(store):
    assert np.isnan(drawn(seisporo.plot_slice(store.where(store.depth < 500)))[25:]).all()
    mean = store.porosity.mean("depth")
    np.testing.assert_array_equal(drawn(seisporo.plot_slice(mean)), mean)
    assert not seisporo.plot_slice(store.sel(depth=400)).yaxis_inverted()
    with pytest.raises(InputError, match="nothing to draw"):
        seisporo.plot_slice(store.sel(depth=slice(5000, 6000)))


def test_the_domain_of_a_file_is_not_guessed(cube, cli):
    assert "--domain" in cli("plot", cube, "a.png", "--kind=rms").err


def test_bounds_share_one_colour_scale_on_the_users_axes(store):
    given = plt.subplots(1, 3)[1]
    panels = seisporo.plot_bounds(store, crossline=21, axes=given)
    assert panels == list(given)
    assert len({ax.images[0].get_clim() for ax in panels}) == 1
    for ax, name in zip(panels, ("porosity_lower", "porosity", "porosity_upper"), strict=True):
        np.testing.assert_array_equal(drawn(ax), store[name].sel(crossline=21).T)


@pytest.mark.slow
@pytest.mark.parametrize(("place", "share"), [({"inline": 70}, 4), ({"depth": 3000}, 8)])
def test_a_slice_decodes_only_the_chunks_that_it_crosses(monkeypatch, place, share):
    labels = {"inline": np.arange(128), "crossline": np.arange(128), "depth": 5.0 * np.arange(1024)}
    velocity = xr.DataArray(np.full((128, 128, 1024), 2500, "f4"), labels, name="velocity")
    seisporo.map_volume(save_zarr(velocity, "in.zarr"), "out.zarr", seabed="none")
    sizes, decode = [], numcodecs.Blosc.decode

    def counted(codec, *arguments):
        sizes.append(memoryview(found := decode(codec, *arguments)).nbytes)
        return found

    monkeypatch.setattr(numcodecs.Blosc, "decode", counted)
    seisporo.plot_slice("out.zarr", **place)
    assert sum(sizes) == pytest.approx(5 * velocity.size / share, rel=0.02)  # porosity and flags


def test_a_line_is_drawn_against_its_cdps_or_else_its_traces():
    for cdps, label in ((range(520, 511, -1), "CDP"), ([7] * 4 + [8] * 5, "trace")):
        line = seisporo.open_velocity(write_line("l.sgy", cube_velocity()[0], cdps), domain="depth")
        assert label in seisporo.plot_slice(line).get_xlabel()


@pytest.mark.slow
@pytest.mark.parametrize("cdps", [[30, 20, 10], [10, 20, 50], [50, 20, 10]])
def test_each_trace_lies_at_its_own_cdp(cdps):
    values = np.repeat([[0.0], [0.5], [1.0]], 4, axis=1)
    labels = {"cdp": ("trace", cdps), "depth": [0, 10, 20, 30]}
    ax = seisporo.plot_slice(xr.DataArray(values, labels, ["trace", "depth"]), limits=(0, 1))
    found = [colour_at(ax, cdp, 15) for cdp in cdps]
    np.testing.assert_allclose(found, plt.get_cmap("viridis")(values[:, 0])[:, :3], atol=0.01)


def test_any_order_of_dimensions_is_drawn_with_depth_down():
    velocity = labelled_cube(cube_velocity())
    ax = seisporo.plot_slice(velocity.transpose("depth", "crossline", "inline").chunk(), inline=100)
    np.testing.assert_array_equal(drawn(ax), velocity[0].T)


def test_well_panels_show_the_wells_own_columns(well):
    panels = seisporo.plot_well(well)
    lines = [line.get_xdata() for ax in panels for line in ax.lines]
    np.testing.assert_array_equal(
        lines, well[["vp", "porosity_density", "porosity", "clay"]].to_dataarray()
    )
    labels = [text.get_text() for text in panels[1].get_legend().get_texts()]
    assert {"elastic bounds", "q10 to q90", "bad hole"} <= set(labels)
    assert all(ax.yaxis_inverted() and "(" in ax.get_xlabel() for ax in panels)


def test_the_check_against_density_leaves_out_bad_hole(well):
    ax, good = seisporo.plot_against_density(well), well.isel(depth=well.bad_hole.values == 0)
    assert len(ax.collections[0].get_offsets()) == good.depth.size < well.depth.size
    assert (
        f"RMS {np.sqrt(np.mean((good.porosity - good.porosity_density) ** 2)):.3f}"
        in ax.get_title("left")
    )


def test_a_crossplot_draws_gardners_rule(well):
    porosity, velocity = seisporo.plot_crossplot(well, "gardner").lines[0].get_data()
    np.testing.assert_allclose(0.31 * velocity**0.25, 2.65 - 1.62 * porosity, rtol=1e-6)


def test_the_porosity_clay_curve_passes_through_the_papers_point():
    clay, porosity = seisporo.plot_porosity_clay(3000, "bounds-2016").lines[0].get_data()
    assert np.interp(0.5, clay, porosity) == pytest.approx(0.1435, abs=3e-4)


def test_every_point_of_that_curve_gives_its_velocity():
    clay, porosity = seisporo.plot_porosity_clay(2800).lines[0].get_data()
    pairs = [pair for pair in zip(porosity, clay, strict=True) if np.isfinite(pair[0])]
    assert all(c <= 0.8 * (1 - p) + 1e-3 for p, c in pairs)
    assert len(pairs) > 40
    np.testing.assert_allclose(
        [seisporo.velocity_surfaces(*p).velocity for p in pairs], 2800, atol=3
    )


def test_drift_is_drawn_in_milliseconds(demo):
    (tie,) = xr.open_zarr(demo.folder / "line.zarr").attrs["checkshot_ties"]
    before, after = seisporo.plot_drift(demo.folder / "line.zarr").lines[:2]
    np.testing.assert_allclose(before.get_xdata(), 1000 * np.array(tie["drift_before"]))
    assert np.abs(after.get_xdata()).max() < np.abs(before.get_xdata()).max() / 5


def test_rms_is_drawn_beside_the_interval_velocity_that_made_it():
    time = 0.004 * np.arange(500)
    interval = xr.DataArray(1800 + 600 * time, {"time": time}, "time")
    ax = seisporo.plot_rms(seisporo.interval_to_rms(interval))
    np.testing.assert_allclose(ax.lines[1].get_xdata(), interval, rtol=2e-3)


def test_a_name_that_looks_like_a_formula_stays_text(well):
    ax = seisporo.plot_well(well.assign_attrs(name=r"$\nonsense$"))[0]
    ax.figure.canvas.draw()
    assert ax.get_title("left") == r"$\nonsense$"


@pytest.mark.parametrize(
    "arguments",
    [
        "porosity.zarr --depth 1304",
        "porosity.zarr --variable flags",
        "porosity.zarr --kind quantiles --crossline 2100 --limits 0,0.4",
        "line.zarr --kind bounds",
        "line.zarr --kind drift",
        "velocity.sgy --domain depth",
        "nmo.sgy --kind rms --domain time --cdp 150 --smoothing 0.4",
        "A-3.csv",
        "A-3.csv --kind against-density",
        "A-3.csv --kind crossplot --model bam --model han --clay 0.2",
        "chalk",
        "friable-sand --kind porosity-clay --stress 20 --velocity 2500 --param contacts=7",
    ],
)
def test_the_command_writes_each_kind(demo, cli, arguments):
    source, *options = arguments.split()
    assert (
        cli("plot", demo.folder / source if "." in source else source, "a.png", *options).status
        == 0
    )
    assert plt.imread("a.png")[..., :3].std() > 0.05


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a.png --inline 103", "The nearest is --inline 102"),
        ("a.png --depth 5000", "from 0 to 980"),
        ("a.png --inline 102 --depth 100", "Give one of"),
        ("a.png --time 1", "Give one of"),
        ("a.png --variable porosty", "porosity"),
        ("a.png --kind quantiles", "--calibration"),
        ("a.png --kind drift", "--checkshot"),
        ("a.png --velocity 2000", "--velocity has no part"),
        ("a.png --domain time", "--domain has no part"),
        ("a.png --kind rms", "RMS velocity in time"),
        ("a.png --kind well", "no result of"),
        ("a.png --kind bonds", "bounds"),
        ("a.png --limits 0.4,0.1", "LOW,HIGH"),
        ("a.bmp", ".png"),
    ],
)
def test_a_picture_that_cannot_be_drawn_is_refused(store, cli, arguments, message):
    result = cli("plot", "out.zarr", *arguments.split())
    assert (result.status, message in result.err, list(Path().glob("a.*"))) == (2, True, [])


def test_a_picture_is_replaced_only_on_request(store, cli):
    Path("a.png").write_text("mine")
    assert cli("plot", "out.zarr", "a.png").status == 2
    assert Path("a.png").read_text() == "mine"
    assert cli("plot", "out.zarr", "a.png", "--overwrite").status == 0


@pytest.mark.parametrize(
    "draw", [seisporo.plot_slice, lambda s: seisporo.write_report(s, "r.html")]
)
def test_an_unfinished_store_is_not_shown(cube, draw):
    def stop(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        seisporo.map_volume(cube, "out.zarr", domain="depth", progress=stop)
    with pytest.raises(InputError, match="unfinished"):
        draw("out.zarr")


def test_a_word_among_the_numbers_of_a_result_is_refused(cli):
    Path("a.csv").write_text(
        "depth,vp,clay,porosity\n" + "1,2000,0.3,0.3\n" * 9 + "2,2000,0.3,o.3\n"
    )
    assert "'o.3' in line 11" in cli("plot", "a.csv", "a.png").err
