"""Grids, polygons and surveys as workstations and a GIS write them."""

import json
import sys
from pathlib import Path

import numpy as np
import pyogrio
import pyproj
import pytest
import rasterio
import shapely
import xarray as xr
from reservoirs import SAND, horizon, stored, survey
from surveys import write_cube, write_segy

import seisporo
from seisporo import InputError, SeisporoWarning
from seisporo.core.crs import crs_from_text, epsg_code

pytestmark = pytest.mark.filterwarnings("ignore:Use `@` matmul:PendingDeprecationWarning")
X, Y, CRS = 450_000, 6_500_000, "EPSG:23031"
XS, YS = X - 100 + 100 * np.arange(10), Y + 600 - 100 * np.arange(8)


def summed(data=None, **options):
    data = seisporo.porosity(survey(), rock="sand") if data is None else data
    return seisporo.interval_maps(data, **{"top": 2000, "base": 2100, "resolution": 0} | options)


def plane(x, y):
    return 1900 + 0.2 * (x - X) + 0.1 * (y - Y)


def assert_is_plane(file, data=None):
    maps = summed(data, top=file, base=2300)
    np.testing.assert_allclose(maps.top, plane(maps.cdp_x, maps.cdp_y), atol=0.02)


def columns(value):
    return "".join(
        f"{value(x, y):#18.9g}" + "\n" * (n % 4 == 3) for x in XS for n, y in enumerate(YS)
    )


def zmap(value, before="", after="", edge=0):
    limits = f"{XS[0] - edge}, {XS[-1] + edge}, {YS[-1] - edge}, {YS[0] + edge}"
    header = f"@grid HEADER, GRID, 4\n18, -99999.0, , 4, 1\n8, 10, {limits}\n0.0, 0.0, 0.0\n@\n"
    return written("top.zmap", before + header + after + columns(value))


def written(name, text):
    Path(name).write_text(text)
    return name


def box(x, y, width, height):
    return list(shapely.box(X + x, Y + y, X + x + width, Y + y + height).exterior.coords)


@pytest.mark.parametrize(
    "quirk",
    [
        {"after": "+ Grid data starts after this line\n"},
        {"before": "!\n! Created by GDAL.\n!\n", "edge": 50},
        {"before": "!\n! Created by GDAL.\n!\n"},
    ],
)
def test_zmap_from_rms_and_from_gdal(quirk):
    assert_is_plane(zmap(plane, **quirk))


@pytest.mark.parametrize("ending", ["0 1e+10", "0 0.1E+31", "-99999.0 0", "1E30 0"])
def test_the_null_of_cps3(ending):
    null = max(map(float, ending.split()), key=abs)
    header = (
        f"FSASCI 0 1 COMPUTED {ending}\nFSLIMI {XS[0]} {XS[-1]} {YS[-1]} {YS[0]} 0 1\nFSNROW 8 10\n"
    )
    base = written("b.cps", header + columns(lambda x, y: 2100 if x <= X + 200 else null))
    with pytest.warns(SeisporoWarning, match="undefined over 50.0%"):
        assert summed(base=base).gross_volume == pytest.approx(15e6)
    share = written("s.cps", header + columns(lambda x, y: 0.8 * (x <= X + 200)))
    assert summed(net_to_gross=share).net_volume == pytest.approx(12e6)


@pytest.mark.parametrize("null", [0, -1, -999.99, 32767, 1e10])
def test_a_null_that_is_not_declared_is_no_level(null):
    data = survey()
    level = plane(data.cdp_x, data.cdp_y).where(data.inline > 1, null)
    with pytest.warns(SeisporoWarning, match="undefined over 16.7%"):
        assert summed(top=horizon("t.xyz", data, level), base=2300).top.min() == 1920


def test_another_level_that_repeats_far_from_the_rest_gets_a_warning():
    data = survey()
    level = plane(data.cdp_x, data.cdp_y).where(data.inline > 1, 7777)
    with pytest.warns(SeisporoWarning) as caught:
        summed(top=1800, base=horizon("b.xyz", data, level))
    assert "has the level 7777 5 times" in str(caught[0].message)


def test_opendtects_iesx():
    text = (
        f"PROFILE top{'':14}TYPE 1  4 {'':45}3d_ci7m.ifdf     m  m\nSNAPPING PARAMETERS 5     0 1\n"
    )
    for x, y in ((x, y) for x in XS for y in YS):
        text += f"{x:16.8E}{y:16.8E}  0 14{plane(x, y):9.2f}"
        text += "      1.00      1.00    1 3.4028235E+38 I      1\n"
        text += f"{x}\t{y}\t1\t1\t{plane(x, y)}\nEOD"
    assert_is_plane(written("top.iesx", text))


def raster(name, driver, crs=None, turn=0):
    place = rasterio.Affine.translation(X - 400, Y + 700) * rasterio.Affine.rotation(turn)
    place *= rasterio.Affine.scale(50, -50)
    x, y = place * tuple(np.mgrid[:30, :30][::-1] + 0.5)
    if crs not in (None, CRS):
        corner = pyproj.Transformer.from_crs(CRS, crs, always_xy=True).transform(X - 400, Y + 700)
        place = rasterio.Affine.translation(*corner) * rasterio.Affine.scale(50, -50)
        back = pyproj.Transformer.from_crs(crs, CRS, always_xy=True)
        x, y = back.transform(*(place * tuple(np.mgrid[:30, :30][::-1] + 0.5)))
    with rasterio.open(name, "w", driver, 30, 30, 1, crs, place, "float32") as file:
        file.write(plane(x, y).astype("f4"), 1)
    return name


@pytest.mark.parametrize(
    ("name", "driver", "turn"),
    [("t.tif", "GTiff", 0), ("t.tif", "GTiff", 20), ("t.asc", "AAIGrid", 0)]
    + [("t.grd", driver, 0) for driver in ("GSBG", "GS7BG", "GSAG")],
)
def test_grids_from_a_gis(name, driver, turn):
    assert_is_plane(raster(name, driver, turn=turn))


def test_gxf_with_its_numbers_in_quotes():
    keys = {"POINTS": 10, "ROWS": 8, "PTSEPARATION": 100, "RWSEPARATION": 100}
    keys |= {"XORIGIN": XS[0], "YORIGIN": YS[-1], "ROTATION": 0}
    rows = "".join(" ".join(f"{plane(x, y):g}" for x in XS) + "\n" for y in YS[::-1])
    assert_is_plane(
        written("t.gxf", "".join(f'#{k}\n"{v}"\n' for k, v in keys.items()) + "#GRID\n" + rows)
    )


@pytest.mark.slow
def test_files_in_another_projection_are_brought_into_the_surveys():
    store = stored(survey(), rock="sand", crs=CRS)
    assert_is_plane(raster("t.tif", "GTiff", "EPSG:32631"), store)  # 200 m off, if it were not
    ring = shapely.Polygon(box(0, 0, 300, 200))
    to_degrees = pyproj.Transformer.from_crs(CRS, 4326, always_xy=True).transform
    ring = shapely.transform(ring, lambda points: np.column_stack(to_degrees(*points.T)))
    for name in ("p.shp", "p.gpkg"):
        pyogrio.raw.write(
            name, shapely.to_wkb([ring]), [], [], geometry_type="Polygon", crs="EPSG:4326"
        )
    Path("p.shx").unlink()
    for name in ("p.shp", "p.gpkg", written("p.geojson", shapely.to_geojson(ring))):
        assert summed(store, polygon=name).area == pytest.approx(60_000)
    assert not Path("p.shx").exists()


@pytest.mark.parametrize("options", [{"top": "t.tif"}, {"polygon": "p.shp"}, {"output": "m.tif"}])
def test_without_the_extra_the_error_names_it(monkeypatch, options):
    raster("t.tif", "GTiff")
    Path("p.shp").write_bytes((9994).to_bytes(4) + bytes(96))
    for name in ("rasterio", "pyogrio"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(InputError, match=r"seisporo\[gis\]"):
        summed(**options)


@pytest.mark.slow
@pytest.mark.parametrize("crs", [CRS, None])
@pytest.mark.parametrize("turn", [0, 0.6, 2.9])
@pytest.mark.parametrize("file", ["m.tif", "m.nc"])
def test_a_gis_places_our_maps(file, turn, crs):
    data = survey()
    turned = (data.cdp_x - X + 1j * (data.cdp_y - Y)) * np.exp(1j * turn)
    data = data.assign_coords(cdp_x=X + turned.real, cdp_y=Y + turned.imag)
    top = horizon("t.xyz", data, plane(data.cdp_x, data.cdp_y))
    variable = {"variable": "top"} if file == "m.tif" else {}
    summed(stored(data, rock="sand", crs=crs), top=top, base=2300, output=file, **variable)
    points = np.column_stack([data.cdp_x.data.ravel(), data.cdp_y.data.ravel()])
    with rasterio.open(file if variable else f"netcdf:{file}:top") as opened:
        np.testing.assert_allclose(
            np.ravel(list(opened.sample(points + 30))), plane(*points.T), atol=0.01
        )
        assert opened.crs == crs
    if not variable:
        seisporo.plot_map(file)


def test_wkt_with_no_code_of_its_own_is_not_the_metre():
    whole = pyproj.CRS(CRS).to_wkt("WKT1_GDAL")
    texts = {
        whole: CRS,
        pyproj.CRS(CRS).to_wkt(): CRS,
        whole.replace(',AUTHORITY["EPSG","23031"]', ""): None,
    }
    assert {text: epsg_code(crs_from_text(text)) for text in texts} == texts


def geojson(*shapes):
    features = [
        {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": s}} for s in shapes
    ]
    return written("p.geojson", json.dumps({"type": "FeatureCollection", "features": features}))


def test_features_are_united_and_only_their_own_rings_are_holes():
    a, b, small = box(0, 0, 300, 200), box(150, 100, 300, 200), box(100, 50, 100, 100)
    areas = {105_000: ([a], [b]), 60_000: ([a], [a], [small]), 50_000: ([a, small],)}
    for area, shapes in areas.items():
        assert summed(polygon=geojson(*shapes)).area == pytest.approx(area)


def test_outlines_of_zmap_and_geojson(case):
    case("wells/polygon-several-outlines")
    seisporo.map_volume("velocity.xyz", "s.zarr", domain="depth", rock="sand", seabed="none")
    for file, area in {"three.zmap": 30_000, "overlap.geojson": 280_000}.items():
        assert summed("s.zarr", top=1000, base=1100, polygon=file).area == pytest.approx(area)


def test_a_polygon_that_lies_mostly_outside_gets_a_warning():
    with pytest.warns(SeisporoWarning, match="96% of the polygon lies outside"):
        assert summed(polygon=box(0, 0, 3000, 2000)).area == pytest.approx(550 * 450)


def test_horizons_and_contacts_in_feet():
    data = survey()
    data["cdp_x"].attrs["units"] = data["cdp_y"].attrs["units"] = "ft"
    store, top = stored(data, rock="sand"), zmap(lambda x, y: 6600)
    with pytest.warns(SeisporoWarning) as caught:
        summed(store, top=top, base=7000)
    assert "although the map is in feet" in str(caught[0].message)
    maps = summed(store, top=top, base=7000, contact=6900, horizon_unit="ft")
    np.testing.assert_allclose(maps.thickness, 300 * 0.3048, rtol=1e-5)
    zone = {"name": "r", "top": top, "base": 7000, "rock": "sand"}
    stored(data, "b.zarr", zones=[zone], fluid="oil", contact=6900, horizon_unit="ft")
    seisporo.map_volume(output="c.zarr", config="b.zarr", sync=False)
    for name in ("b.zarr", "c.zarr"):
        maps = seisporo.interval_maps(name, zone="r", resolution=0)
        np.testing.assert_allclose(maps.thickness, 400 * 0.3048, rtol=1e-5)
        assert maps.fluid_volume / maps.pore_volume == pytest.approx(0.6, rel=0.03)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"contact": -2050}, "Depths are positive down"),
        ({"contact": 6700}, "If it is in feet"),
        ({"top": 6600, "base": 6900}, "If it is in feet"),
    ],
)
def test_a_level_outside_the_store_is_given_its_likely_cause(options, message):
    with pytest.warns(SeisporoWarning) as caught:
        summed(**options)
    assert message in str(caught[0].message)


def test_a_gap_is_no_part_of_a_cell():
    cube = seisporo.porosity(survey(shape=(40, 5)), rock="sand").isel(inline=[0, 1, 2, 37, 38, 39])
    with pytest.warns(SeisporoWarning, match="gaps in the inlines"):
        assert summed(cube).area == pytest.approx(30 * 100**2)
    with pytest.warns(SeisporoWarning, match="gaps in the line"):
        assert summed(cube.isel(crossline=0).rename(inline="trace")).area == pytest.approx(600)


def test_a_stray_trace_does_not_stretch_a_grid():
    data = survey()
    turned = (data.cdp_x - X + 1j * (data.cdp_y - Y)) * (0.8 + 0.6j)
    x, y = X + turned.real, Y + turned.imag
    x[2, 2], y[2, 2] = 10 * x[2, 2], 10 * y[2, 2]
    data = seisporo.porosity(data.assign_coords(cdp_x=x, cdp_y=y), rock="sand")
    with pytest.warns(SeisporoWarning, match="from where their line numbers put them"):
        assert summed(data, output="m.zmap").pore_volume == pytest.approx(30e6 * SAND, rel=1e-3)
    assert Path("m.zmap").stat().st_size < 2000


@pytest.mark.parametrize("blank", [[7], [7, 8, 9], [0], [29], [0, 1, 2, 3, 4]])
def test_a_filler_with_a_header_of_zeros_is_a_hole(blank):
    cells = list(np.ndindex(6, 5))
    headers = [
        {} if n in blank else {29: 1, 189: 100 + i, 193: 200 + j, 181: X + 25 * j, 185: Y + 25 * i}
        for n, (i, j) in enumerate(cells)
    ]
    traces = [np.full(120, 3000.0 * (n not in blank)) for n in range(30)]
    found = seisporo.open_velocity(write_segy("c.sgy", traces, headers), domain="depth")
    assert found.crossline.data.tolist() == [200, 201, 202, 203, 204]
    assert found.inline.min() >= 100
    assert found.isel(depth=0).count() == 30 - len(blank)


def test_messages_that_name_their_cause(cli):
    values = np.full((3, 4, 50), 3000.0)
    write_cube("lag.sgy", values, header={105: 4, 109: 4})
    assert seisporo.open_velocity("lag.sgy", domain="depth").depth[0] == 4
    write_segy("late.sgy", values[0], [{21: n + 1, 109: 100 * (n == 2)} for n in range(4)])
    assert "--first-sample LEVEL" in cli("inspect", "late.sgy", "--domain", "depth").out
    with pytest.raises(InputError, match=r"code 1\.000001"):
        seisporo.porosity([3000], rock=xr.DataArray([1.000001]), facies={1: "sand"})


def test_a_title_may_say_that_a_land_horizon_is_an_elevation():
    land = seisporo.porosity(survey(depth=np.arange(-600.0, 400, 20)))
    top = zmap(lambda x, y: 200, "! Surface of Top Mannville (Elevation depth, m)\n")
    np.testing.assert_allclose(summed(land, top=top, base=-50, resolution=None).thickness, 150)


@pytest.mark.parametrize(
    ("heading", "row"),
    [("", "{x},{y},{ring}"), ("vertex,x,y", "{corner},{x},{y}"), ("x,y,kind", "{x},{y},k{ring}")],
)
def test_open_outlines_are_told_apart_by_any_column(heading, row):
    rows = [
        row.format(x=x, y=y, ring=ring, corner=corner)
        for ring, corners in enumerate([box(0, 0, 100, 100), box(200, 200, 200, 100)], 1)
        for corner, (x, y) in enumerate(corners[:4], 1)
    ]
    assert summed(polygon=written("p.csv", "\n".join([heading, *rows]))).area == pytest.approx(3e4)


@pytest.mark.parametrize(("heading", "row"), [("x,y,side", "{},{},{}"), ("x,y", "{}, {}{}")])
def test_the_sides_of_one_outline_may_be_described(heading, row):
    corners = [(0, 0), (100, 0), (200, 0), (200, 100), (100, 100), (0, 100)]
    words = (
        ["fault"] * 3 + ["contact"] * 3 if "side" in heading else ["", "", "\n# north"] + [""] * 3
    )
    rows = [row.format(X + x, Y + y, word) for (x, y), word in zip(corners, words, strict=True)]
    with pytest.warns(SeisporoWarning, match="could start another outline"):
        maps = summed(polygon=written("p.csv", "\n".join([heading, *rows])))
    assert maps.area == pytest.approx(2e4)


@pytest.mark.parametrize("remark", ["Vertical datum: EPSG:5715", "ED50 (EPSG:4230), UTM zone 31N"])
def test_the_code_of_a_datum_is_not_that_of_the_projection(remark):
    rows = "".join(f"{x},{y},{plane(x, y)}\n" for x in XS for y in YS)
    data = stored(survey(), rock="sand", crs=CRS)
    assert_is_plane(written("top.csv", f"# {remark}\nX,Y,Z\n{rows}"), data)


def test_half_a_corner_is_refused():
    rows = [f"{x},{y}" for x, y in box(0, 0, 300, 200)]
    with pytest.raises(InputError, match="line 3: a corner lacks"):
        summed(polygon=written("p.csv", "\n".join(["x,y", rows[0], f",{Y}", *rows[2:]])))
