"""What every volume format provides, and the options that say how to read one."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from seisporo.arrays import Float32, Window
from seisporo.errors import Notes
from seisporo.io.grid import METRES_PER_FOOT, Axis, Domain, Survey

HeaderByte = Annotated[int, Field(ge=1, le=237)]
Positive = Annotated[float, Field(gt=0)]

_PROBE_RUNS, _PROBE_RUN = 24, 8


class ReadOptions(BaseModel):
    """What a user can state about a file. Each is detected, or asked for, when left out."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    domain: Domain | None = None
    geometry: Literal["cube", "line"] | None = None
    inline_byte: HeaderByte | None = None
    crossline_byte: HeaderByte | None = None
    sample_interval: Positive | None = None
    first_sample: float | None = None
    depth_unit: Literal["m", "ft"] | None = None
    variable: str | None = None

    def regular_axis(self, domain: Domain, count: int, step: float = 0, first: float = 0) -> Axis:
        """An axis from a file's `step` and `first` sample (m, ft or ms), unless options differ."""
        unit = 1e-3 if domain == "time" else METRES_PER_FOOT if self.depth_unit == "ft" else 1.0
        first = first if self.first_sample is None else self.first_sample
        if self.sample_interval is not None:
            # No velocity field is sampled finer than 0.25 ms, so less can only be seconds.
            in_seconds = domain == "time" and self.sample_interval < 0.25
            step = self.sample_interval * (1000 if in_seconds else 1)
        return Axis(domain, np.round(unit * (first + step * np.arange(count)), 9))


class Source(ABC):
    """A file of traces. It holds no open handle, so tasks can share it or receive it pickled."""

    path: Path
    encoding: str
    """The format, in a few words."""
    survey: Survey
    sample_count: int
    unit: str | None = None
    """The unit of the values, if the file states one."""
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
        # A few short runs, since scattered single traces would touch every chunk of a store.
        shape = self.survey.shape
        run = min(shape[-1], _PROBE_RUN)
        blocks = []
        for position in np.unique(np.linspace(0, self.survey.size - 1, _PROBE_RUNS).astype(int)):
            *rows, column = (int(index) for index in np.unravel_index(position, shape))
            first = min(column, shape[-1] - run)
            window = (*(slice(row, row + 1) for row in rows), slice(first, first + run))
            blocks.append(self.read(window).reshape(run, self.sample_count))
        return np.concatenate(blocks)
