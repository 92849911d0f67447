"""Check a user's options against their description, and say plainly what is wrong."""

import re
from collections.abc import Iterable, Mapping
from numbers import Real
from os import PathLike, fspath
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from seisporo.core.errors import InputError, suggest


class Options(BaseModel):
    """A group of options, each named as on the command line. A description is a unit."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    spelling: ClassVar[str | None] = None
    """How a message names one of them, if not as on the command line."""


_FLAGS = {"params": "param", "check_values": "no-check-values"}
Kind = TypeVar("Kind", bound=Options)


def _split_commas(value: Any) -> Any:
    if isinstance(value, str):
        return re.split(r"\s*[,:]\s*|\s+|(?<=\d)x(?=\d)", value.strip())
    return [value] if isinstance(value, Real) else value


Listed = BeforeValidator(_split_commas)
"""Lets a tuple be written as on the command line: 500,174."""


def one_or_more(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def one_or_more_groups(value: Any) -> Any:
    """(x, y) is one position, and [(x, y), (x, y)] or ["x,y", "x,y"] two."""
    values = one_or_more(value)
    return values if all(isinstance(v, str | list | tuple) for v in values) else [values]


def path_as_text(value: Any) -> Any:
    return fspath(value) if isinstance(value, PathLike) else value


def _number_or_name(value: Any) -> Any:
    """Text that reads as a number is one, as it would be on the command line."""
    try:
        return float(value) if isinstance(value, str) else path_as_text(value)
    except ValueError:
        return value


Name = Annotated[str, BeforeValidator(path_as_text)]
NumberOrName = Annotated[float | str, BeforeValidator(_number_or_name)]


def _is_switch(kind: type[Options], name: str) -> bool:
    """An unknown name passes, and is refused as that."""
    return name not in kind.model_fields or kind.model_fields[name].annotation is bool


def flag_of(name: str) -> str:
    """An option as the command line spells it."""
    return "--" + _FLAGS.get(name, name.replace("_", "-"))


def _spelled(kind: type[Options], name: str) -> str:
    return kind.spelling.format(name) if kind.spelling else flag_of(name)


def parse_options(kind: type[Kind], given: Mapping[str, Any], also: Iterable[str] = ()) -> Kind:
    """Options that are None count as left out. `also` are names to suggest for a mistyped one."""
    given = {name: value for name, value in given.items() if value is not None}
    for name, value in given.items():  # true would pass for the number 1
        if isinstance(value, bool) and not _is_switch(kind, name):
            raise InputError(
                f"{value} is not a valid {name}.", f"Give {_spelled(kind, name)} a value."
            )
    try:
        return kind(**given)
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0])
        if isinstance(cause := problem.get("ctx", {}).get("error"), InputError):
            raise cause from None
        if problem["type"] == "extra_forbidden":
            remedy = suggest(name, [*kind.model_fields, *also])
            raise InputError(f"There is no option called {name!r}.", remedy) from None
        option = _spelled(kind, name)
        rule = problem["msg"].removeprefix("Value error, ").replace("Input", "It")
        rule = "It has too few numbers" if problem["type"] == "missing" else rule
        if unit := kind.model_fields[name].description:
            rule += f", in {unit}"
        value = str(problem["input"])[:60]
        raise InputError(f"{value!r} is not a valid {name}.", f"Change {option}. {rule}.") from None
