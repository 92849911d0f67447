"""The options that say how to read a volume, and what to write of it."""

from typing import Annotated, Any, Literal

from seisporo.core.options.base import (
    Count,
    Domain,
    HelpSection,
    Listed,
    Name,
    Options,
    Pair,
    Positive,
    Rule,
    choose,
    option,
    split_commas,
)

VelocityType = Literal["interval", "rms", "average"]
StoredQuantity = Literal["velocity", "impedance", "slowness", "squared-slowness"]
ImpedanceUnit = Literal["m/s.g/cm3", "kg/m2/s", "km/s.g/cm3", "ft/s.g/cm3"]
_HeaderByte = Annotated[int, Rule(ge=1, le=237)]
_BARE, _REGION = HelpSection.BARE, HelpSection.REGION


class ReadOptions(Options):
    """What a user can state about a file. Each is detected, or asked for, when left out."""

    heading = HelpSection.READING

    domain: Domain | None = choose("needed when the file cannot say, as SEG-Y cannot")
    velocity_type: VelocityType | None = choose("needed for time; interval for depth")
    velocity_unit: Literal["m/s", "km/s", "ft/s"] | None = choose("default: judged from the values")
    quantity: StoredQuantity | None = choose("what the file holds; default: velocity")
    impedance_unit: ImpedanceUnit | None = choose("default: judged from the values")
    flip: bool | None = choose("the traces are stored bottom first")
    crs: str | None = option(
        "TEXT", "of the map positions, such as EPSG:23031; default: the file's"
    )
    inline_byte: _HeaderByte | None = option("N", "SEG-Y header byte of the inline number")
    crossline_byte: _HeaderByte | None = option("N", "SEG-Y header byte of the crossline number")
    geometry: Literal["cube", "line"] | None = choose("default: judged from the SEG-Y headers")
    sample_format: Literal["ibm", "ieee"] | None = choose("if a SEG-Y header mislabels its floats")
    sample_interval: Positive | None = option("X", "vertical step, in m or ms")
    first_sample: float | None = option("X", "level of the first sample, in m or ms")
    depth_unit: Literal["m", "ft"] | None = choose("unit of the file's depths")
    variable: str | None = option("NAME", "which variable, in a file of several")
    check_values: bool = choose("accept values that do not look like P-wave velocity", True)
    shape: Annotated[tuple[Count, ...], Rule(split_commas, min_length=2, max_length=3)] | None = (
        option("N,N[,N]", "of a raw binary file, from its slowest axis to its fastest", under=_BARE)
    )
    spacing: Listed[Positive] | None = option(
        "X[,X[,X]]", "step along each axis of an array, in m or ms", under=_BARE
    )
    dtype: Literal["float32", "float64", "big-float32", "big-float64"] | None = option(
        "TYPE", "float32 (default), float64, big-float32 or big-float64", under=_BARE
    )
    vertical_axis: str | None = option(
        "first|middle|last|NAME", "of an array that does not say; default: last", under=_BARE
    )
    batch: Annotated[int, Rule(ge=0)] | None = option(
        "N", "which model along the first axis of an array of several, from 0", under=_BARE
    )
    line: str | None = option("NAME", "which 2D line, in picks of several", under=_BARE)
    cdp_step: Count | None = option(
        "N", "grid picks at every Nth CDP or line; default: 1", under=_BARE
    )
    cdps_per_inline: Count | None = option(
        "N", "unfold the CDP numbers of 3D picks into a cube", under=_BARE
    )


class CompanionOptions(Options):
    heading = HelpSection.ROCK

    clay_domain: Domain | None = choose("of a clay volume; default: the velocity's")


class VelocityModelOptions(Options):
    """The velocity that gives a volume of impedance its depths and its seabed."""

    heading = HelpSection.CONDITIONING

    velocity_model: Name | None = option("FILE", "beside impedance: for depth and burial")
    velocity_reading: dict[str, Any] = option(
        "KEY=VALUE", "how to read that file, such as domain=depth", {}
    )


class AxisOptions(Options):
    """The regular axis that velocity is resampled onto."""

    dz: Positive | None = option("M", "depth step; default: a round number near the input's")
    dt: Annotated[float, Rule(gt=0, le=0.5)] | None = option("S", "time step, in s")
    max_depth: float | None = option(
        "M", "last depth; default: that of the deepest trace", under=_REGION
    )
    max_time: Annotated[float, Rule(le=60)] | None = option("S", "last time", under=_REGION)

    def step_and_end(self, domain: Domain) -> tuple[float | None, float | None]:
        return (self.dz, self.max_depth) if domain == "depth" else (self.dt, self.max_time)


Resolution = Annotated[float, Rule(ge=0, le=5000)]
RESOLUTION_HELP = "full width at half height of the velocity's vertical smoothing"


class OutputOptions(AxisOptions):
    """The vertical axis of a store, and whether the store holds the velocity too."""

    output_domain: Domain = choose("default: depth; time adds a depth variable", "depth")
    min_depth: float | None = option("M", "first depth", under=_REGION)
    min_time: float | None = option("S", "first time, with --output-domain time", under=_REGION)
    keep_velocity: bool = choose("also store the velocity or impedance that was used", False)
    resolution: Resolution | None = option("M", RESOLUTION_HELP + ", for `seisporo interval`")

    def start(self, domain: Domain) -> float | None:
        return self.min_depth if domain == "depth" else self.min_time


class RegionOptions(Options):
    """The traces to map. Both ends of each range are included."""

    heading = _REGION

    inline_range: Pair | None = option("FIRST,LAST", "map only these inlines")
    crossline_range: Pair | None = option("FIRST,LAST", "and these crosslines")
    cdp_range: Pair | None = option("FIRST,LAST", "or these CDPs of a line")


class WorkerOptions(Options):
    """Where the work is done."""

    heading = HelpSection.RUNNING

    workers: Annotated[int, Rule(gt=0, le=4096)] | None = option(
        "N", "threads; default: one for each core"
    )
    scheduler: Any = option("ADDRESS|FILE", "run on this dask.distributed cluster instead")


class RunOptions(WorkerOptions):
    """How a job is run. None of these changes a value of its result."""

    tile_traces: Count | None = option(
        "N", "most traces in a tile, which is one task and one object"
    )
    resume: bool = choose("keep the finished tiles of the same job, if there are any", False)
    overwrite: bool = choose("replace OUT.zarr if it is a seisporo store", False)
    sync: bool = choose("call the store finished without waiting for the disk", True)
    strict: bool = choose("end with an error at the first warning, and finish no result", False)
    quiet: bool = choose("print only warnings and errors", False)
