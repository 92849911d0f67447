"""Check a user's keywords against the description of the options, and say what is wrong."""

from collections.abc import Collection, Mapping
from dataclasses import fields
from functools import cache
from typing import Any, TypeVar

from seisporo.core.errors import InputError, suggest
from seisporo.core.options.base import Job, Options, flag_of

Group = TypeVar("Group", bound=Options)
Whole = TypeVar("Whole", bound=Job)


def parse_options(kind: type[Group], given: Mapping[str, Any]) -> Group:
    """Return the group of options `kind` from its keywords. A value of None counts as left out."""
    given = _known(given, kind.described())
    values = {name: _checked(kind, name, value) for name, value in given.items()}
    return kind(stated=frozenset(values), **values)


def parse_job(kind: type[Whole], given: Mapping[str, Any]) -> Whole:
    """Share the keywords of a command out among its groups of options."""
    given, groups = _known(given, kind.described()), {}
    for spec in fields(kind):
        group: Any = spec.type
        own = group.described()
        groups[spec.name] = parse_options(group, {n: v for n, v in given.items() if n in own})
    return kind(**groups)


def as_record(value: Any) -> Any:
    """Return options as plain values that JSON can hold, under their keywords."""
    if isinstance(value, Options):
        value = {name: getattr(value, name) for name in value.described()}
    if isinstance(value, Mapping):
        return {name: as_record(item) for name, item in value.items()}
    return [as_record(item) for item in value] if isinstance(value, list | tuple) else value


def _known(given: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    given = {name: value for name, value in given.items() if value is not None}
    for name in given:
        if name not in names:
            raise InputError(f"There is no option called {name!r}.", suggest(name, names))
    return given


def _checked(kind: type[Options], name: str, value: Any) -> Any:
    option = kind.described()[name]
    spelled = kind.spelling.format(name) if kind.spelling else flag_of(name)
    if isinstance(value, bool) and option.form is not None:  # true would pass for the number 1
        raise InputError(f"{value} is not a valid {name}.", f"Give {spelled} a value.")
    declared: Any = next(spec.type for spec in fields(kind) if spec.name == name)
    from pydantic import ValidationError  # here, so that --help does not wait for it

    try:
        return _validator(declared).validate_python(value)
    except ValidationError as error:
        problem = error.errors()[0]
    if isinstance(cause := problem.get("ctx", {}).get("error"), InputError):
        raise cause from None
    rule = problem["msg"].removeprefix("Value error, ").replace("Input", "It")
    rule = "It has too few numbers" if problem["type"] == "missing" else rule
    unit = f", in {option.unit}" if option.unit else ""
    shown = str(problem["input"])[:60]
    raise InputError(f"{shown!r} is not a valid {name}.", f"Change {spelled}. {rule}{unit}.")


@cache
def _validator(declared: Any) -> Any:
    """Build the validator of one option. Building all of them would slow the start of a job."""
    from pydantic import ConfigDict, TypeAdapter

    return TypeAdapter(declared, config=ConfigDict(allow_inf_nan=False))
