"""Declare parameters that users can list and set, as the fields of a frozen dataclass."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import Field, dataclass, field, fields, replace
from typing import Any, ClassVar, NamedTuple, Self

from seisporo.core.errors import InputError, suggest

Value = float | str | tuple[float, ...] | None


class Parameter(NamedTuple):
    name: str
    value: Value
    unit: str
    meaning: str

    @property
    def text(self) -> str:
        """The value as one would type it."""
        if self.value is None or isinstance(self.value, str):
            return self.value or "none"
        numbers = self.value if isinstance(self.value, tuple) else [self.value]
        return ",".join(f"{number:g}" for number in numbers)

    def __str__(self) -> str:
        return f"{self.name} {self.text} {self.unit}".strip()


def parameter(
    default: float | tuple[float, ...] | None,
    unit: str,
    meaning: str,
    *,
    between: tuple[float, float],
) -> Any:
    """Declare a parameter of your own `Model`, which the option `params` can then set.

    The model must be a frozen dataclass.

    Args:
        default: The default value, in `unit`: a number, a tuple of numbers, or None for a number
            that may be left out.
        unit: The unit that is shown with the value, or "" if there is none.
        meaning: A few words that describe the parameter.
        between: The lowest and highest value allowed, in `unit`. Other values are refused, which
            catches a value in the wrong unit.

    Returns:
        A dataclass field.

    Examples:
        >>> from dataclasses import dataclass
        >>> @dataclass(frozen=True)
        ... class Line(seisporo.Model):
        ...     porosity_range = (0.0, 0.35)
        ...     slope: float = seisporo.parameter(7000.0, "m/s", "fall", between=(1e3, 1e4))
        ...
        ...     def surfaces(self, porosity, clay, stress):
        ...         return {"velocity": 5500 - self.slope * porosity}
        >>> result = seisporo.porosity(3900, model=Line(), params={"slope": 8000})
        >>> round(float(result.porosity), 2)
        0.2
    """
    return field(default=default, metadata={"unit": unit, "meaning": meaning, "range": between})


def choice(meaning: str, options: Iterable[str] | Mapping[str, Mapping[str, Value]]) -> Any:
    """Declare a field that holds one of the words `options`, by default the first.

    If `options` is a mapping, each word also brings preset values for other fields.
    """
    presets = dict(options) if isinstance(options, Mapping) else {word: {} for word in options}
    metadata = {"meaning": f"{meaning}: {', '.join(presets)}", "presets": presets}
    return field(default=next(iter(presets)), metadata=metadata)


@dataclass(frozen=True)
class Parameterised:
    kind: ClassVar[str] = "the model"
    name: ClassVar[str]

    def __post_init__(self) -> None:
        for spec in _declared(self).values():
            object.__setattr__(self, spec.name, self._checked(spec, getattr(self, spec.name)))

    @property
    def parameters(self) -> list[Parameter]:
        return [
            Parameter(name, getattr(self, name), f.metadata.get("unit", ""), f.metadata["meaning"])
            for name, f in _declared(self).items()
        ]

    @property
    def params(self) -> dict[str, Value]:
        """The value of every parameter by name, in the form that the option `params` takes."""
        return {name: getattr(self, name) for name in _declared(self)}

    def limits_of(self, name: str) -> tuple[float, float]:
        low, high = _declared(self)[name].metadata["range"]
        return low, high

    def with_params(self, params: Mapping[str, Any]) -> Self:
        """Return a copy with these values, which may be text. They override a choice's presets."""
        declared = _declared(self)
        brought: dict[str, Any] = {}
        for key, value in params.items():
            if key not in declared:
                remedy = suggest(key, declared) if declared else "It has none."
                raise InputError(f"{self._subject} has no parameter {key!r}.", remedy)
            if presets := declared[key].metadata.get("presets"):
                brought |= presets[self._checked(declared[key], value)]
        return replace(self, **(brought | dict(params))) if params else self

    def describe(self) -> str:
        """Return the name, followed by each parameter that differs from its default."""
        declared = _declared(self)
        changed = [p for p in self.parameters if p.value != declared[p.name].default]
        return ", ".join([self.name, *map(str, changed)])

    @property
    def _subject(self) -> str:
        return f"{self.kind} {self.name}".capitalize()

    def _checked(self, spec: Field[Any], value: Any) -> Value:
        if presets := spec.metadata.get("presets"):
            word = re.sub(r"[\s_]+", "-", str(value).strip().lower())
            if word not in presets:
                raise InputError(
                    f"{self._subject} has no {spec.name} called {value!r}.", suggest(word, presets)
                )
            return word
        if spec.default is None and value in (None, "none"):
            return None
        if not isinstance(spec.default, tuple):
            return self._number(spec, value)
        listed = value.strip("[]() ").split(",") if isinstance(value, str) else value
        listed = listed if isinstance(listed, Iterable) else [listed]
        return tuple(self._number(spec, number) for number in listed)

    def _number(self, spec: Field[Any], value: Any) -> float:
        (low, high), unit = spec.metadata["range"], spec.metadata["unit"]
        remedy = f"Give a value from {low:g} to {high:g} {unit}".strip()
        try:
            number = float(value)
        except (TypeError, ValueError):
            raise InputError(
                f"The parameter {spec.name} is {value!r}, which is not a number.",
                f"{remedy}, with a decimal point and without its unit.",
            ) from None
        if not (math.isfinite(number) and low <= number <= high):
            raise InputError(
                f"{spec.name} = {number:g} is out of range for {self.kind} {self.name}.",
                f"{remedy}.",
            )
        return number


def _declared(owner: Parameterised) -> dict[str, Field[Any]]:
    return {spec.name: spec for spec in fields(owner) if "meaning" in spec.metadata}
