"""Convert between interval, RMS and average velocity."""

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
    """Convert RMS velocity to interval velocity, against two-way time (Dix 1955).

    ``v_i^2 = (t_i V_i^2 - t_(i-1) V_(i-1)^2) / (t_i - t_(i-1))`` gives the velocity of the interval
    that ends at each sample. With smoothing, v^2 is instead fitted by weighted least squares and
    kept positive. The misfit to the input is ``interval_to_rms(dix(velocity)) - velocity``.

    Args:
        velocity: RMS velocity in m/s, with a `time` dimension.
        smoothing: The smoothing length in s. Layers this thick keep half their contrast. The
            default is 0.2. 0 gives plain Dix, which is exact for exact input and unstable for any
            other.
        lateral_smoothing: The number of traces to each side over which the input is smoothed first.

    Returns:
        Interval velocity in m/s. Its coordinate `repaired` is true where the input implied a
        negative v^2 or the fit reached its lower limit. `porosity` turns that coordinate into
        `Flag.VELOCITY_REPAIRED`.

    Examples:
        >>> rms = seisporo.open_velocity("nmo.sgy", domain="time", velocity_type="rms")
        >>> interval = seisporo.dix(rms)
        >>> round(float(interval.sel(time=1.5).mean()), -1)
        3310.0
    """
    return _to_interval(velocity, "rms", smoothing, lateral_smoothing)


def average_to_interval(
    velocity: xr.DataArray, *, smoothing: float = 0, lateral_smoothing: int = 0, datum: float = 0.0
) -> xr.DataArray:
    """Convert average velocity, which is depth divided by one-way time, to interval velocity.

    Args:
        velocity: Average velocity in m/s, against time or depth.
        smoothing: The smoothing length in s, as for `dix`. By default there is no smoothing.
        lateral_smoothing: The number of traces to each side over which the input is smoothed first.
        datum: For velocity in depth, the height in m above sea level from which the average is
            taken.

    Returns:
        Interval velocity in m/s, with the coordinate `repaired` as for `dix`.

    Examples:
        >>> import xarray as xr
        >>> average = xr.DataArray([2000, 2500], coords={"time": [1.0, 2.0]})
        >>> seisporo.average_to_interval(average).values.round().tolist()
        [2000.0, 3000.0]
    """
    return _to_interval(velocity, "average", smoothing, lateral_smoothing, datum)


def interval_to_rms(velocity: xr.DataArray) -> xr.DataArray:
    """Convert interval velocity to RMS velocity, ``sqrt(sum(v^2 dt) / t)``.

    Args:
        velocity: Interval velocity in m/s, against two-way time in s.

    Returns:
        RMS velocity in m/s, on the grid of the input.

    Examples:
        >>> import xarray as xr
        >>> interval = xr.DataArray([2000, 3000], coords={"time": [1.0, 2.0]})
        >>> seisporo.interval_to_rms(interval).values.round().tolist()
        [2000.0, 2550.0]
    """
    return _from_interval(velocity, "rms")


def interval_to_average(velocity: xr.DataArray, *, datum: float = 0.0) -> xr.DataArray:
    """Convert interval velocity to average velocity, ``2 z / t``, where t is two-way time.

    Args:
        velocity: Interval velocity in m/s, against time or depth.
        datum: For velocity in depth, the height in m above sea level from which the average is
            taken.

    Returns:
        Average velocity in m/s, on the grid of the input.

    Examples:
        >>> import xarray as xr
        >>> interval = xr.DataArray([2000, 3000], coords={"time": [1.0, 2.0]})
        >>> seisporo.interval_to_average(interval).values.round().tolist()
        [2000.0, 2500.0]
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
