"""What every volume format provides, and the options that say how to read one."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import MappingProxyType
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PositiveInt

from seisporo.core.arrays import Float32, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import METRES_PER_FOOT, Axis, Domain, Survey
from seisporo.core.location import Location
from seisporo.core.options.parser import Listed, Options

HeaderByte = Annotated[int, Field(ge=1, le=237)]
Positive = Annotated[float, Field(gt=0)]
VelocityType = Literal["interval", "rms", "average"]

MOMENT_POWERS = {("rms", "time"): 2, ("average", "time"): 1, ("average", "depth"): -1}
"""The power of velocity that each type of velocity is the running mean of, in each domain."""


_PROBE_RUNS, _PROBE_RUN = 24, 8


class ReadOptions(Options):
    """What a user can state about a file. Each is detected, or asked for, when left out."""

    domain: Domain | None = None
    geometry: Literal["cube", "line"] | None = None
    inline_byte: HeaderByte | None = None
    crossline_byte: HeaderByte | None = None
    sample_format: Literal["ibm", "ieee"] | None = None
    sample_interval: Positive | None = None
    first_sample: float | None = None
    depth_unit: Literal["m", "ft"] | None = None
    variable: str | None = None
    velocity_type: VelocityType | None = None
    velocity_unit: Literal["m/s", "km/s", "ft/s"] | None = None
    check_values: bool = True
    shape: Annotated[tuple[PositiveInt, ...], Listed, Field(min_length=2, max_length=3)] | None = (
        None
    )
    spacing: Annotated[tuple[Positive, ...], Listed] | None = None
    dtype: Literal["float32", "float64", "big-float32", "big-float64"] | None = None
    vertical_axis: Literal["first", "last"] | None = None
    cdp_step: PositiveInt | None = None
    cdps_per_inline: PositiveInt | None = None

    def settle_domain(self, path: Location, stated: Domain | None) -> Domain:
        """The domain, from the option or from what the file has `stated`."""
        domain = self.domain or stated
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

    def regular_axis(self, domain: Domain, count: int, step: float = 0, first: float = 0) -> Axis:
        """An axis from a file's `step` and `first` sample (m, ft or ms), unless options differ."""
        unit = 1e-3 if domain == "time" else METRES_PER_FOOT if self.depth_unit == "ft" else 1.0
        # No velocity field is sampled finer than 0.25 ms, so less can only be seconds.
        stated = 1000 if domain == "time" and (self.sample_interval or 1) < 0.25 else 1
        first = first if self.first_sample is None else self.first_sample * stated
        step = step if self.sample_interval is None else self.sample_interval * stated
        return Axis(domain, np.round(unit * (first + step * np.arange(count)), 9))


class Source(ABC):
    """A file of traces. It holds no open handle, so tasks can share it or receive it pickled."""

    options_used: tuple[str, ...]
    """The options that only this format reads."""
    datum: float = 0.0
    """The height of zero time above sea level in m, if the file states it."""
    path: Location
    encoding: str
    """The format, in a few words."""
    header_bytes: Mapping[str, int] = MappingProxyType({})
    """Where a SEG-Y file's numbers and positions were read."""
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

    def probe(self) -> Float32:
        """Traces from all over the survey, shape (trace, sample), to judge values by."""
        blocks = map(self.read, self.survey.patches(_PROBE_RUNS, _PROBE_RUN))
        return np.concatenate([block.reshape(-1, self.sample_count) for block in blocks])
