"""Read OpendTect's text export of a cube: an inline, a crossline and a trace on each row."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, Float32, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey, require_size
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.text.table import TextTable
from seisporo.io.volumes.array_source import ArraySource

_FEWEST_SAMPLES = 8


class _TraceRows(ArraySource):
    """A source that stays a cube even with only one inline, unlike a bare array."""

    options_used = ()

    def __init__(self, path: Path, cube: Float32, lines: list[Array], options: ReadOptions) -> None:
        options = replace(options, spacing=None, batch=None, vertical_axis="last")
        rows = cube.reshape(-1, cube.shape[-1])
        super().__init__(path, "a trace on each row", rows, options, Notes())
        self._cube, self.is_bare = cube, False
        self.survey = Survey(dict(zip(("inline", "crossline"), lines, strict=True)))

    def read(self, window: Window) -> Float32:
        return self._cube[window].copy()


def holds_trace_rows(table: TextTable, options: ReadOptions) -> bool:
    """Return whether each row of the table holds a trace.

    Rows of picks look the same, but need no sample interval and are never impedance.
    """
    is_meant = options.sample_interval is not None or options.quantity == "impedance"
    return is_meant and table.labels is None and len(table.numeric) >= 2 + _FEWEST_SAMPLES


def open_trace_rows(
    path: Path, table: TextTable, options: ReadOptions, notes: Notes
) -> ArraySource:
    rows = np.column_stack([table.values(column) for column in table.numeric])
    lines, samples = rows[:, :2], rows[:, 2:]
    labels, cells = zip(*(np.unique(v, return_inverse=True) for v in lines.T), strict=True)
    is_grid = labels[0].size * labels[1].size <= 4 * len(rows) == 4 * len(np.unique(lines, axis=0))
    if not is_grid or (lines % 1 != 0).any():
        raise InputError(
            f"The rows of {path} do not each start with an inline and a crossline of their own.",
            "Export it with those two numbers before each trace, or as SEG-Y.",
        )
    if options.first_sample is None:
        raise InputError(
            f"{path} does not say where its traces start.",
            "Add --first-sample and --sample-interval, in m or ms.",
        )
    table.note_unused(list(table.numeric), notes)
    notes.assume(f"{path.name}: each row is an inline, a crossline and that trace's samples")
    require_size(path, labels[0].size * labels[1].size, samples.shape[1])
    cube = np.full((labels[0].size, labels[1].size, samples.shape[1]), np.nan, np.float32)
    cube[cells] = samples
    return _TraceRows(path, cube, [v.astype(np.int32) for v in labels], options)
