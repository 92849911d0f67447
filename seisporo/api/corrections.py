"""Anisotropy, scale and checkshot corrections of interval velocity."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Unpack

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from seisporo.api.blocks import Gridded
from seisporo.api.checkshots import as_checkshot
from seisporo.api.inputs import as_companion, as_velocity, with_marks
from seisporo.api.timedepth import resample
from seisporo.core.arrays import Array, Float32, Window
from seisporo.core.errors import Notes, not_none
from seisporo.core.grid import Footprint
from seisporo.core.options.keywords import CorrectionKeywords, FrameKeywords
from seisporo.core.options.parser import parse_options
from seisporo.core.options.velocity import CheckshotOptions, CorrectionOptions, TieFit
from seisporo.core.variables import velocity_attributes
from seisporo.kernels.traces import mark_first
from seisporo.velocity.companions import DELTA
from seisporo.velocity.correction import Correction
from seisporo.velocity.resampling import Placed
from seisporo.velocity.tie import WellTie, tie_wells


def correct_velocity(
    velocity: xr.DataArray,
    *,
    delta: ArrayLike | PathLike[str] = 0.0,
    scale: float = 1.0,
    seabed: float | str | PathLike[str] = "auto",
    restretch: bool = False,
    **options: Unpack[FrameKeywords],
) -> xr.DataArray:
    """Vertical velocity from imaging velocity: ``V0 = scale * Vnmo / sqrt(1 + 2 delta)``.

    This is Thomsen's NMO relation; eq. 16 of Flatøy (2016) has the sign reversed. Water is left
    as it is. Apply it after `dix` and before `to_depth`. The result marks the water in a
    coordinate, so that a later ``seabed="auto"`` does not take slowed rock for water.

    Args:
        velocity: Interval velocity in m/s, against time or depth.
        delta: A number, a DataArray against true depth, a volume on the grid of `velocity`, or a
            file of either.
        scale: A plain factor.
        seabed: "auto", "none", a depth in m, or a horizon file.
        restretch: For velocity in depth: keep its travel times, so that depths move, and resample
            it at its own step. A lazy velocity is then read once now, to find the new last depth.
        **options: ``datum`` and ``top_velocity`` as for `to_depth`, ``seabed_domain``, and on
            land ``ground``.
    """
    notes = Notes()
    given = {"scale": scale, "seabed": seabed, "restretch": restretch, **options}
    grid, correction, volumes = _prepare(velocity, delta, given, notes)
    notes.issue_warnings()
    return _apply(grid, correction, volumes)


def tie_checkshots(
    velocity: xr.DataArray,
    checkshots: xr.Dataset | Sequence[xr.Dataset],
    *,
    fit: TieFit = "scale",
    delta: ArrayLike | PathLike[str] = 0.0,
    **options: Unpack[CorrectionKeywords],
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
    fit = parse_options(CheckshotOptions, {"fit": fit}).fit
    grid, correction, volumes = _prepare(velocity, delta, options, notes)
    wells = [checkshots] if isinstance(checkshots, xr.Dataset | str | PathLike) else checkshots

    def read(window: Window) -> tuple[Float32, dict[str, Array]]:
        blocks = {name: np.asarray(grid.raw(volume)[window]) for name, volume in volumes.items()}
        return grid.read(window), blocks

    tied, ties = tie_wells(
        list(map(as_checkshot, wells)), fit, grid.survey, read, correction, notes
    )
    notes.issue_warnings()
    return _apply(grid, tied, volumes), ties


def _prepare(
    velocity: xr.DataArray, delta: Any, given: Mapping[str, Any], notes: Notes
) -> tuple[Gridded, Correction, dict[str, xr.DataArray]]:
    """Volumes that the correction needs come apart, for dask to read beside the velocity."""
    options = parse_options(CorrectionOptions, given)
    grid = Gridded(as_velocity(velocity), notes)
    volumes = grid.marks("water") if options.finds_water else {}
    companion = as_companion(velocity, DELTA, delta, notes)
    if isinstance(companion, xr.DataArray):
        volumes["delta"], companion = companion, 0.0
    return grid, Correction.of(grid.frame(options), grid.survey, companion, options, notes), volumes


def _apply(grid: Gridded, correction: Correction, volumes: dict[str, xr.DataArray]) -> xr.DataArray:
    size, frame, survey = grid.axis.size, correction.frame, grid.survey

    def place(window: Window, block: Float32, **others: Array) -> Placed:
        DELTA.check(others.get("delta", 0))
        return correction(block.reshape(-1, size), Footprint(survey, window), **others)

    if grid.axis.domain == "depth" and correction.restretch:
        return resample(
            grid, frame, place, volumes, "depth", grid.axis.step, None, finds_water=True
        )

    def in_place(window: Window, block: Float32, **others: Array) -> list[Array]:
        placed = place(window, block, **others)
        return [placed.velocity, mark_first(not_none(placed.water_samples), size)]

    velocity, water = grid.map(in_place, [size, size], volumes)
    labelled = grid.label(velocity, "velocity", grid.array.attrs | velocity_attributes("interval"))
    return with_marks(labelled, "water", grid.label(water, None, {}))
