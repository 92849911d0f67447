"""The pictures of an interval, of a path through the wells, and of the theory."""

import numpy as np
import pytest
import xarray as xr
from matplotlib.collections import QuadMesh
from reservoirs import sand_between, well

import seisporo
from seisporo import InputError


def meshes(ax):
    return [each for each in ax.collections if isinstance(each, QuadMesh)]


def test_a_map_has_its_values_at_their_positions_and_its_wells(demo):
    maps = xr.load_dataset(demo.folder / "reservoir.nc", engine="netcdf4")
    ax = seisporo.plot_map(
        demo.folder / "reservoir.nc", "thickness", wells=demo.folder / "wells.csv"
    )
    mesh = meshes(ax)[1]
    np.testing.assert_array_equal(mesh.get_array(), maps.thickness)
    corners = mesh.get_coordinates()
    np.testing.assert_allclose((corners[1:, 1:, 0] + corners[:-1, :-1, 0]) / 2, maps.cdp_x)
    assert {"A-1", "A-5", "2100 m"} <= {text.get_text() for text in ax.texts}
    window = 451_000, 452_000, 6_501_000, 6_502_000
    assert seisporo.plot_map(maps, window=window).axis() == window


def test_a_section_shows_the_traces_along_its_path(demo):
    store = xr.open_zarr(demo.folder / "porosity.zarr").sel(inline=1056)
    path = np.column_stack([store.cdp_x, store.cdp_y])[[0, -1]]
    ax = seisporo.plot_section(
        demo.folder / "porosity.zarr",
        path=path,
        window=(0, 6000, 2000, 2400),
        horizons=[demo.folder / "top.gri"],
    )
    shown, expected = ax.images[0].get_array(), store.porosity.sel(depth=slice(2000, 2400))
    np.testing.assert_array_equal(shown[:, [0, -1]], expected[[0, -1]].T)
    top = xr.load_dataset(demo.folder / "reservoir.nc", engine="netcdf4").top.sel(inline=1056)
    np.testing.assert_allclose(ax.lines[0].get_ydata()[[0, -1]], top[[0, -1]], atol=0.1)


def test_wells_are_drawn_on_the_colours_of_the_section(demo):
    given = {"wells": demo.folder / "wells.csv", "through": ["A-3", "A-1"]}
    ax = seisporo.plot_section(demo.folder / "porosity.zarr", **given)
    assert [text.get_text() for text in sorted(ax.texts, key=lambda t: t.get_position())] == [
        "A-3",
        "A-1",
    ]
    strip, log = meshes(ax)[0], seisporo.read_well(demo.folder / "A-3.las")
    assert strip.get_clim() == ax.images[0].get_clim()
    last = log.density[log.tvdss > 2985][log.tvdss[log.tvdss > 2985] < 2995].mean().item()
    assert strip.get_array()[-2, 0] == pytest.approx((2.65 - last) / 1.62, abs=0.003)
    with pytest.raises(InputError, match="no well 'B'"):
        seisporo.plot_section(demo.folder / "porosity.zarr", **given | {"through": ["B"]})


def test_a_window_of_a_slice(demo):
    ax = seisporo.plot_slice(
        demo.folder / "porosity.zarr", inline=1056, window=(2010, 2020, 1000, 1050)
    )
    assert ax.images[0].get_array().shape == (6, 6)


def test_a_well_in_true_depth_with_tops_and_core(demo, tmp_path):
    (tmp_path / "tops.csv").write_text("name,md\nSand,2125\n")
    (tmp_path / "core.csv").write_text("depth,porosity\n2150,25\n2200,22\n")
    left, middle, _ = seisporo.plot_well(
        demo.folder / "A-3.csv", tops="tops.csv", core="core.csv", depth_range=(2000, 2300)
    )
    assert [(text.get_text(), text.get_position()[1]) for text in left.texts] == [("Sand", 2100)]
    np.testing.assert_allclose(middle.collections[-1].get_offsets(), [[0.25, 2125], [0.22, 2175]])
    assert "caliper (inches)" in [ax.get_xlabel() for ax in left.figure.axes]


def test_the_moduli_start_at_that_of_quartz():
    left, _ = seisporo.plot_moduli(params={"quartz_bulk": 37, "quartz_shear": 45})
    assert [line.get_ydata()[0] for line in left.lines] == pytest.approx([37 + 60] * 3)


def test_time_depth_branches_and_pressure(demo):
    shots = demo.folder / "checkshot.txt"
    left, right = seisporo.plot_time_depth(shots, demo.folder / "A-3.csv")
    depth, time = np.loadtxt(shots).T
    np.testing.assert_allclose(
        right.patches[0].get_data().values, 2000 * np.diff(depth) / np.diff(time)
    )
    np.testing.assert_allclose(left.lines[-1].get_xdata(), time / 1000)
    well = seisporo.well_porosity(
        demo.folder / "A-3.las", model="bam", overpressure=5, keep_stress=True
    )
    np.testing.assert_array_equal(
        seisporo.plot_branches(well)[0].lines[2].get_xdata(), well.clay_matrix
    )
    hydrostatic, _, used = (line.get_xdata()[-1] for line in seisporo.plot_pressure(well).lines)
    assert (hydrostatic, used - hydrostatic) == pytest.approx((30.3, 5), abs=0.05)


def test_a_section_passes_by_a_well_outside_the_cube_and_keeps_names_apart():
    wells = [well(f"Well {n}", x, 200, 0.2) for n, x in enumerate([0, 10, 500, 9000])]
    with pytest.warns(seisporo.SeisporoWarning, match="are not drawn: Well 3."):
        ax = seisporo.plot_section(sand_between(2000, 2100), wells=wells)
    assert ax.get_xlim()[1] < 1000
    first, second, _ = (text.get_window_extent() for text in ax.texts)
    assert not first.overlaps(second)


def test_a_deviated_well_stays_on_one_leg_of_a_path_that_doubles_back():
    deviated = well("A", 100, lambda depth: 100 + (depth - 1500) / 20, 0.2)
    path = np.add([[0, 100], [500, 100], [500, 180], [0, 180]], [450_000, 6_500_000])
    ax = seisporo.plot_section(sand_between(2000, 2100), wells=[deviated], path=path)
    np.testing.assert_allclose(meshes(ax)[0].get_coordinates()[..., 0].mean(axis=1), 100, atol=30)
