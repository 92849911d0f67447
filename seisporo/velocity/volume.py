"""A file of velocities, read in m/s with nulls as NaN."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from seisporo.arrays import Float32, Window
from seisporo.errors import InputError, Notes, suggest
from seisporo.io.formats import open_source
from seisporo.io.grid import Axis, Survey
from seisporo.io.source import ReadOptions, Source
from seisporo.io.units import VELOCITY_FACTORS, canonical_unit
from seisporo.kernels.traces import convert_velocity
from seisporo.velocity.values import FASTEST_VALUE, NULLS, find_unit

VelocityType = Literal["interval", "rms", "average"]


class VelocityOptions(ReadOptions):
    velocity_type: VelocityType | None = None
    velocity_unit: Literal["m/s", "km/s", "ft/s"] | None = None
    check_values: bool = True


@dataclass(frozen=True, eq=False)
class VelocityVolume:
    source: Source
    axis: Axis
    velocity_type: VelocityType
    stored_unit: str

    @property
    def survey(self) -> Survey:
        return self.source.survey

    def read(self, window: Window) -> Float32:
        values = self.source.read(window)
        factor, fastest = np.float32(VELOCITY_FACTORS[self.stored_unit]), np.float32(FASTEST_VALUE)
        convert_velocity(values.reshape(-1), factor, fastest, tuple(map(np.float32, NULLS)))
        return values


def open_velocity_volume(path: Path, options: VelocityOptions, notes: Notes) -> VelocityVolume:
    source = open_source(path, options, notes)
    unit = velocity_unit(source, options, notes)
    axis = source.axis(options, notes)
    if options.velocity_type is None and axis.domain == "time":
        raise InputError(
            f"{path} is in time, where velocity may be interval, RMS or average.",
            "Add --velocity-type rms (NMO and stacking velocity), interval or average.",
        )
    return VelocityVolume(source, axis, options.velocity_type or "interval", unit)


def velocity_unit(source: Source, options: VelocityOptions, notes: Notes) -> str:
    stated = options.velocity_unit or stated_unit(source.unit, str(source.path))
    if not options.check_values:
        return stated or "m/s"
    return find_unit(source.path, source.probe(), stated, notes)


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
