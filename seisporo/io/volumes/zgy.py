"""Read Petrel's ZGY cubes through OpenZGY."""

from pathlib import Path
from typing import Any

import numpy as np

from seisporo.core.arrays import Float32, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.extras import optional_module
from seisporo.core.grid import Axis, Survey, require_size
from seisporo.core.options.base import Domain
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.units import LENGTH_FACTORS, TIME_FACTORS, canonical_unit
from seisporo.io.volumes.source import Source, restated, sampled_axis, settle_domain

_SMALLEST_BYTES, _FACTORS = 1024, LENGTH_FACTORS | TIME_FACTORS
_DOMAINS: dict[str, Domain] = {"length": "depth", "time": "time"}


class _Zgy(Source):
    options_used = ()

    def __init__(self, path: Path) -> None:
        self.path, self._absolute_path, self.encoding = path, path.absolute(), "ZGY"
        with self._reader() as file:
            *shape, self.sample_count = file.size
            require_size(path, shape[0] * shape[1], self.sample_count)
            self.domain = _DOMAINS.get(file.zunitdim.name)
            self._first, self._step, self._factor = file.zstart, file.zinc, file.zunitfactor
            # A writer may name the unit and leave its factor at 1, or its dimension unknown.
            if (unit := canonical_unit(file.zunitname or "")) in _FACTORS:
                self.domain = self.domain or ("time" if unit in TIME_FACTORS else "depth")
                self._factor = _FACTORS[unit] if self._factor in (0, 1) else self._factor
            self.survey = _survey(file, shape)

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        domain = settle_domain(options, self.path, self.domain)
        if self.domain is None or options.depth_unit:
            return sampled_axis(options, domain, self.sample_count, self._step, self._first)
        values = self._factor * (self._first + self._step * np.arange(self.sample_count))
        return restated(Axis(domain, values.round(9)), options)

    def read(self, window: Window) -> Float32:
        parts = [range(size)[part] for size, part in zip(self.survey.shape, window, strict=True)]
        values = np.zeros((*map(len, parts), self.sample_count), np.float32)
        if values.size:
            with self._reader() as file:
                file.read((parts[0].start, parts[1].start, 0), values)
        return values

    def _reader(self) -> Any:
        library = optional_module("openzgy.api", "zgy", f"{self.path} is ZGY", "SEG-Y")
        try:
            if self._absolute_path.stat().st_size < _SMALLEST_BYTES:
                raise EOFError
            return library.ZgyReader(str(self._absolute_path))
        except Exception as error:  # OpenZGY raises many types of error for a damaged file
            raise InputError(f"{self.path} is a damaged ZGY file.", "Copy it again.") from error


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    return _Zgy(path)


def _survey(file: Any, shape: list[int]) -> Survey:
    lines = zip(("inline", "crossline"), file.annotstart, file.annotinc, shape, strict=True)
    labels = {name: start + (step or 1) * np.arange(size) for name, start, step, size in lines}
    labels = {n: v if (v % 1).any() else v.astype(np.int64) for n, v in labels.items()}
    origin, last_inline, last_crossline, _ = corners = np.array(file.corners or [(0, 0)] * 4)
    if not np.ptp(corners, axis=0).any():
        return Survey(labels)
    along, across = (np.linspace(0, 1, size) for size in shape)
    per_trace = {
        name: origin[n]
        + np.add.outer(along * (last_inline - origin)[n], across * (last_crossline - origin)[n])
        for n, name in enumerate(("cdp_x", "cdp_y"))
    }
    return Survey(labels, per_trace, "ft" if canonical_unit(file.hunitname) == "ft" else "m")
