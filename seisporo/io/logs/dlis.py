"""DLIS files, through dlisio. Each frame that is indexed by depth is one log."""

from pathlib import Path
from typing import Any

import numpy as np

from seisporo.core.errors import InputError
from seisporo.core.extras import optional_module
from seisporo.io.logs.curves import Curve, HeaderItem, LogFile, plain_name


def is_dlis(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return b"V1.00RECORD" in file.read(200)


def read_dlis(path: Path) -> list[LogFile]:
    library = optional_module("dlisio.dlis", "dlis", f"{path} is DLIS", "LAS")
    try:
        with library.load(str(path)) as files:
            logs = [
                _log(path, file, frame)
                for file in files
                for frame in file.frames
                if "DEPTH" in (frame.index_type or "")
            ]
    except Exception as error:  # dlisio raises whatever it meets
        reason = (str(error).strip().splitlines() or [type(error).__name__])[0][:200]
        raise InputError(f"{path} cannot be read as DLIS: {reason}", "Convert it to LAS.") from None
    if not logs:
        raise InputError(f"{path} is DLIS, with no curves against depth.", "Convert it to LAS.")
    return logs


def _log(path: Path, file: Any, frame: Any) -> LogFile:
    rows = frame.curves(strict=False)
    columns = zip(frame.channels, rows.dtype.names[1:], strict=True)  # after the frame's number
    curves = [
        Curve(
            str(channel.name),
            str(channel.units or "").replace("0.1 in", "0.1in"),
            rows[name].astype(np.float64),
        )
        for channel, name in columns
        if rows[name].ndim == 1 and rows[name].dtype.kind in "fiu"
    ]
    header = {
        plain_name(str(item.name)): HeaderItem(
            str(np.ravel(item.values)[0]), str(item.attic["VALUES"].units or "")
        )
        for item in file.parameters
        if np.size(item.values) == 1
    }
    well = next((str(origin.well_name) for origin in file.origins if origin.well_name), path.stem)
    return LogFile(path, well, curves, header, is_las=True)
