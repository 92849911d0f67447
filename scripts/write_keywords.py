"""Write the TypedDicts that show editors and mypy the keywords of the public functions."""

import subprocess
import sys
import types
import typing
from dataclasses import fields
from pathlib import Path

from seisporo.core.options import (
    base,
    fluids,
    intervals,
    jobs,
    pictures,
    rock,
    velocity,
    volumes,
    wells,
)

TARGET = Path(__file__).parents[1] / "seisporo/core/options/keywords.py"
_TOP = '''"""The keywords of the public functions, as editors and type checkers see them."""

# Written by scripts/write_keywords.py from the classes of options. Change those, and run it.

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict
'''
_OF_POROSITY = "model params calibration velocity_error clay stress overpressure"
_OF_POROSITY += " rock net_to_gross fluid saturation"
# Each TypedDict's options, its bases, and the keywords that its functions spell out themselves.
_CLASSES = {
    "Read": (volumes.ReadOptions, "", ""),
    "Place": (pictures.PlaceOptions, "", ""),
    "Log": (wells.LogOptions, "", ""),
    "Density": (wells.DensityOptions, "", ""),
    "Frame": (velocity.CorrectionOptions, "", "delta scale seabed restretch"),
    "Correction": (velocity.CorrectionOptions, "Frame", "delta"),
    "Property": (fluids.PropertyOptions, "", ""),
    "Porosity": (rock.RockOptions, "", _OF_POROSITY),
    "Rock": (rock.RockOptions, "Porosity", ""),
    "Map": (jobs.MapJob, "Read Rock Correction", ""),
    "Well": (jobs.WellJob, "Log Rock Density", ""),
    "Volume": (jobs.IntervalJob, "", "top base wells workers scheduler"),
    "Interval": (jobs.IntervalJob, "Volume", "top base"),
    "Report": (intervals.BetweenOptions, "Volume", "wells"),
    "Calibrate": (jobs.CalibrationJob, "Rock Density", ""),
}
# What a user may pass, by the conversion that it goes through. {item} is that of a tuple's items.
_ACCEPTED = {
    base.split_commas: "Sequence[{item}] | str",
    base.one_or_more: "{item} | Sequence[{item}]",
    base.one_or_more_groups: "{item} | Sequence[{item}]",
    base.path_as_text: "{own} | PathLike[str]",
    base.number_or_name: "{own} | PathLike[str]",
    base.rock_or_name: "{own} | PathLike[str]",
    fluids.plain_fluid: "{own}",
    rock.labels_as_text: "Mapping[Any, str]",
    rock.percent_as_share: "{own} | str",
    rock.parse_zones: "Sequence[Mapping[str, Any]]",
    rock.trend_as_table: "Any",
}


def _accepted(kind) -> str:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is typing.Annotated:
        own, rule = arguments
        item = _accepted(typing.get_args(own)[0]) if typing.get_origin(own) is tuple else ""
        text = _ACCEPTED.get(rule.convert, "{own}").format(own=_accepted(own), item=item)
        return f"{item} | {text}" if rule.limits.get("min_length") == 1 else text
    if origin in (typing.Union, types.UnionType):
        return " | ".join(_accepted(each) for each in arguments if each is not type(None))
    if origin is dict:
        return "Mapping[str, Any]"
    return str(kind).removeprefix("typing.") if origin else kind.__name__


def _declared(kind) -> dict:
    if issubclass(kind, base.Job):
        return {name: t for group in fields(kind) for name, t in _declared(group.type).items()}
    return {spec.name: spec.type for spec in fields(kind) if spec.metadata}


def keywords() -> str:
    lines, held = [_TOP], {}
    for name, (kind, bases, explicit) in _CLASSES.items():
        inherited = {key for parent in bases.split() for key in held[parent]}
        own = {k: t for k, t in _declared(kind).items() if k not in {*inherited, *explicit.split()}}
        held[name] = inherited | own.keys()
        parents = ", ".join(f"{parent}Keywords" for parent in bases.split()) or "TypedDict"
        lines.append(f"class {name}Keywords({parents}, total=False):")
        for key, declared in own.items():
            text = _accepted(declared)
            lines.append(f"    {key}: " + ("Any" if text.startswith("Any") else f"{text} | None"))
    formatter = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(TARGET)]
    return subprocess.check_output(formatter, input="\n".join(lines), text=True)


if __name__ == "__main__":
    TARGET.write_text(keywords(), "utf-8")
