"""Write docs/cli.md from the definitions that `--help` uses."""

from pathlib import Path

from seisporo.cli.usage import COMMANDS, Command
from seisporo.core.options.base import flag_of

_TOP = """# Commands

<!-- Written by scripts/write_cli_reference.py. -->

`seisporo COMMAND --help` prints the same.
The exit status is 0 on success, 2 for a mistake in the input or the options, and 1 otherwise.
Progress and warnings go to stderr. Write a list that starts with a minus as `--well-xy=-100,200`.
Times are in s, but the options that stand in for a header of a file are in ms, as SEG-Y is.
"""


def _section(name: str, command: Command) -> list[str]:
    def row(form: str, meaning: str) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in (form, meaning)) + " |"

    usage = " ".join(["seisporo", name, *(form for _, form, _ in command.arguments)])
    lines = [f"## {name}", "", f"`{usage}`: {command.purpose}.", ""]
    for words, line in command.examples.items():
        lines += [f"{words}:", "", "```sh", f"seisporo {name} {line}", "```", ""]
    lines += ["| Argument | Meaning |", "|---|---|"]
    lines += [row(f"`{form.strip('[]')}`", meaning) for _, form, meaning in command.arguments]
    for title, options in command.groups.items():
        lines += [row(f"**{title[0].upper()}{title[1:]}**", "")] * (len(command.groups) > 1)
        for keyword, option in options.items():
            usage = " ".join(filter(None, (flag_of(keyword), option.form)))
            lines.append(row(f"`{usage}`", option.help))
    return [*lines, ""]


def reference() -> str:
    index = " · ".join(f"[{name}](#{name})" for name in COMMANDS)
    sections = (line for name, command in COMMANDS.items() for line in _section(name, command))
    return "\n".join([_TOP, index, "", *sections])


if __name__ == "__main__":
    (Path(__file__).parents[1] / "docs" / "cli.md").write_text(reference(), "utf-8")
