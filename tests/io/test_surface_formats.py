"""Each format of horizon. The files in cases/surfaces/xtgeo were written by xtgeo."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from surveys import has, mapped

import seisporo
from seisporo import Flag, InputError, SeisporoWarning
from seisporo.core.errors import Notes
from seisporo.core.grid import Survey
from seisporo.io.surfaces.horizon import open_horizon

OF_XTGEO = ["rotated.gri", "rotated.irap", "upright.gri", "upright.irap", "upright.zmap"]


def plane(x, y):
    return 200 + 0.4 * (x - 450_000) + 0.2 * (y - 6_500_000)


def laid(path, x, y):
    survey = Survey({"trace": np.arange(len(x))}, {"cdp_x": np.array(x), "cdp_y": np.array(y)})
    surface = open_horizon(Path(path), survey, None, Notes(), "depth", "")
    surface.overview(survey, Notes())  # as every job does first
    return surface.everywhere(survey)


@pytest.fixture
def surfaces(case):
    case("velocity/horizon-grids")
    case("surfaces/xtgeo")
    x, y = 449_950 + 100.0 * np.arange(6), 6_500_400 - 100.0 * np.arange(6)
    elevation = xr.DataArray(-plane(x, y[:, None]), {"y": y, "x": x}, ("y", "x"), "z")
    elevation.to_netcdf("gmt.grd")
    rows = [f"{a} {b} 1 1 {plane(a, b) / 0.3048}" for a in x for b in y]
    fields = ["x", "y", "column", "row", "z feet"]
    heading = ["# Type: scattered data", *(f"# Field: {n} {f}" for n, f in enumerate(fields, 1))]
    Path("earthvision.dat").write_text("\n".join([*heading, "# Units: meters", "# End:", *rows]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "seabed.zmap",
        "seabed.irap",
        "seabed.cps3",
        "iesx.txt",
        "gmt.grd",
        "earthvision.dat",
        *OF_XTGEO,
    ],
)
def test_one_surface_gives_one_zone_in_every_format(surfaces, name):
    cube = seisporo.open_velocity("v.sgy", domain="depth")
    level = laid(name, cube.cdp_x.values.ravel(), cube.cdp_y.values.ravel()).values
    np.testing.assert_allclose(level, plane(cube.cdp_x, cube.cdp_y).values.ravel(), atol=1e-3)
    result = mapped("v.sgy", seabed=name, zones=[{"top": name, "clay": 0}])
    assert has(result, Flag.WATER).sum() == (result.zone == 0).sum() == 585


def test_the_drogon_surfaces_are_where_xtgeo_has_them(data):
    x, y = [462_000, 461_234.5, 464_500], [5_930_000, 5_933_333.3, 5_931_500]
    top, base = [1717.114, 1640.046, 1640.479], [1757.593, 1681.402, 1688.377]
    for name, expected in (("01_topvolantis", top), ("04_basevolantis", base)):
        found = laid(data / f"formats/drogon_{name}.gri", x, y)
        np.testing.assert_allclose(found.values, expected, atol=0.01)


def test_where_a_grid_is_undefined_is_known(surfaces):
    found = laid("upright.zmap", [450_000, 450_890, 460_000], [6_500_000, 6_500_480, 6_500_000])
    assert found.undefined.tolist() == [False, True, True]
    assert np.isfinite(found.values).all()
    with pytest.raises(InputError, match="no value in the survey"):
        laid("upright.zmap", [0.0], [0.0])


@pytest.mark.parametrize("name", ["seabed.zmap", "seabed.irap", "seabed.cps3", "rotated.gri"])
def test_a_truncated_grid_is_refused_and_none_is_a_volume(surfaces, name):
    with pytest.raises(InputError, match="is a surface in"):
        mapped(name)
    Path(name).write_bytes(Path(name).read_bytes()[:-100])
    with pytest.raises(InputError, match="truncated"):
        mapped("v.sgy", seabed=name)


def test_net_to_gross_as_a_grid(surfaces):
    Path("sand.irap").write_text(
        "-996 2 200 200\n450000 450200 6500000 6500200\n2 0 450000 6500000\n0 0 0 0 0 0 0\n"
        "0.2 0.6 0.2 0.6\n"
    )
    with pytest.warns(SeisporoWarning, match="does not reach"):
        share = mapped("v.sgy", net_to_gross="sand.irap").net_to_gross[0, :5, -1]
    np.testing.assert_allclose(share, [0.2, 0.3, 0.4, 0.5, 0.6], atol=1e-3)
