"""Read and write GIS formats and reproject, through GDAL and PROJ. This needs the extra `gis`."""

import io
import math
import re
import shutil
import warnings
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.crs import GRID_MAPPING, crs_text, epsg_code
from seisporo.core.errors import InputError, Notes
from seisporo.core.extras import optional_module
from seisporo.core.grid import Survey
from seisporo.core.placement import regular_grid
from seisporo.core.positions import MAP
from seisporo.io.surfaces.formats import surface_format
from seisporo.io.surfaces.grid import SurfaceGrid
from seisporo.io.text.statements import Statements

_VECTORS = {b"\0\0\x27\x0a": "a shapefile", b"SQLi": "a GeoPackage"}
_IN_DEGREES = re.compile(r"^(?:urn:[\w:.]*)?(?:EPSG:+4[0-3]\d\d|CRS84)$")
_Crs = str | Mapping[str, Any] | None


def read_surface(path: Path, notes: Notes) -> SurfaceGrid:
    name = getattr(surface_format(path), "name", "")
    rasterio = optional_module("rasterio", "gis", f"{path} is {name}", "ZMAP+ or netCDF")
    source: Any = path.absolute()
    if "GXF" in name:  # OpenWorks puts its numbers in quotes, which GDAL reads as 0
        source = io.BytesIO(re.sub(rb'(?m)^"([-+.\deE]+)"', rb"\1", path.read_bytes()))
    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(source) as file:
            if file.count != 1 or file.transform.is_identity or file.width * file.height > 2**27:
                raise InputError(
                    f"{path} is no single grid with map positions, or has over 2^27 nodes.",
                    "Export one band of the survey's area, with its georeferencing.",
                )
            values = file.read(1, masked=True).astype(np.float64).filled(np.nan)
            values = values * file.scales[0] + file.offsets[0]
            label = " ".join(filter(None, (file.descriptions[0], file.units[0])))
            place, crs = file.transform, file.crs.to_wkt() if file.crs else None
    except rasterio.errors.RasterioError as error:
        raise InputError(
            f"{path} is {name}, but is damaged: {error}.", "Export it again."
        ) from error
    along, down = complex(place.a, place.d), complex(place.b, place.e)
    across = down / along * abs(along)
    if abs(across.real) > 1e-3 * abs(across):
        raise InputError(f"The cells of {path} are not rectangles.", "Resample it along x and y.")
    origin = complex(place.c, place.f) + (along + down) / 2  # GDAL places the corner of a cell
    values = np.where(np.abs(values) < 1e20, values, np.nan).T
    steps, rotation = (abs(along), across.imag), math.degrees(np.angle(along))
    return SurfaceGrid(
        path, values, (origin.real, origin.imag), steps, rotation, Statements(crs=crs), label
    )


def write_geotiff(grid: SurfaceGrid, title: str, crs: Mapping[str, Any]) -> None:
    rasterio = geotiff_library()
    (columns, rows), turn = grid.values.shape, np.exp(1j * np.radians(round(grid.rotation, 6)))
    along, down = grid.steps[0] * turn, -1j * grid.steps[1] * turn
    corner = complex(*grid.origin) - along / 2 - (rows - 0.5) * down
    place = rasterio.Affine(along.real, down.real, corner.real, along.imag, down.imag, corner.imag)
    layout = {"width": columns, "height": rows, "count": 1, "dtype": "float32", "nodata": np.nan}
    with rasterio.open(
        grid.path, "w", "GTiff", transform=place, crs=crs_text(crs), **layout
    ) as file:
        file.write(grid.values.T[::-1].astype(np.float32), 1)
        file.set_band_description(1, title)


def placed_for_gdal(maps: Any, survey: Survey, notes: Notes) -> Any:
    """Return a Dataset of maps with the attributes by which GDAL places a netCDF file."""
    is_even = all(v.size > 1 and not np.ptp(np.diff(v)) for v in survey.labels.values())
    if not (len(survey.shape) == 2 and survey.has(*MAP) and is_even and regular_grid(survey)):
        return maps
    first, second = np.array([own[:2] for own in survey.labels.values()], np.float64).T
    corner, steps = survey.grid.at(1.5 * first - second / 2), survey.grid.steps.T * (second - first)
    numbers, text = np.column_stack([corner, steps[:, ::-1]]).round(6), crs_text(survey.crs) or ""
    labels = {**survey.crs, "GeoTransform": " ".join(map(str, numbers.ravel() + 0.0))}
    labels["spatial_ref"] = text
    if text and "[" not in text:  # GDAL takes only WKT here
        try:
            pyproj = optional_module("pyproj", "gis", "", "")
            labels["crs_wkt"] = labels["spatial_ref"] = pyproj.CRS(text).to_wkt()
        except (InputError, RuntimeError):
            notes.assume(
                "a GIS will ask for the projection, as it is not written as WKT (seisporo[gis])"
            )
    on_map = {n: v.assign_attrs(grid_mapping=GRID_MAPPING) for n, v in maps.items() if v.ndim > 1}
    return maps.assign(on_map).assign_coords({GRID_MAPPING: ((), np.int32(0), labels)})


def geotiff_library() -> Any:
    return optional_module("rasterio", "gis", "The output is GeoTIFF", ".zmap or .nc")


def is_vector(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in _VECTORS


def read_vector(path: Path) -> tuple[Any, str | None]:
    """Return the shapes of a shapefile or a GeoPackage, and its projection."""
    import shapely

    with path.open("rb") as file:
        name = _VECTORS[file.read(4)]
    pyogrio = optional_module("pyogrio", "gis", f"{path} is {name}", "GeoJSON")
    # Work on a copy, since GDAL writes beside the file when it restores a lost index.
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for own in filter(Path.exists, (path, *map(path.with_suffix, (".prj", ".PRJ")))):
            shutil.copy(own, folder)
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
        try:
            if len(layers := pyogrio.list_layers(Path(folder, path.name))) > 1:
                raise InputError(f"{path} has {len(layers)} layers.", "Export the right one alone.")
            facts, _, shapes, _ = pyogrio.raw.read(Path(folder, path.name), columns=[])
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
            raise InputError(f"{path} is {name}, but is damaged.", "Export it again.") from error
        finally:
            pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": None})
    return shapely.from_wkb(shapes), facts["crs"]


def moved(points: Float64, source: _Crs, target: _Crs, path: Path, notes: Notes) -> Float64:
    """Reproject map positions. Either `source` or `target` is the projection of the file `path`."""
    texts = [crs_text(own) if isinstance(own, Mapping) else own for own in (source, target)]
    if not all(texts):
        if isinstance(source, str) or isinstance(target, str):
            notes.assume(f"{path.name} is in the survey's projection, which is not known (--crs)")
        return points
    if (
        isinstance(source, str)
        and _IN_DEGREES.search(source)
        and np.nanmax(np.abs(points), initial=0) > 360
    ):
        notes.assume(f"{path.name} names {source} but is not in degrees, so it is left as it is")
        return points
    codes = {epsg_code({"spatial_ref": text}) or text for text in texts}
    if len(codes) == 1:
        return points
    subject = f"{path} states another projection than the survey"
    pyproj = optional_module("pyproj", "gis", subject, "that of the survey")
    try:
        one, other, transformer = _transformer(pyproj, *texts)
        if one.equals(other, ignore_axis_order=True):
            return points
        found = transformer.transform(*points.T)
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"{subject}, which PROJ cannot use.", "Check it and --crs.") from error
    own = one if isinstance(source, str) else other
    notes.assume(f"{path.name} is brought from {own.name} into the survey's projection")
    return np.column_stack(found)


@lru_cache(16)
def _transformer(pyproj: Any, source: str, target: str) -> tuple[Any, Any, Any]:
    """Return both projections and their transformer, which is cached because PROJ is slow."""
    one, other = map(pyproj.CRS.from_user_input, (source, target))
    return one, other, pyproj.Transformer.from_crs(one, other, always_xy=True)
