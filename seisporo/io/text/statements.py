"""Read what a text file states about its numbers in titles, comments and header blocks."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seisporo.core.crs import codes_in
from seisporo.core.errors import InputError
from seisporo.core.units import LENGTH_FACTORS, TIME_FACTORS, VELOCITY_FACTORS, canonical_unit
from seisporo.io.text.heading import parse_heading

_NUMBER = r"[-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?"
_LONG_UNIT = r"feet|foot|ft|ftus|usft|km|(?:kilo)?met(?:er|re)s?|ms|msec|(?:milli)?seconds?"
_RATE = r"(?:k?m|ft|feet|(?:kilo)?met(?:er|re)s?) ?(?:/|per) ?s(?:ec(?:ond)?)?"
# A lone m or s is a unit only after a cue such as "in". A unit that follows a number is skipped.
_UNIT = re.compile(
    rf"(?<![\d.] )(?<!from )(?<![\w/.])({_RATE}|{_LONG_UNIT})(?![\w/])"
    rf"|(?:\bin |\bunits? |[:=(\[] ?)(m|s|sec)(?![\w/])"
)
_SUBJECTS = {
    "velocity_unit": r"velocity|velocities|vel|vrms|vint",
    "map_unit": r"x|y|xy|dx|coordinates?|eastings?|horizontal|map|surface units?",
    "depth_unit": r"depths?|md|tvd|tvdss|elevations?",
    "time_unit": r"times?|twt|owt",
    "z_unit": r"z|vertical",
}
_WORDS: dict[tuple[str, Any], str] = {
    ("upward", True): r"positive\W+(?:is )?up|negative\W+(?:is )?down|\bz\W+(?:is )?elevation"
    r"|increas\w+ up|negative below|\belevation (?:depth|time)\b",
    ("upward", False): r"positive\W+(?:is )?down|increas\w+ down|positive below",
    ("domain", "time"): r"domain\W+(?:time|twt)|time domain|\bz\W+(?:is )?(?:time|twt)",
    ("domain", "depth"): r"domain\W+depth|depth domain|\bz\W+(?:is )?depth",
    (
        "datum",
        (0.0, None),
    ): r"(?:\bsrd|seismic (?:reference )?datum)\W+(?:is )?(?:msl|(?:mean )?sea level)",
    ("one_way", True): r"\bone\W?way\b",
    ("one_way", False): r"\btwo\W?way\b",
}
_OF_DEPTHS = re.compile(r"\b(?:depths?|tops|levels|elevations|datum|reference)\b[^;.]*")
_NUMBERS = {
    "kb": r"(?:\b(?:e?kb|rkb|kelly bushing|rig floor|rotary table)(?: elev\w*| height)?"
    r"|well datum \([^)]*\)|elevation of (?:the )?kb)",
    "x": r"well ?head (?:x|easting)(?:\W+coordinate)?",
    "y": r"well ?head (?:y|northing)(?:\W+coordinate)?",
    "null": r"\b(?:null|undefined|missing|no ?data)(?: values?)?(?: is| are)?",
    "datum": r"^\W*(?:seismic |reference )?datum(?: elevation)?",
}
_NAME = re.compile(
    r"^\W*(well|line)(?:[ _]?name)?\s*[:=]\s*[\"']?((?:(?!  )[^\",;\t])*[^\s\"',;])", re.IGNORECASE
)


@dataclass(frozen=True)
class Statements:
    """The facts that a file states about its numbers. A fact that is not stated is None."""

    depth_unit: str | None = None
    time_unit: str | None = None
    z_unit: str | None = None
    """The unit of the level, which may be a depth or a time."""
    map_unit: str | None = None
    velocity_unit: str | None = None
    domain: Any = None
    upward: bool | None = None
    one_way: bool | None = None
    reference: str | None = None
    """The datum of the depths, as a `Heading` names it."""
    depth_kind: str | None = None
    """The kind of depth: "md" or "tvd"."""
    kb: float | None = None
    """The height of the rig floor, in m above sea level. `datum` is measured in the same way."""
    datum: float | None = None
    x: float | None = None
    """The easting of the wellhead, in the unit of the map."""
    y: float | None = None
    null: float | None = None
    crs: str | None = None
    """The projection, as WKT or an EPSG code."""
    is_petrel: bool = False
    """True if the file mentions Petrel, whose Z is an elevation."""
    remarks: tuple[str, ...] = ()
    """The lines that the statements were read from, in lower case."""


def read_statements(path: Path, lines: Iterable[str]) -> Statements:
    """Collect the statements in `lines`, which are neither data nor column names."""
    found: dict[str, set[Any]] = {}
    texts = [re.sub(r"[\s_]+", " ", line.lower()) for line in lines]
    for text in texts:
        for name, value in _statements_in(text):
            found.setdefault(name, set()).add(value)
    for name, values in found.items():
        if name.endswith("unit") and len(values) > 1:
            raise InputError(
                f"The heading of {path} gives its {name.replace('_', ' ')} as "
                f"{' and as '.join(sorted(values))}.",
                "Remove the line that is wrong.",
            )
    # Conflicting statements, such as one-way and two-way time, are left for the columns to decide.
    stated = {name: values.pop() for name, values in found.items() if len(values) == 1}
    if length := stated.pop("length_unit", None):
        # EarthVision gives the map's unit as a plain unit of length, and the unit of z separately.
        stated.setdefault("map_unit" if "z_unit" in stated else "depth_unit", length)
    for name in {"kb", "datum"} & stated.keys():
        value, unit = stated[name]
        stated[name] = value * LENGTH_FACTORS.get(unit or stated.get("depth_unit", "m"), 1)
    stated |= {name: stated[name][0] for name in {"x", "y", "null"} & stated.keys()}
    return Statements(
        **stated, is_petrel=any("petrel" in text for text in texts), remarks=tuple(texts)
    )


def says_something(line: str) -> bool:
    return any(_statements_in(re.sub(r"[\s_]+", " ", line.lower())))


def stated_name(line: str) -> tuple[str, str] | None:
    """Return the kind and name that a line states, such as ("well", "A-1") for "# Well: A-1"."""
    match = _NAME.match(line)
    return (match[1].lower(), match[2]) if match else None


def _statements_in(text: str) -> Iterator[tuple[str, Any]]:
    yield from (fact for fact, words in _WORDS.items() if re.search(words, text))
    # Parse a sentence about the depths like a heading, unless a number shows it is a height.
    clause = _OF_DEPTHS.search(re.sub(r"[,(][^,(;]*\d.*", "", text))
    if clause and not re.search(r"\d", clause[0]):
        heading = parse_heading(clause[0])
        if heading.datum not in (None, "seismic") and not re.search(
            "water|seismic|time|kb elev", text[: clause.end()]
        ):
            yield "reference", heading.datum
        if heading.quantity in ("md", "tvd"):
            yield "depth_kind", heading.quantity
        if heading.unit in LENGTH_FACTORS and heading.datum and "depth" in clause[0]:
            yield "depth_unit", heading.unit
    yield from (("crs", code) for code in codes_in(text.partition("vertical")[0]))
    for name, words in _NUMBERS.items():
        number = rf"{words}[ :=,;]+({_NUMBER})(?![\d.]|,\d)[ (\[]*([a-z]*)"
        if match := re.search(number, text):
            yield name, (float(match[1]), canonical_unit(match[2]))
    text = re.sub(r"\([^)]*,[^)]*\)", "", text)  # such as DEPTH (Z, tvd_z)
    text = re.sub(rf"({_NUMBER}) ?[(\[]?(?:{_RATE}|{_LONG_UNIT}|m|s)\b", r"\1", text)
    start = 0
    for match in _UNIT.finditer(text):
        before, start = re.split(r";|\. ", text[start : match.start()])[-1], match.end()
        if unit := canonical_unit(match[1] or match[2]):
            yield from ((name, unit) for name in _subjects(before + match[0], unit))


def _subjects(clause: str, unit: str) -> list[str]:
    """Return the names of the statements, such as "depth_unit", that a clause gives `unit` to."""
    if unit in VELOCITY_FACTORS:
        return ["velocity_unit"]
    named = [name for name, words in _SUBJECTS.items() if re.search(rf"\b(?:{words})\b", clause)]
    if unit in TIME_FACTORS:
        return ["z_unit" if {"z_unit", "depth_unit"} & set(named) else "time_unit"]
    lengths = [name for name in named if name in ("map_unit", "depth_unit", "z_unit")]
    return lengths or ([] if named else ["length_unit"])
