"""Write one map as an IRAP, ZMAP+ or GeoTIFF grid, or as x, y and z."""

import math
from itertools import product
from pathlib import Path

import numpy as np

from seisporo.core.affine import fit_grid
from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes, not_none
from seisporo.core.grid import Survey
from seisporo.core.placement import Placement, regular_grid
from seisporo.core.positions import MAP
from seisporo.io.surfaces import gis
from seisporo.io.surfaces.grid import SurfaceGrid, bilinear
from seisporo.io.surfaces.irap import write_irap

SUFFIXES = (".gri", ".irap", ".zmap", ".tif", ".tiff", ".xyz")
_ZMAP_NULL, _ZMAP_FIELD, _ZMAP_FIELDS = -99999.0, 15, 5


def require_writable(suffix: str, survey: Survey) -> None:
    if suffix.startswith(".tif"):
        gis.geotiff_library()
    is_grid = survey.has(*MAP) and len(survey.shape) == 2 and min(survey.shape) > 1
    if not survey.has(*MAP) or (suffix != ".xyz" and not (is_grid and regular_grid(survey))):
        raise InputError(
            f"A {suffix} file needs map positions{' on a regular grid' * (suffix != '.xyz')}.",
            "Write .nc instead" + ", or .xyz" * survey.has(*MAP) + ".",
        )


def write_surface(
    path: Path, suffix: str, values: Float64, survey: Survey, title: str, notes: Notes
) -> None:
    """Write `values`, which have the shape of the `survey`. `title` gives their name and unit."""
    if suffix == ".xyz":
        rows = np.column_stack([*(survey.coordinate(name) for name in MAP), values.ravel()])
        heading = f"{title}\nUnit in X and Y direction: {survey.map_unit}\nx y z"
        np.savetxt(
            path, rows[np.isfinite(rows).all(axis=1)], ("%.3f", "%.3f", "%.7g"), header=heading
        )
        return
    grid = _on_survey_grid(path, values, survey)
    if grid is None or (suffix == ".zmap" and abs(grid.rotation) > 1e-4):
        notes.assume(f"the {suffix} grid is interpolated onto one along x and y")
        grid = _resampled_north_up(path, values, survey)
    if suffix == ".zmap":
        _write_zmap(grid, title)
    elif suffix.startswith(".tif"):
        gis.write_geotiff(grid, title, survey.crs)
    else:
        write_irap(grid, is_binary=suffix == ".gri")


def _on_survey_grid(path: Path, values: Float64, survey: Survey) -> SurfaceGrid | None:
    """Return the map on the survey's own grid, or None unless its cells are equal rectangles.

    The first axis is the one nearest to east, and the second is 90 degrees anticlockwise from it.
    """
    fitted = fit_grid(*survey.sampled_positions())
    steps, origin = [complex(*step) for step in fitted.steps], complex(*fitted.origin)
    is_even = all(np.ptp(np.diff(labels)) == 0 for labels in survey.labels.values())
    if not is_even or abs((steps[1] / steps[0]).real) > 1e-3 * abs(steps[1] / steps[0]):
        return None
    if abs(steps[0].real) / abs(steps[0]) < abs(steps[1].real) / abs(steps[1]):
        values, steps = values.T, steps[::-1]
    for axis, is_backward in enumerate((steps[0].real < 0, steps[1].imag < 0)):
        if is_backward:
            origin += (values.shape[axis] - 1) * steps[axis]
            values, steps[axis] = np.flip(values, axis), -steps[axis]
    rotation = math.degrees(math.atan2(steps[0].imag, steps[0].real))
    return SurfaceGrid(
        path, values, (origin.real, origin.imag), (abs(steps[0]), abs(steps[1])), rotation
    )


def _resampled_north_up(path: Path, values: Float64, survey: Survey) -> SurfaceGrid:
    step = float(np.hypot(*fit_grid(*survey.sampled_positions()).steps.T).min())
    # Take the extent from the corners of the fitted grid, so that a stray trace cannot widen it.
    corners = not_none(regular_grid(survey)).at(
        np.array([*product(*(v[[0, -1]] for v in survey.labels.values()))])
    )
    ends = zip(corners.min(axis=0), corners.max(axis=0), strict=True)
    x, y = (np.arange(first, last + step, step) for first, last in ends)
    nodes = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)
    cells = Placement(survey, MAP, 0.5, regular_grid(survey))(nodes).T
    found, outside, _ = bilinear(values, np.nan_to_num(cells, nan=-1))
    return SurfaceGrid(
        path, np.where(outside, np.nan, found).reshape(x.size, y.size), (x[0], y[0]), (step, step)
    )


def _write_zmap(grid: SurfaceGrid, title: str) -> None:
    (west, south), (east, north) = grid.origin, grid.far_corner
    columns, rows = grid.values.shape
    with grid.path.open("w", encoding="utf-8") as file:
        heading = [f"! {title}", f"@seisporo HEADER, GRID, {_ZMAP_FIELDS}"]
        heading += [f"{_ZMAP_FIELD}, {_ZMAP_NULL}, , 6, 1"]
        heading += [f"{rows}, {columns}, {west:.4f}, {east:.4f}, {south:.4f}, {north:.4f}"]
        file.writelines(f"{line}\n" for line in (*heading, "0.0, 0.0, 0.0", "@"))
        for column in np.nan_to_num(grid.values[:, ::-1], nan=_ZMAP_NULL).tolist():
            cells = [f"{value:{_ZMAP_FIELD}.6f}" for value in column]
            file.writelines(
                "".join(cells[n : n + _ZMAP_FIELDS]) + "\n" for n in range(0, rows, _ZMAP_FIELDS)
            )
