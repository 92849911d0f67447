"""The commands and their options. Values are checked by the API, which the commands call."""

from argparse import SUPPRESS, ArgumentParser
from typing import Any, NamedTuple

from seisporo.cli import options as o
from seisporo.version import __version__


class Command(NamedTuple):
    purpose: str
    arguments: tuple[tuple[str, str, str], ...]
    """Each is (keyword, form, help). A form in brackets may be left out."""
    groups: dict[str, o.Options]
    also_repeatable: frozenset[str] = frozenset()


_LOG = ("log", "LOG", "LAS, CSV or another typed table, with a sonic")
_STORE = ("store", "STORE", "what `seisporo map` wrote, or its URL")
_WELL_GROUPS = {
    "the well": o.LOG,
    "curves (by default found by name and unit)": o.CURVES,
    "rock": o.MODEL + o.PETROPHYSICS,
    "stress": o.STRESS,
    "time and scale": o.LOG_SCALE,
}
COMMANDS = {
    "map": Command(
        "map a velocity volume to porosity and its bounds",
        (
            ("velocity", "[VELOCITY]", "SEG-Y, zarr, netCDF, .npy, raw binary, or picks"),
            ("output", "[OUT.zarr]", "the store to write, or its URL; a job file may name both"),
        ),
        {
            "reading": o.READING,
            "bare arrays and picks": o.BARE,
            "rock and water": o.MODEL + o.CALIBRATION + o.CUBE_ROCK,
            "stress": o.STRESS,
            "velocity conditioning": o.CONDITIONING,
            "checkshots (repeat an option for each well, or give it once for all)": o.CHECKSHOTS
            + o.FIT,
            "output": o.OUTPUT + o.KEEPING,
            "part of the survey": o.REGION,
            "running": o.CONFIG + o.RUNNING,
        },
        frozenset(name for name, _, _ in o.CHECKSHOTS),
    ),
    "inspect": Command(
        "say what a file holds, and which `map` command would read it",
        (("file", "FILE", "a velocity file, or a store of results"),),
        {"reading": o.READING, "bare arrays and picks": o.BARE, "output": o.JSON},
    ),
    "well": Command(
        "compute porosity down a well, beside its density porosity",
        (_LOG, ("output", "OUT", "the .csv or .las file to write")),
        {
            **_WELL_GROUPS,
            "calibration": o.CALIBRATION,
            "output": o.KEEPING + o.CONFIG + o.WELL_OUTPUT,
        },
    ),
    "diagnose": Command(
        "rank the models on an interval of a well, and fit the compaction trend",
        (_LOG,),
        {"interval": o.INTERVAL, **_WELL_GROUPS},
    ),
    "calibrate": Command(
        "fit a model to wells, and score it on each when that is left out",
        (
            ("wells", "WELLS.csv", "columns: name, file, kb_m, water_depth_m, and more if wanted"),
            ("output", "OUT.toml", "the calibration to write"),
        ),
        {
            "fitting": o.MODEL + o.FITTING + o.DENSITIES,
            "stress": o.STRESS,
            "files": o.CONFIG + o.CALIBRATION_OUTPUT,
        },
    ),
    "plot": Command(
        "draw a slice, a well or a model",
        (
            ("source", "SOURCE", "a store, a velocity file, a result of `well`, or a model's name"),
            ("output", "OUT.png", "or .pdf, .svg or .jpg"),
        ),
        {
            "picture": o.PICTURE,
            "where": o.PLACE,
            "models": o.MODEL_CURVES,
            "for rms": o.SMOOTHING,
            "reading": o.READING,
            "bare arrays and picks": o.BARE,
        },
        frozenset({"--model"}),
    ),
    "report": Command(
        "write one HTML page for judging a store",
        (_STORE, ("output", "OUT.html", "the page to write")),
        {"options": o.REPORT},
    ),
    "export": Command(
        "write one variable of a store as SEG-Y",
        (_STORE, ("output", "OUT.sgy", "the file to write")),
        {"options": o.EXPORT},
    ),
    "models": Command(
        "list each model with its rocks, parameters and defaults",
        (("name", "[NAME]", "only this model, or `trend`"),),
        {},
    ),
    "demo": Command(
        "run everything on a synthetic survey, and compare with the truth",
        (("folder", "[DIR]", "where to write; default: seisporo-demo"),),
        {},
    ),
}


def parse_arguments(arguments: list[str]) -> dict[str, Any]:
    """The `command`, and the keywords that were given."""
    parser = ArgumentParser(
        prog="seisporo",
        description="Porosity volumes with upper and lower bounds from seismic P-wave velocity.",
        epilog="Try `seisporo demo`, or `seisporo inspect FILE` on a file of your own.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"seisporo {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    parsers = {name: _add_command(commands, name, command) for name, command in COMMANDS.items()}
    if not arguments or arguments[0] not in parsers:
        parser.parse_args(arguments or ["--help"])  # prints help or an error, and exits
    # Intermixed, so that a file name may follow an option.
    given = vars(parsers[arguments[0]].parse_intermixed_args(arguments[1:]))
    return {"command": arguments[0]} | {k: v for k, v in given.items() if v is not None}


def _add_command(commands: Any, name: str, command: Command) -> ArgumentParser:
    forms = [form for _, form, _ in command.arguments] + ["[options]"] * bool(command.groups)
    parser: ArgumentParser = commands.add_parser(
        name,
        help=command.purpose,
        description=command.purpose[0].upper() + command.purpose[1:] + ".",
        usage=f"seisporo {name} {' '.join(forms)}",
        prog=f"seisporo {name}",
        allow_abbrev=False,
        argument_default=SUPPRESS,
    )
    for keyword, form, meaning in command.arguments:
        optional: dict[str, Any] = {"nargs": "?", "default": None} if form[0] == "[" else {}
        parser.add_argument(keyword, metavar=form.strip("[]"), help=meaning, **optional)
    for title, options in command.groups.items():
        group = parser.add_argument_group(title)
        for option in options:
            repeatable = option[0] in o.REPEATABLE | command.also_repeatable
            group.add_argument(option[0], help=option[2], **_behaviour(*option[:2], repeatable))
    return parser


def _behaviour(option: str, form: str | None, repeatable: bool) -> dict[str, Any]:
    if form is not None:
        return {"metavar": form, "action": "append" if repeatable else "store"}
    if option.startswith("--no-"):
        return {"action": "store_false", "dest": option.removeprefix("--no-").replace("-", "_")}
    return {"action": "store_true"}
