"""Read velocity picks from cards (HANDVEL, VFUNC, VELF), Seismic Unix parameters or keywords."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes
from seisporo.io.text.lines import is_comment
from seisporo.io.text.numbers import parse_number
from seisporo.io.text.statements import read_statements, stated_name
from seisporo.io.volumes.pick_list import CDP, LINE_NUMBERS, Picks

_CARD_FIELD, _VELF_FIELD, _VELF_START = 8, 5, 20
_PLACES = {
    "x": "(?:C[DM]P_?)?X",
    "y": "(?:C[DM]P_?)?Y",
    "cdp": r"C[DM]P\w*",
    "inline": "IN?LINE",
    "crossline": "(?:X|CROSS)LINE",
}
_KEYWORD = re.compile(rf"\b((?:TIME|TWT|VEL)\w*|{'|'.join(_PLACES.values())})\s*=\s*(\S*)")
_Lines = list[tuple[int, str]]
"""Lines of text, each paired with its line number in the file."""


class _Pick(NamedTuple):
    position: tuple[float, ...]
    time: float
    velocity: float
    line_number: int
    on_map: tuple[float, ...] = ()


def read_cards(path: Path, lines: list[str], notes: Notes) -> Picks | None:
    """Return the picks, or None if the `lines` of the file are in none of these layouts."""
    numbered = [(n, text) for n, text in enumerate(lines, 1) if text.strip()]
    content = [(n, text) for n, text in numbered if not is_comment(text)]
    for layout, sign, reader in (
        ("HANDVEL cards", r"^\s*HANDVEL\b", _handvel),
        ("VFUNC cards", r"^\s*VFUNC\b", _handvel),
        ("VELF cards", r"^VELF\b", _velf),
        ("Seismic Unix parameters", r"\btnmo\s*=", _seismic_unix),
        ("keywords", r"\bVEL\w*\s*=\s*\d", _keywords),
    ):
        if any(re.search(sign, text, re.IGNORECASE) for _, text in content):
            return _as_picks(path, layout, reader(path, content), numbered, notes)
    return None


def _as_picks(path: Path, layout: str, found: list[_Pick], lines: _Lines, notes: Notes) -> Picks:
    if len({len(pick.position) for pick in found}) != 1:
        raise InputError(
            f"{path} holds no velocity picks, or gives their positions in two ways.",
            "Give every function a CDP, or every one an inline and a crossline.",
        )
    position, time, velocity, numbers = (np.array([p[n] for p in found]) for n in range(4))
    if position.shape[1] == 2 and np.count_nonzero(np.ptp(position, axis=0)) < 2:
        position = position[:, [np.ptp(position, axis=0).argmax()]]
        notes.assume(f"{path.name}: one line, along the number of its cards that changes")
    on_map = np.array([p.on_map for p in found]) if all(p.on_map for p in found) else None
    keys = CDP if position.shape[1] == 1 else LINE_NUMBERS
    picks = Picks(
        layout, keys, position, time, velocity, numbers, on_map, _line_names(lines, numbers)
    )
    stated = read_statements(path, [t for n, t in lines if is_comment(t) or n < numbers.min()])
    return replace(
        picks,
        level=time * (2 if stated.one_way else 1),
        level_unit=stated.time_unit,
        velocity_unit=stated.velocity_unit,
        map_unit=stated.map_unit or "m",
    )


def _line_names(lines: _Lines, numbers: Array) -> Array | None:
    """Return the name of each pick's 2D line, which is the last name given above the pick."""
    named = {}
    for number, text in lines:
        if keyword := re.search(r"\bLINE(?:_?NAME)?\s*=\s*([^\s,;]+)", text, re.IGNORECASE):
            named[number] = keyword[1]
        elif (name := stated_name(text)) and name[0] == "line":
            named[number] = name[1]
    names = np.array(["", *named.values()])
    return names[np.searchsorted(list(named), numbers, "right")] if named else None


def _number(path: Path, line_number: int, text: str) -> float:
    value = None if "," in text else parse_number(text.strip(), ".")
    if value is None:
        raise InputError(
            f"{path}, line {line_number}: {text.strip()!r} is not a number.",
            "Correct it, with a point as the decimal mark.",
        )
    return value


def _pairs(path: Path, number: int, fields: list[str]) -> list[tuple[float, float]]:
    if len(fields) % 2:
        raise InputError(
            f"{path}, line {number}: a time has no velocity.", "Complete or remove the pair."
        )
    values = [_number(path, number, field) for field in fields]
    return list(zip(values[::2], values[1::2], strict=True))


def _fields(text: str, width: int) -> list[str]:
    """Split a card at spaces, or into fields of fixed `width` if full fields run together."""
    fields = text.split()
    runs = any(len(field) > width for field in fields)
    return re.findall(f".{{1,{width}}}", text.rstrip()) if runs else fields


def _handvel(path: Path, lines: _Lines) -> list[_Pick]:
    picks: list[_Pick] = []
    position = None
    for number, line in lines:
        word, *rest = line.split()
        if word.upper() in ("HANDVEL", "VFUNC"):
            if len(rest) not in (1, 2):
                raise InputError(
                    f"{path}, line {number}: a {word} card must hold one CDP number, or an inline "
                    "and a crossline.",
                    "Remove its other fields.",
                )
            position = tuple(_number(path, number, field) for field in rest)
        elif position and word.upper() != "END":
            pairs = _pairs(path, number, _fields(line, _CARD_FIELD))
            picks += [_Pick(position, *pair, number) for pair in pairs]
    return picks


def _velf(path: Path, lines: _Lines) -> list[_Pick]:
    """Read VELF cards, whose CDP, shotpoint, x, y and line come from the SPNT card above them."""
    picks: list[_Pick] = []
    place: list[float] = []
    for number, line in lines:
        if line.upper().startswith("SPNT"):
            place = [_number(path, number, field) for field in line[4:].split()[:5]]
        elif line.upper().startswith("VELF"):
            card_cdp = [_number(path, number, field) for field in line[4:_VELF_START].split()]
            if len(card_cdp) > 1 or not (card_cdp or place):
                raise InputError(
                    f"{path}, line {number}: this is no VELF card.",
                    "Give the CDP by column 20, and then times and velocities in fields of 5.",
                )
            position = *place[4:], (card_cdp or place)[0]
            on_map = tuple(place[2:4]) if len(place) >= 4 and any(place[2:4]) else ()
            pairs = _pairs(path, number, _fields(line[_VELF_START:], _VELF_FIELD))
            picks += [_Pick(position, *pair, number, on_map) for pair in pairs]
    return picks


def _seismic_unix(path: Path, lines: _Lines) -> list[_Pick]:
    lists: dict[str, list[list[tuple[float, int]]]] = {"cdp": [], "tnmo": [], "vnmo": []}
    current: list[tuple[float, int]] | None = None
    for number, line in lines:
        for key, value in re.findall(r"(\w+)\s*=|([^\s,\\\"']+)", line.partition("#")[0]):
            if key:
                current = [] if key.lower() in lists else None
                if current is not None:
                    lists[key.lower()].append(current)
            elif value[0] in "<>|":  # the rest of a shell command
                current = None
            elif current is not None:
                current.append((_number(path, number, value), number))
    cdps = [cdp for listed in lists["cdp"] for cdp, _ in listed] or [1.0]
    if not len(cdps) == len(lists["tnmo"]) == len(lists["vnmo"]):
        raise InputError(
            f"{path} has {len(cdps)} CDPs, {len(lists['tnmo'])} tnmo lists and "
            f"{len(lists['vnmo'])} vnmo lists.",
            "Give one tnmo= and one vnmo= for each number in cdp=.",
        )
    rows: list[_Pick] = []
    for cdp, times, velocities in zip(cdps, lists["tnmo"], lists["vnmo"], strict=True):
        if len(times) != len(velocities):
            raise InputError(
                f"{path} has {len(times)} times and {len(velocities)} velocities at CDP {cdp:g}.",
                "Give one velocity for each time.",
            )
        rows += [
            _Pick((cdp,), t, v, line) for (t, line), (v, _) in zip(times, velocities, strict=True)
        ]
    return rows


def _keywords(path: Path, lines: _Lines) -> list[_Pick]:
    picks: list[_Pick] = []
    place: dict[str, float] = {}
    time = None
    for number, line in lines:
        for key, text in _KEYWORD.findall(line.upper()):
            value = _number(path, number, text.rstrip(",;"))
            position = _position(place)
            if not key.startswith(("TIME", "TWT", "VEL")):
                place[next(k for k, names in _PLACES.items() if re.fullmatch(names, key))] = value
            elif not key.startswith("VEL") and time is None:
                time = value
            elif not key.startswith("VEL") or not position or time is None:
                raise InputError(
                    f"{path}, line {number}: {key}= is out of turn.",
                    "Give CDP=, and then TIME= and VEL= for each pick.",
                )
            else:
                on_map = (place["x"], place["y"]) if {"x", "y"} <= place.keys() else ()
                picks.append(_Pick(position, time, value, number, on_map))
                time = None
    return picks


def _position(place: dict[str, float]) -> tuple[float, ...]:
    if "cdp" in place:
        return (place["cdp"],)
    return (place["inline"], place["crossline"]) if {"inline", "crossline"} <= place.keys() else ()
