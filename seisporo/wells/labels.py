"""Label each sample of a well with its formation and its lithology.

A Dataset holds each kind of label as a number for each sample, or -1 for none, with the names in
the attribute `labels`. A user's own Dataset may hold the names themselves.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64, UInt8
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.wells import LogOptions
from seisporo.core.rock_types import FORCE_2020_CODES, SANDS, RockType, formation_key
from seisporo.inversion.facies import type_of
from seisporo.io.logs.curve_search import without_nulls
from seisporo.io.logs.curves import LogFile, plain_name
from seisporo.io.logs.frame import WellFrame
from seisporo.io.logs.intervals import read_labels
from seisporo.io.text.groups import NoSuchWellError, names_of_rows
from seisporo.io.text.numbers import is_gap
from seisporo.io.text.table import TextTable, read_table

_NAMES = {
    "formation": ("FORMATION", "FM"),
    "lithology": (
        "LITHOLOGY",
        "LITH",
        "LITHO",
        "FACIES",
        "ROCKTYPE",
        "FORCE2020LITHOFACIESLITHOLOGY",
    ),
}
# Rock is sand below the first gamma-ray index, and shale above the second.
_SAND_INDEX, _SHALE_INDEX = 0.25, 0.5
_SURROUNDINGS = 60.0
"""The distance in m from the interval within which the gamma ray of shale is sought."""
_LEAST_CONTRAST = 1.4


def with_labels(
    well: xr.Dataset, log: LogFile, rows: Array, options: LogOptions, notes: Notes
) -> xr.Dataset:
    """Return the `well` with the labels from the options, or from these `rows` of its `log`."""
    for kind, given in (("formation", options.tops), ("lithology", options.lithology)):
        if given == "none":
            continue
        if given and (kind == "formation" or Path(given).exists()):
            well = with_intervals(well, kind, read_table(Path(given), notes), notes)
        elif (words := _column(log, (plain_name(given),) if given else _NAMES[kind])) is not None:
            well = well.assign({kind: _numbered(words[rows], kind)})
        elif given:
            raise InputError(
                f"{given} is no file, and no curve of {log.path}.", "Check --lithology."
            )
    return well


def with_intervals(
    well: xr.Dataset, kind: str, table: TextTable, notes: Notes, must_match: bool = False
) -> xr.Dataset:
    """Return the well with the "formation" or "lithology" that a table of intervals gives it.

    A table for a whole field `must_match` the well's name, even if it has only one well's rows.
    """
    frame, names = WellFrame.of(well), names_of_rows(table, "well")
    if must_match and names and frame.name.among(names) is None:
        raise NoSuchWellError(f"{table.path} has no well called {frame.name}.", "Add its rows.")
    return well.assign({kind: _numbered(read_labels(table, kind, frame, notes), kind)})


def labels_of(well: xr.Dataset, kind: str) -> tuple[Array, list[str]]:
    """Return each sample's index into the names of the labels, or -1, and the list of names."""
    if kind not in well:
        return np.full(well.sizes["depth"], -1), []
    variable = well[kind]
    if "labels" not in variable.attrs:
        variable = xr.DataArray(xr.Variable(*_numbered(_as_words(variable.to_numpy()), kind)))
    return np.nan_to_num(variable.to_numpy(), nan=-1).astype(int), list(variable.attrs["labels"])


def in_formation(well: xr.Dataset, name: str) -> Array:
    """Return which samples the well's own tops place in the formation of this name."""
    numbers, names = labels_of(well, "formation")
    key = formation_key(name)
    return np.isin(numbers, [n for n, own in enumerate(names) if key and formation_key(own) == key])


def rock_types(well: xr.Dataset, stated: Mapping[str, str], notes: Notes) -> UInt8 | None:
    """Return each sample's `RockType` from its lithology, or None if no label is a known rock."""
    numbers, names = labels_of(well, "lithology")
    types = [type_of(name, stated) for name in names]
    if unknown := [name for name, rock in zip(names, types, strict=True) if rock is None]:
        notes.warn(
            f"The lithology {', '.join(unknown[:8])} is taken as a mixture. If it is one rock, say "
            f"so with --facies {unknown[0]}=ROCK."
        )
    if all(rock is None for rock in types):
        return None
    return np.array([rock or RockType.MIXTURE for rock in (*types, None)], np.uint8)[numbers]


def is_sandy(
    logs: xr.Dataset, distance: Float64, rocks: Sequence[RockType] = SANDS
) -> Array | None:
    """Return which samples are one of the clean `rocks`, or None if the logs cannot tell.

    `distance` is each sample's distance from the interval, in m. The sand and shale lines are
    picked nearby, since a thin sand does not show in the percentiles of a whole gamma-ray log.
    """
    if (types := rock_types(logs, logs.attrs.get("facies", {}), Notes())) is not None:
        return np.asarray(np.isin(types, rocks))
    if "gamma_ray" not in logs:
        return None
    gamma = logs["gamma_ray"].data
    if not (near := gamma[(distance < _SURROUNDINGS) & np.isfinite(gamma)]).size:
        return None
    clean, shale = np.percentile(near, [3, 90])
    return np.asarray(gamma < (clean + shale) / 2) if shale > _LEAST_CONTRAST * clean else None


def types_from_gamma(index: Float64) -> UInt8:
    """Classify rock by gamma-ray index. Carbonate and salt read like sand, and count as sand."""
    classes = [index < _SAND_INDEX, index > _SHALE_INDEX]
    return np.select(classes, [RockType.SAND, RockType.SHALE], RockType.MIXTURE).astype(np.uint8)


def _column(log: LogFile, names: tuple[str, ...]) -> Array | None:
    for name in names:
        if name in log.words:
            return _as_words(np.array(log.words[name], object))
        for curve in (curve for curve in log.curves if curve.key == name):
            return _as_words(without_nulls(curve.values), FORCE_2020_CODES)
    return None


def _as_words(values: Array, codes: Mapping[int, str] | None = None) -> Array:
    if values.dtype.kind not in "fiu":
        words = (str(value or "").strip() for value in values.tolist())
        return np.array(["" if is_gap(w) and w != "none" else w for w in words], object)
    distinct, which = np.unique(values, return_inverse=True)
    names = ["" if v != v else (codes or {}).get(v, f"{v:g}") for v in distinct.tolist()]
    return np.array(names, object)[which]


def _numbered(words: Array, kind: str) -> tuple[str, Array, dict[str, Any]]:
    names = {word: n for n, word in enumerate(word for word in dict.fromkeys(words) if word)}
    numbers = np.array([names.get(word, -1) for word in words], np.int32)
    return "depth", numbers, {"long_name": kind, "labels": list(names)}
