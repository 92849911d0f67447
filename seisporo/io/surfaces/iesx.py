"""Read horizons in the card-image format of IESX, which Petrel also writes."""

import re
from pathlib import Path

from seisporo.core.errors import InputError, Notes
from seisporo.core.units import TIME_FACTORS, canonical_unit
from seisporo.io.text.groups import rows_of
from seisporo.io.text.lines import read_lines
from seisporo.io.text.numbers import is_number
from seisporo.io.text.statements import Statements
from seisporo.io.text.table import TextTable


def read_surface(path: Path, notes: Notes) -> TextTable:
    """Return the x, y and level of each card as a table.

    A card has x, y, a segment, a symbol and the level, and then numbers that vary by survey.
    """
    lines = read_lines(path, notes)
    titles = [line for line in lines if line.upper().startswith("PROFILE")]
    rows_of(
        [re.split(r"\sTYPE\s", title)[0][7:].strip() for title in titles],
        None,
        path,
        "horizon",
        None,
    )
    # The title ends with the units of the map and of the level.
    map_unit, z_unit = (canonical_unit(word) for word in titles[0].split()[-2:])
    rows: list[list[str]] = []
    numbers: list[int] = []
    for number, line in enumerate(lines, 1):
        # OpendTect starts cards with EOD, and repeats each as a plain row with tabs.
        fields = line.removeprefix("EOD").split()
        if (
            fields
            and is_number(fields[0])
            and not (rows and "\t" in line and "\t" not in lines[numbers[0] - 1])
        ):
            if len(fields) < 5:
                raise InputError(
                    f"{path}, line {number}: this is no card of IESX.", "Export it again."
                )
            rows.append([fields[0], fields[1], fields[4]])
            numbers.append(number)
    if not rows:
        raise InputError(f"{path} holds no points.", "Check that it is the right file.")
    stated = Statements(z_unit=z_unit, map_unit=None if map_unit in TIME_FACTORS else map_unit)
    return TextTable(path, ["x", "y", "z"], [0, 1, 2], rows, numbers, ".", stated)
