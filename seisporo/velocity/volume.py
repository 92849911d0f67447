"""A file of velocities, read in m/s with nulls as NaN."""

from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from seisporo.core.arrays import Float32, Window
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.grid import Axis, Survey
from seisporo.core.location import Location
from seisporo.core.options.base import flag_of
from seisporo.core.options.volumes import ReadOptions, VelocityType
from seisporo.core.units import VELOCITY_FACTORS, canonical_unit
from seisporo.io.volumes.formats import FORMAT_OPTIONS, open_source
from seisporo.io.volumes.source import Source
from seisporo.kernels.traces import convert_velocity
from seisporo.velocity.values import FASTEST_VALUE, NULLS, find_unit


@dataclass(frozen=True, eq=False)
class VelocityVolume:
    source: Source
    axis: Axis
    velocity_type: VelocityType
    stored_unit: str
    options: ReadOptions
    """How it was read, which also suits a volume that was exported along with it."""

    @property
    def survey(self) -> Survey:
        return self.source.survey

    def read(self, window: Window) -> Float32:
        values = self.source.read(window)
        to_metres_per_second(values, self.stored_unit)
        return values


def to_metres_per_second(values: Float32, unit: str) -> None:
    """Convert a contiguous block in place, and turn its nulls into NaN."""
    factor, fastest = np.float32(VELOCITY_FACTORS[unit]), np.float32(FASTEST_VALUE)
    convert_velocity(values.reshape(-1), factor, fastest, tuple(map(np.float32, NULLS)))


def open_velocity_volume(path: Location, options: ReadOptions, notes: Notes) -> VelocityVolume:
    source = open_source(path, options, notes)
    unit = velocity_unit(source, options, notes)
    axis = source.axis(options, notes)
    stated = next((kind for kind in get_args(VelocityType) if kind == source.velocity_type), None)
    kind = options.velocity_type or stated
    if stated not in (None, kind):
        raise InputError(
            f"{path} is labelled as {stated} velocity, not {kind}.",
            "Leave out --velocity-type, or correct the label.",
        )
    for name in FORMAT_OPTIONS:
        if getattr(options, name) is not None and name not in source.options_used:
            notes.doubt(f"{flag_of(name)} has no effect on the format of {path.name}.")
    if axis.domain == "depth" and 0 < axis.values[-1] - axis.values[0] < 15:
        notes.doubt(f"{path.name} has {axis}. Check that its depths are in m, not km.")
    if kind is None and axis.domain == "time":
        raise InputError(
            f"{path} is in time, where velocity may be interval, RMS or average.",
            "Add --velocity-type rms (NMO and stacking velocity), interval or average.",
        )
    return VelocityVolume(
        source, axis, kind or "interval", unit, replace(options, domain=axis.domain)
    )


def velocity_unit(
    source: Source, options: ReadOptions, notes: Notes, traces: Float32 | None = None
) -> str:
    stated = options.velocity_unit or stated_unit(source.unit, str(source.path))
    if not options.check_values:
        return stated or "m/s"
    return find_unit(source.path, source.probe() if traces is None else traces, stated, notes)


def stated_unit(text: str | None, owner: str) -> str | None:
    """The velocity unit that a `units` attribute names."""
    if not text:
        return None
    unit = canonical_unit(str(text))
    if unit not in VELOCITY_FACTORS:
        raise InputError(
            f"{owner} is in {text!r}, which is not a unit of velocity.",
            "Correct its units attribute. " + suggest(str(text), VELOCITY_FACTORS),
        )
    return unit
