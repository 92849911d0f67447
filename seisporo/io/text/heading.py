"""Read the heading of one column into its quantity, its unit, its datum and the words left over."""

import re
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from seisporo.core.units import TIME_FACTORS, canonical_unit


def _meanings(**words: str) -> dict[str, str]:
    return {word: meaning for meaning, listed in words.items() for word in listed.split()}


_QUANTITIES = _meanings(
    md="md measured mdepth alonghole ah ahd",
    tvd="tvd vertical",
    elevation="elevation elev altitude height",
    time="time twt twtt owt owtt",
    depth="depth dept dep depths",
    z="z",
)
"""The quantity that each word names.

If a heading has several, the first in this list wins, since an elevation may be called a depth.
"""
_DATUMS = _meanings(
    seabed="bsf wmsf wsf csf ccsf lsf dsf bml mudline seabed seafloor subbottom burial",
    ground="gl bgl bgs bls ground",
    sea="ss msl bmsl bsl sl subsea sealevel nap asl amsl masl",
    seismic="srd seismicdatum",
    rig="kb rkb bkb rt brt df bdf drf brf rigfloor kellybush rotarytable drillfloor",
)
_PLACES = {
    "seabed",
    "seafloor",
    "mudline",
    "ground",
    "gl",
    "kb",
    "rkb",
    "rt",
    "df",
    "rigfloor",
    "kellybush",
}
_UPWARD = {"above", "asl", "amsl", "masl"}
_OTHER_UNITS = _meanings(**{"%": "% percent pct pu", "deg": "deg degree degrees", "ft": "f fts"})
_OTHER_UNITS |= _meanings(rad="rad radians", fraction="frac fraction dec decimal v/v")
_OTHER_UNITS |= {"millidarcy": "mD"}
_ENDS = {"top", "base", "bottom"}
_FILLERS = {*_ENDS, *_UPWARD, "attribute", "at", "below", "from", "in", "mean", "of", "the", "to"}
_FILLERS |= {"true", "value", "values", "sub", "one", "two", "way", "travel", "us", "survey"}
_PHRASES = re.compile(
    r"\b(?:sub )?(sea) (bed|floor|level)\b|\b(mud) (line)\b|\b(sub) (sea|bottom)\b"
    r"|\b(rig|drill) (floor)\b|\b(c?csf) [ab]\b"
    r"|\b(kelly) (bush)(?:ing)?\b|\b(rotary) (table)\b|\b(along) (hole)\b"
    r"|\b(ground) (?:level|surface)\b"
    r"|\b(seismic) (?:reference )?(datum)\b"
)
_WORD = re.compile(r"%|(?<![a-z])(?:k?m|ft|feet)\s*[/_]\s*s(?:ec)?\b|v/v|[^\W\d_]+|\d+", re.I)
_DOTTED = re.compile(r"(?<![a-z])[a-z](?:\.[a-z])+(?![a-z])", re.I)
_CAMEL = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})"
)
_PERMEABILITY = re.compile(r"perm|(?<![a-z])k(?:air|h|v|max|l|g|hor|vert|90)?(?![a-z])", re.I)
_BRACKETS = re.compile(r"[(\[]([^)\]]*)")
_GLUED_UNITS = ("m", "ft", "feet", "km", "ms", "s")
_GLUED = {w for w in (*_QUANTITIES, *_DATUMS, *_ENDS) if len(w) > 1} | {"z"}
_MOST_LETTERS = 24


class Heading(NamedTuple):
    words: tuple[str, ...]
    """The heading's words in lower case, with any that were run together split apart."""
    quantity: str | None
    """The kind of level: "md", "tvd", "elevation", "time", "depth" or "z"."""
    unit: str | None
    datum: str | None
    """The level's zero: "sea", "rig", "seabed", "ground" or the "seismic" datum."""
    is_upward: bool
    rest: tuple[str, ...]
    """The words that are not recognised as a quantity, a unit, a datum or a filler."""
    qualifiers: tuple[str, ...]
    """The words of `rest` that stand in brackets or after the quantity, as units and datums do."""

    @property
    def is_datum(self) -> bool:
        """True if the column holds a datum's own level, as "KB elevation" and "seabed depth" do."""
        before = takewhile(lambda word: word not in _QUANTITIES, self.words)
        is_named = any(word in _PLACES for word in before) and self.quantity not in ("md", "tvd")
        return (is_named or (self.is_upward and self.datum != "sea" and bool(self.datum))) and not {
            "below",
            "from",
            *_ENDS,
        } & set(self.words)

    @property
    def is_only_unit(self) -> bool:
        """True if the heading could belong to a row of units, as "m" and "ftMD" could."""
        return bool(self.unit) and not (
            self.rest or {"depth", "from", "to", *_ENDS} & set(self.words)
        )

    @property
    def is_time(self) -> bool:
        return self.quantity == "time" or self.unit in TIME_FACTORS


@lru_cache(4096)
def parse_heading(text: str) -> Heading:
    """Parse a heading. For example, "Top (mTVDSS)" is true vertical depth in m from sea level."""
    words = _words(text)
    units = [unit for word in words if (unit := _unit_of(word))]
    named = {_QUANTITIES.get(word) for word in words}
    quantity = next((name for name in _QUANTITIES.values() if name in named), None)
    datums = [_DATUMS[word] for word in words if word in _DATUMS]
    rest = [word for word in words if not _is_known(word)]
    # In "Top Hugin depth" and "Depth Top Hugin", the word after "top" is a name.
    starts = (n for own in (_QUANTITIES, _ENDS) for n, word in enumerate(words) if word in own)
    late = {*takewhile(lambda word: word not in _ENDS, words[next(starts, len(words)) + 1 :])}
    late |= {word for part in _BRACKETS.findall(text) for word in _words(part)}
    return Heading(
        tuple(words),
        quantity,
        units[-1] if units else None,
        datums[0] if datums else "rig" if quantity == "md" else None,
        quantity == "elevation" or bool(_UPWARD & set(words)),
        tuple(rest),
        tuple(word for word in rest if word in late),
    )


def _words(text: str) -> list[str]:
    is_permeability, found = _PERMEABILITY.search(text), []
    text = _DOTTED.sub(lambda match: match[0].replace(".", ""), text)
    text = re.sub(r"(?<=\w)['\u2019]s\b", "", text).replace("(')", "(ft)")
    for token in _WORD.findall(text):
        if token == "mD" or (token.lower() == "md" and is_permeability):
            found.append("millidarcy")
        elif parts := _taken_apart(token.lower()):
            found += parts
        else:
            found += [
                word
                for part in _CAMEL.split(token)
                for word in _taken_apart(part.lower())
                or [re.sub(r"\s*_\s*|\s*/\s*", "/", part.lower())]
            ]
    joined = _PHRASES.sub(lambda match: "".join(filter(None, match.groups())), " ".join(found))
    return joined.split()


def _taken_apart(word: str, has_unit: bool = False) -> list[str]:
    """Split words that were run together, as in "ftkb". Return [] unless every part is known."""
    if word in _GLUED or (word in _GLUED_UNITS and not has_unit):
        return [word]
    for cut in range(min(len(word), _MOST_LETTERS) - 1, 0, -1):
        head, is_unit = word[:cut], word[:cut] in _GLUED_UNITS and not has_unit
        if (head in _GLUED or is_unit) and (tail := _taken_apart(word[cut:], has_unit or is_unit)):
            return [] if tail == ["s"] else [head, *tail]  # a final s is a plural, not seconds
    return []


def _unit_of(word: str) -> str | None:
    return _OTHER_UNITS.get(word) or canonical_unit(word)


def _is_known(word: str) -> bool:
    is_listed = word in _QUANTITIES or word in _DATUMS or word in _FILLERS
    return is_listed or word.isdigit() or bool(_unit_of(word))
