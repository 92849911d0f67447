"""Read the named intervals of a well: formation tops and lithology."""

import re
from itertools import pairwise

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.rock_types import formation_key
from seisporo.core.units import axis_unit_factor
from seisporo.io.logs.frame import WellFrame
from seisporo.io.logs.index import metres_beside_log
from seisporo.io.text.columns import (
    check_level_heading,
    describing_columns,
    level_unit,
    reference_of,
    without_nines,
)
from seisporo.io.text.groups import naming_column, one_well, restarts, several_wells
from seisporo.io.text.table import TextTable

_LABELS = {
    "formation": ("formation|fm|surface|horizon|marker|picks?|unit|zone|strat\\w*", "name|tops?"),
    "lithology": ("lithology|lith|litho|facies|rock", "name|label|type|code"),
}
_BEST_LABELS = "principal|main|primary|major|dominant", "name", "formation|lithology"
_BASE, _TOP = "base|bottom|bot|btm|end|stop|lower", "top|\\w*from|start|upper"
_OWN_WORDS = "|".join(
    [
        _BASE,
        _TOP,
        *(words for pair in _LABELS.values() for words in pair),
        "lsu|log|loggers?|drillers?|final|actual",
    ]
)
_RANKS = {"group": "gp|grp|group|supergroup|subgroup", "member": "mb|mbr|member"}
_FEATURE = re.compile(r"\b(?:contact|fault|casing|shoe|liner|core|perf\w*)\b")
# A feature's word may also start the name of a place, as in "Fault Creek Shale".
_NO_FORMATION = re.compile(
    r"\b(?:[gow]{2}c|hc?wc|fwl|[ogw][du]t|free water level|csg|kop|kick ?off|water table"
    rf"|sea ?(?:bed|floor|surface|level)|mud ?line)\b|{_FEATURE.pattern}"
    r"(?: (?:\w{1,2}|\w*\d\w*|top|base|bottom|cut|zone|plane|hanger|(?<!contact )point))*$"
)
_ROCK_UNIT = re.compile(r"\b(?:fm|formation|gp|group|shale|sand|\w+stone|sst|lst|chalk|dolomite)\b")
_END_OF_WELL = re.compile(r"(?:well |drill\w+ |logg\w+ )?(?:[lrd]?td|total depth|eoh|end of \w+)")


def read_labels(table: TextTable, kind: str, well: WellFrame, notes: Notes) -> Array:
    """Return the "formation" or "lithology" at each sample of a well, or "" where there is none.

    With no column of bases, each interval ends at the next top.
    """
    label, top, base = _columns(table, kind)
    table = table.with_words_as_gaps((top, base), notes)
    table = one_well(table, well.name, (top, base, label), notes)[0]
    table.note_unused((label, top, base, naming_column(table, "well")), notes)
    # A datum that is stated for only one end holds for both.
    other_end = top if base is None else base
    is_only_there = table.heading(other_end).datum and not table.heading(top).datum
    datum_column = other_end if is_only_there else top
    depth = well.depths(reference := reference_of(table, datum_column), table.path)
    check_level_heading(
        table, top, _OWN_WORDS, "Call it md_m or tvdss_m, or the like in ft.", notes
    )
    unit = level_unit(table, top, "depth") or table.unit(other_end)
    tops, bases = (_depths(table, column, unit) for column in (top, base))
    if _is_upward(table, top, tops, bases, depth if reference == "sea" else None):
        tops, bases = -tops, -bases
    tops[_null_zeros(tops) & ~(bases > 0)] = np.nan
    names = [row[label] for row in table.rows]
    _require_one_well(table, tops, bases, names if kind == "formation" else None)
    is_whole = np.isfinite(tops) & ~(bases <= tops)
    for row in np.flatnonzero(~is_whole).tolist():
        notes.warn(f"{table.place(row)} has no top above a base, and is left out.")
    roles = np.array(
        _roles(table, names, label, notes) if kind == "formation" else ["unit"] * len(names)
    )
    if left_out := [
        name for name, role in zip(names, roles, strict=True) if role in ("", "member")
    ]:
        notes.assume(
            f"{table.path.name}: {', '.join(dict.fromkeys(left_out))} count as no formation"
        )
    rows = np.flatnonzero(is_whole & np.isin(roles, ("unit", "group")))
    for row in rows[np.isnan(bases[rows])].tolist():
        ends = is_whole & np.isin(
            roles, ("group", "end") if roles[row] == "group" else ("unit", "group", "end")
        )
        ends |= (roles == "base") & [
            _rock_unit_of(name) == _rock_unit_of(names[row]) for name in names
        ]
        bases[row] = tops[ends & (tops > tops[row])].min(initial=np.inf)
    # A formation wins over its group, and otherwise the thinner interval wins.
    rows = rows[np.lexsort((tops[rows], tops[rows] - bases[rows], roles[rows] != "group"))]
    size = 1 if unit else metres_beside_log(tops[rows], depth, well.unit, table.path.name, notes)
    found = np.full(depth.size, "", object)
    for row in rows.tolist():
        found[(depth >= size * tops[row]) & (depth < size * bases[row])] = names[row]
    if not (found != "").any():
        notes.warn(
            f"No {kind} of {table.path.name} meets the log, which runs from {depth.min():.0f} to "
            f"{depth.max():.0f} m. Check its well, its unit and its datum."
        )
    return found


def _columns(table: TextTable, kind: str) -> tuple[int, int, int | None]:
    """Return the columns of the label, the top and the base."""
    well = naming_column(table, "well")
    text = [c for c in range(len(table.rows[0])) if c not in (*table.numeric, well)]
    text = [c for c in text if c not in describing_columns(table)] or text
    unlike = table.find("well|wlb|hole|field|parent|level|rank|source|interpreter|age", text=True)
    named = [
        [c for c in table.find(w, text=True) if c in text and c not in unlike]
        for w in _LABELS[kind]
    ]
    named.append(table.find(_LABELS[kind][0]) if kind == "lithology" and not text else text)
    labels = next((found for found in named if found), [])
    if len(labels) > 1:  # a name goes before a code, and a formation before a zone
        best = ([c for c in labels if c in table.find(words, text=True)] for words in _BEST_LABELS)
        labels = next((found for found in best if found), labels)
    numbers = [column for column in table.numeric if column not in (well, *labels)]
    if table.labels is not None and len(numbers) > 1:
        numbers = _best_levels(table, numbers)
    bases = [
        c
        for c in numbers
        if c in table.find(_BASE) or (c in table.find("\\w*to") and c not in table.find(_TOP))
    ]
    if table.labels is None and len(numbers) == 2:
        bases = numbers[1:]
    tops = [column for column in numbers if column not in bases]
    if len(tops) > 1:  # a pick on the logs goes before one from cuttings or a prognosis
        tops = [column for column in tops if column in table.find("log|final|actual")]
    if len(labels) != 1 or len(tops) != 1 or len(bases) > 1 or table.heading(tops[0]).is_time:
        raise InputError(
            f"{table.path} does not plainly give each {kind} and its depth: it has "
            f"{table.describe_columns()}.",
            f"Call its columns '{kind}' and 'md', or '{kind}', 'top' and 'base'.",
        )
    return labels[0], tops[0], bases[0] if bases else None


def _best_levels(table: TextTable, numbers: list[int]) -> list[int]:
    """Return the columns of the kind of depth that needs the least knowledge of the well."""
    systems: dict[tuple[int, bool], list[int]] = {}
    for column in numbers:
        heading = table.heading(column)
        is_end = column in table.find(f"{_TOP}|{_BASE}|\\w*to")
        is_other = table.find("thickness|offset|error|uncertainty|total|water|datum|ref\\w*")
        if (
            (heading.quantity or is_end)
            and not (heading.is_time or heading.is_datum)
            and heading.unit != "mD"
            and column not in is_other
        ):
            is_plain = heading.quantity in (None, "depth") and heading.datum in (None, "rig")
            rank = (
                0
                if heading.quantity == "md"
                else 1
                if is_plain
                else 2
                if heading.datum in ("sea", "seismic")
                else 3
            )
            rank += heading.quantity in ("elevation", "z") and heading.datum is None
            systems.setdefault((rank, heading.unit == "ft"), []).append(column)
    plain, vertical = (
        next((v for k, v in sorted(systems.items()) if k[0] == n), []) for n in (1, 2)
    )
    if plain and vertical and not table.heading(plain[0]).datum:
        # A measured depth exceeds the vertical one by the height of the rig floor or more.
        excess = np.abs(table.values(plain[0])) - np.abs(table.values(vertical[0]))
        if not (excess > 1).any():
            systems = {key: columns for key, columns in systems.items() if key[0] != 1}
    best = systems[min(systems)] if systems else numbers
    ends = [
        c for columns in systems.values() for c in columns if c in table.find(f"{_TOP}|{_BASE}|to")
    ]
    is_pair = len(ends) == 2 and len(set(ends) & set(table.find(f"{_BASE}|to"))) == 1
    datums = {table.heading(column).datum for column in ends} - {None}
    return ends if is_pair and set(best) < set(ends) and len(datums) < 2 else best


def _null_zeros(tops: Float64) -> Array:
    """Return a mask of the tops of 0 that lie among deeper tops, and so must be nulls."""
    if np.nanmin(tops, initial=0) < 0 or not (tops > 0).any():
        return np.zeros(tops.size, bool)
    deeper = np.flatnonzero(tops > 0)
    is_later = np.arange(tops.size) > deeper[0]
    if tops[deeper[0]] > tops[deeper[-1]]:
        is_later = np.arange(tops.size) < deeper[-1]
    return np.asarray((tops == 0) & is_later)


def _depths(table: TextTable, column: int | None, unit: str | None) -> Float64:
    """Return a column in m. A column that states no unit takes the `unit` of the tops."""
    if column is None:
        return np.full(len(table.rows), np.nan)
    values, unit = without_nines(table.values(column)), table.unit(column) or unit or "m"
    return values * axis_unit_factor("depth", unit, values, table.path.name, Notes())


def _is_upward(
    table: TextTable, column: int, tops: Float64, bases: Float64, log: Float64 | None
) -> bool:
    """Return whether the tops are positive upward.

    Workstations may write depth as negative, and on land a subsea level may have either sign.
    """
    if np.isfinite(bases - tops).any():
        return bool(np.nanmedian(bases - tops) < 0)
    if table.heading(column).is_upward or not np.isfinite(tops).any():
        return True
    if log is not None:
        down, up = (np.count_nonzero((v >= log.min()) & (v <= log.max())) for v in (tops, -tops))
        steps = np.diff(tops[np.isfinite(tops)])
        if np.nanmin(tops) < 0 < np.nanmax(tops) and abs(np.sign(steps).sum()) == steps.size:
            return bool(steps[0] < 0)
        if down != up:
            return bool(up > down)
    return bool(np.nanmedian(tops) < 0)


def _require_one_well(
    table: TextTable, tops: Float64, bases: Float64, names: list[str] | None
) -> None:
    """Refuse rows that must belong to several wells, although no column tells the wells apart."""
    order = np.argsort(tops)[: np.isfinite(tops).sum()]
    if names is None:
        overlaps = np.minimum(bases[order][:-1], bases[order][1:]) > tops[order][1:]
        rows = order[1:][overlaps] if overlaps.sum() > max(1, overlaps.size / 3) else restarts(tops)
    else:
        # One well may meet a formation twice, but then its rows are in order.
        keys = [formation_key(name) and name for name in names]
        again = [
            n for n in sorted(order) if keys[n] and keys[n] in keys[:n] and tops[n] not in tops[:n]
        ]
        is_in_order = abs(np.sign(np.diff(order)).sum()) == order.size - 1
        twice = sum(
            keys[a] == keys[b] != "" and not bases[a] <= tops[b] for a, b in pairwise(order)
        )
        rows = np.array(again if not is_in_order or twice > 1 else [], int)
    for row in rows[:1]:
        raise several_wells(table, row)


def _roles(table: TextTable, names: list[str], label: int, notes: Notes) -> list[str]:
    """Return what each row is: a "unit", "group", "member", "base", the well's "end", or ""."""
    kinds = [c for c in table.find("type|level|rank|kind|class|category", text=True) if c != label]
    tops, roles = (
        {_rock_unit_of(n) for n in names if not re.search(r"\b(?:bas[ei]|bottom)", n, re.I)},
        [],
    )
    for name, row in zip(names, table.rows, strict=True):
        plain, kind = (
            re.sub(r"[\W_]+", " ", t).strip().lower()
            for t in (name, " ".join(row[c] for c in kinds))
        )
        ranks = (
            r for r, words in _RANKS.items() if re.search(rf"\b(?:{words})\b", f"{plain} {kind}")
        )
        role = next(ranks, "unit")
        if re.search(r"\b(?:base|bottom)\b", f"{plain} {kind}") and _rock_unit_of(name) in tops:
            role = "base"
        elif _END_OF_WELL.fullmatch(plain):
            role = "end"
        elif (
            _NO_FORMATION.search(plain)
            or _FEATURE.search(kind)
            or _NO_FORMATION.search(kind)
            or kind == "other"
        ):
            role = ""
        elif _FEATURE.search(plain) and not _ROCK_UNIT.search(f"{plain} {kind}"):
            notes.warn(
                f"{name!r} in {table.path.name} is taken for a formation. If it is none, remove it."
            )
        roles.append(role)
    return roles if "unit" in roles else ["unit" if r == "member" else r for r in roles]


def _rock_unit_of(name: str) -> str:
    return formation_key(re.sub(r"(?i)(?<![a-z])(?:base|bottom|of)(?![a-z])", "", name))
