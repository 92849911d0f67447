"""Find the names of files among the values of options."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from seisporo.core.location import is_url
from seisporo.core.options.jobs import MapJob
from seisporo.core.options.rock import BUILT_IN_CALIBRATIONS, RockOptions, ZoneOptions
from seisporo.core.rock_types import ROCK_WORDS

FROM_PYTHON = "(from Python)"
"""The text that a store records in place of a value that was an object."""

_WORDS = {
    "seabed": ("auto", "none"),
    "clay": ("gr",),
    "survey": ("none",),
    "rock": (*ROCK_WORDS, "log"),
    "calibration": BUILT_IN_CALIBRATIONS,
}
_OPTIONS = MapJob.described() | ZoneOptions.described() | RockOptions.described()
_FILE_KEYS = {"velocity", "output", *(name for name, each in _OPTIONS.items() if each.names_file)}


def is_file_name(name: str, value: Any) -> bool:
    """Return whether this `value` of the option `name` names a file."""
    is_text = isinstance(value, str) and not re.fullmatch(r"[-+\d.,]+ ?%?", value)
    return is_text and value not in (FROM_PYTHON, *_WORDS.get(name, ()))


def with_files_renamed(options: Mapping[str, Any], rename: Callable[[str], str]) -> dict[str, Any]:
    """Return plain `options` with `rename` applied to each file name, in their zones too."""

    def renamed(name: str, value: Any) -> Any:
        if isinstance(value, list):
            return [renamed(name, item) for item in value]
        return rename(value) if is_file_name(name, value) and not is_url(value) else value

    found = {
        name: renamed(name, value) if name in _FILE_KEYS else value
        for name, value in options.items()
    }
    if isinstance(zones := found.get("zones"), list):
        found["zones"] = [
            with_files_renamed(z, rename) if isinstance(z, dict) else z for z in zones
        ]
    return found
