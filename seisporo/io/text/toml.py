"""Read TOML files that carry a format version."""

import re
import tomllib
from pathlib import Path
from typing import Any

from seisporo.core.errors import InputError
from seisporo.io.text.lines import read_lines

_OUTSIDE_QUOTES = re.compile(r"""("(?:\\.|[^"\\])*"|'[^']*')|\xa0""")


def read_toml(path: Path, kind: str, newest_format: int) -> dict[str, Any]:
    """Return the file's content, after checking and removing `seisporo_format` (1 by default)."""
    # Text pasted from a web page has no-break spaces, which TOML allows only inside quotes.
    lines = (_OUTSIDE_QUOTES.sub(lambda m: m[1] or " ", line) for line in read_lines(path))
    try:
        content = tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"The {kind} file {path} is not valid TOML: {error}.",
            "Put text in straight quotes, use a decimal point, and write / between folders.",
        ) from None
    version = content.pop("seisporo_format", 1)
    if str(version) not in map(str, range(1, newest_format + 1)):
        raise InputError(
            f"The {kind} file {path} has format {version!r}, and this seisporo reads up to "
            f"{newest_format}.",
            "Upgrade seisporo.",
        )
    return content
