"""Find the vertical axis of a SEG-Y file, whose headers were designed for time alone."""

from dataclasses import dataclass, replace

import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis
from seisporo.core.location import Location
from seisporo.core.options.base import Domain
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.packed import PackedColumns
from seisporo.io.volumes.segy.headers import Field, distinct
from seisporo.io.volumes.segy.layout import Layout
from seisporo.io.volumes.segy.positions import apply_scalar
from seisporo.io.volumes.source import sampled_axis, settle_domain

SAMPLING_FIELDS = {
    "lag": Field(105, "i2"),
    "delay": Field(109, "i2"),
    "interval": Field(117, "u2"),
    "delay_scalar": Field(215, "i2"),
}

# The interval is in thousandths of a metre or millisecond, but some writers store whole units.
# Between these two values either reading could be meant.
_LARGEST_WHOLE, _SMALLEST_THOUSANDTHS = 100, 250
_DEEPEST_M = 100_000
_SCALARS = (-10000, -1000, -100, -10, 10, 100, 1000, 10000)


@dataclass(frozen=True)
class Sampling:
    """The vertical sampling as the headers state it, before the domain gives it a unit."""

    path: Location
    count: int
    intervals: tuple[float, ...]
    """The distinct non-zero sample intervals, starting with the one in the binary header."""
    delays: tuple[float, ...]
    lags: tuple[float, ...]
    """The distinct values at byte 105, where some writers put the first sample's level, negated."""
    in_feet: bool

    @classmethod
    def from_headers(cls, layout: Layout, headers: PackedColumns, live: Array) -> "Sampling":
        stated = [layout.raw_interval, *distinct(headers.packed["interval"], live).tolist()]
        stated = [layout.exact_interval] if layout.exact_interval else stated
        return cls(
            layout.path,
            layout.sample_count,
            tuple(dict.fromkeys(interval for interval in stated if interval)),
            _levels(headers, "delay", live),
            _levels(headers, "lag", live),
            layout.in_feet,
        )

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        domain = settle_domain(options, self.path, None)
        if domain == "depth" and options.depth_unit is None and self.in_feet:
            notes.assume(f"{self.path.name}: depths in feet, as bytes 3255-3256 say (--depth-unit)")
            options = replace(options, depth_unit="ft")
        step = self._step(domain, notes) if options.sample_interval is None else 0
        first = self._delay(notes) if options.first_sample is None else 0
        return sampled_axis(options, domain, self.count, step, first)

    def _delay(self, notes: Notes) -> float:
        if len(self.delays) > 1:
            raise InputError(
                f"The traces of {self.path} start at different levels, from {self.delays[0]:g} to "
                f"{self.delays[-1]:g} (bytes 109-110).",
                "Export them from one common level, or give --first-sample if they share one.",
            )
        delay, name = self.delays[0], self.path.name
        if self.lags in ((0,), (-delay,), (delay,)):
            return delay
        if delay or len(self.lags) > 1:
            notes.warn(
                f"{name} starts at {delay:g} by byte 109. Its lag at byte 105 says otherwise, and "
                "is not used (--first-sample)."
            )
            return delay
        notes.assume(f"{name}: the first sample at {-self.lags[0]:g}, by byte 105 (--first-sample)")
        return -self.lags[0]

    def _step(self, domain: Domain, notes: Notes) -> float:
        readings = {self._reading(raw, domain) for raw in self.intervals}
        if len(readings) != 1 or (step := readings.pop()) is None:
            stated = " and ".join(f"{raw:g}" for raw in self.intervals[:4]) or "0"
            raise InputError(
                f"The headers of {self.path} give the sample interval as {stated} (bytes 3217 and "
                "117), which has no single plausible reading.",
                f"Add --sample-interval, in {'m' if domain == 'depth' else 'ms'}.",
            )
        if step == self.intervals[0]:
            notes.assume(
                f"{self.path.name}: the interval of {step:g} is in whole units, not thousandths "
                "(--sample-interval)"
            )
        return step

    def _reading(self, raw: float, domain: Domain) -> float | None:
        """Return the step in m, ft or ms that a header value means, or None if that is unclear."""
        if raw <= _LARGEST_WHOLE:
            return float(raw) if domain == "time" or raw * self.count <= _DEEPEST_M else None
        # A step of 100 m or 100 ms does not fit in 16 bits, and wraps round to 34464.
        wrapped = raw % 1000 and any((raw + turns * 2**16) % 5000 == 0 for turns in (1, 2, 3))
        return None if raw < _SMALLEST_THOUSANDTHS or wrapped else raw / 1000


def _levels(headers: PackedColumns, name: str, live: Array) -> tuple[float, ...]:
    """Return the distinct values of a field among the live traces, with the scalar applied."""
    found: set[float] = set()
    for run, values in headers.packed[name].runs():
        scalar = headers.packed["delay_scalar"][run][live[run]]
        # Revision 0 left bytes 215-216 free for other uses.
        scaled = apply_scalar(values[live[run]], scalar * np.isin(scalar, _SCALARS))
        found.update(np.unique(scaled).tolist())
    return tuple(sorted(found))
