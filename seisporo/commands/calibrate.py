"""Run `seisporo calibrate`: fit curves or a model to wells, and write the calibration."""

import os
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import tomlkit
import xarray as xr

from seisporo.calibration.results import calibrate_wells
from seisporo.calibration.truth import TruthReader
from seisporo.calibration.well_bins import bin_wells, open_cube, well_rows
from seisporo.calibration.zoning import Zoning
from seisporo.commands.job_file import with_rock_of_job_file
from seisporo.core.errors import InputError, Notes, may_be_strict
from seisporo.core.files import check_output_file, whole_file
from seisporo.core.options.jobs import CalibrationJob
from seisporo.core.options.keywords import CalibrateKeywords
from seisporo.core.options.parser import as_record, parse_job, parse_options
from seisporo.core.options.rock import FOR_RESULTS, RockOptions
from seisporo.inversion.calibration.file import CALIBRATION_FORMAT, Calibration
from seisporo.io.logs.well_list import FILE_COLUMNS
from seisporo.io.text.table import read_table

_IMPEDANCE_BIN = 20.0
"""The default bin for impedance in m, which is about the resolution of an inversion."""


@may_be_strict
def calibrate(
    wells: str | PathLike[str] | Sequence[Mapping[str, Any] | xr.Dataset],
    output: str | PathLike[str] | None = None,
    *,
    config: str | PathLike[str] | None = None,
    overwrite: bool = False,
    strict: bool = False,
    **options: Unpack[CalibrateKeywords],
) -> Calibration:
    """Fit curves or a model to wells, and score them by leaving out one site at a time.

    This is what `seisporo calibrate` runs. Logs are averaged over bins of burial. A few parameters
    are then fitted to density or core porosity in good hole, with a robust loss and a prior on
    each. The parameters describe a curve for each type of rock, starting from "global", and an
    offset for each formation. If a ``model`` is named, its own parameters are fitted instead.

    Args:
        wells: A table with the columns `name`, `file`, `kb_m` and `water_depth_m`, and optionally
            `site`, `x`, `y`, `survey`, `checkshot`, `core`, `tops` and `lithology`. It may also be
            a list of dictionaries with such keys (``kb``, ``water_depth``), or of Datasets from
            `read_well`.
        output: A TOML file to write, if any.
        config: A job file of `map_volume`. Only its rock options are used.
        overwrite: Replace `output` if it exists.
        strict: Raise an `InputError` in place of the first warning, before anything is written.
        **options: Every option of `seisporo calibrate --help`, with underscores, such as ``model``,
            ``cube``, ``bin`` in m, ``reach`` in map units, and ``zones``.

    Returns:
        The `Calibration`. Print it to see the fit and the scores, or pass it as ``calibration=`` to
        `porosity` or `map_volume`.

    Examples:
        >>> calibration = seisporo.calibrate("wells.csv", "sonic.toml")
        >>> len(calibration.wells), round(calibration.scores["velocity"].rms, 2)
        (5, 0.04)
    """
    if idle := [name for name in FOR_RESULTS if name in options]:
        raise InputError(f"{idle[0]} has no part in making a calibration.", "Leave it out.")
    if isinstance(parse_options(RockOptions, {"clay": options.get("clay")}).clay, str):
        raise InputError(
            "A calibration takes clay from each well's gamma ray, and is also fitted without it.",
            "Leave out --clay, or give the number where its fit starts.",
        )
    given = with_rock_of_job_file(config, options)
    if given.get("quantity") == "impedance" and given.get("bin") is None:
        given["bin"] = _IMPEDANCE_BIN
    job = parse_job(CalibrationJob, {k: v for k, v in given.items() if k not in FOR_RESULTS})
    zoning, notes = Zoning.of(job.rock), Notes()
    rows = well_rows(wells, notes)
    if output is not None:
        if Path(output).suffix.lower() != ".toml":
            raise InputError(
                f"A calibration is TOML, which {output} would hide.", "End it in .toml."
            )
        inputs = [row.get(name) for row in rows for name in FILE_COLUMNS] + [
            wells,
            config,
            job.fitting.tops,
        ]
        files = [Path(name) for name in inputs if isinstance(name, str | PathLike)]
        check_output_file(Path(output), overwrite, files)
    cube, conditioning = open_cube(
        job.fitting, "impedance" if job.rock.on_impedance else "velocity"
    )
    tops = read_table(Path(job.fitting.tops), notes) if job.fitting.tops else None
    binned = bin_wells(rows, TruthReader(zoning, job.density, cube, tops), job.fitting.bin, notes)
    notes.issue_warnings()
    calibration = calibrate_wells(binned, zoning, job.fitting, notes)
    made_with = {"conditioning": conditioning, "assumptions": tuple(notes.assumptions) or None}
    calibration = calibration.model_copy(update=made_with | as_record(job.density))
    notes.issue_warnings()
    if output is not None:
        write_calibration(calibration, Path(output))
    return calibration


def write_calibration(calibration: Calibration, output: Path) -> None:
    folder = output.resolve().parent
    beside = calibration.with_files(lambda name: Path(os.path.relpath(name, folder)).as_posix())
    content = beside.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    heading = "# Written by `seisporo calibrate`. Use it with --calibration.\n"
    with whole_file(output) as partial:
        text = tomlkit.dumps({"seisporo_format": CALIBRATION_FORMAT, **content})
        partial.write_text(heading + text, "utf-8")
