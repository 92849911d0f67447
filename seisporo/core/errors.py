"""Report errors, warnings and assumptions to the user."""

import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import wraps
from typing import ParamSpec, TypeVar

Value = TypeVar("Value")
Given = ParamSpec("Given")


class InputError(ValueError):
    """The error raised for a mistake in a file or an option. It is a `ValueError`.

    Attributes:
        cause: What is wrong with the input.
        remedy: What to change to correct it.
    """

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        # Remedies name command-line options; a traceback is read by someone in Python.
        options = dict.fromkeys(re.findall(r"(?<![\w-])--(?:no-)?([a-z][a-z-]*)", self.remedy))
        keywords = ", ".join(f"{option.replace('-', '_')}=" for option in options)
        return f"{self.cause} {self.remedy}" + (f" (In Python: {keywords})" if keywords else "")


class SeisporoWarning(UserWarning):
    """The warning issued when an input is accepted, but something about it is suspect."""


@dataclass
class Notes:
    """The assumptions and warnings that are collected while reading the inputs of one job."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    warned: set[str] = field(default_factory=set)

    def assume(self, text: str) -> None:
        if text not in self.assumptions:
            self.assumptions.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def add(self, other: "Notes") -> None:
        self.assumptions += [text for text in other.assumptions if text not in self.assumptions]
        self.warnings += [text for text in other.warnings if text not in self.warnings]

    def issue_warnings(self) -> None:
        """Issue each new warning, attributed to the line that called the public function."""
        is_wrapped = sys._getframe(2).f_code.co_filename == __file__
        for text in self.warnings:
            if text not in self.warned:
                warnings.warn(text, SeisporoWarning, stacklevel=3 + is_wrapped)
        self.warned.update(self.warnings)


@contextmanager
def strictly(is_strict: bool) -> Iterator[None]:
    """Turn the first `SeisporoWarning` into an `InputError`, if `is_strict`."""
    if not is_strict:
        yield
        return
    with warnings.catch_warnings(action="error", category=SeisporoWarning):
        try:
            yield
        except SeisporoWarning as warning:
            raise InputError(str(warning), "Mend that, or leave out --strict.") from None


def may_be_strict(job: Callable[Given, Value]) -> Callable[Given, Value]:
    """Make a function honour its keyword `strict`."""

    @wraps(job)
    def run(*arguments: Given.args, **options: Given.kwargs) -> Value:
        with strictly(bool(options.get("strict"))):
            return job(*arguments, **options)

    return run


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return the remedy for a name that is not among `choices`, with the closest match if any."""
    from difflib import get_close_matches

    choices = list(choices)
    close = get_close_matches(word, choices, n=1)
    guess = f"Did you mean {close[0]!r}? " if close else ""
    if close and len(choices) > 30:
        return guess.strip()
    return f"{guess}Choose from: {', '.join(choices)}."


def not_none(value: Value | None) -> Value:
    """Return a value that an earlier check has shown not to be None."""
    assert value is not None
    return value
