"""Read a file of velocity picks in any layout, and check them."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.positions import MAP
from seisporo.io.text.columns import without_nines
from seisporo.io.text.groups import rows_of
from seisporo.io.text.lines import read_lines
from seisporo.io.volumes.pick_cards import read_cards
from seisporo.io.volumes.pick_columns import read_columns
from seisporo.io.volumes.pick_list import CDP, LINE_NUMBERS, Picks


def read_picks(path: Path, options: ReadOptions, notes: Notes) -> Picks:
    """Return the picks of one line or one cube that have a position, a level and a velocity."""
    lines = read_lines(path)
    picks = read_cards(path, lines, notes) or read_columns(path, lines, options, notes)
    if picks.lines is not None and picks.keys == CDP and not options.cdps_per_inline:
        picks = picks.where(rows_of(picks.lines.tolist(), options.line, path, "line", "--line"))
    elif options.line is not None:
        raise InputError(f"{path} names no 2D lines.", "Leave out --line.")
    picks = _usable(path, picks, notes)
    if options.cdps_per_inline and picks.keys == CDP:
        row, column = np.divmod(picks.position[:, 0] - 1, options.cdps_per_inline)
        return replace(picks, keys=LINE_NUMBERS, position=np.column_stack([row + 1, column + 1]))
    if options.cdps_per_inline:
        notes.warn(f"--cdps-per-inline has no effect, as {path.name} has no CDP numbers alone.")
    return picks


def _usable(path: Path, picks: Picks, notes: Notes) -> Picks:
    placed = np.isfinite(picks.position).all(axis=1)
    placed &= (picks.position % 1 == 0).all(axis=1) | (picks.keys == MAP)
    # 9999 is a null, unless it lies among the other picks, as it may in ft/s.
    others = without_nines(picks.velocity)
    null = np.isnan(others) & ~(picks.velocity < np.nanmax(others, initial=0))
    known = np.isfinite(picks.level) & (picks.velocity > 0) & ~null
    if not placed[known].all():
        raise InputError(
            f"{path}, line {picks.line_numbers[known & ~placed][0]}: the {' or '.join(picks.keys)} "
            "is missing or not a whole number.",
            "Give it on every line, in the first column unless the columns are named.",
        )
    if not (picks.level[known] > 0).any():
        raise InputError(f"{path} holds no velocity picks.", "Check that it is the right file.")
    if not known.all():
        notes.warn(
            f"{path}, line {picks.line_numbers[~known][0]}: a pick has no time or velocity; "
            f"{np.count_nonzero(~known)} such picks were left out."
        )
    return picks.where(known)
