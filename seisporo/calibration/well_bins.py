"""Read a list of wells, and average the logs of each into bins."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import xarray as xr

from seisporo.api.volumes import open_velocity
from seisporo.calibration.bins import Bins, bin_well
from seisporo.calibration.cube_quality import Slownesses, slownesses_of
from seisporo.calibration.truth import SONIC_OPTIONS, TruthReader
from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.flags import Flag
from seisporo.core.location import locate
from seisporo.core.options.wells import (
    FitOptions,
    LogOptions,
)
from seisporo.core.rock_types import formation_key
from seisporo.inversion.agreement import conditioning_of
from seisporo.inversion.calibration.records import FINEST_BIN, Crossing
from seisporo.io.logs.well_list import FILE_COLUMNS, NUMBER_COLUMNS, read_well_list
from seisporo.io.surfaces.points import OffSurveyError
from seisporo.store.reader import is_store, open_store
from seisporo.wells.labels import labels_of

COLUMNS = {*FILE_COLUMNS, *NUMBER_COLUMNS, *LogOptions.described(), *SONIC_OPTIONS}
COLUMNS |= {"name", "site", "gr_lines"}


class Well(NamedTuple):
    name: str
    file: str | None
    site: str | None
    bins: Bins
    fine: Bins
    """Shorter bins, many of which hold only one type of rock."""
    tops: dict[str, float]
    """The depth below sea level of each formation's top, by the formation's key."""
    horizons: dict[str, float]
    """The depth below sea level of each horizon of the zones."""
    crossings: list[Crossing]
    slownesses: Slownesses | None


class Binned(NamedTuple):
    wells: list[Well]
    formations: list[str]
    """The names of the formations, indexed by `Bins.formation`."""


def well_rows(wells: Any, notes: Notes) -> list[dict[str, Any]]:
    """Return a row for each well of a table, or of a list of dictionaries or Datasets."""
    if isinstance(wells, str | PathLike):
        return list(read_well_list(Path(wells), COLUMNS, notes))
    listed: Sequence[Any] = wells if isinstance(wells, list | tuple) else [None]
    rows: list[Any] = [
        {"file": w, "name": w.attrs.get("name")} if isinstance(w, xr.Dataset) else w for w in listed
    ]
    if not (rows and all(isinstance(row, Mapping) and row.get("file") is not None for row in rows)):
        raise InputError(
            "The wells are neither a table nor a list of wells.",
            'Give a file, or a list such as [{"file": "a.las", "kb": 25, "water_depth": 110}].',
        )
    for name in (name for row in rows for name in row if name not in COLUMNS):
        raise InputError(f"A well has no {name!r}.", suggest(name, sorted(COLUMNS)))
    return [{name: value for name, value in row.items() if value is not None} for row in rows]


def bin_wells(
    rows: list[dict[str, Any]], reader: TruthReader, length: float, notes: Notes
) -> Binned:
    """Read and bin the well of each row.

    Each row has some of `COLUMNS`. Its `file` may also be a Dataset from `read_well`.
    """
    wells: list[Well] = []
    formations: dict[str, tuple[int, str]] = {}
    by_gamma, off_horizon = [], []
    assumed: dict[str, list[str]] = {}
    for row in rows:
        file = None if isinstance(row["file"], xr.Dataset) else Path(row["file"]).name
        name, well_notes = str(row.get("name") or file or f"well {len(wells) + 1}"), Notes()
        try:
            logs, horizons, crossings = reader(name, row, well_notes)
        except OffSurveyError as error:
            off_horizon.append((name, error))
            notes.warn(f"Well {name} is left out. {error.cause}")
            continue
        except InputError as error:
            raise of_well(name, error) from None
        off_horizon += (
            [(name, logs.attrs["missed_horizon"])] if "missed_horizon" in logs.attrs else []
        )
        for text in well_notes.warnings:
            notes.warn(f"Well {name}: {text}")
        assumed[name] = assumptions_of(row, well_notes)
        logs["formation_number"], tops = _formations(logs, formations)
        bins, fine = (
            bin_well(len(wells), logs, each) for each in (length, min(length, FINEST_BIN))
        )
        if bins.size:
            site = None if row.get("site") is None else str(row["site"])
            wells.append(
                Well(name, file, site, bins, fine, tops, horizons, crossings, slownesses_of(logs))
            )
            by_gamma += [name] * (logs.attrs["rock_from"] == "gamma ray")
        else:
            what = "sonic" if reader.cube is None else "the cube's velocity"
            hint = "" if reader.cube is None else " Check that its log lies inside the cube."
            notes.warn(
                f"Well {name} is left out: no bin of {length:g} m has {what} and porosity.{hint}"
            )
    # If every well misses a horizon, the fault lies with the horizon or with the projection.
    if len(off_horizon) == len(rows):
        name, fault = off_horizon[0]
        raise InputError(f"Well {name}: {fault.cause}", fault.remedy)
    note_assumptions(assumed, notes)
    if by_gamma:
        notes.assume(
            f"sand and shale from the gamma ray in {len(by_gamma)} of {len(wells)} wells, so any "
            "carbonate there passes for sand (lithology)"
        )
    _check(wells, length)
    return Binned(wells, [name for _, name in formations.values()])


def of_well(name: str, error: InputError) -> InputError:
    """Return the `error`, reworded to refer to a row of the list of wells."""
    in_table = " In the list of wells, such options are columns." * ("--" in error.remedy)
    return InputError(f"Well {name}: {error.cause}", error.remedy + in_table)


def assumptions_of(row: Mapping[str, Any], notes: Notes) -> list[str]:
    """Return a well's assumptions without the name of its log, so that wells can share them."""
    if isinstance(row["file"], xr.Dataset):
        return notes.assumptions
    log = re.compile(rf"(?<!\S){re.escape(Path(row['file']).name)}(?![\w.])")
    return [log.sub("the log", text).removeprefix("the log: ") for text in notes.assumptions]


def note_assumptions(by_well: Mapping[str, Sequence[str]], notes: Notes) -> None:
    """Note each assumption once, with the wells that it applies to."""
    for text in dict.fromkeys(chain(*by_well.values())):
        names = [name for name, own in by_well.items() if text in own]
        wells = "every well" if len(names) == len(by_well) > 1 else ", ".join(names)
        if "(--clay)" not in text:  # the wells' porosity does not depend on clay
            notes.assume(f"{wells}: {text}")


def _formations(
    logs: xr.Dataset, known: dict[str, tuple[int, str]]
) -> tuple[tuple[str, Array], dict[str, float]]:
    """Return each sample's formation number, and the well's tops. Add new formations to `known`."""
    labels, names = labels_of(logs, "formation")
    keys = [formation_key(name) for name in names]
    numbers = [
        known.setdefault(k, (len(known), n))[0] if k else -1
        for k, n in zip(keys, names, strict=True)
    ]
    entered = np.flatnonzero((np.diff(labels) != 0) & (labels[1:] >= 0))[::-1] + 1
    depth = logs["tvdss"].to_numpy() if "tvdss" in logs.coords else None
    tops = (
        {}
        if depth is None
        else {keys[labels[n]]: float(depth[n]) for n in entered if keys[labels[n]]}
    )
    return ("depth", np.array([*numbers, -1])[labels]), tops


def open_cube(
    options: FitOptions, quantity: Literal["velocity", "impedance"]
) -> tuple[xr.DataArray | None, dict[str, Any]]:
    """Return the cube's velocity or impedance, and the options that it was conditioned with."""
    if options.cube is None:
        return None, {}
    remedy = "Map it with --keep-velocity first, and give that store."
    remedy += " In time, map it with --velocity-model." * (quantity == "impedance")
    if not is_store(locate(options.cube)):
        if options.domain == "time":
            raise InputError("Wells meet a cube in depth.", remedy)
        try:
            return open_velocity(options.cube, domain=options.domain, quantity=quantity), {}
        except InputError as error:
            if "--" not in error.remedy.replace("--domain", ""):
                raise
            raise InputError(error.cause, remedy) from None  # only `map` has those options
    store = open_store(locate(options.cube))
    if quantity not in store or "depth" not in store.dims:
        raise InputError(f"{options.cube} holds no {quantity} against depth.", remedy)
    return store[quantity].where((store["flags"] & Flag.WATER) == 0), conditioning_of(
        store.attrs["job"]
    )


def _check(wells: list[Well], length: float) -> None:
    if not any(well.bins.in_good_hole().size for well in wells):
        raise InputError(
            f"No well has a bin of {length:g} m with velocity and porosity in good hole.",
            "Give wells with density or core, inside the cube if there is one, or lower --bin.",
        )
    seen: dict[str | bytes, str] = {}
    for well in wells:
        # A duplicate would stay in the fit when the well is left out, and flatter the score.
        for key in (well.name, well.bins.truth.tobytes()):
            if key in seen:
                raise InputError(
                    f"The wells {seen[key]} and {well.name} have the same name or the same logs.",
                    "List each well once, under its own name.",
                )
            seen[key] = well.name
