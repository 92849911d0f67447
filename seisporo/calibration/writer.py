"""Write a calibration as TOML."""

import os
from pathlib import Path

import tomlkit

from seisporo.core.files import whole_file
from seisporo.inversion.calibration.file import CALIBRATION_FORMAT, Calibration


def write_calibration(calibration: Calibration, output: Path) -> None:
    folder = output.resolve().parent
    beside = calibration.with_files(lambda name: Path(os.path.relpath(name, folder)).as_posix())
    content = beside.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    heading = "# Written by `seisporo calibrate`. Use it with --calibration.\n"
    with whole_file(output) as partial:
        text = tomlkit.dumps({"seisporo_format": CALIBRATION_FORMAT, **content})
        partial.write_text(heading + text, "utf-8")
