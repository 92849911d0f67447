"""Read a quantity against depth from a table of two columns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.units import LENGTH_FACTORS
from seisporo.io.text.columns import (
    TIME,
    check_level_heading,
    counts_from,
    level_column,
    level_unit,
    one_column,
)
from seisporo.io.text.groups import WellName, one_well, warn_of_restart
from seisporo.io.text.levels import levels_below_sea_level
from seisporo.io.text.table import TextTable, read_table

_OTHER_QUANTITIES = (
    "porosity|phi[te]?|clay|vcl|vsh|delta|epsilon|eta|gr|gamma|vp|velocity|density|"
    "stress|pressure|overpressure|overburden"
)


@dataclass(frozen=True, eq=False)
class Profile:
    depth: Float64
    """The depth of each row, in m, never decreasing. A repeated depth marks a step."""
    values: Float64
    from_seabed: bool = False
    """True if `depth` counts from the seabed rather than from sea level."""

    def at(self, depth: Float64) -> Float64:
        """Interpolate linearly between rows, and hold the first and last values beyond the ends."""
        return np.interp(depth, self.depth, self.values)


def read_profile(
    path: Path,
    name: str,
    aliases: str,
    units: Mapping[str, float],
    notes: Notes,
    *,
    buried: bool,
    top: float = 0.0,
) -> Profile:
    """Read the quantity `name`, whose column may be called anything that matches `aliases`.

    `units` maps each allowed unit to its conversion factor. If `buried` is true, the depths may
    count from the seabed. `top` is the depth at which the velocity data start.
    """
    table = read_table(path, notes)
    depth_column, value_column = _columns(table, name, aliases)
    one_well(table, WellName(), (depth_column, value_column), notes, None)
    warn_of_restart(table, table.values(depth_column), notes)
    table.note_unused((depth_column, value_column), notes)
    from_seabed = buried and counts_from(table, depth_column) in ("seabed", "ground")
    if from_seabed:
        check_level_heading(table, depth_column, "", "Call it burial_m or burial_ft.", notes)
        unit = level_unit(table, depth_column, "depth")
        depth = table.values(depth_column) * LENGTH_FACTORS.get(unit or "", 1)
    else:
        depth = levels_below_sea_level(table, depth_column, "depth", notes, top)
    label = table.labels[value_column] if table.labels else ""
    if "mpa" in units and label:
        _require_plain_pressure(path, label, name, aliases, units)
    words = re.findall(r"%|[a-z]+", label) + _words_after_name(table, aliases)
    values = table.values(value_column) * next((units[w] for w in words if w in units), 1)
    known = np.isfinite(depth) & np.isfinite(values)
    if not known.any():
        raise InputError(f"{path} has no row with both depth and {name}.", "Fill in its gaps.")
    if not known.all():
        notes.warn(
            f"{table.place(int(known.argmin()))}: depth or {name} is missing; "
            f"{np.count_nonzero(~known)} such rows were left out."
        )
    depth, values = depth[known], values[known]
    if 0 < depth.max() < 15:
        notes.warn(
            f"The profile {path.name} ends at {depth.max():g} m. For km, say so in its header."
        )
    if depth[0] > depth[-1]:  # listed upward, so the two sides of each step are swapped too
        depth, values = depth[::-1], values[::-1]
    order = np.argsort(depth, kind="stable")
    return Profile(depth[order], values[order], from_seabed)


def _columns(table: TextTable, name: str, aliases: str) -> tuple[int, int]:
    depth = level_column(table, "sea", "tvd", "seabed", "depth", "elevation", "z", "md", "ground")
    value = one_column(table, aliases)
    named_otherwise = value is None and table.find(_OTHER_QUANTITIES)
    in_time = table.find(TIME) or table.stated.domain == "time"
    if len(table.numeric) == 2 and not in_time and not named_otherwise:
        first, second = table.numeric
        return (second, first) if depth == second or value == first else (first, second)
    if depth is None or value is None or depth == value:
        raise InputError(
            f"{table.path} is not a profile of {name} against depth: it has "
            f"{table.describe_columns()}.",
            f"Give two columns, or call the right ones 'depth' and {name!r}.",
        )
    return depth, value


def _words_after_name(table: TextTable, aliases: str) -> list[str]:
    """Return the words after the quantity's name in the file's header, as in "clay in percent"."""
    found = (re.search(rf"\b(?:{aliases})\b([^;,\d]*)", text) for text in table.stated.remarks)
    return [word for match in found if match for word in re.findall(r"%|[a-z]+", match[1])]


def _require_plain_pressure(
    path: Path, label: str, name: str, aliases: str, units: Mapping[str, float]
) -> None:
    """Refuse a label with any unknown word, since wells have many pressures in many units."""
    words = set(re.findall(r"/|[a-z]+", label))
    is_net = bool(words & {"net", "effective", "excess"})
    known = {*aliases.split("|"), *units, "in", *(("vertical", "pore", "pressure") * is_net)}
    if not (words <= known and words & set(aliases.split("|"))):
        raise InputError(
            f"The column {label!r} of {path} is not plainly {name} in a known unit.",
            f"Call it {name!r} with MPa, bar or psi, if it is "
            + ("net stress." if name == "stress" else "the pressure above hydrostatic."),
        )
