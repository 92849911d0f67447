"""What every volume format provides, and how options settle its axis."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from seisporo.core.arrays import Float32, Float64, Window
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.grid import METRES_PER_FOOT, Axis, Survey
from seisporo.core.location import Location
from seisporo.core.options.base import Domain
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.access import Access

MOMENT_POWERS = {("rms", "time"): 2, ("average", "time"): 1, ("average", "depth"): -1}
"""The power of velocity that each type of velocity is the running mean of, in each domain."""


_PROBE_RUNS, _PROBE_RUN = 24, 8


def settle_domain(options: ReadOptions, path: Location, stated: Domain | None) -> Domain:
    """The domain, from the option or from what the file has `stated`."""
    domain = options.domain or stated
    if domain is None:
        raise InputError(
            f"{path} cannot say whether it is in depth or in time.",
            "Add --domain depth or --domain time.",
        )
    if stated not in (None, domain):
        raise InputError(
            f"{path} is labelled as {stated}, not {domain}.",
            f"Give a file in {domain}, or leave out --domain.",
        )
    return domain


def sampled_axis(
    options: ReadOptions, domain: Domain, count: int, step: float = 0, first: float = 0
) -> Axis:
    """An axis from a file's `step` and `first` sample (m, ft or ms), unless options differ."""
    unit = 1e-3 if domain == "time" else METRES_PER_FOOT if options.depth_unit == "ft" else 1.0
    # No velocity field is sampled finer than 0.25 ms, so less can only be seconds.
    stated = 1000 if domain == "time" and (options.sample_interval or 1) < 0.25 else 1
    first = first if options.first_sample is None else options.first_sample * stated
    step = step if options.sample_interval is None else options.sample_interval * stated
    return Axis(domain, np.round(unit * (first + step * np.arange(count)), 9))


def restated(own: Axis, options: ReadOptions) -> Axis:
    """A file's `own` axis, with any step and first sample that the options put in its place."""
    stated = sampled_axis(options, own.domain, own.size).values
    first = own.values[0] if options.first_sample is None else stated[0]
    levels = own.values if options.sample_interval is None else stated
    return Axis(own.domain, levels + (first - levels[0]))


class Source(ABC):
    """A file of traces. It holds no open handle, so tasks can share it or receive it pickled."""

    options_used: tuple[str, ...]
    """The options that only this format reads."""
    datum: float = 0.0
    """The height of zero time above sea level in m, if the file states it."""
    path: Location
    other_files: tuple[Location, ...] = ()
    """That hold its values, if `path` is only a header."""
    is_bare: bool = False
    """Whether only the options say where its samples lie."""
    encoding: str
    """The format, in a few words."""
    header_bytes: Mapping[str, int] = MappingProxyType({})
    """Where a SEG-Y file's numbers and positions were read."""
    headers_sampled: int | None = None
    """How many trace headers its geometry was inferred from, unless they were all read."""
    extent: tuple[Float64, int | None] | None = None
    """The ranges of x and y in those headers, and the count of empty cells if they show that."""
    access = Access()
    attributes: Mapping[Any, Any] = MappingProxyType({})
    """Those of the variable, in a labelled file."""
    survey: Survey
    sample_count: int
    unit: str | None = None
    """The unit of the values, if the file states one."""
    velocity_type: str | None = None
    """The type of velocity, if the file states one."""
    domain: Domain | None = None
    """The domain, if the file can be trusted to state it."""

    @abstractmethod
    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        """The vertical axis, in m or s."""

    @abstractmethod
    def read(self, window: Window) -> Float32:
        """A new array of whole traces as stored, NaN where there is no trace."""

    def read_with_positions(self, window: Window) -> tuple[Float32, Float64 | None]:
        """As `read`, and if the survey's positions are unread, x and y of these traces."""
        return self.read(window), None

    def read_patches(self, windows: list[Window]) -> list[Float32]:
        """As `read`, for small windows from all over."""
        return [self.read(window) for window in windows]

    def expect(self, region: Window | None = None) -> None:  # noqa: B027 - most need nothing
        """Make ready for a job that will read all of `region`, or the survey, block by block."""

    def probe(self) -> Float32:
        """Traces from all over the survey, shape (trace, sample), to judge values by."""
        blocks = self.read_patches(self.survey.patches(_PROBE_RUNS, _PROBE_RUN))
        return np.concatenate([block.reshape(-1, self.sample_count) for block in blocks])


def choose_variable(
    path: Location, volumes: list[str], wanted: str | None, names: tuple[str, ...]
) -> str:
    """Return that of a file's `volumes` which is `wanted`, is alone, or has one of the `names`."""
    if wanted and wanted not in volumes:
        raise InputError(f"{path} has no 2D or 3D variable {wanted!r}.", suggest(wanted, volumes))
    usual = [name for name in volumes if name.rpartition("/")[2].lower() in names]
    found = [wanted] if wanted else volumes if len(volumes) == 1 else usual
    if len(found) != 1:
        raise InputError(
            f"{path} has no single 2D or 3D variable of {names[0]}; it holds "
            f"{', '.join(sorted(volumes)) or 'none'}.",
            f"Call the right one {names[0]!r}{', or give --variable' * (names[0] == 'velocity')}.",
        )
    return found[0]
