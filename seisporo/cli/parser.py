"""Parse a command line. Values are checked by the functions that the commands call."""

from argparse import SUPPRESS, ArgumentParser, RawDescriptionHelpFormatter
from typing import Any

from seisporo.cli.usage import COMMANDS, Command
from seisporo.core.options.base import Option, flag_of
from seisporo.version import __version__


def parse_arguments(arguments: list[str]) -> dict[str, Any]:
    """Return the name of the command under "command", and the keywords that were given."""
    parser = ArgumentParser(
        prog="seisporo",
        description="Porosity and pore volume, with their ranges, from seismic P-wave velocity.",
        epilog="Try `seisporo demo`, or `seisporo inspect FILE` on a file of your own.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"seisporo {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    parsers = {name: _add_command(commands, name, command) for name, command in COMMANDS.items()}
    if not arguments or arguments[0] not in parsers:
        parser.parse_args(arguments or ["--help"])  # prints help or an error, and exits
    name, *rest = arguments
    _add_options(parsers[name], COMMANDS[name])
    # Intermixed, so that a file name may follow an option.
    given = vars(parsers[name].parse_intermixed_args(rest))
    return {"command": name} | {k: v for k, v in given.items() if v is not None}


def _add_command(commands: Any, name: str, command: Command) -> ArgumentParser:
    forms = [form for _, form, _ in command.arguments] + ["[options]"] * bool(command.options)
    examples = (f"{words}:\n  seisporo {name} {line}" for words, line in command.examples.items())
    parser: ArgumentParser = commands.add_parser(
        name,
        help=command.purpose,
        description="\n\n".join(
            [command.purpose[0].upper() + command.purpose[1:] + ".", *examples]
        ),
        formatter_class=RawDescriptionHelpFormatter,
        usage=f"seisporo {name} {' '.join(forms)}",
        prog=f"seisporo {name}",
        allow_abbrev=False,
        argument_default=SUPPRESS,
    )
    for keyword, form, meaning in command.arguments:
        optional: dict[str, Any] = {"nargs": "?", "default": None} if form[0] == "[" else {}
        parser.add_argument(keyword, metavar=form.strip("[]"), help=meaning, **optional)
    return parser


def _add_options(parser: ArgumentParser, command: Command) -> None:
    for heading, options in command.groups.items():
        group = parser.add_argument_group(heading)
        for name, option in options.items():
            flag = flag_of(name)
            group.add_argument(flag, dest=name, help=option.help, **_behaviour(flag, option))


def _behaviour(flag: str, option: Option) -> dict[str, Any]:
    if option.form is None:
        return {"action": "store_false" if flag.startswith("--no-") else "store_true"}
    return {"metavar": option.form, "action": "append" if option.repeats else "store"}
