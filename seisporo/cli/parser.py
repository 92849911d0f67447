"""The commands and their options. Values are checked by the API, which the commands call."""

from argparse import SUPPRESS, ArgumentParser
from typing import Any

from seisporo.version import __version__

# Each option is (name, form of its value, help). Those with no form are switches.
Options = tuple[tuple[str, str | None, str], ...]

_READING: Options = (
    ("--domain", "depth|time", "needed when the file cannot say, as SEG-Y cannot"),
    ("--velocity-type", "interval|rms|average", "needed for time; interval for depth"),
    ("--velocity-unit", "m/s|km/s|ft/s", "default: judged from the values"),
    ("--inline-byte", "N", "SEG-Y header byte of the inline number"),
    ("--crossline-byte", "N", "SEG-Y header byte of the crossline number"),
    ("--geometry", "cube|line", "default: judged from the SEG-Y headers"),
    ("--sample-interval", "X", "vertical step, in m or ms"),
    ("--first-sample", "X", "level of the first sample, in m or ms"),
    ("--depth-unit", "m|ft", "unit of the file's depths"),
    ("--variable", "NAME", "which variable of a zarr store or netCDF file to read"),
    ("--no-check-values", None, "accept values that do not look like P-wave velocity"),
)
_BARE: Options = (
    ("--shape", "N,N[,N]", "of a raw binary file, from its slowest axis to its fastest"),
    ("--spacing", "X[,X[,X]]", "step along each axis of a raw or .npy file, in m or ms"),
    ("--dtype", "TYPE", "float32 (default), float64, big-float32 or big-float64"),
    ("--vertical-axis", "first|last", "of a raw or .npy file; default: last"),
    ("--cdp-step", "N", "grid picks at every Nth CDP or line; default: 1"),
    ("--cdps-per-inline", "N", "unfold the CDP numbers of 3D picks into a cube"),
)
_CONDITIONING: Options = (
    ("--smoothing", "S", "in s; 0 is plain Dix; default: 0.2 for rms, 0 for average"),
    ("--lateral-smoothing", "N", "before Dix, smooth over N traces to each side"),
    ("--delta", "NUMBER|FILE", "Thomsen delta: a number, a depth profile, or a volume"),
    ("--scale", "NUMBER", "multiply the velocity of rock"),
    ("--restretch", None, "in a depth model, keep travel times and let corrections move depths"),
    ("--datum", "M", "height above sea level of the file's zero time or depth"),
    ("--top-velocity", "M/S", "velocity between the datum and the first sample"),
)
_CHECKSHOTS: Options = (
    ("--checkshot", "FILE", "tie the velocity to this well"),
    ("--well-xy", "X,Y", "the well's map position"),
    ("--well-lines", "IL,XL|CDP", "or its line numbers"),
    ("--well-name", "NAME", "which well, in a file of several"),
    ("--checkshot-columns", "NAMES", "if the file does not say, such as tvdss,twt or md_ft,owt"),
    ("--kb", "M", "height of the rig floor, for md and tvd"),
)
_FIT: Options = (("--fit", "scale|delta|drift", "what to fit; default: scale"),)
_OUTPUT: Options = (
    ("--output-domain", "depth|time", "default: depth; time adds a depth variable"),
    ("--dz", "M", "depth step; default: a round number near the input's"),
    ("--max-depth", "M", "last depth; default: that of the deepest trace"),
    ("--dt", "S", "time step, in s"),
    ("--max-time", "S", "last time, in s"),
    ("--keep-velocity", None, "also store the velocity that was used"),
)
_ROCK: Options = (
    ("--model", "NAME", "see `seisporo models`; default: bounds"),
    ("--param", "KEY=VALUE", "set a parameter of the model; may be repeated"),
    ("--clay", "NUMBER|FILE", "fraction of the rock, a depth profile, or a volume"),
    ("--clay-domain", "depth|time", "of a clay volume; default: the velocity's"),
    ("--seabed", "auto|none|M|FILE", "where water ends: a depth or a horizon; default: auto"),
    ("--seabed-domain", "depth|time", "of a horizon file that does not say"),
)
_RUNNING: Options = (
    ("--workers", "N", "threads; default: one for each core"),
    ("--tile-traces", "N", "most traces in a tile; default: a million samples' worth"),
    ("--overwrite", None, "replace OUT.zarr if it is a seisporo store"),
)
_REPEATABLE = {"--param", *(option for option, _, _ in _CHECKSHOTS)}


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="seisporo",
        description="Porosity volumes with upper and lower bounds from seismic P-wave velocity.",
        epilog="Try `seisporo demo`, or `seisporo inspect FILE` on a file of your own.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"seisporo {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def add_command(name: str, usage: str, text: str, groups: dict[str, Options]) -> ArgumentParser:
        command = commands.add_parser(
            name,
            help=text,
            description=text[0].upper() + text[1:] + ".",
            usage=f"seisporo {name} {usage}",
            allow_abbrev=False,
            argument_default=SUPPRESS,
        )
        for title, options in groups.items():
            group = command.add_argument_group(title)
            for option, form, meaning in options:
                group.add_argument(option, help=meaning, **_behaviour(option, form))
        return command

    mapping = add_command(
        "map",
        "VELOCITY OUT.zarr [options]",
        "map a velocity volume to porosity and its bounds",
        {
            "reading": _READING,
            "bare arrays and picks": _BARE,
            "rock and water": _ROCK,
            "velocity conditioning": _CONDITIONING,
            "checkshots (repeat an option for each well, or give it once for all)": _CHECKSHOTS
            + _FIT,
            "output": _OUTPUT,
            "running": _RUNNING,
        },
    )
    mapping.add_argument(
        "velocity", metavar="VELOCITY", help="SEG-Y, zarr, netCDF, .npy, raw binary, or picks"
    )
    mapping.add_argument("output", metavar="OUT.zarr", help="the store to write")
    add_command(
        "inspect",
        "FILE [options]",
        "say what a file holds, and which `map` command would read it",
        {"reading": _READING, "bare arrays and picks": _BARE},
    ).add_argument("file", metavar="FILE", help="a velocity file, or a store of results")
    add_command("models", "", "list each model with its rocks, parameters and defaults", {})
    add_command(
        "demo", "[DIR]", "build a synthetic survey, map it, and compare with the truth", {}
    ).add_argument(
        "folder", metavar="DIR", nargs="?", default="seisporo-demo", help="where to write"
    )
    return parser


def _behaviour(option: str, form: str | None) -> dict[str, Any]:
    if form is not None:
        return {"metavar": form, "action": "append" if option in _REPEATABLE else "store"}
    if option.startswith("--no-"):
        return {"action": "store_false", "dest": option.removeprefix("--no-").replace("-", "_")}
    return {"action": "store_true"}
