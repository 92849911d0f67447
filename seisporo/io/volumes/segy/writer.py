"""Write a volume as SEG-Y, block by block, in the form that OpendTect and Petrel expect."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import segyio
from segyio import BinField

from seisporo.core.affine import fit_grid
from seisporo.core.arrays import Array, Window
from seisporo.core.crs import describe_crs
from seisporo.core.errors import InputError, Notes
from seisporo.core.files import whole_file
from seisporo.core.grid import Axis, Survey
from seisporo.io.volumes.segy.headers import Field, header_type
from seisporo.io.volumes.segy.layout import FILE_HEADER_BYTES, IEEE, TRACE_HEADER_BYTES
from seisporo.io.volumes.segy.positions import ANGULAR_UNITS

NULL = -999.25
_LIVE, _DEAD, _STACKED, _LENGTH = 1, 2, 4, 1
_LARGEST_SHORT, _LARGEST_UNSIGNED, _LARGEST_LONG = 2**15 - 1, 2**16 - 1, 2**31 - 1
# Each value goes to every byte where one of the workstations looks for it.
_CUBE_BYTES = {"inline": (5, 9, 189), "crossline": (21, 193)}
_LINE_BYTES = {"number": (5,), "cdp": (21,), "inline": (189,), "crossline": (193,)}
_MAP_BYTES = {"cdp_x": (73, 181), "cdp_y": (77, 185)}
_SHOT_BYTES = {"whole_shotpoint": (17,), "shotpoint": (197,)}
_SHORTS = (29, 71, 89, 105, 109, 201, 215)


def write_segy(
    path: Path,
    survey: Survey,
    axis: Axis,
    blocks: Iterable[tuple[Window, Array]],
    description: Sequence[str],
    notes: Notes,
) -> None:
    """Write SEG-Y revision 1 in big-endian IEEE floats, with NULL for NaN.

    A cube gets a trace in every cell.
    """
    interval, (start, start_scalar) = _interval(axis, notes), _start(axis, notes)
    survey = _with_angles_as_positions(survey)
    position, map_scalar = _positions(survey)
    if (survey.map_unit, axis.domain) == ("ft", "depth"):
        notes.warn(
            "Map positions are in feet and depths in m, and SEG-Y has one unit for both. The "
            "header says m, so state the feet on import."
        )
    if axis.size > _LARGEST_SHORT:
        notes.warn(
            f"The traces have {axis.size} samples, and programs that keep to revision 1 of SEG-Y "
            f"read at most {_LARGEST_SHORT}. Map with a coarser --dz or --dt, or export netCDF."
        )
    numbers = _CUBE_BYTES if len(survey.shape) == 2 else _LINE_BYTES
    fixed = {71: map_scalar, 89: ANGULAR_UNITS.get(survey.map_unit, _LENGTH)}
    fixed |= {105: -start, 109: start, 215: start_scalar}
    if survey.has("shotpoint"):
        numbers = numbers | _SHOT_BYTES
        fixed[201] = -100 if (survey.per_trace["shotpoint"] % 1).any() else 1
    fixed |= {115: axis.size, 117: interval}
    places = [1, 29, *fixed, *(b for bytes_ in (numbers | _MAP_BYTES).values() for b in bytes_)]
    fields = {
        str(b): Field(b, "i2" if b in _SHORTS else "u2" if b in fixed else "i4") for b in places
    }
    header = header_type(fields, ">", TRACE_HEADER_BYTES)
    trace = np.dtype([("header", header), ("samples", ">f4", (axis.size,))])
    notes.issue_warnings()
    with whole_file(path) as partial:
        _write_file_header(partial, survey, axis, interval, description)
        with partial.open("r+b") as file:
            for window, values in blocks:
                traces = np.zeros(values.shape[:-1], trace)
                traces["samples"] = np.where(np.isfinite(values), values, np.float32(NULL))
                number = np.ravel_multi_index(tuple(np.mgrid[window]), survey.shape)
                mapped, is_hole = position(window)
                given = _numbers(survey, window) | {"number": number + 1} | mapped
                if survey.has("shotpoint"):
                    shots = np.nan_to_num(survey.within("shotpoint", window))
                    given |= {
                        "whole_shotpoint": shots.round(),
                        "shotpoint": (shots * abs(fixed[201])).round(),
                    }
                at_byte = {
                    b: given.get(n, 0) for n, at in (numbers | _MAP_BYTES).items() for b in at
                }
                at_byte |= {**fixed, 1: number + 1, 29: np.where(is_hole, _DEAD, _LIVE)}
                for byte, value in at_byte.items():
                    traces["header"][str(byte)] = value
                for first, row in zip(np.ravel(number[..., 0]), np.atleast_2d(traces), strict=True):
                    file.seek(FILE_HEADER_BYTES + int(first) * trace.itemsize)
                    file.write(row.tobytes())


def _write_file_header(
    path: Path, survey: Survey, axis: Axis, interval: int, description: Sequence[str]
) -> None:
    unit = "m below sea level" if axis.domain == "depth" else "ms of two-way time"
    where = "Inline at bytes 189, 5 and 9; crossline at 193 and 21"
    lines = [
        *description,
        f"Domain: {axis.domain.upper()}, in {unit}",
        f"{axis.size} samples from {_in_header_units(axis)[0]:g} in steps of {interval / 1000:g}",
        "Step x 1000 at bytes 117 and 3217; first sample at 109, and negated at 105",
        f"IEEE floats, big-endian. Null value {NULL}",
        where if len(survey.shape) == 2 else "CDP at byte 21",
        f"X at bytes 181 and 73, Y at 185 and 77, in {survey.map_unit}; scalar at 71",
        *["Shotpoint at bytes 17 and 197"] * survey.has("shotpoint"),
        *[f"CRS: {describe_crs(survey.crs)}"] * bool(survey.crs),
        str(survey),
    ]
    printable = ("".join(c if " " <= c <= "~" else "?" for c in line)[:76] for line in lines)
    text = dict(enumerate(printable, 1)) | {39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = IEEE, np.arange(axis.size), survey.size
    with segyio.create(path, spec) as file:
        file.text[0] = segyio.tools.create_text_header(text)
        file.bin.update(
            {
                BinField.Traces: 1,
                BinField.AuxTraces: 0,
                BinField.Interval: interval,
                BinField.IntervalOriginal: interval,
                BinField.EnsembleFold: 1,
                BinField.SortingCode: _STACKED,
                # Readers apply this unit to depth too, which is always in m.
                BinField.MeasurementSystem: 2
                if (survey.map_unit, axis.domain) == ("ft", "time")
                else 1,
                BinField.SEGYRevision: 1,
                BinField.TraceFlag: 1,
            }
        )


def _in_header_units(axis: Axis) -> Array:
    return axis.values * (1 if axis.domain == "depth" else 1000)


def _interval(axis: Axis, notes: Notes) -> int:
    values, option = _in_header_units(axis), "--dz" if axis.domain == "depth" else "--dt"
    step = (values[-1] - values[0]) / (axis.size - 1) if axis.size > 1 else 1.0
    interval = round(1000 * step)
    drift = np.abs(values[0] + interval / 1000 * np.arange(axis.size) - values).max()
    if (
        drift > 0.05 * step
        or not 0 < interval <= _LARGEST_UNSIGNED
        or axis.size > _LARGEST_UNSIGNED
    ):
        raise InputError(
            f"SEG-Y cannot hold {axis}: it takes up to 65535 even steps, each of up to 65.535 m or "
            "ms in whole thousandths.",
            f"Map it again with another {option}.",
        )
    if interval > _LARGEST_SHORT:
        notes.warn(
            f"The step of {step:g} only fits its header as an unsigned number, which segyio and "
            f"some workstations misread. State it on import, or map with a smaller {option}."
        )
    return interval


def _start(axis: Axis, notes: Notes) -> tuple[int, int]:
    """Return the level of the first sample as a 16-bit integer, and its scalar."""
    first = _in_header_units(axis)[0]
    if abs(first) > _LARGEST_SHORT:
        raise InputError(f"SEG-Y cannot start a trace at {first:g}.", "Map it from higher up.")
    fitting = [scale for scale in (1, 10, 100, 1000) if abs(first) * scale <= _LARGEST_SHORT]
    scale = next((s for s in fitting if abs(first * s - round(first * s)) < 1e-4), fitting[-1])
    if abs(first - round(first)) >= 1e-4:
        notes.warn(
            f"The first sample, {first:g}, is no whole number, and not every workstation reads the "
            "scalar at byte 215. Check it on import."
        )
    return round(first * scale), -scale if scale > 1 else 0


def _numbers(survey: Survey, window: Window) -> dict[str, Array]:
    grids = np.meshgrid(
        *(v[w] for v, w in zip(survey.labels.values(), window, strict=True)), indexing="ij"
    )
    found = dict(zip(survey.dims, grids, strict=True))
    found["cdp"] = found.pop("trace", np.zeros(())) + 1
    found |= {
        n: survey.within(n, window) for n in ("cdp", "inline", "crossline") if n in survey.per_trace
    }
    for name, values in found.items():
        if (values != np.round(values)).any() or np.abs(values).max() > _LARGEST_LONG:
            raise InputError(f"The {name} numbers are not whole.", "SEG-Y needs integers there.")
    return found


def _with_angles_as_positions(survey: Survey) -> Survey:
    """Use longitude and latitude as the map positions, if the survey has no others.

    A header holds degrees only to about 10 m, so finer positions are converted to seconds of arc.
    """
    if survey.has("longitude", "latitude") and not survey.has("cdp_x", "cdp_y"):
        angles = {"cdp_x": survey.per_trace["longitude"], "cdp_y": survey.per_trace["latitude"]}
        survey = replace(survey, per_trace={**survey.per_trace, **angles}, map_unit="degrees")
    if survey.map_unit != "degrees" or not survey.has("cdp_x", "cdp_y"):
        return survey
    points = survey.sampled_positions()[1]
    if np.allclose(points, points.round(4), rtol=0, atol=1e-7):
        return survey
    seconds = {name: 3600.0 * survey.per_trace[name] for name in _MAP_BYTES}
    return replace(survey, per_trace={**survey.per_trace, **seconds}, map_unit="arcsec")


def _positions(survey: Survey) -> tuple[Callable[[Window], tuple[dict[str, Array], Array]], int]:
    """Return a function that gives a window's integer positions and holes, and their scalar."""
    if not survey.has("cdp_x", "cdp_y"):
        return lambda window: ({}, np.zeros((), bool)), 1
    cells, points = survey.sampled_positions()
    largest = 1.05 * np.abs(points).max(initial=0)
    scales = (10_000, 1000, 100, 10) if survey.map_unit in ANGULAR_UNITS else (100, 10)
    scale = next((s for s in scales if largest * s <= _LARGEST_LONG), 1)
    # Workstations derive the grid from any trace, so a hole gets its place on the grid too.
    grid = fit_grid(cells, points)

    def position(window: Window) -> tuple[dict[str, Array], Array]:
        known = np.stack([survey.within(name, window) for name in _MAP_BYTES], axis=-1)
        on_grid = grid.at(np.moveaxis(np.mgrid[window], 0, -1))
        whole = np.round(scale * np.where(np.isnan(known), on_grid, known))
        return dict(zip(_MAP_BYTES, np.moveaxis(whole, -1, 0), strict=True)), np.isnan(
            known[..., 0]
        )

    return position, -scale if scale > 1 else 1
