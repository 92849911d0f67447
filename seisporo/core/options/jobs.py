"""The groups of options that each command takes. A command hands each step its own group."""

from seisporo.core.options.base import Job
from seisporo.core.options.intervals import BetweenOptions, ContentOptions, RangeOptions
from seisporo.core.options.pictures import CurveOptions, PictureOptions
from seisporo.core.options.rock import RockOptions
from seisporo.core.options.velocity import CheckshotOptions, CorrectionOptions, DixOptions
from seisporo.core.options.volumes import (
    CompanionOptions,
    OutputOptions,
    ReadOptions,
    RegionOptions,
    RunOptions,
    VelocityModelOptions,
    WorkerOptions,
)
from seisporo.core.options.wells import (
    ComparisonOptions,
    DensityOptions,
    FitOptions,
    LogOptions,
    PreparationOptions,
)


class MapJob(Job):
    reading: ReadOptions
    rock: RockOptions
    companions: CompanionOptions
    depths: VelocityModelOptions
    dix: DixOptions
    correction: CorrectionOptions
    checkshots: CheckshotOptions
    region: RegionOptions
    output: OutputOptions
    running: RunOptions


class WellJob(Job):
    log: LogOptions
    rock: RockOptions
    preparation: PreparationOptions
    density: DensityOptions
    comparison: ComparisonOptions


class CalibrationJob(Job):
    fitting: FitOptions
    rock: RockOptions
    density: DensityOptions


class PlotJob(Job):
    picture: PictureOptions
    curves: CurveOptions
    dix: DixOptions
    reading: ReadOptions


class IntervalJob(Job):
    between: BetweenOptions
    errors: RangeOptions
    contents: ContentOptions
    density: DensityOptions
    running: WorkerOptions
