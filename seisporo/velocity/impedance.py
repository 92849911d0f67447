"""Give each sample of impedance its depth and its time, from a velocity model if there is one."""

from dataclasses import dataclass, replace

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.crs import epsg_code
from seisporo.core.errors import InputError, Notes
from seisporo.core.impedance import WATER_DENSITY
from seisporo.core.options.base import Domain
from seisporo.core.options.velocity import CorrectionOptions
from seisporo.kernels.levels import count_down_to
from seisporo.velocity.conditioning import Conditioned, Conditioning, Given
from seisporo.velocity.correction import Correction
from seisporo.velocity.frame import Frame, gap_warning
from seisporo.velocity.interval import SUSPECT_MISFIT, Misfit
from seisporo.velocity.regridding import Regridding
from seisporo.velocity.resampling import Placed, interpolate
from seisporo.velocity.volume import VelocityVolume

_DEPTH_PER_SECOND = 750.0
"""The depth of water in m for each s of two-way time."""


class _ImpedanceFrame(Frame):
    """A frame for impedance, whose values cannot convert between time and depth."""

    def levels(self, velocity: Float32, domain: Domain) -> Float64:
        """Return the levels at water velocity: correct to the seabed, and in order below it."""
        values = self.axis.values[np.newaxis]
        if domain == self.axis.domain:
            return values
        if domain == "depth":
            return _DEPTH_PER_SECOND * values - self.datum
        return (values + self.datum) / _DEPTH_PER_SECOND

    def tops(self, velocity: Float32, levels: Float64, domain: Domain) -> Float64:
        second = levels[:, min(1, levels.shape[1] - 1)]
        return np.array(np.broadcast_to(2 * levels[:, 0] - second, len(velocity)))


@dataclass(frozen=True, eq=False)
class ImpedanceConditioning(Conditioning):
    """The conditioning of impedance, which keeps its values and takes levels from the `model`."""

    regridding: Regridding | None = None
    """The interpolation from the velocity model's traces to the impedance's traces."""

    def apply(self, given: Given, *, measure_misfit: bool = False) -> Conditioned:
        frame, values = self.correction.frame, self.to_interval(given)[0]
        axis_levels, floor = frame.axis.values[np.newaxis], None
        seabed = self.correction.seabed.at(given.footprint)
        if self.regridding is None:
            depth = other = frame.levels(values, "depth")
            speeds = values / np.float32(WATER_DENSITY)
            water = seabed.water_samples(speeds, frame.axis, depth)
        else:
            found = self.regridding(self._from_model, given.footprint).reshape(len(values), -1)
            other, floor = found[:, :-1].astype(np.float64), found[:, -1].astype(np.float64)
            if (outside := np.isnan(other)).any():
                values[outside] = np.nan
                stand_in = frame.levels(values, "depth" if frame.axis.domain == "time" else "time")
                other = _bridged(other, outside, stand_in)
            depth = other if frame.axis.domain == "time" else axis_levels
            water = count_down_to(depth, np.where(floor > -frame.datum, floor, np.nan))
        levels = axis_levels if self.output_domain == frame.axis.domain else other
        return Conditioned(Placed(values, levels, water), depth, 0, Misfit(), seabed, floor)

    def _from_model(self, window: Window) -> Float32:
        """Return the depth or time of each impedance sample, on a `window` of the model's traces.

        The levels are in the domain that the impedance lacks. One more value at the end of each
        trace is the depth of the seabed.
        """
        model, axis = self.of_velocity, self.correction.frame.axis
        given = model.read(window)
        found = model.apply(given)
        velocity, times, water, _ = found.block
        assert water is not None
        other, in_axis_domain = (
            (found.depth, times) if axis.domain == "time" else (times, found.depth)
        )
        levels = interpolate(other, in_axis_domain, axis.values[np.newaxis], len(velocity))
        levels[np.isnan(velocity).all(axis=1)] = np.nan
        floor = found.seabed_depths(found.depth, water, model.correction.frame.datum)
        joined = np.column_stack([levels, floor.astype(np.float32)])
        return joined.reshape(*given.values.shape[:-1], -1)


def plan_impedance(
    volume: VelocityVolume,
    model: Conditioning | None,
    options: CorrectionOptions,
    output_domain: Domain,
    notes: Notes,
) -> ImpedanceConditioning:
    """Plan the conditioning of a volume of impedance.

    A velocity `model` must already include the `options`, and have its output in time.
    """
    datum = options.datum if "datum" in options.stated else volume.source.datum
    regridding = None
    if model is not None:
        if volume.axis.domain == "time" and datum != model.correction.frame.datum:
            raise InputError(
                f"Time starts {datum:g} m above sea level in the impedance, and "
                f"{model.correction.frame.datum:g} m in the velocity model.",
                "Export both from one datum, or state it with --datum.",
            )
        datum = datum if volume.axis.domain == "depth" else model.correction.frame.datum
        options, regridding = CorrectionOptions(seabed="none"), _regridding(volume, model, notes)
    frame = _ImpedanceFrame(volume.axis.below_sea_level(datum), datum, None)
    correction = Correction.of(frame, volume.survey, 0.0, options, notes)
    ties = model.ties if model else ()
    planned = ImpedanceConditioning(
        volume, None, correction, output_domain, ties, model, regridding
    )
    if model is not None:
        _check_model(planned, model, notes)
    elif not planned.has_depths and isinstance(options.seabed, float):
        notes.assume(f"water at {2 * _DEPTH_PER_SECOND:g} m/s, to find the time of the seabed")
    return planned


def _bridged(levels: Float64, missing: Array, stand_in: Float64) -> Float64:
    """Fill the `missing` levels with the steps of `stand_in`, so that they keep rising.

    The samples at those levels have no value.
    """
    steps = np.diff(stand_in, prepend=stand_in[:, :1]).cumsum(axis=1)
    apart = np.where(missing, np.nan, levels - steps)
    first = np.take_along_axis(apart, missing.argmin(axis=1)[:, np.newaxis], axis=1)
    last = np.maximum.accumulate(np.where(missing, 0, np.arange(levels.shape[1])), axis=1)
    held = np.take_along_axis(apart, last, axis=1)
    held = np.where(np.isnan(held), np.where(np.isnan(first), stand_in[:, :1], first), held)
    return np.where(missing, held + steps, levels)


def _regridding(volume: VelocityVolume, model: Conditioning, notes: Notes) -> Regridding:
    of_impedance, of_model, name = volume.survey, model.volume.survey, model.volume.source.path.name
    found = None
    if len({epsg_code(each.crs) for each in (of_impedance, of_model)} - {None}) < 2:
        found = Regridding.of(of_model, volume.axis, of_impedance, volume.axis, False)
    if found is None or not found.coverage():
        raise InputError(
            f"The velocity model {name} cannot be laid on the impedance. It has {of_model}; the "
            f"impedance has {of_impedance}.",
            "Give one with the same line numbers, or in the same projection.",
        )
    if found.placement is not None:
        notes.assume(f"{name}: on another grid, so its depths are {found.method}")
    return replace(found, sample_count=volume.axis.size + 1)


def _check_model(planned: ImpedanceConditioning, model: Conditioning, notes: Notes) -> None:
    """Warn of gaps, a large misfit or poor coverage in the velocity model.

    The check samples patches of traces, because the tiles of the impedance share the model's
    traces.
    """
    name, gaps, misfit, live, lost = model.volume.source.path.name, 0, 0.0, 0, 0
    for window in model.volume.survey.patches(64, 4):
        found = model.apply(model.read(window), measure_misfit=True)
        gaps, misfit = gaps + found.traces_with_gaps, max(misfit, found.misfit.largest)
    for window in planned.volume.survey.patches(64, 4):
        given = planned.read(window)
        live += (before := int(np.isfinite(given.values).sum()))
        lost += before - int(np.isfinite(planned.apply(given).block.velocity).sum())
    if gaps:
        notes.warn(gap_warning(f"Some traces of {name}"))
    if misfit > SUSPECT_MISFIT:
        notes.warn(f"Dix conversion fits {name} only to within {misfit:.0%}. Check its type.")
    assert planned.regridding is not None
    if lost or planned.regridding.coverage() < 1:
        share = max(lost / max(live, 1), 1 - planned.regridding.coverage())
        notes.warn(
            f"About {share:.1%} of the impedance lies beside or below {name}, so it has no depth "
            "and gets no porosity."
        )
