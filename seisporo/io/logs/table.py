"""Read logs from text tables."""

import re
from pathlib import Path

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.units import TIME_FACTORS
from seisporo.io.logs.curves import HeaderItem, LogCurve, LogFile, parse_cells, plain_name
from seisporo.io.text.groups import WellName, one_well
from seisporo.io.text.statements import Statements
from seisporo.io.text.table import TextTable, read_table

_UNIT_AT_END = re.compile(
    r"[\s_]*[(\[]([^()\[\]]*)[)\]]$"
    r"|[\s_.,]+((?:[uµμ]s(?:ec)?|k?m|ft|k?g|gr?m?)[/_ ](?:per_)?(?:f|ft|m|s|cc|cm?3|cm³|m3|m³))$"
    r"|[\s_.,]+(k?m|ft|f|ftus|feet|met(?:er|re)s?|mbsf|in|inch(?:es)?|mm|cm|g?api|cps|usft|uspf|gcc)$"
    r"|\s+(\S*/\S*)$"
)


_LOG_ZEROS = {"seabed": "SEAFLOOR", "sea": "MSL", "rig": "KB", "ground": "GL"}


def read_log_table(path: Path, well: WellName, notes: Notes) -> LogFile:
    table = read_table(path, notes)
    if table.labels is None:
        raise InputError(
            f"{path} has no row of curve names.",
            "Put one above the numbers, such as DEPTH,DT,RHOB.",
        )
    if table.stated.z_unit in TIME_FACTORS:
        raise InputError(
            f"{path} gives its levels in {table.stated.z_unit}, which is a unit of time.",
            "Give a log against depth.",
        )
    levels = (c for c in table.numeric if table.heading(c).quantity in ("md", "depth", "tvd"))
    depth = next(levels, None)
    used = depth, *(c for c in table.numeric if c not in table.find("id|no|number|api|uwi|well"))
    table, name = one_well(table, well, used, notes)
    assert table.labels is not None
    curves = [_curve(table, column, table.labels[column]) for column in table.numeric]
    text = [column for column in range(len(table.labels)) if column not in table.numeric]
    words = {plain_name(table.labels[c]): [row[c] for row in table.rows] for c in text}
    header = _header(table.stated) | ({"WELL": HeaderItem(name, "")} if name else {})
    return LogFile(path, well.chosen or name or path.stem, curves, header, words=words)


def _header(stated: Statements) -> dict[str, HeaderItem]:
    """Return the statements of a table as the items of a LAS header."""
    numbers = {"KB": (stated.kb, "m"), "X": (stated.x, stated.map_unit), "Y": (stated.y, None)}
    header = {
        n: HeaderItem(repr(v), unit or "") for n, (v, unit) in numbers.items() if v is not None
    }
    if unit := stated.depth_unit or stated.z_unit:
        header["DEPTHUNIT"] = HeaderItem("", unit)
    if stated.reference:
        header["LMF"] = HeaderItem(_LOG_ZEROS[stated.reference], "")
    return header


def split_label(label: str) -> tuple[str, str]:
    """Split a label into the column's name and its unit, which may be empty."""
    # A dash in a row of units means that any unit is in the name.
    match = _UNIT_AT_END.search(label := re.sub(r"(?<=\w) ?\[-\]$", "", label.strip()))
    return (
        (label[: match.start()], _with_slash(match[match.lastindex or 0])) if match else (label, "")
    )


def _with_slash(unit: str) -> str:
    return re.sub(r"^([uµμ]s|k?m|ft|k?g) (?=f|ft|m|s|cc)(?!per)", r"\1/", unit.strip())


def _curve(table: TextTable, column: int, label: str) -> LogCurve:
    name, unit = split_label(label)
    cells = [row[column] for row in table.rows]
    values, fault = parse_cells(cells, table.mark, lambda row: f"line {table.line_numbers[row]}")
    return LogCurve(
        name.upper(), unit, np.where(values == table.stated.null, np.nan, values), fault
    )
