"""Correct interval velocity for anisotropy, by a scale factor, or to match checkshots."""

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
    """Convert imaging velocity to vertical velocity.

    The equation is ``V0 = scale * Vnmo / sqrt(1 + 2 delta)``. This is Thomsen's NMO relation; eq.
    16 of Flatøy (2016) has the sign reversed. Apply the correction after `dix` and before
    `to_depth`. The velocity of water is not changed.

    Args:
        velocity: Interval velocity in m/s, against time or depth.
        delta: Thomsen's delta, which has no unit: a number, a DataArray against true depth, a
            volume on the grid of `velocity`, or a file of either.
        scale: A factor by which the velocity of the rock is multiplied.
        seabed: The base of the water: "auto" to find it from the velocity, "none", a depth in m, or
            a horizon file.
        restretch: For velocity in depth, keep the travel times so that the depths move, and
            resample at the input's step. A lazy velocity is then read once now, to find the new
            last depth.
        **options: ``datum`` and ``top_velocity`` as for `to_depth`, ``seabed_domain``,
            ``horizon_unit``, and on land ``ground``.

    Returns:
        The vertical interval velocity in m/s. Its coordinate `water` marks the water, so that a
        later ``seabed="auto"`` does not mistake slowed rock for water.

    Examples:
        >>> velocity = seisporo.open_velocity("velocity.sgy", domain="depth")
        >>> vertical = seisporo.correct_velocity(velocity, delta=0.04)
        >>> round(float((vertical / velocity).sel(inline=1056, crossline=2132, depth=2000)), 3)
        0.962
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
    """Correct interval velocity so that its travel times match those of checkshots.

    The trace at each well is read now, even if the velocity is lazy. Between wells, the corrections
    are weighted by the inverse square of distance.

    Args:
        velocity: Interval velocity in m/s, against time or depth.
        checkshots: One or several Datasets from `read_checkshot`, each with its well's position.
        fit: The correction to fit. "scale" and "delta" fit one number for each well by least
            squares on the drift. "drift" fits a smooth factor that varies with depth.
        delta: A known Thomsen's delta, as for `correct_velocity`. It is applied before the fit.
        **options: The other arguments of `correct_velocity`, such as ``seabed`` and ``scale``.

    Returns:
        The corrected velocity in m/s, and a `WellTie` for each well, which holds the fit and the
        drift before and after the correction.

    Examples:
        >>> velocity = seisporo.open_velocity("velocity.sgy", domain="depth")
        >>> checkshot = seisporo.read_checkshot("checkshot.txt", well_lines=(1056, 2132))
        >>> tied, ties = seisporo.tie_checkshots(velocity, checkshot)
        >>> round(ties[0].scale, 2)
        0.96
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
    """Return the grid, the correction, and the volumes that dask must read with the velocity."""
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
