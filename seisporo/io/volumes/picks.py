"""Velocity picks as columns, HANDVEL cards, Seismic Unix parameters or keyword files."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import Domain
from seisporo.core.units import VELOCITY_FACTORS
from seisporo.io.text.columns import DEPTH, ONE_WAY, POSITIONS, TIME, domain_of, one_column
from seisporo.io.text.lines import read_lines
from seisporo.io.text.numbers import parse_number
from seisporo.io.text.table import Table, is_comment, read_table

_VELOCITY = "v|vel|velocity|vp|vnmo|vrms|vstack|vstk|vint|vavg|rms|nmo"
_TYPES = {"rms": "v?rms|v?nmo|vstack|vstk", "interval": "vint|interval", "average": "vavg|average"}
_CARD_FIELD = 8

# A pick as a card or keyword reader finds it: CDP, time, velocity and line number.
_Row = tuple[float, float, float, int]


@dataclass(frozen=True, eq=False)
class Picks:
    """One entry for each pick, in the units of the file."""

    layout: str
    keys: tuple[str, ...]
    """("cdp",) or ("inline", "crossline")."""
    position: Float64
    level: Float64
    velocity: Float64
    line_numbers: Array
    domain: Domain | None = "time"
    level_unit: str | None = None
    velocity_unit: str | None = None
    velocity_type: str | None = None


def read_picks(path: Path, notes: Notes) -> Picks:
    lines = [
        (number, line)
        for number, line in enumerate(read_lines(path), start=1)
        if line.strip() and not is_comment(line)
    ]
    for layout, sign, reader in (
        ("HANDVEL cards", r"^\s*HANDVEL\b", _handvel),
        ("Seismic Unix parameters", r"\btnmo\s*=", _seismic_unix),
        ("keywords", r"\bVEL\w*\s*=\s*\d", _keywords),
    ):
        if any(re.search(sign, line, re.IGNORECASE) for _, line in lines):
            rows = np.array(reader(path, lines)).reshape(-1, 4)
            return Picks(
                layout, ("cdp",), rows[:, :1], rows[:, 1], rows[:, 2], rows[:, 3].astype(int)
            )
    return _columns(read_table(path), notes)


def _number(path: Path, line_number: int, text: str) -> float:
    value = None if "," in text else parse_number(text.strip(), ".")
    if value is None:
        raise InputError(
            f"{path}, line {line_number}: {text.strip()!r} is not a number.",
            "Correct it, with a point as the decimal mark.",
        )
    return value


def _handvel(path: Path, lines: list[tuple[int, str]]) -> list[_Row]:
    rows: list[_Row] = []
    cdp = None
    for number, line in lines:
        fields = line.split()
        if fields[0].upper() == "HANDVEL":
            if len(fields) != 2:
                raise InputError(
                    f"{path}, line {number}: a HANDVEL card must hold one CDP number.",
                    "Give 3D picks as the columns inline, crossline, time and velocity.",
                )
            cdp = _number(path, number, fields[1])
        elif cdp is not None and fields[0].upper() != "END":
            if any(len(field) > _CARD_FIELD for field in fields):  # full fields run together
                fields = re.findall(f".{{1,{_CARD_FIELD}}}", line.rstrip())
            if len(fields) % 2:
                raise InputError(
                    f"{path}, line {number}: a time has no velocity.",
                    "Complete or remove the pair.",
                )
            values = [_number(path, number, field) for field in fields]
            rows += [(cdp, t, v, number) for t, v in zip(values[::2], values[1::2], strict=True)]
    return rows


def _seismic_unix(path: Path, lines: list[tuple[int, str]]) -> list[_Row]:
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
    rows: list[_Row] = []
    for cdp, times, velocities in zip(cdps, lists["tnmo"], lists["vnmo"], strict=True):
        if len(times) != len(velocities):
            raise InputError(
                f"{path} has {len(times)} times and {len(velocities)} velocities at CDP {cdp:g}.",
                "Give one velocity for each time.",
            )
        rows += [(cdp, t, v, line) for (t, line), (v, _) in zip(times, velocities, strict=True)]
    return rows


def _keywords(path: Path, lines: list[tuple[int, str]]) -> list[_Row]:
    rows: list[_Row] = []
    cdp = time = None
    for number, line in lines:
        for key, text in re.findall(r"\b(CDP|CMP|TIME|TWT|VEL)\w*\s*=\s*(\S*)", line.upper()):
            value = _number(path, number, text.rstrip(",;"))
            if key in ("CDP", "CMP"):
                cdp = value
            elif key != "VEL" and time is None:
                time = value
            elif key != "VEL" or cdp is None or time is None:
                raise InputError(
                    f"{path}, line {number}: {key}= is out of turn.",
                    "Give CDP=, and then TIME= and VEL= for each pick.",
                )
            else:
                rows.append((cdp, time, value, number))
                time = None
    return rows


def _columns(table: Table, notes: Notes) -> Picks:
    if table.labels is None and len(table.numeric) in (3, 4):
        *position, level, velocity = table.numeric
        order = "CDP" if len(position) == 1 else "inline, crossline"
        notes.assume(f"{table.path.name}: the columns are {order}, time or depth, and velocity")
    else:
        position, level, velocity = _named_columns(table)
    unit = table.unit(velocity)
    return Picks(
        "columns",
        ("cdp",) if len(position) == 1 else ("inline", "crossline"),
        np.column_stack([table.values(column) for column in position]),
        table.values(level) * (2 if level in table.find(ONE_WAY) else 1),
        table.values(velocity),
        np.array(table.line_numbers),
        domain_of(table, level),
        table.unit(level),
        unit if unit in VELOCITY_FACTORS else None,
        next((kind for kind, names in _TYPES.items() if velocity in table.find(names)), None),
    )


def _named_columns(table: Table) -> tuple[list[int], int, int]:
    lines = [one_column(table, POSITIONS[key]) for key in ("inline", "crossline")]
    found = lines if None not in lines else [one_column(table, POSITIONS["cdp"], "trace")]
    found += [one_column(table, TIME, "t|tnmo", DEPTH), one_column(table, _VELOCITY)]
    columns = [column for column in found if column is not None]
    if len(set(columns)) != len(found):
        raise InputError(
            f"{table.path} is not SEG-Y, and as velocity picks it has {table.describe_columns()}.",
            "Give a SEG-Y file, or picks under the names cdp (or inline and crossline), time and "
            "velocity.",
        )
    return columns[:-2], columns[-2], columns[-1]
