"""A job file: the options of a command, in TOML."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seisporo.engine.job import Job
from seisporo.errors import InputError
from seisporo.inversion.calibration import BUILT_IN
from seisporo.inversion.options import RockOptions
from seisporo.io.options import parse_options
from seisporo.io.text.toml import read_toml

JOB_FORMAT = 1
RUN_KEYS = ("velocity", "output", "workers", "tile_traces", "overwrite")
_FILE_KEYS = {
    *("velocity", "output", "clay", "stress", "overpressure", "delta", "seabed", "checkshot"),
    *("top", "base", "calibration"),
}
_WORDS = ("auto", "none", "gr", *BUILT_IN)
_MERGED_TABLES = ("params", "trend")


def with_job_file(config: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options in the file `config`, if that is not None, with `options` in their place."""
    options = {name: value for name, value in options.items() if value is not None}
    if config is None:
        return options
    path = Path(config)
    filed = _as_options(read_toml(path, "job", JOB_FORMAT), path)
    if isinstance(filed.get("zones"), list):
        filed["zones"] = [
            _as_options(z, path) if isinstance(z, dict) else z for z in filed["zones"]
        ]
    if "model" in options and options["model"] != filed.get("model", RockOptions().model):
        filed.pop("params", None)  # they belong to the file's model
    for name in _MERGED_TABLES:
        if isinstance(filed.get(name), dict) and isinstance(options.get(name), Mapping):
            options[name] = filed[name] | dict(options[name])
    return filed | options


def with_rock_of_job_file(config: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """As `with_job_file`, for wells: the file's checkshots and units are those of its cube."""
    of_rock = RockOptions.model_fields
    filed = with_job_file(config, {name: v for name, v in options.items() if name in of_rock})
    parse_options(Job, {name: v for name, v in filed.items() if name not in (*of_rock, *RUN_KEYS)})
    return {**options, **{name: v for name, v in filed.items() if name in of_rock}}


def _as_options(table: Mapping[str, Any], path: Path) -> dict[str, Any]:
    """Keys may have hyphens, and files count from the job file's folder."""
    options = {}
    for key, value in table.items():
        name = key.replace("-", "_")
        if name in options:
            raise InputError(f"{path} gives {name} twice.", "Keep one.")
        options[name] = _beside(path, value) if name in _FILE_KEYS else value
    return options


def _beside(path: Path, value: Any) -> Any:
    if isinstance(value, list):
        return [_beside(path, item) for item in value]
    if not isinstance(value, str) or value in _WORDS or re.fullmatch(r"[-+\d.,]+ ?%?", value):
        return value
    return str(path.parent / Path(value).expanduser())
