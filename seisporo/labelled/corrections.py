"""Anisotropy, scale and checkshot corrections of interval velocity."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from seisporo.arrays import Array, Float32, Float64, Window
from seisporo.errors import Notes
from seisporo.io.options import parse_options
from seisporo.io.variables import velocity_attributes
from seisporo.labelled.blocks import Gridded
from seisporo.labelled.checkshots import as_checkshot
from seisporo.labelled.inputs import as_companion, as_velocity
from seisporo.labelled.timedepth import resample, warn_of_gaps
from seisporo.velocity.companions import DELTA
from seisporo.velocity.correction import Correction, CorrectionOptions
from seisporo.velocity.frame import Frame
from seisporo.velocity.tie import WellTie, tie_wells
from seisporo.velocity.wells import Fit, FitOptions


def correct_velocity(
    velocity: xr.DataArray,
    *,
    delta: ArrayLike | PathLike[str] = 0.0,
    scale: float = 1.0,
    seabed: float | str | PathLike[str] = "auto",
    restretch: bool = False,
    **options: Any,
) -> xr.DataArray:
    """Vertical velocity from imaging velocity: ``V0 = scale * Vnmo / sqrt(1 + 2 delta)``.

    This is Thomsen's NMO relation; eq. 16 of Flatøy (2016) has the sign reversed. Water is left
    as it is. Apply it after `dix` and before `to_depth`.

    Args:
        velocity: Interval velocity in m/s, against time or depth.
        delta: A number, a DataArray against true depth, a volume on the grid of `velocity`, or a
            file of either.
        scale: A plain factor.
        seabed: "auto", "none", a depth in m, or a horizon file.
        restretch: For velocity in depth: keep its travel times, so that depths move, and resample
            it at its own step. A lazy velocity is then read once now, to find the new last depth.
        **options: ``datum`` and ``top_velocity`` as for `to_depth`, and ``seabed_domain``.
    """
    notes = Notes()
    given = {"scale": scale, "seabed": seabed, "restretch": restretch, **options}
    grid, correction, volumes = _prepare(velocity, delta, given, notes)
    notes.warn()
    return _apply(grid, correction, volumes)


def tie_checkshots(
    velocity: xr.DataArray,
    checkshots: xr.Dataset | Sequence[xr.Dataset],
    *,
    fit: Fit = "scale",
    delta: ArrayLike | PathLike[str] = 0.0,
    **options: Any,
) -> tuple[xr.DataArray, tuple[WellTie, ...]]:
    """Correct interval velocity in m/s so that its travel times meet those of wells.

    Each well's trace is read now. Between wells, the corrections are weighted by the inverse
    square of distance.

    Args:
        velocity: Interval velocity against time or depth.
        checkshots: One or several, from `read_checkshot`.
        fit: "scale" or "delta" fit one number for each well by least squares on the drift;
            "drift" fits a smooth factor that varies with depth.
        delta: A known anisotropy, applied before the fit.
        **options: The others of `correct_velocity`.

    Returns:
        The corrected velocity, and for each well the fit with its drift before and after.
    """
    notes = Notes()
    fit = parse_options(FitOptions, {"fit": fit}).fit
    grid, correction, volumes = _prepare(velocity, delta, options, notes)
    wells = [checkshots] if isinstance(checkshots, xr.Dataset | str | PathLike) else checkshots

    def read(window: Window) -> tuple[Float32, Array | None]:
        return grid.read(window), np.asarray(grid.raw(volumes[0])[window]) if volumes else None

    tied, ties = tie_wells(
        list(map(as_checkshot, wells)), fit, grid.survey, read, correction, notes
    )
    notes.warn()
    return _apply(grid, tied, volumes), ties


def _prepare(
    velocity: xr.DataArray, delta: Any, given: dict[str, Any], notes: Notes
) -> tuple[Gridded, Correction, tuple[xr.DataArray, ...]]:
    """A volume of delta is returned apart, so that dask can read it beside the velocity."""
    options = parse_options(CorrectionOptions, given)
    grid = Gridded(as_velocity(velocity), notes)
    frame = Frame(grid.axis, options.datum, options.top_velocity)
    companion = as_companion(velocity, DELTA, delta, notes)
    if isinstance(companion, xr.DataArray):
        return grid, Correction.of(frame, grid.survey, 0.0, options, notes), (companion,)
    return grid, Correction.of(frame, grid.survey, companion, options, notes), ()


def _apply(
    grid: Gridded, correction: Correction, volumes: tuple[xr.DataArray, ...]
) -> xr.DataArray:
    size = grid.axis.size

    def place(
        window: Window, block: Float32, delta: Array | None = None
    ) -> tuple[Float32, Float64]:
        if delta is not None:
            DELTA.check(delta)
        traces = correction(block.reshape(-1, size), window, delta)
        warn_of_gaps(traces.bridged)
        return traces.velocity, traces.depth

    if grid.axis.domain == "depth" and correction.restretch:
        datum = correction.frame.datum
        return resample(grid, place, "depth", datum, grid.axis.step, None, needs=volumes)
    (data,) = grid.map(lambda *arguments: place(*arguments)[:1], [size], volumes)
    return grid.label(data, "velocity", velocity_attributes("interval"))
