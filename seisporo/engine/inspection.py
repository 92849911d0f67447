"""Describe a file, and the command that would map it."""

import shlex
from pathlib import Path
from typing import Any, get_args

import numpy as np

from seisporo.errors import InputError, Notes
from seisporo.io.formats import open_source
from seisporo.io.grid import Domain, Survey
from seisporo.io.labelled import open_zarr
from seisporo.io.options import parse_options
from seisporo.io.source import ReadOptions, Source
from seisporo.io.store import store_attributes
from seisporo.sections import format_sections, format_shares
from seisporo.velocity.volume import velocity_unit


def inspect_file(path: Path, given: dict[str, Any]) -> str:
    if attributes := store_attributes(path):
        return _describe_store(path, attributes)
    options, notes = parse_options(ReadOptions, given), Notes()
    source = open_source(path, options, notes)
    sections = {
        "File": [f"{path} ({source.encoding})"],
        "Traces": [str(source.survey), *_map_extent(source.survey)],
        "Samples": [],
        "Values": _values(source),
    }
    commands = []
    known = options.domain or source.domain
    for domain in [known] if known else get_args(Domain):
        needed = {"domain": domain} | ({"velocity_type": "TYPE"} if domain == "time" else {})
        try:
            reading = str(source.axis(options.model_copy(update={"domain": domain}), notes))
        except InputError as error:
            reading = f"{source.sample_count} samples. {error.cause}"
            needed["sample_interval"] = "STEP"
        sections["Samples"].append(reading if known else f"if in {domain}: {reading}")
        commands.append(_command(path, needed | options.model_dump(exclude_defaults=True)))
    if any("TYPE" in command for command in commands):
        commands.append("where TYPE is rms, interval or average")
    try:
        velocity_unit(source, options, notes)
    except InputError as error:
        commands = [f"not as it is. {error.cause}", error.remedy]
    sections |= {"Assumed": notes.assumptions, "Doubts": notes.doubts, "Map it": commands}
    return format_sections(sections)


def _describe_store(path: Path, attributes: dict[str, Any]) -> str:
    store = open_zarr(path)
    job = attributes.get("job", {})
    return format_sections(
        {
            "Store": [
                f"{path} (format {attributes['seisporo_format']}, written by seisporo "
                f"{attributes.get('seisporo_version')})",
                " x ".join(f"{size} {dim}" for dim, size in store["flags"].sizes.items()),
                ", ".join(sorted(map(str, store.data_vars))),
            ],
            "Job": [f"{key} = {value}" for key, value in job.items() if value is not None],
            "Assumed": attributes.get("assumptions", []),
            "Doubts": attributes.get("warnings", []),
            "Samples": format_shares(attributes.get("flag_shares", {})),
        }
    )


def _map_extent(survey: Survey) -> list[str]:
    if not survey.has("cdp_x", "cdp_y"):
        return ["no map coordinates"]
    x, y = survey.per_trace["cdp_x"], survey.per_trace["cdp_y"]
    extent = (
        f"x {np.nanmin(x):.1f} to {np.nanmax(x):.1f}, y {np.nanmin(y):.1f} to {np.nanmax(y):.1f} "
        f"{survey.map_unit}"
    )
    holes = np.count_nonzero(np.isnan(x))
    return [extent, *([f"{holes} of {survey.size} cells have no trace"] if holes else [])]


def _values(source: Source) -> list[str]:
    traces = source.probe()
    values = traces[np.isfinite(traces)].astype(np.float64)
    if not values.size:
        return [f"none in {len(traces)} sampled traces"]
    return [
        f"{values.min():.5g} to {values.max():.5g}, median {np.median(values):.5g}, in "
        f"{len(traces)} sampled traces"
    ]


def _command(path: Path, options: dict[str, Any]) -> str:
    words = ["seisporo", "map", str(path), f"{path.stem}-porosity.zarr"]
    for name, value in options.items():
        option = name.replace("_", "-")
        if isinstance(value, tuple):
            value = ",".join(f"{number:.10g}" for number in value)
        words += [f"--no-{option}"] if value is False else [f"--{option}", str(value)]
    return shlex.join(words)
