"""Read a file of velocity in m/s, or of impedance in (m/s)(g/cm3), with nulls as NaN."""

from dataclasses import dataclass, replace
from typing import Any, get_args

from seisporo.core.arrays import Float32, Float64, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis, Survey
from seisporo.core.location import Location
from seisporo.core.options.base import flag_of
from seisporo.core.options.volumes import ReadOptions, VelocityType
from seisporo.core.variables import variable_attributes, velocity_attributes
from seisporo.io.volumes.access import Access
from seisporo.io.volumes.formats import FORMAT_OPTIONS, open_source
from seisporo.io.volumes.source import Source
from seisporo.velocity.decoding import Decoding, find_decoding
from seisporo.velocity.values import has_air_over_land


@dataclass(frozen=True, eq=False)
class VelocityVolume:
    source: Source
    axis: Axis
    velocity_type: VelocityType
    decoding: Decoding
    options: ReadOptions
    """The options used to read the file, which also suit a volume that was exported with it."""
    holds_air: bool

    @property
    def survey(self) -> Survey:
        return self.source.survey

    @property
    def is_impedance(self) -> bool:
        return self.options.quantity == "impedance"

    @property
    def attributes(self) -> dict[str, Any]:
        if self.is_impedance:
            return variable_attributes("impedance")
        return velocity_attributes(self.velocity_type)

    def read(self, window: Window) -> Float32:
        return self.decoding(self.source.read(window))

    def read_with_positions(self, window: Window) -> tuple[Float32, Float64 | None]:
        values, positions = self.source.read_with_positions(window)
        return self.decoding(values), positions


def open_velocity_volume(
    path: Location, options: ReadOptions, notes: Notes, access: Access | None = None
) -> VelocityVolume:
    source = open_source(path, options, notes, access=access)
    traces = source.probe()
    decoding = find_decoding(source, options, notes, traces)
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
            notes.warn(f"{flag_of(name)} has no effect on the format of {path.name}.")
    if axis.domain == "depth" and 0 < axis.values[-1] - axis.values[0] < 15:
        notes.warn(f"{path.name} has {axis}. Check that its depths are in m, not km.")
    if kind is None and axis.domain == "time" and options.quantity != "impedance":
        raise InputError(
            f"{path} is in time, where velocity may be interval, RMS or average.",
            "Add --velocity-type rms (NMO and stacking velocity), interval or average.",
        )
    has_air = has_air_over_land(decoding(traces))
    options = replace(options, domain=axis.domain)
    return VelocityVolume(source, axis, kind or "interval", decoding, options, has_air)
