"""Decode the numbers in a file to velocity in m/s, from the top down, with NaN for nulls."""

import re
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Float32
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.impedance import IMPEDANCE_FACTORS, IMPEDANCE_UNIT, impedance_unit
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.units import VELOCITY_FACTORS, canonical_unit
from seisporo.io.volumes.source import Source
from seisporo.kernels.traces import convert_velocity
from seisporo.velocity.impedance_values import (
    HIGHEST_IMPEDANCE,
    find_impedance_unit,
    stated_impedance_unit,
)
from seisporo.velocity.values import FASTEST_VALUE, NULLS, check_direction, find_unit, live_values

_POWERS = {"velocity": 1.0, "slowness": -1.0, "squared-slowness": -0.5}
_SLOWNESS = re.compile(r"([uµμm]?)s(?:ec)?(\^?2|²)? ?/ ?(k?m|ft?)(?:\^?2|²)?")
_PER_SECOND = {"": 1.0, "m": 1e3}
_NULL_IN_FEET = 9999


class Decoding(NamedTuple):
    unit: str
    """The unit of the velocity or impedance, after any conversion from slowness."""
    power: float = 1.0
    scale: float = 1.0
    """The factor in velocity = scale * slowness ** power."""
    flip: bool = False

    def in_own_unit(self, values: Float32) -> Float32:
        """Return the `values` from the top down, in `unit`. The result may share their memory."""
        values = np.ascontiguousarray(values[..., ::-1]) if self.flip else values
        if self.power == 1:
            return values
        live = (values > 0) & (values < 1e20) & ~np.isin(values, NULLS)
        return np.where(live, values, np.nan) ** np.float32(self.power) * np.float32(self.scale)

    def __call__(self, values: Float32) -> Float32:
        values = self.in_own_unit(values)
        if self.unit in IMPEDANCE_FACTORS:
            to_impedance(values, self.unit)
            return values
        if self.unit == "ft/s":
            _blank_nines(values.reshape(-1, values.shape[-1]))
        to_metres_per_second(values, self.unit)
        return values


def find_decoding(source: Source, options: ReadOptions, notes: Notes, traces: Float32) -> Decoding:
    """Return how to decode a file. Raw `traces` decide what the file and the options leave open."""
    if options.quantity == "impedance":
        return Decoding(_impedance_unit(source, options, notes, traces), flip=bool(options.flip))
    if options.impedance_unit:
        raise InputError("Only impedance has --impedance-unit.", "Add --quantity impedance.")
    power, scale = _POWERS[options.quantity or "velocity"], 1.0
    if slowness := _SLOWNESS.fullmatch((source.unit or "").lower()):
        quantity = "squared-slowness" if slowness[2] else "slowness"
        if options.quantity not in (None, quantity):
            raise InputError(f"{source.path} is in {source.unit}.", "Leave out --quantity.")
        power, scale = _POWERS[quantity], _PER_SECOND.get(slowness[1], 1e6)
        stated: str | None = "ft/s" if slowness[3][0] == "f" else f"{slowness[3]}/s"
    else:
        stated = options.velocity_unit or stated_unit(source.unit, str(source.path))
        if power != 1 and stated_unit(source.unit, str(source.path)):
            raise InputError(f"{source.path} is in {source.unit}.", "Leave out --quantity.")
        if power != 1 and (live := live_values(traces)).size and np.median(live) ** power < 0.1:
            scale = 1e6  # microseconds
    decoding = Decoding(stated or "m/s", power, scale, bool(options.flip))
    if not options.check_values:
        return decoding
    velocity = decoding.in_own_unit(traces.copy())
    decoding = decoding._replace(unit=find_unit(source.path, velocity, stated, notes))
    if options.velocity_type != "rms":  # for RMS velocity, the Dix misfit shows this error
        check_direction(source.path, decoding(traces.copy()), decoding.flip, notes)
    return decoding


def _impedance_unit(source: Source, options: ReadOptions, notes: Notes, traces: Float32) -> str:
    in_file = stated_impedance_unit(source.unit, str(source.path))
    if in_file and options.impedance_unit not in (None, in_file):
        raise InputError(f"{source.path} is in {source.unit}.", "Leave out --impedance-unit.")
    stated = options.impedance_unit or in_file
    if not options.check_values:
        return stated or IMPEDANCE_UNIT
    return find_impedance_unit(str(source.path), traces, stated, notes)


def to_impedance(values: Float32, unit: str) -> None:
    """Convert a contiguous block to (m/s)(g/cm3) in place, and turn its nulls into NaN."""
    factor = IMPEDANCE_FACTORS[unit]
    if values.ndim and values.size:
        _blank_nines(values.reshape(-1, values.shape[-1]))
    nulls = tuple(np.float32(null) * np.float32(factor) for null in NULLS if null != _NULL_IN_FEET)
    convert_velocity(values.reshape(-1), np.float32(factor), np.float32(HIGHEST_IMPEDANCE), nulls)


def to_metres_per_second(values: Float32, unit: str) -> None:
    """Convert a contiguous block in place, and turn its nulls into NaN."""
    factor, fastest = np.float32(VELOCITY_FACTORS[unit]), np.float32(FASTEST_VALUE)
    convert_velocity(values.reshape(-1), factor, fastest, tuple(map(np.float32, NULLS)))


def _blank_nines(traces: Float32) -> None:
    """Turn 9999 into NaN in place, except where the trace passes smoothly through that value.

    In ft/s or as impedance, 9999 may be real rock.
    """
    for row in np.flatnonzero((traces == _NULL_IN_FEET).any(axis=1)):
        trace = traces[row]
        edges = np.flatnonzero(np.diff(trace == _NULL_IN_FEET, prepend=False, append=False))
        for start, stop in edges.reshape(-1, 2):
            beside = np.append(trace[max(start - 1, 0) : start], trace[stop : stop + 1])
            steps = np.abs(beside / _NULL_IN_FEET - 1)
            if not ((steps < 0.15).any() if stop - start == 1 else (steps < 0.03).sum() == 2):
                trace[start:stop] = np.nan


def stated_unit(text: str | None, owner: str) -> str | None:
    """Return the velocity unit that a `units` attribute names, and refuse any other unit."""
    if not text:
        return None
    if impedance_unit(text):
        raise InputError(f"{owner} is in {text}, so it is impedance.", "Add --quantity impedance.")
    unit = canonical_unit(str(text))
    if unit not in VELOCITY_FACTORS:
        raise InputError(
            f"{owner} is in {text!r}, which is not a unit of velocity.",
            "Correct its units attribute. " + suggest(str(text), VELOCITY_FACTORS),
        )
    return unit
