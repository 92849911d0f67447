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
    """The facts that a user can state about a file. Any other is detected or asked for."""

    heading = HelpSection.READING

    domain: Domain | None = choose(
        "whether the file's vertical axis is depth or time; needed for SEG-Y, which cannot say"
    )
    velocity_type: VelocityType | None = choose(
        "the kind of velocity in the file; needed in time; default in depth: interval"
    )
    velocity_unit: Literal["m/s", "km/s", "ft/s"] | None = choose(
        "unit of the velocity; default: judged from its values"
    )
    quantity: StoredQuantity | None = choose("what the file holds; default: velocity")
    impedance_unit: ImpedanceUnit | None = choose(
        "unit of the impedance; default: judged from its values"
    )
    flip: bool | None = choose("reverse the traces, for a file that stores them bottom first")
    crs: str | None = option(
        "TEXT", "projection of the map positions, such as EPSG:23031; default: the file's"
    )
    inline_byte: _HeaderByte | None = option("N", "SEG-Y header byte of the inline number")
    crossline_byte: _HeaderByte | None = option("N", "SEG-Y header byte of the crossline number")
    geometry: Literal["cube", "line"] | None = choose(
        "whether a SEG-Y file is a 3D cube or a 2D line; default: judged from its headers"
    )
    sample_format: Literal["ibm", "ieee"] | None = choose(
        "the true format of the floats, if a SEG-Y header mislabels them"
    )
    sample_interval: Positive | None = option(
        "X", "vertical step between samples, in m or ms; default: the file's"
    )
    first_sample: float | None = option(
        "X", "depth or time of the first sample, in m or ms; default: the file's"
    )
    depth_unit: Literal["m", "ft"] | None = choose("unit of the file's depths")
    variable: str | None = option("NAME", "the variable to read, in a file of several")
    check_values: bool = choose("accept values that do not look like P-wave velocity", True)
    shape: Annotated[tuple[Count, ...], Rule(split_commas, min_length=2, max_length=3)] | None = (
        option(
            "N,N[,N]",
            "shape of a raw binary file, from its slowest axis to its fastest",
            under=_BARE,
        )
    )
    spacing: Listed[Positive] | None = option(
        "X[,X[,X]]", "step along each axis of an array, in m or ms", under=_BARE
    )
    dtype: Literal["float32", "float64", "big-float32", "big-float64"] | None = option(
        "TYPE",
        "number type of a raw binary file: float32 (default), float64, big-float32 or big-float64",
        under=_BARE,
    )
    vertical_axis: str | None = option(
        "first|middle|last|NAME",
        "the vertical axis of an array that does not name it; default: last",
        under=_BARE,
    )
    batch: Annotated[int, Rule(ge=0)] | None = option(
        "N",
        "the model to read, counted from 0, in an array of several along its first axis",
        under=_BARE,
    )
    line: str | None = option(
        "NAME", "the 2D line to read, in a file of picks for several", under=_BARE
    )
    cdp_step: Count | None = option(
        "N", "grid the picks at every Nth CDP or line; default: 1", under=_BARE
    )
    cdps_per_inline: Count | None = option(
        "N", "number of CDPs on each inline, to unfold 3D picks into a cube", under=_BARE
    )


class CompanionOptions(Options):
    heading = HelpSection.ROCK

    clay_domain: Domain | None = choose(
        "whether a clay volume is in depth or in time; default: as the velocity is"
    )


class VelocityModelOptions(Options):
    """The velocity that gives a volume of impedance its depths and its seabed."""

    heading = HelpSection.CONDITIONING

    velocity_model: Name | None = option(
        "FILE", "velocity that gives a volume of impedance its depths and its burial"
    )
    velocity_reading: dict[str, Any] = option(
        "KEY=VALUE", "an option for reading the velocity model, such as domain=depth", {}
    )


class AxisOptions(Options):
    """The regular axis that velocity is resampled onto."""

    dz: Positive | None = option(
        "M", "depth step of the output; default: a round number near the input's"
    )
    dt: Annotated[float, Rule(gt=0, le=0.5)] | None = option("S", "time step of the output, in s")
    max_depth: float | None = option(
        "M", "last depth of the output; default: that of the deepest trace", under=_REGION
    )
    max_time: Annotated[float, Rule(le=60)] | None = option(
        "S", "last two-way time of the output, in s", under=_REGION
    )

    def step_and_end(self, domain: Domain) -> tuple[float | None, float | None]:
        return (self.dz, self.max_depth) if domain == "depth" else (self.dt, self.max_time)


Resolution = Annotated[float, Rule(ge=0, le=5000)]
RESOLUTION_HELP = (
    "vertical resolution of the velocity, as the full width at half height of its smoothing"
)


class OutputOptions(AxisOptions):
    """The vertical axis of a store, and whether the store holds the velocity too."""

    output_domain: Domain = choose(
        "vertical axis of the output; default: depth; in time, the depths are stored too", "depth"
    )
    min_depth: float | None = option("M", "first depth of the output", under=_REGION)
    min_time: float | None = option(
        "S", "first two-way time of the output, in s, with --output-domain time", under=_REGION
    )
    keep_velocity: bool = choose("also store the velocity or impedance that was used", False)
    resolution: Resolution | None = option("M", RESOLUTION_HELP + ", for `seisporo interval`")

    def start(self, domain: Domain) -> float | None:
        return self.min_depth if domain == "depth" else self.min_time


class RegionOptions(Options):
    """The traces to map. Both ends of each range are included."""

    heading = _REGION

    inline_range: Pair | None = option("FIRST,LAST", "map only these inlines")
    crossline_range: Pair | None = option("FIRST,LAST", "map only these crosslines")
    cdp_range: Pair | None = option("FIRST,LAST", "map only these CDPs of a 2D line")


class WorkerOptions(Options):
    """The threads or the cluster that do the work."""

    heading = HelpSection.RUNNING

    workers: Annotated[int, Rule(gt=0, le=4096)] | None = option(
        "N", "number of threads; default: one for each core"
    )
    scheduler: Any = option(
        "ADDRESS|FILE", "run on this dask.distributed cluster, and not on local threads"
    )


class RunOptions(WorkerOptions):
    """The options for running a job. None of them changes a value of its result."""

    tile_traces: Count | None = option(
        "N", "largest number of traces in a tile, which is the unit of work and of storage"
    )
    resume: bool = choose("keep the finished tiles of the same job, if there are any", False)
    overwrite: bool = choose("replace OUT.zarr if it is a seisporo store", False)
    sync: bool = choose("mark the store finished without waiting for the disk to hold it", True)
    strict: bool = choose("treat any warning as an error, and end with status 2", False)
    quiet: bool = choose("print only warnings and errors", False)
