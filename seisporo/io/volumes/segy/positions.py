"""Find the map position of each cell from the trace headers."""

from dataclasses import replace
from functools import partial

import numpy as np

from seisporo.core.affine import fit_grid
from seisporo.core.arrays import Array, Float64, Window
from seisporo.core.crs import codes_in, crs_from_text
from seisporo.core.errors import Notes
from seisporo.core.grid import Survey
from seisporo.core.packed import Packed, PackedColumns
from seisporo.core.positions import MAP
from seisporo.io.volumes.segy.headers import distinct
from seisporo.io.volumes.segy.layout import Layout

MAP_BYTES = ((181, 185), (73, 77))
ANGULAR_UNITS = {"arcsec": 2, "degrees": 3}
"""The code of each angular unit, at byte 89 of the trace header."""
_DMS = 4
_LARGEST_ANGLE = {2: 360 * 3600, 3: 360, _DMS: 360_00_00}


def map_positions(
    headers: PackedColumns, index: Packed
) -> tuple[dict[str, Packed], dict[str, int]]:
    """Return cdp_x and cdp_y, and their header bytes. A negative `index` marks an empty cell."""
    pair = next((pair for pair in MAP_BYTES if any(headers[str(b)].any() for b in pair)), None)
    if pair is None:
        return {}, {}
    scalars, found = headers["map_scalar"], {}
    for name, byte in zip(MAP, pair, strict=True):

        def scaled(window: Window, values: Array = headers[str(byte)]) -> Float64:
            traces = index[window]
            return np.where(traces < 0, np.nan, apply_scalar(values[traces], scalars[traces]))

        found[name] = Packed.of(index.shape, scaled)
    return found, dict(zip("xy", pair, strict=True))


def apply_scalar(values: Array, scalar: Array) -> Float64:
    """Apply a SEG-Y scalar: divide if it is negative, multiply if positive, and ignore a zero."""
    size = np.maximum(np.abs(scalar.astype(np.float64)), 1)
    return np.where(scalar < 0, values / size, values * size)


def with_unset_positions_filled(
    survey: Survey, headers: PackedColumns, header_bytes: dict[str, int], notes: Notes
) -> Survey:
    """Estimate the position of any trace at (0, 0), if that lies far from all other traces."""
    if "x" not in header_bytes:
        return survey
    x, y = (headers.packed[str(header_bytes[name])] for name in "xy")
    if all((values | y[run]).all() for run, values in x.runs()):
        return survey
    cells, points = survey.sampled_positions()
    cells, points = cells[points.any(axis=1)], points[points.any(axis=1)]
    if not len(points) or np.hypot(*points.T).min() <= np.hypot(*np.ptp(points, axis=0)):
        return survey  # the survey lies around the origin, so (0, 0) may be a true position
    grid = fit_grid(cells, points)

    def filled(axis: int, window: Window) -> Float64:
        known = [survey.within(name, window) for name in MAP]
        if not (unset := (known[0] == 0) & (known[1] == 0)).any():
            return known[axis]
        notes.warn("Some traces have the map position 0, 0. They were placed among the others.")
        place = np.moveaxis(np.mgrid[window], 0, -1)
        if len(window) == 1:  # a line may be crooked
            return np.where(
                unset, np.interp(place[:, 0], cells[:, 0], points[:, axis]), known[axis]
            )
        return np.where(unset, grid.at(place)[..., axis], known[axis])

    packed = {name: Packed.of(survey.shape, partial(filled, n)) for n, name in enumerate(MAP)}
    columns = PackedColumns(packed)
    return replace(
        survey, per_trace=columns if len(survey.shape) == 2 else {**survey.per_trace, **columns}
    )


def with_projection(
    survey: Survey, layout: Layout, headers: PackedColumns, live: Array, notes: Notes
) -> Survey:
    """Return the survey with the unit of its positions, and any EPSG code in the text header."""
    name, codes = layout.path.name, list(dict.fromkeys(codes_in(layout.text)))
    if len(codes) > 1:
        notes.assume(f"{name}: no projection, as its text names {' and '.join(codes)} (--crs)")
    crs = crs_from_text(codes[0]) if len(codes) == 1 else {}
    survey = replace(survey, map_unit="ft" if layout.in_feet else "m", crs=crs)
    code = int(distinct(headers.packed["map_unit"], live)[-1])
    if code not in _LARGEST_ANGLE or not survey.has(*MAP):
        return survey
    if (np.abs(survey.sampled_positions()[1]) > _LARGEST_ANGLE[code] / np.array([1, 4])).any():
        notes.warn(
            f"Byte 89 of {name} calls its positions angles, but they are too large for that. They "
            f"are read as {survey.map_unit}."
        )
        return survey
    if code == _DMS:
        in_seconds = {name: _seconds(survey.per_trace[name]) for name in MAP}
        return replace(survey, per_trace={**survey.per_trace, **in_seconds}, map_unit="arcsec")
    return replace(survey, map_unit="arcsec" if code == ANGULAR_UNITS["arcsec"] else "degrees")


def _seconds(packed: Float64) -> Float64:
    """Convert degrees, minutes and seconds, written as DDDMMSS, to seconds of arc."""
    size = np.abs(packed)
    seconds = size // 10_000 * 3600 + size // 100 % 100 * 60 + size % 100
    return np.asarray(np.copysign(seconds, packed))
