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
    ("--variable", "NAME", "which variable of a zarr store to read"),
    ("--no-check-values", None, "accept values that do not look like P-wave velocity"),
)
_ROCK: Options = (
    ("--model", "NAME", "see `seisporo models`; default: bounds"),
    ("--param", "KEY=VALUE", "set a parameter of the model; may be repeated"),
    ("--clay", "NUMBER|FILE", "fraction of the rock, a depth profile, or a volume"),
    ("--seabed", "auto|none|M|FILE", "where water ends: a depth or a horizon; default: auto"),
)
_RUNNING: Options = (
    ("--keep-velocity", None, "also store the velocity that was used"),
    ("--workers", "N", "threads; default: one for each core"),
    ("--tile-traces", "N", "most traces in a tile; default: a million samples' worth"),
    ("--overwrite", None, "replace OUT.zarr if it is a seisporo store"),
)
_REPEATABLE = {"--param"}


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
        {"reading": _READING, "rock and water": _ROCK, "running": _RUNNING},
    )
    mapping.add_argument("velocity", metavar="VELOCITY", help="a SEG-Y file or a zarr store")
    mapping.add_argument("output", metavar="OUT.zarr", help="the store to write")
    add_command(
        "inspect",
        "FILE [options]",
        "say what a file holds, and which `map` command would read it",
        {"reading": _READING},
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
