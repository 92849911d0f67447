"""Compare the travel times of one trace under a trial correction with those of a checkshot."""

from dataclasses import replace

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.errors import InputError, not_none
from seisporo.core.grid import Footprint, Survey
from seisporo.io.logs.checkshot import Checkshot
from seisporo.velocity.correction import Correction
from seisporo.velocity.well_factors import WellFactors, trace_window


class WellTrace:
    def __init__(
        self,
        checkshot: Checkshot,
        own: Array,
        survey: Survey,
        cell: tuple[int, ...],
        velocity: Float32,
        blocks: dict[str, Array],
        correction: Correction,
    ) -> None:
        """Select the usable levels among `own`, a mask of the checkshot's levels at this trace."""
        self._name, self._survey, self._cell = checkshot.name, survey, cell
        self._velocity, self._blocks = velocity.reshape(1, -1), blocks
        self._footprint = Footprint(survey, trace_window(cell))
        self._correction = replace(correction, seabed=correction.seabed.at(self._footprint))
        self._axis = correction.frame.axis
        depth, time = self._rock(np.ones(self._axis.size))
        self._refuse_gaps(checkshot)
        # Select levels in the domain that the correction leaves unchanged, so that none is lost.
        rock, levels = (
            (time, checkshot.time) if correction.keeps_times else (depth, checkshot.depth)
        )
        usable = (levels > rock.min(initial=np.inf)) & (levels <= rock.max(initial=-np.inf))
        usable &= own & (rock.size > 1)
        self.depth, self._time = checkshot.depth[usable], checkshot.time[usable]

    def _refuse_gaps(self, checkshot: Checkshot) -> None:
        """Refuse a gap in the velocity, which would pass for drift and bias the whole survey."""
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

    def drift(self, factor: Float64) -> Float64:
        depth, time = self._rock(factor)
        below = np.maximum(self.depth - depth[-1], 0) * np.diff(time)[-1] / np.diff(depth)[-1]
        return np.asarray(self._time - np.interp(self.depth, depth, time) - below)

    def _rock(self, factor: Float64) -> tuple[Float64, Float64]:
        """Return depth and time under `factor`, from the seabed to the last live sample."""
        wells = WellFactors(self._survey, (self._cell,), factor[np.newaxis])
        correct = self._correction.with_wells(wells)
        traces = correct(self._velocity.copy(), self._footprint, **self._blocks)
        timed = self._velocity if self._correction.keeps_times else traces.velocity
        time = self._correction.frame.levels(timed, "time")
        live = np.flatnonzero(~np.isnan(traces.velocity[0]))
        rock = slice(
            max(not_none(traces.water_samples)[0] - 1, 0), live[-1] + 1 if live.size else 0
        )
        return traces.levels[0, rock], time[0, rock]
