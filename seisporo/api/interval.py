"""Conversions between interval, RMS and average velocity."""

import xarray as xr

from seisporo.api.blocks import SPANS_TOP, Gridded
from seisporo.api.inputs import as_velocity, with_marks, without_marks
from seisporo.core.arrays import Array, Float32, Window
from seisporo.core.errors import Notes
from seisporo.core.grid import Axis
from seisporo.core.options.parser import parse_options
from seisporo.core.options.velocity import CorrectionOptions, DixOptions
from seisporo.core.variables import velocity_attributes
from seisporo.velocity.interval import IntervalConversion, accumulate, moment_power


def dix(
    velocity: xr.DataArray, *, smoothing: float | None = None, lateral_smoothing: int = 0
) -> xr.DataArray:
    """Interval velocity from RMS velocity against two-way time (Dix 1955).

    ``v_i^2 = (t_i V_i^2 - t_(i-1) V_(i-1)^2) / (t_i - t_(i-1))`` is the velocity of the interval
    that ends at each sample. With smoothing, v^2 is instead fitted by weighted least squares and
    kept positive. The misfit to the input is ``interval_to_rms(dix(velocity)) - velocity``.

    Args:
        velocity: RMS velocity in m/s, with a `time` dimension.
        smoothing: In s. Layers this thick keep half their contrast. The default is 0.2, and 0 is
            plain Dix, which is exact for exact input and unstable for any other.
        lateral_smoothing: First smooth the input over this many traces to each side.

    Returns:
        Interval velocity in m/s. Its coordinate `repaired` is true where the input had a negative
        square or the fit met its floor; `porosity` turns that into `Flag.VELOCITY_REPAIRED`.
    """
    return _to_interval(velocity, "rms", smoothing, lateral_smoothing)


def average_to_interval(
    velocity: xr.DataArray, *, smoothing: float = 0, lateral_smoothing: int = 0, datum: float = 0.0
) -> xr.DataArray:
    """Interval velocity from average velocity, which is depth over one-way time. Both in m/s.

    The axis may be time or depth. In depth, the average counts from `datum`, in m above sea level.
    The other arguments and the result are as for `dix`.
    """
    return _to_interval(velocity, "average", smoothing, lateral_smoothing, datum)


def interval_to_rms(velocity: xr.DataArray) -> xr.DataArray:
    """RMS velocity, ``sqrt(sum(v^2 dt) / t)``, from interval velocity against time. Both in m/s."""
    return _from_interval(velocity, "rms")


def interval_to_average(velocity: xr.DataArray, *, datum: float = 0.0) -> xr.DataArray:
    """Average velocity, ``2 z / t``, from interval velocity against time or depth. Both in m/s.

    In depth, z and t count from `datum`, in m above sea level.
    """
    return _from_interval(velocity, "average", datum)


def _to_interval(
    velocity: xr.DataArray,
    kind: str,
    smoothing: float | None,
    lateral_smoothing: int,
    datum: float = 0.0,
) -> xr.DataArray:
    given = {"smoothing": smoothing, "lateral_smoothing": lateral_smoothing}
    grid = Gridded(as_velocity(velocity, kind), Notes())
    conversion = IntervalConversion.of(
        kind, _from_datum(grid, datum), parse_options(DixOptions, given)
    )

    def convert(_: Window, block: Float32) -> tuple[Array, Array]:
        return conversion(block)

    interval, repaired = grid.map(convert, [grid.axis.size] * 2, halo=conversion.reach)
    attributes = velocity_attributes("interval") | {SPANS_TOP: float(grid.axis.values[0])}
    labelled = grid.label(interval, "velocity", attributes)
    return with_marks(labelled, "repaired", grid.label(repaired, None, {}))


def _from_datum(grid: Gridded, datum: float) -> Axis:
    return grid.axis.below_sea_level(-parse_options(CorrectionOptions, {"datum": datum}).datum)


def _from_interval(velocity: xr.DataArray, kind: str, datum: float = 0.0) -> xr.DataArray:
    grid = Gridded(without_marks(as_velocity(velocity)), Notes())
    axis, power = _from_datum(grid, datum), moment_power(kind, grid.axis)
    (data,) = grid.map(lambda _, block: [accumulate(block, axis, power)], [axis.size])
    return grid.label(data, "velocity", velocity_attributes(kind))
