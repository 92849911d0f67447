"""Read a sheet of an Excel workbook as lines of tab-separated cells."""

import warnings
import zipfile
from pathlib import Path
from typing import Any

from seisporo.core.errors import InputError


def workbook_lines(path: Path, most_bytes: int) -> list[str]:
    # openpyxl is imported here, since it is slow to load.
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size > most_bytes:
            raise InputError(f"The workbook {path} is too large.", "Save the table as CSV.")
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl raises errors of many types
        raise InputError(f"{path} is a damaged Excel file.", "Save it again, or as CSV.") from error
    filled = {title: rows for title, rows in sheets.items() if any(map(any, rows))}
    tables = {
        t: r for t, r in filled.items() if sum(sum(map(bool, row)) > 1 for row in r) > 1
    } or filled
    if len(tables) > 1:
        raise InputError(
            f"{path} has tables on the sheets {', '.join(tables)}.",
            "Save the right one alone, as .xlsx or CSV.",
        )
    return ["\t".join(row) for rows in tables.values() for row in rows]


def _rows(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs state the wrong size for a sheet
    rows = [[_text(cell) for cell in row] for row in sheet.iter_rows()]
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float):  # a number with three decimals could be taken for thousands
        return f"{value:.15e}"
    return "" if value is None else " ".join(str(value).split())
