"""Companions on another grid. A function that is linear must come through exactly."""

import numpy as np
import pytest
import xarray as xr
from surveys import DEPTHS, cube_velocity, has, labelled_cube, map_position, mapped, write_cube

import seisporo
from seisporo import Flag, InputError, SeisporoWarning
from seisporo.velocity import regridding


def clay_at(x, y, depth):
    return 0.3 + 1e-4 * (x - 430_000) - 2e-4 * (y - 6_479_600) + 1e-4 * depth


def on_map(x, y, depth=(-10.0, 333, 2000), values=clay_at, name="clay"):
    axes = xr.Dataset(coords={"x": x, "y": y, "depth": list(depth)})
    values(axes.x, axes.y, axes.depth).rename(name).to_netcdf("other.nc")
    return "other.nc"


def expected(cube, **options):
    velocity = seisporo.open_velocity(cube, domain="depth")
    clay = clay_at(velocity.cdp_x, velocity.cdp_y, velocity.depth)
    return seisporo.porosity(velocity, clay, seabed="auto", **options).porosity


WIDE = np.arange(429_800.0, 430_500, 35), np.arange(6_479_400.0, 6_480_100, 45)


@pytest.mark.slow
@pytest.mark.parametrize("most", [2**22, 50])
def test_by_map_positions_across_a_rotation(cube, monkeypatch, most):
    monkeypatch.setattr(regridding, "_MOST_SAMPLES", most)
    found = mapped(cube, clay=on_map(*WIDE), tile_traces=11)
    np.testing.assert_allclose(found.porosity, expected(cube), atol=2e-4)
    velocity = seisporo.open_velocity(cube, domain="depth")
    in_python = seisporo.porosity(velocity, "other.nc", seabed="auto")
    np.testing.assert_allclose(in_python.porosity, found.porosity, atol=1e-4)


@pytest.mark.parametrize("shift", [0, 3])
def test_by_line_numbers_unless_the_map_shows_that_they_are_another_survey_s(cube, shift):
    lines = xr.Dataset(
        coords={"inline": [90, 107, 130], "crossline": [10, 50], "depth": [0, 5000.0]}
    )
    x, y = map_position(lines.inline, lines.crossline)
    x, y = xr.broadcast(x, y)
    clay = clay_at(x, y, lines.depth).assign_coords(cdp_x=x, cdp_y=y).rename("clay")
    clay.assign_coords(inline=clay.inline + shift).to_netcdf("other.nc")
    summary = seisporo.map_volume(cube, "out.zarr", domain="depth", clay="other.nc")
    assert ("by map positions" if shift else "by line numbers") in str(summary)
    np.testing.assert_allclose(xr.open_zarr("out.zarr").porosity, expected(cube), atol=2e-4)


def test_outside_its_extent_there_is_no_data_and_the_share_is_given(cube):
    velocity = seisporo.open_velocity(cube, domain="depth")
    edge = float(velocity.cdp_x.median()) + 2.5
    outside = ((velocity.cdp_x > edge) | (velocity.depth > 400)).transpose(*velocity.dims)
    with pytest.warns(
        SeisporoWarning, match=f"{float(outside.mean()):.1%} of the samples lie outside"
    ):
        found = mapped(
            cube, seabed="none", clay=on_map([edge - 50 * n for n in range(9)], WIDE[1], [0.0, 400])
        )
    np.testing.assert_array_equal(has(found, Flag.NO_DATA), outside)
    with pytest.raises(InputError, match="does not meet"):
        mapped(cube, clay=on_map([0.0, 10], [0.0, 10], values=lambda x, y, z: 0 * (x + y + z)))


def test_facies_are_never_averaged(cube):
    path = on_map(
        *WIDE, [0.0, 300, 2000], lambda x, y, z: 1 + 4 * (z > 100) + 0 * (x + y), "facies"
    )
    found = mapped(cube, seabed="none", rock=path, facies={1: "sand", 5: "none"})
    np.testing.assert_array_equal(found.porosity[0, 0].notnull(), DEPTHS < 150)


@pytest.mark.parametrize("name", ["clay10m.sgy", "clay_wider.sgy"])
def test_a_line_on_other_samples_and_traces(case, name):
    case("velocity/clay-other-grid")
    velocity = seisporo.open_velocity("small.sgy", domain="depth")
    truth = seisporo.porosity(velocity, 0.1 + 0.0002 * velocity.depth, seabed="auto")
    np.testing.assert_allclose(mapped("small.sgy", clay=name).porosity, truth.porosity, atol=2e-4)


def test_a_coarse_delta(case):
    case("velocity/clay-other-grid")
    velocity = seisporo.open_velocity("small.sgy", domain="depth").sel(depth=500)
    found = mapped("small.sgy", delta="delta_coarse.sgy", keep_velocity=True).velocity.sel(
        depth=500
    )
    np.testing.assert_allclose(found, velocity / np.sqrt(1.1), atol=0.3)


def test_a_checkshot_follows_a_deviated_well():
    """Velocity changes sideways alone, so each level has the time of its own trace."""
    template = labelled_cube(cube_velocity())
    speed = 2000 + 60.0 * (template.crossline - 20) + 0 * template
    cube = write_cube("a.sgy", speed.transpose(*template.dims).values.astype(np.float32))
    crossline = 20 + np.arange(1, 7)
    x, y = map_position(102, crossline)
    depth = 80.0 * np.arange(1, 7)
    time = 2 * depth / (1.05 * (2000 + 60 * (crossline - 20)))
    np.savetxt("shots.txt", np.column_stack([x, y, depth, time]), header="x y tvdss twt")
    md = np.arange(7) * np.hypot(80, np.hypot(25, 5))
    np.savetxt("by_md.txt", np.column_stack([md[1:], time]), header="md twt")
    path = [md, np.append(0, depth), *map_position(102, 20 + np.arange(7))]
    np.savetxt("path.txt", np.column_stack(path), header="md tvdss x y")
    for given in ({"checkshot": "shots.txt"}, {"checkshot": "by_md.txt", "survey": "path.txt"}):
        options = {"domain": "depth", "seabed": "none", "overwrite": True, **given}
        (tie,) = seisporo.map_volume(cube, "out.zarr", **options).ties
        assert (tie.scale, tie.depth.size) == (pytest.approx(1.05, abs=1e-4), 6)
        np.testing.assert_allclose(tie.drift_after, 0, atol=1e-5)
    velocity = seisporo.open_velocity(cube, domain="depth")
    _, (tie,) = seisporo.tie_checkshots(
        velocity, seisporo.read_checkshot("shots.txt"), seabed="none"
    )
    np.testing.assert_allclose(tie.drift_after, 0, atol=1e-5)
