"""Declare options, so that one declaration serves every interface.

An option is a field of a small frozen class. That one declaration gives its keyword in Python, its
flag and help on the command line, its key in a job file, and the check of its value.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import Field, FrozenInstanceError, dataclass, field, fields
from enum import StrEnum
from numbers import Real
from os import PathLike, fspath
from typing import (
    Annotated,
    Any,
    ClassVar,
    Literal,
    NamedTuple,
    TypeVar,
    dataclass_transform,
    get_args,
    get_origin,
)

from seisporo.core.rock_types import rock_of


class HelpSection(StrEnum):
    """The parts of a command's help, in their order."""

    COMMON = "the options that most jobs need"
    PICTURE = "picture"
    INTERVAL = "the interval"
    RANGE = "the range of its volumes (each error is one standard deviation)"
    FITTING = "fitting"
    WELL = "the well"
    CURVES = "log curves (by default found by name and unit)"
    READING = "reading the input"
    BARE = "bare arrays and picks"
    ROCK = "rock"
    FLUID = "pore fluid"
    STRESS = "stress"
    SCALE = "checkshot and upscaling"
    CONDITIONING = "water and velocity conditioning"
    CHECKSHOTS = "checkshots (repeat an option for each well, or give it once for all)"
    OUTPUT = "output"
    REGION = "part of the survey"
    RUNNING = "running"


_UNITS = {
    **{"M": "m", "S": "s", "M/S": "m/s", "G/CM3": "g/cm3", "MPA": "MPa", "INCHES": "inches"},
    **{"TOP,BASE,MPA": "m, m and MPa", "SHARE": "parts of the velocity, such as 0.05 or 5%"},
    **{"DISTANCE": "map units", "CELSIUS": "degrees Celsius", "GPA": "GPa", "PPM": "ppm"},
    "M3/M3": "m3/m3",
}


class Rule:
    """A conversion that comes before a value's check, and limits as `pydantic.Field` names them."""

    def __init__(self, convert: Callable[[Any], Any] | None = None, **limits: Any) -> None:
        self.convert, self.limits = convert, limits

    def __get_pydantic_core_schema__(self, kind: Any, handler: Any) -> Any:
        import pydantic

        before = pydantic.BeforeValidator(self.convert or (lambda value: value))
        return handler.generate_schema(Annotated[kind, pydantic.Field(**self.limits), before])


class Option(NamedTuple):
    """The description of one option, for the help and for error messages."""

    form: str | None
    """The placeholder for the value in the help, such as "M|FILE". A switch has None."""
    meaning: str
    under: HelpSection = HelpSection.OUTPUT
    repeats: bool = False
    names_file: bool = False
    """Whether a text value names a file. In a job file, such a name is relative to its folder."""

    @property
    def help(self) -> str:
        is_told = self.under is HelpSection.CHECKSHOTS  # by the heading
        return self.meaning + "; may be repeated" * (self.repeats and not is_told)

    @property
    def unit(self) -> str | None:
        return _UNITS.get(self.form or "")


def option(
    form: str | None, meaning: str, default: Any = None, under: HelpSection | None = None
) -> Any:
    """Declare a field of an `Options` class. `under` replaces the `heading` of that class."""
    metadata = {"form": form, "meaning": meaning, "under": under}
    if isinstance(default, dict):
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata)


def choose(meaning: str, default: Any = None, under: HelpSection | None = None) -> Any:
    """Declare a switch, or a choice among the words of the field's type."""
    return option(None, meaning, default, under)


@dataclass_transform(kw_only_default=True, frozen_default=True)
class _Group:
    """A frozen dataclass. Generating the methods of each one would slow `--help` by a third."""

    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or cls.__name__
        dataclass(init=False, eq=False, repr=False, match_args=False)(cls)

    def __init__(self, **values: Any) -> None:
        tables = (spec.name for spec in fields(self) if spec.default_factory is dict)  # type: ignore[arg-type]
        vars(self).update({name: {} for name in tables}, **values)

    def __setattr__(self, name: str, value: Any) -> None:
        raise FrozenInstanceError(name)


class Options(_Group):
    """A group of options that one step needs. `parse_options` makes one from a user's keywords."""

    heading: ClassVar[HelpSection] = HelpSection.OUTPUT
    spelling: ClassVar[str | None] = None
    """The pattern by which a message names an option, where that is not its flag."""

    stated: frozenset[str] = frozenset()
    """The names of the options that the user gave."""

    @classmethod
    def described(cls) -> dict[str, Option]:
        return {spec.name: _describe(spec, cls.heading) for spec in fields(cls) if spec.metadata}


class Job(_Group):
    """All the options of one command, with one field for each group of `Options`."""

    @classmethod
    def described(cls) -> dict[str, Option]:
        groups: list[Any] = [spec.type for spec in fields(cls)]
        return {name: each for group in groups for name, each in group.described().items()}


def _describe(spec: Field[Any], heading: HelpSection) -> Option:
    parts = list(_parts(spec.type))
    words = "|".join(part for part in parts if isinstance(part, str))
    conversions = {part.convert for part in parts if isinstance(part, Rule)}
    is_table = any(get_origin(part) is dict for part in parts)
    repeats = is_table or bool(conversions & {one_or_more, one_or_more_groups})
    names_file = bool(conversions & {path_as_text, number_or_name, rock_or_name})
    form, meaning, under = spec.metadata.values()
    return Option(form or words or None, meaning, under or heading, repeats, names_file)


def _parts(kind: Any) -> Iterator[Any]:
    """Yield a type, and all the types, words and rules that it is made of."""
    yield kind
    for argument in get_args(kind):
        yield from _parts(argument)


def flag_of(name: str) -> str:
    """Return the command-line flag of an option."""
    irregular = {"params": "param", "check_values": "no-check-values", "sync": "no-sync"}
    return "--" + irregular.get(name, name.replace("_", "-"))


def split_commas(value: Any) -> Any:
    """Let a tuple be written as on the command line: 500,174."""
    if isinstance(value, str):
        return re.split(r"\s*[,:]\s*|\s+|(?<=\d)x(?=\d)", value.strip())
    return [value] if isinstance(value, Real) else value


def one_or_more(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def one_or_more_groups(value: Any) -> Any:
    """Return a list of groups: (x, y) is one, while [(x, y), (x, y)] and ["x,y", "x,y"] are two."""
    values = one_or_more(value)
    return values if all(isinstance(v, str | list | tuple) for v in values) else [values]


def path_as_text(value: Any) -> Any:
    return fspath(value) if isinstance(value, PathLike) else value


def number_or_name(value: Any) -> Any:
    """Convert text to a number where it reads as one, as the command line would."""
    try:
        return float(value) if isinstance(value, str) else path_as_text(value)
    except ValueError:
        return value


def rock_or_name(value: Any) -> Any:
    """Convert a geologist's word for a rock to seisporo's. Any other text names a file."""
    rock = rock_of(value) if isinstance(value, str) else None
    return path_as_text(value) if rock is None else rock.word


Domain = Literal["depth", "time"]
Name = Annotated[str, Rule(path_as_text)]
NumberOrName = Annotated[float | str, Rule(number_or_name)]
Count = Annotated[int, Rule(gt=0)]
Positive = Annotated[float, Rule(gt=0)]
Pair = Annotated[tuple[float, float], Rule(split_commas)]
Item = TypeVar("Item")
Listed = Annotated[tuple[Item, ...], Rule(split_commas)]
Repeated = Annotated[tuple[Item, ...], Rule(one_or_more)]
RepeatedGroup = Annotated[tuple[Item, ...], Rule(one_or_more_groups)]
