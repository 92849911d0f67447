"""Define the interface of every volume format, and apply the options to a vertical axis."""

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
"""The power p for which velocity**p is a running mean, by type of velocity and domain."""


_PROBE_RUNS, _PROBE_RUN = 24, 8


def settle_domain(options: ReadOptions, path: Location, stated: Domain | None) -> Domain:
    """Return the domain that the options give or the file has `stated`, and refuse a conflict."""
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
    """Build an axis from a file's `step` and `first` sample (m, ft or ms), or from the options."""
    unit = 1e-3 if domain == "time" else METRES_PER_FOOT if options.depth_unit == "ft" else 1.0
    # No velocity field is sampled finer than 0.25 ms, so a smaller interval must be in seconds.
    stated = 1000 if domain == "time" and (options.sample_interval or 1) < 0.25 else 1
    first = first if options.first_sample is None else options.first_sample * stated
    step = step if options.sample_interval is None else options.sample_interval * stated
    return Axis(domain, np.round(unit * (first + step * np.arange(count)), 9))


def restated(own: Axis, options: ReadOptions) -> Axis:
    """Return a file's `own` axis, with its step and first sample replaced by any in the options."""
    stated = sampled_axis(options, own.domain, own.size).values
    first = own.values[0] if options.first_sample is None else stated[0]
    levels = own.values if options.sample_interval is None else stated
    return Axis(own.domain, levels + (first - levels[0]))


class Source(ABC):
    """A file of traces. It holds no open handle, so tasks can share it or receive it pickled."""

    options_used: tuple[str, ...]
    """The format-specific options that this format reads."""
    datum: float = 0.0
    """The height of zero time above sea level in m, if the file states it."""
    path: Location
    other_files: tuple[Location, ...] = ()
    """The files that hold the values, if `path` is only a header."""
    is_bare: bool = False
    """True if the file has no vertical coordinates, so that the options must give them."""
    encoding: str
    """The format, in a few words."""
    header_bytes: Mapping[str, int] = MappingProxyType({})
    """The header bytes from which a SEG-Y file's line numbers and map positions were read."""
    headers_sampled: int | None = None
    """The number of trace headers that the geometry was inferred from. None if all were read."""
    extent: tuple[Float64, int | None] | None = None
    """The ranges of x and y in the sampled headers, and the number of empty cells if known."""
    access = Access()
    attributes: Mapping[Any, Any] = MappingProxyType({})
    """The attributes of the variable, in a labelled file."""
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
        """Return the vertical axis, in m or s."""

    @abstractmethod
    def read(self, window: Window) -> Float32:
        """Return a new array of whole traces as stored, with NaN where there is no trace."""

    def read_with_positions(self, window: Window) -> tuple[Float32, Float64 | None]:
        """Return the traces, and also their x and y if the survey's positions are still unread."""
        return self.read(window), None

    def read_patches(self, windows: list[Window]) -> list[Float32]:
        """Read several small windows that are scattered over the survey."""
        return [self.read(window) for window in windows]

    def expect(self, region: Window | None = None) -> None:  # noqa: B027 - most need nothing
        """Prepare for a job that will read all of `region`, or the survey, block by block."""

    def probe(self) -> Float32:
        """Return traces from all over the survey, as (trace, sample), for checks of the values."""
        blocks = self.read_patches(self.survey.patches(_PROBE_RUNS, _PROBE_RUN))
        return np.concatenate([block.reshape(-1, self.sample_count) for block in blocks])


def choose_variable(
    path: Location, volumes: list[str], wanted: str | None, names: tuple[str, ...]
) -> str:
    """Choose among `volumes`: the `wanted` one, the only one, or one with any of the `names`."""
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
