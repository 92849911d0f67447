"""Named intervals of a well: formation tops, and lithology."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.units import axis_unit_factor
from seisporo.io.text.columns import level_unit
from seisporo.io.text.groups import plain_well_name
from seisporo.io.text.table import Table, read_table

_WELL = "well|uwi|wellbore|borehole"
_LABELS = {
    "formation": ("formation|fm|surface|horizon|marker|pick|picks|unit|zone", "name|top|tops"),
    "lithology": ("lithology|lith|litho|facies|rock", "name|label|type|code"),
}
_BASE = "base|bottom|bot|to|end|stop"


class Intervals(NamedTuple):
    """Downward. A later one wins where two overlap."""

    top: Float64
    base: Float64
    labels: list[str]
    reference: str
    """The well's coordinate that they count in, in m: "depth" for measured depth, or "tvdss"."""
    unitless_in: str | None = None
    """The name of their file if that states no unit, so that they may yet be in feet."""

    def labels_at(self, depth: Float64) -> Array:
        """The label at each of a well's samples, which is empty outside all intervals."""
        found = np.full(depth.size, "", object)
        for top, base, label in zip(self.top, self.base, self.labels, strict=True):
            found[(depth >= top) & (depth < base)] = label
        return found


def read_intervals(path: Path, kind: str, notes: Notes) -> dict[str | None, Intervals]:
    """Each well's intervals of a `kind`: "formation" or "lithology". None is an unnamed well.

    With no column of bases, each interval ends at the next top.
    """
    table = read_table(path, notes)
    wells = [
        c
        for c in range(len(table.labels or ()))
        if c in (*table.find(_WELL), *table.find(_WELL, text=True))
    ][:1]
    label, top, base = _columns(table, kind, wells)
    tops, bases = (_depths(table, column, notes) for column in (top, base))
    reference = "tvdss" if top in table.find("tvd ?ss") else "depth"
    unitless_in = None if level_unit(table, top, "depth") else path.name
    names = [row[wells[0]] for row in table.rows] if wells else table.sections.get("well")
    rows: dict[str | None, list[int]] = {}
    for row in np.argsort(tops, kind="stable").tolist():
        if np.isnan(tops[row]) or not (bases[row] > tops[row] or np.isnan(bases[row])):
            notes.doubt(f"{table.place(row)} has no top above a base, and is left out.")
        else:
            rows.setdefault(names[row] if names else None, []).append(row)
    found = {}
    for well, own in rows.items():
        # A group and its first formation share a top, and both go on to the next one.
        following = np.append(tops[own], np.inf)[np.searchsorted(tops[own], tops[own], "right")]
        ends = np.where(np.isnan(bases[own]), following, bases[own])
        found[well] = Intervals(
            tops[own], ends, [table.rows[r][label] for r in own], reference, unitless_in
        )
    return found


def intervals_of(wells: Mapping[str | None, Intervals], name: str) -> Intervals | None:
    """Those of the well `name`, however its spaces and strokes were typed."""
    spelt = {None if key is None else plain_well_name(key): found for key, found in wells.items()}
    return spelt.get(plain_well_name(name), spelt.get(None))


def _columns(table: Table, kind: str, wells: list[int]) -> tuple[int, int, int | None]:
    """Those of the label, the top and the base."""
    text = [c for c in range(len(table.rows[0])) if c not in (*table.numeric, *wells)]
    named = [[c for c in table.find(words, text=True) if c in text] for words in _LABELS[kind]]
    named.append(table.find(_LABELS[kind][0]) if kind == "lithology" and not text else text)
    labels = next((found for found in named if found), [])
    numbers = [column for column in table.numeric if column not in (*wells, *labels)]
    for system in (
        "md|mdr?kb|measured",
        "tvd ?ss",
        "(?!.*\\b(?:tvd|twt|time)).*(?:top|from|depth|start|base|bottom|to)",
    ):
        if table.labels and (own := [column for column in table.find(system) if column in numbers]):
            numbers = own
            break
    bases = [column for column in numbers if column in table.find(_BASE)]
    if table.labels is None and len(numbers) == 2:
        bases = numbers[1:]
    tops = [column for column in numbers if column not in bases]
    if (
        len(labels) != 1
        or len(tops) != 1
        or len(bases) > 1
        or tops[0] in table.find("tvd(?! ss)|twt|time")
    ):
        raise InputError(
            f"{table.path} does not plainly give each {kind} and its depth: it has "
            f"{table.describe_columns()}.",
            f"Call its columns '{kind}' and 'md', or '{kind}', 'top' and 'base'.",
        )
    return labels[0], tops[0], bases[0] if bases else None


def _depths(table: Table, column: int | None, notes: Notes) -> Float64:
    if column is None:
        return np.full(len(table.rows), np.nan)
    values = table.values(column)
    unit = level_unit(table, column, "depth") or "m"
    values = values * axis_unit_factor("depth", unit, values, table.path.name, notes)
    return -values if np.nanmedian(values) < 0 else values  # as workstations write it
