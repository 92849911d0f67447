"""Add the public names of the seisporo that is imported to tests/release/surface.toml.

Run this once for each release. Nothing is ever taken from that file.
"""

import inspect
import typing
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import tomlkit

import seisporo
from seisporo.cli.usage import COMMANDS
from seisporo.core.options.base import flag_of
from seisporo.core.options.rock import ZoneOptions

TARGET = Path(__file__).parents[1] / "tests/release/surface.toml"


def add(table: Any, key: str, words: Iterable[str]) -> None:
    table[key] = " ".join(dict.fromkeys([*table.get(key, "").split(), *words]))


def arguments(function: Any) -> tuple[list[str], list[str]]:
    """Return the arguments that may be given by position, and the other keywords."""
    by_position, by_keyword = [], []
    for each in inspect.signature(function).parameters.values():
        if each.kind == each.VAR_KEYWORD:
            by_keyword += typing.get_type_hints(*typing.get_args(each.annotation))
        else:
            (by_keyword if each.kind == each.KEYWORD_ONLY else by_position).append(each.name)
    return by_position, by_keyword


def members(kind: type) -> list[str]:
    own = (base for base in kind.__mro__ if base.__module__.startswith("seisporo"))
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def main() -> None:
    released: Any = tomlkit.parse(TARGET.read_text("utf-8"))
    add(released, "names", seisporo.__all__)
    add(released, "zone_keys", ZoneOptions.described())
    for name in seisporo.__all__:
        if inspect.isfunction(public := getattr(seisporo, name)):
            before = released["functions"].get(name, "*").split("*")
            pairs = zip(before, arguments(public), strict=True)
            parts = (" ".join(dict.fromkeys([*old.split(), *new])) for old, new in pairs)
            released["functions"][name] = " * ".join(parts).strip()
        elif inspect.isclass(public) and members(public):
            add(released["members"], name, members(public))
    for name, command in COMMANDS.items():
        options = (item for group in command.groups.values() for item in group.items())
        endings = {n: "+" if o.repeats else "=" if o.form else "" for n, o in options}
        add(released["flags"], name, (flag_of(n) + end for n, end in endings.items()))
    TARGET.write_text(tomlkit.dumps(released), "utf-8")


if __name__ == "__main__":
    main()
