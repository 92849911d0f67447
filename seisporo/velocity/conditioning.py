"""From a file's velocity to corrected interval velocity, with the level of every sample."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Domain
from seisporo.engine.job import Job
from seisporo.io.logs.checkshot import Checkshot
from seisporo.velocity.companions import DELTA, CompanionVolume, open_companion
from seisporo.velocity.correction import Correction, Traces
from seisporo.velocity.frame import Frame
from seisporo.velocity.interval import IntervalConversion, Misfit
from seisporo.velocity.tie import WellTie, tie_wells
from seisporo.velocity.volume import VelocityVolume


class Conditioned(NamedTuple):
    traces: Traces
    levels: Float64
    """Of each sample, in the domain of the output."""
    repaired: Array | None
    misfit: Misfit
    traces_with_gaps: int


@dataclass(frozen=True, eq=False)
class Conditioning:
    volume: VelocityVolume
    conversion: IntervalConversion | None
    correction: Correction
    output_domain: Domain
    ties: tuple[WellTie, ...] = ()

    def __call__(self, window: Window) -> Conditioned:
        velocity, repaired, misfit = self.interval_velocity(window)
        frame = self.correction.frame
        converts = "time" in (frame.axis.domain, self.output_domain)
        gaps = frame.count_gaps(velocity) if converts else 0
        times = None
        if self.output_domain == "time" and self.correction.keeps_times:
            times = frame.levels(velocity, "time")  # before the velocity is corrected in place
        traces = self.correction(velocity, window)
        if self.output_domain == "time" and times is None:
            times = frame.levels(traces.velocity, "time")
        return Conditioned(traces, traces.depth if times is None else times, repaired, misfit, gaps)

    def interval_velocity(self, window: Window) -> tuple[Float32, Array | None, Misfit]:
        """Shape (trace, sample), with where it was repaired and how well it fits the input."""
        size = self.volume.axis.size
        if self.conversion is None:
            return self.volume.read(window).reshape(-1, size), None, Misfit()
        wide, inner = self.conversion.widen(window, self.volume.survey.shape)
        given = self.volume.read(wide)
        velocity, repaired = self.conversion(given, inner)
        misfit = self.conversion.misfit(given[inner], velocity)
        return velocity.reshape(-1, size), repaired.reshape(-1, size), misfit


def plan_conditioning(
    volume: VelocityVolume, checkshots: list[Checkshot], job: Job, notes: Notes
) -> Conditioning:
    conversion = None
    if volume.velocity_type != "interval":
        conversion = IntervalConversion.of(volume.velocity_type, volume.axis, job)
    elif job.smoothing or job.lateral_smoothing:
        raise InputError(
            "This is interval velocity, so there is no Dix conversion to smooth.",
            "Leave out --smoothing and --lateral-smoothing, or check --velocity-type.",
        )
    if conversion and job.top_velocity:
        raise InputError(
            "RMS and average velocity already hold the velocity of a missing top.",
            "Leave out --top-velocity.",
        )
    delta = open_companion(DELTA, job.delta, job, notes)
    if isinstance(delta, CompanionVolume):
        delta.require_grid(volume.survey, volume.axis)
    frame = Frame(
        volume.axis.below_sea_level(job.datum), job.datum, job.top_velocity, bool(conversion)
    )
    correction = Correction.of(frame, volume.survey, delta, job, notes)
    plain = Conditioning(volume, conversion, correction, job.output_domain)

    def read(window: Window) -> tuple[Float32, dict[str, Array]]:
        # Read once here, and not again in every round of the fit.
        blocks = {"delta": delta.read(window)} if isinstance(delta, CompanionVolume) else {}
        return plain.interval_velocity(window)[0], blocks

    tied, ties = tie_wells(checkshots, job.fit, volume.survey, read, correction, notes)
    return replace(plain, correction=tied, ties=ties)
