"""Read DLIS files through dlisio. Each frame that is indexed by depth is one log."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.extras import optional_module
from seisporo.io.logs.curve_search import without_nulls
from seisporo.io.logs.curves import HeaderItem, LogCurve, LogFile, plain_name
from seisporo.io.logs.kinds import METRES, log_unit
from seisporo.io.text.heading import parse_heading


def is_dlis(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return b"V1.00RECORD" in file.read(200)


def read_dlis(path: Path, notes: Notes) -> list[LogFile]:
    library = optional_module("dlisio.dlis", "dlis", f"{path} is DLIS", "LAS")
    common = import_module("dlisio.common")
    encodings = common.get_encodings()
    try:
        common.set_encodings([*encodings, "latin1"])
        with library.load(str(path)) as files:
            logs = [
                _log(path, file, frame, notes)
                for file in files
                for frame in file.frames
                if "DEPTH" in (frame.index_type or "")
            ]
    except Exception as error:  # dlisio raises errors of many types
        reason = (str(error).strip().splitlines() or [type(error).__name__])[0][:200]
        raise InputError(f"{path} cannot be read as DLIS: {reason}", "Convert it to LAS.") from None
    finally:
        common.set_encodings(encodings)
    if not logs:
        raise InputError(f"{path} is DLIS, with no curves against depth.", "Convert it to LAS.")
    return logs


def joined_runs(
    frames: list[LogFile], sonics: set[str], known: set[str], notes: Notes
) -> list[LogFile]:
    """Return the frames that have any of the `known` curves, with the longest sonic first.

    A frame with the same curves as the first, at other depths, is a further run and is joined to
    it.
    """

    def metres(frame: LogFile) -> Float64:
        return frame.curves[0].values * METRES.get(log_unit(frame.curves[0].unit), 1)

    def live(frame: LogFile) -> set[str]:
        return {c.key for c in frame.curves if np.isfinite(without_nulls(c.values)).any()} & known

    first, *others = sorted(frames, key=lambda own: (not live(own) & sonics, -np.ptp(metres(own))))
    kept: list[LogFile] = []
    for frame in others:
        beyond = (metres(frame) < metres(first).min()) | (metres(frame) > metres(first).max())
        shared = {str(c) for c in frame.curves if c.key in live(frame) & live(first)}
        if live(first) & sonics and not live(frame) & sonics:
            shared.clear()  # depths with no sonic are of no use
        if adds_curve := live(frame).difference(*map(live, [first, *kept])):
            kept.append(frame)
        if (
            beyond.any()
            and shared
            and {*shared, str(frame.curves[0])} <= set(map(str, first.curves))
        ):
            first = replace(first, curves=[_continued(c, frame, beyond) for c in first.curves])
        elif beyond.any() and shared:
            notes.warn(
                f"{frame.path.name} has a further run from {metres(frame).min():.0f} to "
                f"{metres(frame).max():.0f} m with other names or units, which is left out."
            )
        elif not adds_curve:
            notes.assume(f"{frame.path.name}: frames that add no curve and no depth are not used")
    return [first, *kept]


def _continued(curve: LogCurve, run: LogFile, rows: Array) -> LogCurve:
    matching = (other.values[rows] for other in run.curves if str(other) == str(curve))
    return curve._replace(
        values=np.append(curve.values, next(matching, np.full(rows.sum(), np.nan)))
    )


def _log(path: Path, file: Any, frame: Any, notes: Notes) -> LogFile:
    rows = frame.curves(strict=False)
    columns = zip(frame.channels, rows.dtype.names[1:], strict=True)  # after the frame's number
    curves = [
        LogCurve(str(channel.name), str(channel.units or ""), rows[name].astype(np.float64))
        for channel, name in columns
        if rows[name].ndim == 1 and rows[name].dtype.kind in "fiu"
    ]
    if frame.index_type == "VERTICAL-DEPTH" and parse_heading(curves[0].name).datum != "sea":
        curves[0] = curves[0]._replace(name="TVD")
    header = {}
    for item in file.parameters:
        try:
            if np.size(values := item.values) == 1:
                unit = str(item.attic["VALUES"].units or "")
                header[plain_name(str(item.name))] = HeaderItem(str(np.ravel(values)[0]), unit)
        except ValueError:  # the parameter's values do not fit its stated shape
            notes.assume(f"{path.name}: the faulty parameter {item.name} is not used")
    for name in (origin.well_name for origin in file.origins[::-1] if origin.well_name):
        header["WELL"] = HeaderItem(str(name), "")
    well = header.get("WELL", HeaderItem(path.stem, "")).value
    return LogFile(path, well, curves, header, is_las=True)
