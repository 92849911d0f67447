"""Pair checkshot files with their options, and find each well's trace in a survey."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey
from seisporo.core.options.parser import (
    Listed,
    Name,
    Options,
    flag_of,
    one_or_more,
    one_or_more_groups,
)
from seisporo.io.logs.checkshot import Checkshot, read_checkshot

Fit = Literal["scale", "delta", "drift"]
Pair = Annotated[tuple[float, float], Listed]
Lines = Annotated[tuple[float, ...], Listed, Field(min_length=1, max_length=2)]
Columns = Annotated[tuple[str, ...], Listed]

# How far from the nearest trace a well may lie, in trace spacings.
_REACH = 2


class WellOptions(Options):
    """One checkshot's options."""

    checkshot_columns: Columns | None = None
    well_name: str | None = None
    well_xy: Pair | None = None
    well_lines: Lines | None = None
    kb: float | None = None

    def read(self, path: Path, notes: Notes) -> Checkshot:
        position: dict[str, float] = {}
        if self.well_lines and self.well_xy:
            raise InputError(
                "A well has two positions.", "Give --well-xy or --well-lines, not both."
            )
        if self.well_lines:
            keys = ("cdp",) if len(self.well_lines) == 1 else ("inline", "crossline")
            position = dict(zip(keys, self.well_lines, strict=True))
        elif self.well_xy:
            position = dict(zip(("cdp_x", "cdp_y"), self.well_xy, strict=True))
        return read_checkshot(
            path, self.checkshot_columns, self.well_name, self.kb, position, notes
        )


class FitOptions(Options):
    fit: Fit = "scale"


class CheckshotOptions(FitOptions):
    """Each of these is given once for all wells, or once for each."""

    checkshot: Annotated[tuple[Name, ...], BeforeValidator(one_or_more)] = ()
    checkshot_columns: Annotated[tuple[Columns, ...], BeforeValidator(one_or_more)] = ()
    well_name: Annotated[tuple[str, ...], BeforeValidator(one_or_more)] = ()
    well_xy: Annotated[tuple[Pair, ...], BeforeValidator(one_or_more_groups)] = ()
    well_lines: Annotated[tuple[Lines, ...], BeforeValidator(one_or_more_groups)] = ()
    kb: Annotated[tuple[float, ...], BeforeValidator(one_or_more)] = ()

    def read_checkshots(self, notes: Notes) -> list[Checkshot]:
        if self.fit != "scale" and not self.checkshot:
            raise InputError(f"There is no well to fit a {self.fit} to.", "Add --checkshot.")
        return [options.read(path, notes) for path, options in self._wells()]

    def _wells(self) -> Iterator[tuple[Path, WellOptions]]:
        given = {name: getattr(self, name) for name in ("checkshot", *WellOptions.model_fields)}
        given = {name: values for name, values in given.items() if values}
        count = max(map(len, given.values()), default=0)
        for name, values in given.items():
            option = flag_of(name)
            if not self.checkshot:
                raise InputError(
                    f"{option} describes a checkshot, and there is none.", "Add --checkshot."
                )
            if len(values) not in (1, count):
                raise InputError(
                    f"There are {count} wells, and {len(values)} values of {name}.",
                    f"Give {option} once for all wells, or once for each.",
                )
        for well in range(count):
            values = {name: values[well % len(values)] for name, values in given.items()}
            yield Path(values.pop("checkshot")), WellOptions(**values)


def locate(checkshot: Checkshot, survey: Survey) -> tuple[int, ...]:
    """The index of the trace nearest to the well."""
    if not survey.shape:
        return ()
    lines = "INLINE,CROSSLINE" if len(survey.shape) == 2 else "CDP"
    options = f"--well-lines {lines}" + " or --well-xy X,Y" * survey.has("cdp_x", "cdp_y")
    for keys in (("inline", "crossline"), ("cdp",), ("cdp_x", "cdp_y")):
        if survey.has(*keys) and all(key in checkshot.position for key in keys):
            break
    else:
        raise InputError(
            f"Nothing says where in this survey the well {checkshot.name} lies.", f"Add {options}."
        )
    traces = np.array([survey.coordinate(key) for key in keys], np.float64)
    well = np.array([checkshot.position[key] for key in keys])
    distance = np.linalg.norm(traces - well[:, np.newaxis], axis=0)
    nearest = int(np.nanargmin(distance))
    cell = tuple(int(index) for index in np.unravel_index(nearest, survey.shape))
    if keys[0] == "cdp_x":
        outside = distance[nearest] > _REACH * survey.trace_spacing()
    else:
        steps = [np.diff(np.unique(numbers)).max(initial=1) for numbers in traces]
        outside = (np.abs(traces[:, nearest] - well) > 0.75 * np.array(steps)).any()
    if outside:
        unit = survey.map_unit if keys[0] == "cdp_x" else "line numbers"
        raise InputError(
            f"The well {checkshot.name} lies outside the survey, {distance[nearest]:.0f} {unit} "
            f"from the nearest trace ({survey.name_trace(cell)}).",
            f"Check its position. To tie it to a trace all the same, give --well-lines {lines}.",
        )
    return cell
