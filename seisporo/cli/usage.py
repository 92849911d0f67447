"""Describe each command's purpose, arguments and options, as the help shows them."""

from collections.abc import Mapping
from typing import NamedTuple

from seisporo.core.options.base import HelpSection, Option
from seisporo.core.options.fluids import FLUID_OPTIONS
from seisporo.core.options.jobs import CalibrationJob, IntervalJob, MapJob, PlotJob, WellJob
from seisporo.core.options.pictures import ReportOptions
from seisporo.core.options.rock import FOR_RESULTS
from seisporo.core.options.volumes import ReadOptions, RunOptions, WorkerOptions
from seisporo.core.options.wells import IntervalOptions


class Command(NamedTuple):
    purpose: str
    arguments: tuple[tuple[str, str, str], ...]
    """The keyword, the placeholder and the help of each. A placeholder in brackets is optional."""
    options: Mapping[str, Option] = {}
    common: tuple[str, ...] = ()
    """The options that most jobs need, which the help lists first."""
    examples: Mapping[str, str] = {}
    """Arguments to show in the help, under a sentence that says what they do."""

    @property
    def groups(self) -> dict[HelpSection, dict[str, Option]]:
        """The options that have a flag, under their headings."""
        flags = _without(self.options, "zones")  # those are for job files
        flags |= {"strict": RunOptions.described()["strict"]} if flags else {}
        common, flags = {name: flags[name] for name in self.common}, _without(flags, *self.common)
        groups = {h: {n: o for n, o in flags.items() if o.under == h} for h in HelpSection}
        groups[HelpSection.COMMON] = common
        return {heading: options for heading, options in groups.items() if options}


def _output(name: str, form: str | None, meaning: str) -> dict[str, Option]:
    return {name: Option(form, meaning)}


def _overwrite(name: str) -> dict[str, Option]:
    return _output("overwrite", None, f"replace {name} if it exists")


def _clay(form: str, meaning: str) -> dict[str, Option]:
    return {"clay": Option(form, meaning, HelpSection.ROCK)}


def _without(options: Mapping[str, Option], *names: str) -> dict[str, Option]:
    return {name: option for name, option in options.items() if name not in names}


_LOG = ("log", "LOG", "a well log with a sonic, as LAS, DLIS, CSV or another table")
_STORE = ("store", "STORE", "a store that `seisporo map` wrote, as a folder or a URL")
_CONFIG = {
    "config": Option(
        "JOB.toml", "read options and zones from a job file, or from a store", HelpSection.RUNNING
    )
}
_QUIET = _output("quiet", None, RunOptions.described()["quiet"].meaning)
_DRAWN = Option(
    "NAME",
    "the variable to draw, such as porosity_q10 or thickness; default: porosity",
    HelpSection.PICTURE,
)
_WELL_ROCK = Option(
    "ROCK|log",
    "the type of rock: sand, clean-sand, shale, carbonate, none, or log for the lithology",
    HelpSection.ROCK,
)
_WELL = (
    WellJob.described()
    | {"rock": _WELL_ROCK}
    | _clay("NUMBER|gr|FILE", "clay fraction: a number, gr for the gamma ray, or a depth profile")
)

COMMANDS = {
    "map": Command(
        "map a velocity volume to porosity and its bounds",
        (
            (
                "velocity",
                "[VELOCITY]",
                "the velocity: SEG-Y, ZGY, zarr, netCDF, HDF5, an array, or picks",
            ),
            (
                "output",
                "[OUT.zarr]",
                "the store to write, as a folder or a URL; a job file may name both",
            ),
        ),
        _CONFIG | MapJob.described(),
        (
            *("domain", "velocity_type", "rock", "calibration", "config"),
            *("seabed", "fluid", "contact", "keep_velocity", "overwrite"),
        ),
        {
            "Map a depth cube as sand": "velocity.sgy sand.zarr --domain depth --rock sand",
            "Map NMO velocity in time, for rock of unknown type": (
                "nmo.sgy nmo.zarr --domain time --velocity-type rms --calibration global"
            ),
        },
    ),
    "interval": Command(
        "map porosity between two horizons, and sum its pore volume",
        (
            _STORE,
            (
                "output",
                "[OUT]",
                "the file to write: .nc for all maps, or .gri, .irap, .zmap, .tif or .xyz for one",
            ),
        ),
        IntervalJob.described()
        | _output("variable", "NAME", "the map to write, if OUT holds only one; default: porosity")
        | _output("json", None, "print the totals as JSON")
        | _overwrite("OUT")
        | _QUIET,
        examples={
            "Sum the rock between two horizons, honouring wells": (
                "porosity.zarr maps.nc --top top.gri --base base.gri --wells wells.csv"
            )
        },
    ),
    "inspect": Command(
        "say what a file holds, and which `map` command would read it",
        (("file", "FILE", "a velocity file, or a store of results"),),
        ReadOptions.described()
        | _output("json", None, "print the facts as JSON")
        | _output(
            "verify", None, "check all of a store for damage, or read every header of a SEG-Y file"
        ),
    ),
    "well": Command(
        "compute porosity down a well, beside its density porosity",
        (_LOG, ("output", "OUT", "the .csv or .las file to write")),
        _WELL | _CONFIG | _overwrite("OUT"),
    ),
    "diagnose": Command(
        "rank the models on an interval of a well, and fit the compaction trend",
        (_LOG,),
        IntervalOptions.described()
        | _without(_WELL, "cube", "facies", "tops", "lithology", *FOR_RESULTS, *FLUID_OPTIONS),
    ),
    "calibrate": Command(
        "fit curves or a model to wells, and score them on each well when that is left out",
        (
            (
                "wells",
                "WELLS.csv",
                "a list of wells, with at least name, file, kb_m and water_depth_m",
            ),
            ("output", "OUT.toml", "the calibration to write"),
        ),
        _without(CalibrationJob.described(), *FOR_RESULTS)
        | _clay("NUMBER", "starting value for the fit of a model's effective clay")
        | {
            "model": Option(
                "NAME", "fit this model; default: a curve for each rock", HelpSection.ROCK
            )
        }
        | _CONFIG
        | _overwrite("OUT.toml"),
    ),
    "plot": Command(
        "draw a map, a section, a well or a model",
        (
            ("source", "SOURCE", "a store, velocity, a result of `interval` or `well`, or a model"),
            ("output", "OUT.png", "the picture to write: .png, .pdf, .svg or .jpg"),
        ),
        PlotJob.described() | {"variable": _DRAWN} | _overwrite("OUT.png"),
    ),
    "report": Command(
        "write one HTML page for judging a store",
        (_STORE, ("output", "OUT.html", "the page to write")),
        _without(IntervalJob.described(), "wells", *WorkerOptions.described())
        | ReportOptions.described()
        | _overwrite("OUT.html"),
    ),
    "export": Command(
        "write one variable of a store as SEG-Y, or the store as netCDF",
        (_STORE, ("output", "OUT", "the .sgy or .nc file to write")),
        _output("variable", "NAME", "the variable to write; default: porosity, or all for netCDF")
        | _output(
            "null", "FLAGS", "write nulls at samples with these flags, such as slower_than_model"
        )
        | _overwrite("OUT")
        | _QUIET,
    ),
    "models": Command(
        "list each model with its rocks, parameters and defaults",
        (("name", "[NAME]", "list only this model, or `trend` for the compaction trend"),),
    ),
    "demo": Command(
        "run everything on a synthetic survey, and compare with the truth",
        (("folder", "[DIR]", "the folder to write; default: seisporo-demo"),),
    ),
}
