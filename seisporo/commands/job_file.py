"""Read the options of a command from a TOML job file, or from the job that a store recorded."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from seisporo.core.errors import InputError
from seisporo.core.location import Location, locate
from seisporo.core.options.file_names import with_files_renamed
from seisporo.core.options.jobs import MapJob
from seisporo.core.options.parser import parse_job
from seisporo.core.options.rock import RockOptions
from seisporo.core.options.volumes import RunOptions
from seisporo.inversion.calibration.file import Calibration, load_calibration
from seisporo.io.text.toml import read_toml
from seisporo.models.registry import MODELS
from seisporo.store.backends import open_folder
from seisporo.store.metadata import store_attributes

JOB_FORMAT = 1
_MERGED_TABLES = ("params", "trend", "facies", "velocity_reading")


def with_job_file(config: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options of the job file `config`, if there is one, overridden by `options`."""
    options = {name: value for name, value in options.items() if value is not None}
    if config is None:
        return options
    filed = _read(locate(config))
    if "velocity" in filed and "velocity" in options and "output" not in (*options, *filed):
        options["output"] = options.pop("velocity")  # a lone file name is the output
    if "model" in options and options["model"] != filed.get("model", RockOptions().model):
        filed.pop("params", None)  # they belong to the file's model
        if not _is_file(locate(config)) and filed.get("clay") == _default_clay(filed["model"]):
            filed.pop("clay", None)  # the store recorded its model's default clay
    for name in _MERGED_TABLES:
        if isinstance(filed.get(name), dict) and isinstance(options.get(name), Mapping):
            options[name] = filed[name] | dict(options[name])
    return filed | options


def with_rock_of_job_file(config: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return `options` merged with only the rock options of the job file `config`.

    The file's other options, such as checkshots and units, describe its cube and not a well.
    """
    of_rock = RockOptions.described()
    filed = with_job_file(config, {name: v for name, v in options.items() if name in of_rock})
    left_out = (*of_rock, "velocity", "output", *RunOptions.described())
    parse_job(MapJob, {name: v for name, v in filed.items() if name not in left_out})
    return {**options, **{name: v for name, v in filed.items() if name in of_rock}}


def _read(location: Location) -> dict[str, Any]:
    if isinstance(location, Path) and _is_file(location):
        filed = _with_underscores(read_toml(location, "job", JOB_FORMAT), location)
        # File names are relative to the job file's folder.
        return with_files_renamed(
            filed, lambda name: str(location.parent / Path(name).expanduser())
        )
    attributes = store_attributes(open_folder(location))
    if attributes is None:
        from seisporo.store.reader import require_metadata  # imports xarray, which is slow

        require_metadata(open_folder(location))
        raise InputError(
            f"{location} is no seisporo store.", "Give --config a job file or a store."
        )
    job = {name: value for name, value in attributes["job"].items() if value is not None}
    if "calibration" in job:
        kept = Calibration.model_validate(attributes["calibration"])
        job["calibration"] = job["calibration"] if _still_holds(job["calibration"], kept) else kept
    return job


def _is_file(location: Location) -> bool:
    return isinstance(location, Path) and not location.is_dir()


def _default_clay(name: str) -> float | None:
    return MODELS[name].default_clay if name in MODELS else None


def _still_holds(name: str, calibration: Calibration) -> bool:
    with suppress(InputError):
        return (
            load_calibration(name, bool(calibration.quantity)).model_dump_json()
            == calibration.model_dump_json()
        )
    return False


def _with_underscores(table: Mapping[str, Any], path: Path) -> dict[str, Any]:
    options = {key.replace("-", "_"): value for key, value in table.items()}
    if len(options) < len(table):
        raise InputError(f"{path} gives an option both with - and with _.", "Keep one.")
    if "param" in options:
        options["params"] = options.pop("param")
    return options
