"""Find the names of a table's columns among the lines above its numbers."""

import re
from pathlib import Path

from seisporo.core.errors import InputError
from seisporo.io.text.heading import parse_heading
from seisporo.io.text.lines import is_comment, split_cells, without_comment_mark
from seisporo.io.text.statements import says_something, stated_name

_OTHER_UNIT = re.compile(r"%|f|ftus|deg(?:rees)?|[uµμ]s(?:ec)?/\w+|k?g/\w+")
# These words change what the numbers mean, so a heading that contains one may not be ignored.
_SIGNIFICANT_WORDS = re.compile(
    r"\b(?:ft|feet|km|ms|msec|twt|owt|time|percent|md)\b|%", re.IGNORECASE
)
_SENTENCE = re.compile(r"[:=]|\b(?:in|is|are|units?|positive|negative)\b", re.IGNORECASE)
# EarthVision and OpendTect list the columns by number, one on each line.
_LISTED = re.compile(
    r"\s*(?:(?:col|column|field)\W*(\d+)\W+|(\d+)\s*:\s*\"?)([^\"]+)", re.IGNORECASE
)
_NEAREST_LINES = 4
_PETREL_TYPE = re.compile(r"^(?:float|double|int|integer|string|bool|date),", re.IGNORECASE)


def find_labels(
    path: Path, above: list[str], separator: str, width: int, filled: int
) -> tuple[list[str] | None, list[str]]:
    """Return the heading of each column, or None, and the other lines above the data.

    The columns after the first `filled` are empty, and need no name.
    """
    lines = [line for line in above if re.search(r"[\w%]", without_comment_mark(line))]
    texts = [without_comment_mark(line) for line in lines]
    found = _in_block(path, texts, width) or _in_list(texts, width)
    labels, used = found or _in_row(path, lines, texts, separator, width, filled)
    return labels, [line for index, line in enumerate(lines) if index not in used]


def is_units_row(names: list[str]) -> bool:
    bare = [name.lower().strip("()[]") for name in names]
    has_unit = any(parse_heading(name).is_only_unit for name in names)
    return (
        has_unit
        or any(map(_OTHER_UNIT.fullmatch, bare))
        or all(re.fullmatch(r"[(\[].*[)\]]|", name) for name in names)
    )


def _in_block(path: Path, texts: list[str], width: int) -> tuple[list[str], list[int]] | None:
    """Return the labels in a Petrel header block, one on each line, and their line indices.

    Petrel's attributes are marked as such, so that they rank below a column of the same meaning.
    """
    marks = [text.lower().strip(" \t,;") for text in texts]
    if "begin header" not in marks or "end header" not in marks:
        return None
    used = list(range(marks.index("begin header") + 1, marks.index("end header")))
    if len(used) != width:
        raise InputError(
            f"The header of {path} lists {len(used)} columns, and its rows have {width}.",
            "Export it again, and put quotes around any name with a space.",
        )
    return [_PETREL_TYPE.sub("attribute ", texts[index].strip(" \t,;")) for index in used], used


def _in_list(texts: list[str], width: int) -> tuple[list[str], list[int]] | None:
    listed = {index: match for index, text in enumerate(texts) if (match := _LISTED.match(text))}
    if [int(match[1] or match[2]) for match in listed.values()] != list(range(1, width + 1)):
        return None
    return [match[3].strip() for match in listed.values()], list(listed)


def _in_row(
    path: Path, lines: list[str], texts: list[str], separator: str, width: int, filled: int
) -> tuple[list[str] | None, list[int]]:
    last = [index for index, text in enumerate(texts) if not _is_sentence(text, separator)]
    fitting = {n: _names(texts[n], separator, width) for n in last[-_NEAREST_LINES:]}
    plain = [
        n
        for n, cells in fitting.items()
        if cells and not (is_comment(lines[n]) or is_units_row(cells))
    ]
    if plain:  # ignore comments around an uncommented heading, unless they give its units
        kept = {
            n for n, cells in fitting.items() if n > plain[-1] and cells and is_units_row(cells)
        }
        last = [n for n in last if n in kept or not is_comment(lines[n])]
    last = last[-2:]
    spare = "" if separator == " " else separator
    candidates = [
        _names(texts[index] + spare * (width - filled), separator, width) for index in last
    ]
    if len(last) == 2 and candidates[0] and not candidates[1]:  # units for the first columns alone
        units = _names(texts[last[1]] + spare * width, separator, width)
        candidates[1] = units if units and is_units_row(units) else None
    if candidates and (names := candidates[-1]):
        if len(candidates) == 2 and candidates[0] and _continues(candidates[0], names):
            ends = (f" [{unit.strip('()[]')}]" if unit else "" for unit in names)
            return [name + end for name, end in zip(candidates[0], ends, strict=True)], last
        return names, last[-1:]
    for index in last:
        line, text = lines[index], texts[index]
        names_columns = separator != " " and separator in text and not is_comment(line)
        if _SIGNIFICANT_WORDS.search(text) or (names_columns and index == last[-1]):
            raise InputError(
                f"The heading {line.strip()!r} of {path} does not fit its {width} columns.",
                "Put one name, with its unit, above each column, such as depth_ft.",
            )
    return None, []


def _continues(upper: list[str], lower: list[str]) -> bool:
    """Return whether two rows make one heading: names over units, or names broken in two."""
    above, below = ([parse_heading(name) for name in row] for row in (upper, lower))
    if 2 * sum(map(bool, upper)) <= sum(map(bool, lower)) or any(":" in name for name in upper):
        return False  # a title
    is_whole = any(heading.rest for heading in below) and any(heading.quantity for heading in below)
    return any(heading.quantity for heading in above) or (is_units_row(lower) and not is_whole)


def _is_sentence(text: str, separator: str) -> bool:
    """Return whether a line is a statement, such as "Z unit: ft", rather than column names."""
    if separator != " " and separator in text.strip(separator + " "):
        return False
    return bool(stated_name(text) or (_SENTENCE.search(text) and says_something(text)))


def _names(heading: str, separator: str, width: int) -> list[str] | None:
    """Split `heading` into one name for each column, or return None if no split gives that."""
    units_attached = re.sub(r"\s+(?=[(\[])", "_", heading.strip())
    splits = [split_cells(heading, separator)]
    if separator in " \t":
        splits = [
            split_cells(units_attached, " "),
            *splits,
            re.split(r"\s{2,}|\t", heading.strip()),
            split_cells(heading, ","),
        ]
    fitting = (names for names in splits if len(names) >= width and not any(names[width:]))
    return next((names[:width] for names in fitting), None)
