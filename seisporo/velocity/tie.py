"""Fit a velocity correction to checkshots, by running the real correction on each well's trace."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis, Survey
from seisporo.core.options.velocity import TieFit
from seisporo.io.logs.checkshot import Checkshot
from seisporo.velocity.checkshots import nearest_trace, traces_along
from seisporo.velocity.correction import Correction
from seisporo.velocity.well_factors import WellFactors, trace_window
from seisporo.velocity.well_trace import WellTrace

_PLAUSIBLE_SCALE, _USUAL_SCALE = (0.7, 1.4), (0.88, 1.12)
_KNOT_SPACING = {"time": 0.2, "depth": 250.0}
# The drift fit gives equal weight to a time residual of `_PICK_ERROR` s, and to two changes in the
# log of its factor: `_DEPARTURE` from the well's scale, and `_STEP` from one knot to the next.
_PICK_ERROR, _DEPARTURE, _STEP = 0.002, 0.1, 0.05


@dataclass(frozen=True, eq=False)
class WellTie:
    """The tie of a velocity field to one checkshot. Print it for a summary.

    Drift is the checkshot's two-way time less the two-way time through the velocity field.

    Attributes:
        name: The name of the well.
        trace: The trace that represents the well.
        fit: What was fitted: "scale", "delta" or "drift".
        scale: The constant factor on the velocity of rock that fits best.
        depth: The depths of the checkshot levels that were used, in m below sea level.
        drift_before: The drift at each `depth` before the correction, in s.
        drift_after: The drift at each `depth` after the correction, in s.
    """

    name: str
    trace: str
    fit: str
    scale: float
    depth: Float64
    drift_before: Float64
    drift_after: Float64

    @property
    def delta(self) -> float:
        """Thomsen's delta with the same effect as `scale`, from V0 = Vnmo / sqrt(1 + 2 delta)."""
        return (self.scale**-2 - 1) / 2

    def record(self) -> dict[str, Any]:
        """Return the tie as plain values, for a store's attributes."""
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
    """Return the `correction` with the wells' factors added, and the tie at each well.

    `read` returns the uncorrected interval velocity of a window, and the further blocks that
    `correction` takes.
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
        along = traces_along(checkshot, survey, cell)
        traces = [
            WellTrace(
                checkshot,
                np.array([c == trace_cell for c in along]),
                survey,
                trace_cell,
                *read(trace_window(trace_cell)),
                correction,
            )
            for trace_cell in dict.fromkeys(along)
        ]
        if not (traces := [trace for trace in traces if trace.depth.size]):
            raise InputError(
                f"No level of the checkshot {checkshot.name} lies in rock with velocity data, at "
                f"{survey.name_trace(cell)}.",
                "Check the well's position, and the file's columns with --checkshot-columns.",
            )
        if len(traces) > 1:
            notes.assume(
                f"{checkshot.name}: followed through {len(traces)} traces, with vertical times"
            )
        well = _Well(checkshot.name, correction.frame.axis, traces)
        scale = well.fit_scale(notes)
        factor = well.fit_drift(scale) if fit == "drift" else well.uniform(scale)
        drifts = well.drift(well.uniform(1)), well.drift(factor)
        ties.append(
            WellTie(checkshot.name, survey.name_trace(cell), fit, scale, well.depth, *drifts)
        )
        factors.append(factor)
    return correction.with_wells(WellFactors(survey, cells, np.array(factors))), tuple(ties)


class _Well:
    """The levels of one checkshot, each on the trace that it lies nearest to."""

    def __init__(self, name: str, axis: Axis, traces: list[WellTrace]) -> None:
        self._name, self._axis, self._traces = name, axis, traces
        depth = np.concatenate([trace.depth for trace in traces])
        self._order = np.argsort(depth)
        self.depth = depth[self._order]

    def uniform(self, scale: float) -> Float64:
        return np.full(self._axis.size, scale, np.float64)

    def drift(self, factor: Float64) -> Float64:
        return np.concatenate([trace.drift(factor) for trace in self._traces])[self._order]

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
            notes.warn(f"{needs}. Check the well's position, the datum and --velocity-type.")
        return scale

    def fit_drift(self, scale: float) -> Float64:
        """Return a factor for each sample, which is interpolated between fitted knots.

        Away from the checkshot's levels, the factor returns to `scale`.
        """
        levels = self._axis.values
        count = int(np.clip(np.ptp(levels) / _KNOT_SPACING[self._axis.domain] + 1, 2, 100))
        knots = np.linspace(levels[0], levels[-1], count)

        def factor(logs: Float64) -> Float64:
            return np.asarray(scale * np.exp(np.interp(levels, knots, logs)))

        def residuals(logs: Float64) -> Float64:
            time_residuals = self.drift(factor(logs)) / _PICK_ERROR
            return np.concatenate([time_residuals, logs / _DEPARTURE, np.diff(logs) / _STEP])

        return factor(_minimise(residuals, count))


def _minimise(residuals: Callable[[Float64], Float64], count: int) -> Float64:
    from scipy.optimize import approx_fprime, least_squares

    # Velocities are float32, so the default step of the derivatives would see only rounding.
    def jacobian(values: Float64) -> Float64:
        return np.reshape(approx_fprime(values, residuals, 1e-3), (-1, count))

    return np.asarray(
        least_squares(residuals, np.zeros(count), jacobian, bounds=(-2, 2), gtol=1e-12).x
    )
