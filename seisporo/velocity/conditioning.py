"""Turn a file's velocity into corrected interval velocity, with the level of every sample."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Footprint
from seisporo.core.options.base import Domain
from seisporo.core.options.velocity import CorrectionOptions, DixOptions, TieFit
from seisporo.io.logs.checkshot import Checkshot
from seisporo.velocity.companions import DELTA, CompanionVolume, open_companion
from seisporo.velocity.correction import Correction
from seisporo.velocity.frame import Frame
from seisporo.velocity.interval import IntervalConversion, Misfit
from seisporo.velocity.lateral import smooth_blocks
from seisporo.velocity.resampling import Placed
from seisporo.velocity.seabed import Seabed
from seisporo.velocity.tie import WellTie, tie_wells
from seisporo.velocity.volume import VelocityVolume


class Given(NamedTuple):
    """A block of velocity as the file has it."""

    values: Float32
    footprint: Footprint
    across: Float32 | None = None
    """The values after lateral smoothing, if there is any."""


class Conditioned(NamedTuple):
    block: Placed
    """The velocity on the input's samples, with levels in the domain of the output."""
    depth: Float64
    traces_with_gaps: int
    misfit: Misfit
    """The misfit of the interval velocity to the input, if it was measured."""
    seabed: Seabed
    floor: Float64 | None = None
    """The depth of the seabed at each trace in m, if a separate velocity model gives it."""

    def seabed_depths(self, depth: Float64, water_samples: Array, datum: float) -> Float64:
        """Return the depth of the seabed at each trace, given the `depth` of each sample."""
        return (
            self.seabed.depths(depth, water_samples, -datum) if self.floor is None else self.floor
        )


@dataclass(frozen=True, eq=False)
class Conditioning:
    volume: VelocityVolume
    conversion: IntervalConversion | None
    correction: Correction
    output_domain: Domain
    ties: tuple[WellTie, ...] = ()
    model: "Conditioning | None" = None
    """The velocity model that gives the depths and times of a volume of impedance."""

    @property
    def of_velocity(self) -> "Conditioning":
        """The conditioning of the velocity model if there is one, or else this conditioning."""
        return self.model or self

    @property
    def has_depths(self) -> bool:
        is_in_time = self.volume.axis.domain == "time"
        return not (self.volume.is_impedance and is_in_time and self.model is None)

    @property
    def reach(self) -> int:
        """The reach of the lateral smoothing, in traces to each side."""
        return self.conversion.reach if self.conversion else 0

    def read(self, window: Window) -> Given:
        return next(self.read_each([window]))

    def read_each(self, windows: Sequence[Window]) -> Iterator[Given]:
        smoothed = smooth_blocks(self.volume, windows, self.reach) if self.reach else None
        for window in windows:
            values, positions = self.volume.read_with_positions(window)
            footprint = Footprint(self.volume.survey, window, positions)
            yield Given(values, footprint, next(smoothed) if smoothed else None)

    def apply(self, given: Given, *, measure_misfit: bool = False) -> Conditioned:
        """Convert to interval velocity, find the water, and correct the rock."""
        velocity, repaired = self.to_interval(given)
        misfit = Misfit()
        if measure_misfit and self.conversion:
            misfit = self.conversion.misfit(given.values, velocity)
        frame, in_time = self.correction.frame, self.output_domain == "time"
        gaps = frame.count_gaps(velocity) if in_time or frame.axis.domain == "time" else 0
        times = None
        if in_time and self.correction.keeps_times:
            times = frame.levels(velocity, "time")  # before the velocity is corrected in place
        seabed = self.correction.seabed.at(given.footprint)
        traces = replace(self.correction, seabed=seabed)(velocity, given.footprint)
        if in_time and times is None:
            times = frame.levels(traces.velocity, "time")
        block = traces._replace(levels=traces.levels if times is None else times, repaired=repaired)
        return Conditioned(block, traces.levels, gaps, misfit, seabed)

    def to_interval(self, given: Given) -> tuple[Float32, Array | None]:
        """Return interval velocity as (trace, sample), and a mask of the repaired samples."""
        size = self.volume.axis.size
        if self.conversion is None:
            return given.values.reshape(-1, size), None
        velocity, repaired = self.conversion(given.values, given.across)
        return velocity.reshape(-1, size), repaired.reshape(-1, size)

    def tied(self, checkshots: list[Checkshot], fit: TieFit, notes: Notes) -> "Conditioning":
        """Return the conditioning with a further correction that ties it to the `checkshots`."""
        delta = self.correction.delta

        def read(window: Window) -> tuple[Float32, dict[str, Array]]:
            # Read once here, and not again in every round of the fit.
            blocks = {"delta": delta.read(window)} if isinstance(delta, CompanionVolume) else {}
            return self.to_interval(self.read(window))[0], blocks

        tied, ties = tie_wells(checkshots, fit, self.volume.survey, read, self.correction, notes)
        return replace(self, correction=tied, ties=ties)


def plan_conditioning(
    volume: VelocityVolume,
    dix: DixOptions,
    options: CorrectionOptions,
    output_domain: Domain,
    notes: Notes,
) -> Conditioning:
    conversion = None
    if volume.velocity_type != "interval":
        conversion = IntervalConversion.of(volume.velocity_type, volume.axis, dix)
    elif dix.smoothing or dix.lateral_smoothing:
        raise InputError(
            "This is interval velocity, so there is no Dix conversion to smooth.",
            "Leave out --smoothing and --lateral-smoothing, or check --velocity-type.",
        )
    if conversion and options.top_velocity:
        raise InputError(
            "RMS and average velocity already hold the velocity of a missing top.",
            "Leave out --top-velocity.",
        )
    datum = options.datum if "datum" in options.stated else volume.source.datum
    frame = Frame(volume.axis.below_sea_level(datum), datum, options.top_velocity, bool(conversion))
    delta = open_companion(
        DELTA,
        options.delta,
        volume.options,
        notes,
        None,
        frame.top,
        volume.axis.size,
        volume.source.access,
    )
    if isinstance(delta, CompanionVolume):
        delta = delta.on_grid(volume.survey, volume.axis, notes)
        delta.source.expect()
    if options.ground is None and volume.holds_air:
        notes.warn(
            f"The top of {volume.source.path.name} is as slow as air, and is taken for rock. Give "
            "the surface with --ground."
        )
    correction = Correction.of(frame, volume.survey, delta, options, notes)
    return Conditioning(volume, conversion, correction, output_domain)
