"""Describe a file, and the command that would map it."""

import shlex
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from seisporo.core.crs import describe_crs
from seisporo.core.errors import InputError, Notes
from seisporo.core.files import require_readable
from seisporo.core.location import Location
from seisporo.core.options.base import Domain, flag_of
from seisporo.core.options.parser import parse_options
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.positions import MAP
from seisporo.core.summary_text import format_sections, format_shares
from seisporo.io.volumes.access import Access, IrregularHeadersError
from seisporo.io.volumes.formats import open_source, volume_format
from seisporo.io.volumes.source import Source
from seisporo.store.backends import open_folder
from seisporo.store.metadata import array_descriptions, store_attributes
from seisporo.store.reader import require_metadata
from seisporo.store.shard_reader import damaged
from seisporo.store.verification import faults_of
from seisporo.store.writer import DONE
from seisporo.velocity.decoding import find_decoding

_MOST_NAMED = 20
Facts = dict[str, Any]
"""A description of a file, made only of values that JSON can hold."""
_FOR_SAMPLES = {"sample_interval": "STEP", "first_sample": "LEVEL"}


def inspect_file(location: Location, given: Mapping[str, Any], verify: bool = False) -> Facts:
    if attributes := store_attributes(open_folder(location)):
        return _store(location, attributes) | (_verified(location, attributes) if verify else {})
    require_metadata(open_folder(location))
    options = parse_options(ReadOptions, given)
    require_readable(location)
    if verify and volume_format(location, bool(options.shape)) != "segy.source":
        raise InputError(f"{location} is no seisporo store, nor SEG-Y.", "Leave out --verify.")
    if not verify:
        with suppress(IrregularHeadersError):
            return _volume(location, options, Access(scanned=frozenset()))
    return _volume(location, options, Access())


def _volume(location: Location, options: ReadOptions, access: Access) -> Facts:
    notes = Notes()
    source = open_source(location, options, notes, access=access)
    known = options.domain or source.domain
    stated = {
        name: getattr(options, name) for name in options.described() if name in options.stated
    }
    samples, commands, has_type = {}, [], options.quantity != "impedance"
    for domain in [known] if known else get_args(Domain):
        samples[domain] = _samples(source, replace(options, domain=domain), notes)
        needed = {"domain": domain} | (
            {"velocity_type": "TYPE"} if has_type and domain == "time" else {}
        )
        needed |= {
            name: form
            for name, form in _FOR_SAMPLES.items()
            if flag_of(name) in samples[domain].get("remedy", "")
        }
        commands.append(_command(location, needed | stated))
    traces = source.probe()
    values = traces[np.isfinite(traces)].astype(np.float64)
    spread = np.percentile(values, [0, 50, 100]).tolist() if values.size else [None] * 3
    facts: Facts = {
        "kind": "velocity",
        "file": str(location),
        "encoding": source.encoding,
        "geometry": _geometry(source),
        "header_bytes": dict(source.header_bytes),
        "samples": samples,
        "values": dict(zip(("min", "median", "max"), spread, strict=True)),
    }
    facts["values"]["traces_sampled"] = len(traces)
    try:
        facts["values"]["unit"] = find_decoding(source, options, notes, traces).unit
    except InputError as error:
        facts["problem"], commands = {"cause": error.cause, "remedy": error.remedy}, []
    return facts | {
        "assumptions": notes.assumptions,
        "warnings": notes.warnings,
        "doubts": notes.warnings,  # the released name, which programs may still read
        "commands": commands,
    }


def facts_as_text(facts: Facts) -> str:
    if facts["kind"] == "store":
        return _store_text(facts)
    geometry, values, samples = facts["geometry"], facts["values"], facts["samples"]
    traces = [geometry["summary"], "no map coordinates"]
    if extent := geometry.get("extent"):
        traces[1] = "x {:.1f} to {:.1f}, y {:.1f} to {:.1f} ".format(*extent["x"], *extent["y"])
        traces[1] += extent["unit"]
    traces += [geometry["crs"]] if "crs" in geometry else []
    if geometry.get("holes"):
        traces.append(f"{geometry['holes']} of {geometry['cells']} cells have no trace")
    if count := geometry.get("headers_sampled"):
        state = {0: "full and regular", None: "sorted, with dead traces"}.get(
            geometry.get("holes", 0), "sorted"
        )
        traces.append(f"{state}, judging by {count} headers (--verify reads them all)")
    spread = (
        "none"
        if values["min"] is None
        else "{min:.5g} to {max:.5g}, median {median:.5g},".format(**values)
    )
    commands = list(facts["commands"])
    commands += ["where TYPE is rms, interval or average"] * any("TYPE" in c for c in commands)
    if problem := facts.get("problem"):
        commands = [f"not as it is. {problem['cause']}", problem["remedy"]]
    at_bytes = ", ".join(f"{name} at {byte}" for name, byte in facts["header_bytes"].items())
    return format_sections(
        {
            "File": [f"{facts['file']} ({facts['encoding']})"],
            "Traces": traces,
            "Bytes": [at_bytes] if at_bytes else [],
            "Samples": [
                f"if in {d}: " * (len(samples) > 1) + s["summary"] for d, s in samples.items()
            ],
            "Values": [f"{spread} in {values['traces_sampled']} sampled traces"],
            "Assumed": facts["assumptions"],
            "Warnings": facts["warnings"],
            "Map it": commands,
        }
    )


def _samples(source: Source, options: ReadOptions, notes: Notes) -> Facts:
    count = source.sample_count
    try:
        axis = source.axis(options, notes)
    except InputError as error:
        return {
            "summary": f"{count} samples. {error.cause}",
            "count": count,
            "problem": error.cause,
            "remedy": error.remedy,
        }
    first, last = axis.values[[0, -1]].tolist()
    levels = {"first": first, "last": last, "step": axis.step, "unit": axis.unit}
    return {"summary": str(axis), "count": count, **levels}


def _geometry(source: Source) -> Facts:
    survey = source.survey
    if source.extent:
        points, holes = source.extent
        if holes is None:  # dead traces may pad the survey, and hide its rim from a small sample
            points = np.hstack([points, survey.overview().positions.T])
        survey = replace(survey, per_trace=dict(zip(MAP, points, strict=True)))
    facts: Facts = {"summary": str(survey), "shape": list(survey.shape), "cells": survey.size}
    for name, labels in survey.labels.items():
        facts[name] = {"first": labels[0].item(), "last": labels[-1].item(), "count": labels.size}
    facts |= {"crs": describe_crs(survey.crs)} if survey.crs else {}
    facts |= {"headers_sampled": source.headers_sampled} if source.headers_sampled else {}
    ways = (MAP, survey.map_unit), (("longitude", "latitude"), "degrees")
    for keys, unit in [way for way in ways if survey.has(*way[0])][:1]:
        facts["extent"] = {"unit": unit}
        for name, key in zip("xy", keys, strict=True):
            values = survey.per_trace[key]
            facts["extent"][name] = [float(np.nanmin(values)), float(np.nanmax(values))]
        facts["holes"] = source.extent[1] if source.extent else int(np.isnan(values).sum())
    return facts


def _store(location: Location, attributes: Mapping[str, Any]) -> Facts:
    folder = open_folder(location)
    arrays = array_descriptions(folder)
    flags = arrays["flags"]
    facts = {
        "kind": "store",
        "file": str(location),
        "sizes": dict(zip(flags["dimension_names"], flags["shape"], strict=True)),
        "variables": sorted(
            name
            for name, array in arrays.items()
            if array.get("dimension_names") == flags["dimension_names"]
        ),
        **attributes,
    }
    if not attributes.get("finished"):
        tile = flags["chunk_grid"]["configuration"]["chunk_shape"]
        facts["tiles"] = int(np.prod(np.ceil(np.divide(flags["shape"], tile))))
        facts["tiles_done"] = sum(1 for _ in folder.entries(DONE))
    return facts


def _verified(location: Location, attributes: Mapping[str, Any]) -> Facts:
    if not attributes.get("finished"):
        raise InputError(
            f"{location} is unfinished.", "Run its job with --resume, which checks it."
        )
    folder = open_folder(location)
    if faults := sorted(faults_of(folder).items()):
        named = "; ".join(f"{key} {fault}" for key, fault in faults[:_MOST_NAMED])
        more = f"; and {len(faults) - _MOST_NAMED} more" * (len(faults) > _MOST_NAMED)
        raise damaged(folder, *(named + more).split(" ", 1))
    if "checksums" in attributes:
        return {"verified": "every object has its size and its checksum"}
    return {"verified": "every chunk can be unpacked; it has no checksums to show more"}


def _store_text(facts: Facts) -> str:
    lines = [
        f"{facts['file']} (format {facts['seisporo_format']}, written by seisporo "
        f"{facts.get('seisporo_version')})",
        " x ".join(f"{size} {dim}" for dim, size in facts["sizes"].items()),
        ", ".join(facts["variables"]),
    ]
    if "tiles" in facts:
        lines.append(
            f"UNFINISHED: {facts['tiles_done']} of {facts['tiles']} tiles are done (--resume)"
        )
    lines += [f"verified: {facts['verified']}"] if "verified" in facts else []
    job = facts.get("job", {}).items()
    return format_sections(
        {
            "Store": lines,
            "Job": [f"{key} = {value}" for key, value in job if value not in (None, [])],
            "Assumed": facts.get("assumptions", []),
            "Warnings": facts.get("warnings", []),
            "Samples": format_shares(facts.get("flag_shares", {})),
        }
    )


def _command(location: Location, options: Mapping[str, Any]) -> str:
    words = ["seisporo", "map", str(location), f"{location.stem}-porosity.zarr"]
    for name, value in options.items():
        if isinstance(value, tuple):
            value = ",".join(f"{number:.10g}" for number in value)
        words += [flag_of(name)] if isinstance(value, bool) else [flag_of(name), str(value)]
    return shlex.join(words)
