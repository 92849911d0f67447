"""Find the common columns of a table by name, and the unit and datum of their depths or times."""

import re
from dataclasses import replace
from typing import Any, cast

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import Domain
from seisporo.core.units import LENGTH_FACTORS, TIME_FACTORS
from seisporo.io.text.heading import parse_heading
from seisporo.io.text.statements import Statements
from seisporo.io.text.table import TextTable

ELEVATION = "elevation|elev|altitude|height"
DEPTH = f"depth|dept|z|tvd|md|subsea|{ELEVATION}"
FROM_SEA_LEVEL = "tvd (?:\\w+ )?(?:ss|b?msl|subsea)|(?:ss|subsea|msl) tvd|subsea"
_NO_LEVEL = "thickness|error|uncertainty|offset|source|velocity|section|datum"
TWO_WAY = "twt|twtt|two ?way|2 ?way"
ONE_WAY = "owt|owtt|one ?way|1 ?way"
TIME = f"time|{TWO_WAY}|{ONE_WAY}"
SHOTPOINT = "shot ?point|shot|sp|spnt"
POSITIONS = {
    "inline": "inline|in line|iline|il|inl",
    "crossline": "crossline|cross line|xline|x line|xl|crl",
    "cdp_x": "x(?! line)|easting|east|utmx|cdpx",
    "cdp_y": "y|northing|north|utmy|cdpy",
    "cdp": "(?:cdp|cmp)(?! [xy]\\b)",
    "trace": "trace",
}


def without_nines(values: Float64) -> Float64:
    """Replace 9999 and similar nulls by NaN, in a quantity that is not expected to take them."""
    return np.where(
        np.isin(np.abs(values), (9999, 9999.25, 9999.99, 99999, 99999.99, 999999, 9999999)),
        np.nan,
        values,
    )


def one_column(table: TextTable, *patterns: str) -> int | None:
    """Return the column found by the first pattern that matches. Refuse an ambiguous match."""
    return next((_only(table, found) for found in map(table.find, patterns) if found), None)


def _only(table: TextTable, found: list[int]) -> int:
    """Return the only candidate column, or the first if the candidates differ only in unit."""
    found = [column for column in found if column not in table.find("attribute")] or found
    headings = [table.heading(column) for column in found]
    kinds = {
        (heading.quantity, heading.datum, heading.rest, "top" in heading.words)
        for heading in headings
    }
    units = {heading.unit for heading in headings}
    if len(found) > 1 and table.labels and (len(kinds) > 1 or len(units - {None}) < len(found)):
        names = " and ".join(repr(table.labels[column]) for column in found)
        raise InputError(
            f"The columns {names} of {table.path} could each be the one to use.",
            "Remove or rename all but one.",
        )
    return found[0]


def level_unit(table: TextTable, column: int, domain: Domain) -> str | None:
    """Return the unit of a depth or time column, from its label or else from the file's header."""
    stated, factors = _stated(table), LENGTH_FACTORS if domain == "depth" else TIME_FACTORS
    said = stated.z_unit, stated.depth_unit, stated.time_unit
    return table.unit(column) or next((unit for unit in said if unit in factors), None)


def describing_columns(table: TextTable) -> list[int]:
    """Return the columns whose cells give the unit or the datum of each row's level."""
    named = table.find("units?|uom|datum|ref|reference|type|basis", text=True)
    cells = {c: {parse_heading(row[c]) for row in table.rows if row[c]} for c in named}
    return [
        column
        for column, headings in cells.items()
        if headings
        and not {*table.heading(column).words} & {"elevation", "elev", "lith", "lithology", "rock"}
        and all(
            not h.rest and (h.unit in LENGTH_FACTORS or h.datum or h.quantity) for h in headings
        )
    ]


def _stated(table: TextTable) -> Statements:
    """Return what the file states about its levels, in comments or in unit and datum columns."""
    cells = {row[column] for column in describing_columns(table) for row in table.rows}
    headings = list(map(parse_heading, cells))
    found: dict[str, Any] = {}
    for name, values in {
        "depth_unit": {heading.unit for heading in headings if heading.unit in LENGTH_FACTORS},
        "reference": {heading.datum for heading in headings if heading.datum},
        "depth_kind": {
            heading.quantity for heading in headings if heading.quantity in ("md", "tvd")
        },
    }.items():
        if len(values) > 1:
            raise InputError(
                f"The rows of {table.path} differ in unit or datum: {', '.join(sorted(cells))}.",
                "Give all of them in one unit, and from one datum.",
            )
        found |= {name: values.pop()} if values else {}
    return replace(table.stated, **found)


def is_one_way(table: TextTable, column: int) -> bool:
    by_heading = bool(table.stated.one_way) and column not in table.find(TWO_WAY)
    return by_heading or column in table.find(ONE_WAY)


def level_column(table: TextTable, *kinds: str) -> int | None:
    """Return the depth column of the first of `kinds` that the table has.

    A kind is a quantity as a `Heading` names it, or the datum of a vertical depth.
    """
    headings = {c: own for c in table.numeric if not (own := table.heading(c)).is_time}
    for kind in kinds:
        found = [
            column
            for column, own in headings.items()
            if own.quantity == kind
            or (own.quantity != "md" and own.datum and counts_from(table, column) == kind)
            if column not in table.find(_NO_LEVEL) and not own.is_datum
        ]
        if found:
            return _only(table, found)
    return None


def counts_from(table: TextTable, column: int) -> str | None:
    """Return the datum of a depth column, as a `Heading` names it, or None if none is stated."""
    heading = table.heading(column)
    datum = heading.datum or _stated(table).reference
    return "sea" if heading.is_datum or datum == "seismic" else datum


def reference_of(table: TextTable, column: int) -> str:
    """Return "md" for a depth along a well, or else the datum of a vertical depth."""
    quantity, datum = table.heading(column).quantity, counts_from(table, column)
    if table.heading(column).datum is None and quantity in (None, "depth"):
        quantity = _stated(table).depth_kind or quantity
    if quantity == "md" and datum == "sea":
        raise InputError(
            f"{table.path} counts measured depth from sea level.", "Give it from the rig floor."
        )
    if datum in (None, "rig") and quantity in (None, "md", "depth"):
        return "md"
    return datum or ("rig" if quantity == "tvd" else "sea")


def check_level_heading(
    table: TextTable,
    column: int,
    own_words: str,
    remedy: str,
    notes: Notes,
    is_marine: bool = False,
) -> None:
    """Warn of unknown words in a column's heading, since any might be a unit or a datum.

    `own_words` is a pattern for the words that are usual in this kind of table. If it is empty, the
    words before the quantity are taken for a name, as in "Hugin depth". The same holds if the
    heading already states both a unit and a datum.
    """
    heading = table.heading(column)
    if heading.datum == "seismic" and not heading.is_time and table.stated.datum != 0:
        tell = notes.assume if is_marine else notes.warn
        tell(f"{table.path.name} counts from the seismic datum, which is taken as sea level.")
    if heading.is_time and heading.datum in ("seabed", "ground", "rig") and not heading.is_datum:
        raise InputError(
            f"{table.path} counts time from the {heading.datum.replace('rig', 'rig floor')}.",
            "Give it from the seismic datum instead.",
        )
    is_settled = heading.unit and (heading.datum or heading.is_time)
    unknown = heading.rest if own_words and not is_settled else heading.qualifiers
    named = "|".join([own_words, *map(re.escape, parse_heading(table.path.stem).words)])
    if unknown := tuple(word for word in unknown if not re.fullmatch(named, word)):
        label = table.typed[column] if table.typed else " ".join(heading.words)
        notes.warn(
            f"The word {unknown[0]!r} in the column {label!r} of {table.path.name} is not "
            f"understood, and might be a unit or a datum. {remedy}"
        )


def domain_of(table: TextTable, column: int) -> Domain | None:
    """Return whether a column holds depth or time, or None if the file does not say.

    The name "Z" does not decide, since workstations use it for both.
    """
    heading = table.heading(column)
    if heading.is_time or column in table.find(f"{TIME}|t|tnmo"):
        return "time"
    if heading.quantity not in (None, "z") or heading.datum or heading.unit in LENGTH_FACTORS:
        return "depth"
    stated = table.stated
    if stated.domain or not stated.z_unit:
        return cast("Domain | None", stated.domain)
    return "time" if stated.z_unit in TIME_FACTORS else "depth"
