"""Fit a velocity correction to checkshots, by running the real correction on each well's trace."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey
from seisporo.core.options.velocity import TieFit
from seisporo.io.logs.checkshot import Checkshot
from seisporo.velocity.checkshots import nearest_trace
from seisporo.velocity.correction import Correction
from seisporo.velocity.well_factors import WellFactors, trace_window

_PLAUSIBLE_SCALE, _USUAL_SCALE = (0.7, 1.4), (0.88, 1.12)
_KNOT_SPACING = {"time": 0.2, "depth": 250.0}
# The drift fit weighs a miss of this many seconds like these changes of the log of its factor:
# from the well's own scale, and from one knot to the next.
_PICK_ERROR, _DEPARTURE, _STEP = 0.002, 0.1, 0.05


@dataclass(frozen=True, eq=False)
class WellTie:
    """How a velocity field met one checkshot. Drift is checkshot time less the field's time."""

    name: str
    trace: str
    """The trace that stood for the well."""
    fit: str
    scale: float
    """The one factor on the velocity of rock that fits best."""
    depth: Float64
    """The levels that were used, in m below sea level."""
    drift_before: Float64
    """In s of two-way time, at each `depth`."""
    drift_after: Float64

    @property
    def delta(self) -> float:
        """Thomsen's delta that has the effect of `scale`, from V0 = Vnmo / sqrt(1 + 2 delta)."""
        return (self.scale**-2 - 1) / 2

    def record(self) -> dict[str, Any]:
        """For a store's attributes."""
        levels = {
            n: getattr(self, n).round(6).tolist() for n in ("depth", "drift_before", "drift_after")
        }
        return {n: getattr(self, n) for n in ("name", "trace", "fit", "scale", "delta")} | levels

    def __str__(self) -> str:
        found = {
            "scale": f"scale {self.scale:.4f}",
            "delta": f"delta {self.delta:.4f}",
            "drift": f"a correction that varies with depth, around a scale of {self.scale:.4f}",
        }[self.fit]
        before, after = (
            f"{1000 * np.sqrt(np.mean(drift**2)):.1f} ms RMS (largest "
            f"{1000 * drift[np.abs(drift).argmax()]:+.1f})"
            for drift in (self.drift_before, self.drift_after)
        )
        return (
            f"{self.name} at {self.trace}: {found}\n"
            f"  drift {before} before, {after} after, at {self.depth.size} levels"
        )


def tie_wells(
    checkshots: Sequence[Checkshot],
    fit: TieFit,
    survey: Survey,
    read: Callable[[Window], tuple[Float32, dict[str, Array]]],
    correction: Correction,
    notes: Notes,
) -> tuple[Correction, tuple[WellTie, ...]]:
    """`correction` with the wells' factors on top.

    `read` gives uncorrected interval velocity, and the further blocks that `correction` takes.
    """
    if not checkshots:
        return correction, ()
    cells = tuple(nearest_trace(checkshot, survey) for checkshot in checkshots)
    ties, factors = [], []
    for number, (checkshot, cell) in enumerate(zip(checkshots, cells, strict=True)):
        if cell in cells[:number]:
            raise InputError(
                f"The wells {checkshots[cells.index(cell)].name} and {checkshot.name} are both at "
                f"{survey.name_trace(cell)}.",
                "Give each its own --well-xy or --well-lines, or leave one out.",
            )
        well = _Well(checkshot, survey, cell, *read(trace_window(cell)), correction)
        scale = well.fit_scale(notes)
        factor = well.fit_drift(scale) if fit == "drift" else well.uniform(scale)
        drifts = well.drift(well.uniform(1)), well.drift(factor)
        ties.append(
            WellTie(checkshot.name, survey.name_trace(cell), fit, scale, well.depth, *drifts)
        )
        factors.append(factor)
    return correction.with_wells(WellFactors(survey, cells, np.array(factors))), tuple(ties)


class _Well:
    def __init__(
        self,
        checkshot: Checkshot,
        survey: Survey,
        cell: tuple[int, ...],
        velocity: Float32,
        blocks: dict[str, Array],
        correction: Correction,
    ) -> None:
        self._name, self._survey, self._cell = checkshot.name, survey, cell
        self._velocity, self._blocks = velocity.reshape(1, -1), blocks
        self._correction = correction
        self._axis = correction.frame.axis
        depth, time = self._rock(self.uniform(1))
        self._refuse_gaps(checkshot)
        # Choose levels by what the correction leaves alone, so that it cannot lose any.
        rock, levels = (
            (time, checkshot.time) if correction.keeps_times else (depth, checkshot.depth)
        )
        usable = (levels > rock.min(initial=np.inf)) & (levels <= rock.max(initial=-np.inf))
        if not usable.any() or rock.size < 2:
            raise InputError(
                f"No level of the checkshot {self._name} lies in rock with velocity data, at "
                f"{survey.name_trace(cell)}.",
                "Check the well's position, and the file's columns with --checkshot-columns.",
            )
        self.depth, self._time = checkshot.depth[usable], checkshot.time[usable]

    def _refuse_gaps(self, checkshot: Checkshot) -> None:
        """A guess across a gap would pass for drift, and spoil the factor for the whole survey."""
        frame = self._correction.frame
        if not frame.count_gaps(self._velocity):
            return
        cause = f"The velocity at the well {self._name} has a gap, so its travel times are unknown."
        if replace(frame, first_spans_top=True).count_gaps(self._velocity):
            raise InputError(cause, "Fill the gap, or tie a whole trace nearby with --well-lines.")
        first = self._axis.values[np.isnan(self._velocity[0]).argmin()]
        level = first - (self._axis.values[1] - self._axis.values[0])
        depths, times = np.append(0, checkshot.depth + frame.datum), np.append(0, checkshot.time)
        if self._axis.domain == "time":
            average = 2 * np.interp(level, times, depths) / level
        else:
            average = 2 * (level + frame.datum) / np.interp(level + frame.datum, depths, times)
        raise InputError(
            cause,
            f"Add --top-velocity for the missing top; this checkshot gives {average:.0f} m/s.",
        )

    def uniform(self, scale: float) -> Float64:
        return np.full(self._axis.size, scale, np.float64)

    def drift(self, factor: Float64) -> Float64:
        depth, time = self._rock(factor)
        below = np.maximum(self.depth - depth[-1], 0) * np.diff(time)[-1] / np.diff(depth)[-1]
        return np.asarray(self._time - np.interp(self.depth, depth, time) - below)

    def fit_scale(self, notes: Notes) -> float:
        scale = float(np.exp(_minimise(lambda log: self.drift(self.uniform(np.exp(log[0]))), 1)[0]))
        needs = f"The checkshot {self._name} asks for {scale:.2f} times the velocity"
        if not _PLAUSIBLE_SCALE[0] < scale < _PLAUSIBLE_SCALE[1]:
            raise InputError(
                f"{needs}, which no anisotropy explains. One-way time taken as two-way, or feet "
                "as metres, would.",
                "State its columns with --checkshot-columns, and check --velocity-type.",
            )
        if not _USUAL_SCALE[0] < scale < _USUAL_SCALE[1]:
            notes.doubt(f"{needs}. Check the well's position, the datum and --velocity-type.")
        return scale

    def fit_drift(self, scale: float) -> Float64:
        """Linear between knots. Where there are no levels, it returns to `scale`."""
        levels = self._axis.values
        count = int(np.clip(np.ptp(levels) / _KNOT_SPACING[self._axis.domain] + 1, 2, 100))
        knots = np.linspace(levels[0], levels[-1], count)

        def factor(logs: Float64) -> Float64:
            return np.asarray(scale * np.exp(np.interp(levels, knots, logs)))

        def residuals(logs: Float64) -> Float64:
            misses = self.drift(factor(logs)) / _PICK_ERROR
            return np.concatenate([misses, logs / _DEPARTURE, np.diff(logs) / _STEP])

        return factor(_minimise(residuals, count))

    def _rock(self, factor: Float64) -> tuple[Float64, Float64]:
        """Depth and time from the base of the water to the last live sample, under `factor`."""
        wells = WellFactors(self._survey, (self._cell,), factor[np.newaxis])
        correct = self._correction.with_wells(wells)
        traces = correct(self._velocity.copy(), trace_window(self._cell), **self._blocks)
        timed = self._velocity if self._correction.keeps_times else traces.velocity
        time = self._correction.frame.levels(timed, "time")
        live = np.flatnonzero(~np.isnan(traces.velocity[0]))
        rock = slice(max(traces.water_samples[0] - 1, 0), live[-1] + 1 if live.size else 0)
        return traces.depth[0, rock], time[0, rock]


def _minimise(residuals: Callable[[Float64], Float64], count: int) -> Float64:
    from scipy.optimize import approx_fprime, least_squares

    # Velocities are float32, so the default step of the derivatives would see only rounding.
    def jacobian(values: Float64) -> Float64:
        return np.reshape(approx_fprime(values, residuals, 1e-3), (-1, count))

    return np.asarray(
        least_squares(residuals, np.zeros(count), jacobian, bounds=(-2, 2), gtol=1e-12).x
    )
