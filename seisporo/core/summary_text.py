"""Lay out the summaries that commands print."""

import re

_OF_FILE = re.compile(r"(.*?)([^\s:]+\.\w+): (.*)")


def format_sections(sections: dict[str, list[str]]) -> str:
    """Return the lines of each section that has any, with its title beside the first."""
    return "\n".join(
        f"{'' if row else title:<10}{line}"
        for title, lines in sections.items()
        for row, line in enumerate(_without_repeats(lines) if title == "Assumed" else lines)
    )


def _without_repeats(lines: list[str]) -> list[str]:
    """Join the lines that say the same of several files."""
    files: dict[tuple[str, str], list[str]] = {}
    for line in dict.fromkeys(lines):
        start, name, text = (
            match.groups() if (match := _OF_FILE.fullmatch(line)) else (line, "", "")
        )
        files.setdefault((start, text), []).append(name)
    return [
        start + f"{', '.join(names)}: {text}" * bool(text) for (start, text), names in files.items()
    ]


def format_shares(shares: dict[str, float]) -> list[str]:
    """Return a line for each share that is above zero."""

    def percent(share: float) -> str:
        return "<0.1%" if share < 0.0005 else f"{share:.1%}"

    return [f"{percent(s):>6} {name.replace('_', ' ')}" for name, s in shares.items() if s]
