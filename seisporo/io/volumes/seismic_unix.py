"""Read Seismic Unix files: SEG-Y traces with no file header, and with floats for the sampling."""

from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, Float32, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis, Survey, require_size
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.units import axis_unit_factor
from seisporo.io.volumes.array_source import MappedArray
from seisporo.io.volumes.segy.gathers import refuse_gathers
from seisporo.io.volumes.segy.headers import Field, read_fields
from seisporo.io.volumes.segy.layout import IEEE, TRACE_HEADER_BYTES, Endian, Layout
from seisporo.io.volumes.segy.positions import apply_scalar
from seisporo.io.volumes.segy.sampling import Sampling
from seisporo.io.volumes.source import Source, restated, settle_domain
from seisporo.store.ranges import open_file

_FIELDS = {
    **{
        "cdp": Field(21),
        "offset": Field(37),
        "scalar": Field(71, "i2"),
        "x": Field(73),
        "y": Field(77),
    },
    **{"delay": Field(109, "i2"), "interval": Field(117, "u2")},
    **{
        name: Field(byte, "f4")
        for name, byte in (("d1", 181), ("f1", 185), ("d2", 189), ("f2", 193))
    },
}


class _SeismicUnix(Source):
    options_used = ()

    def __init__(self, path: Path) -> None:
        layout = _layout(path)
        self.path, self.encoding = path, f"Seismic Unix, {layout.endian}-endian"
        self.sample_count, trace = layout.sample_count, np.arange(layout.trace_count)
        kind = np.dtype(">f4" if layout.endian == "big" else "<f4")
        self._words = MappedArray(path.absolute(), kind, (trace.size, layout.trace_bytes // 4))
        headers = read_fields(layout, _FIELDS)
        # Convert through text, so that 0.004 in single precision does not become 0.0040000002.
        first = {name: float(str(headers[name][0])) for name in ("d1", "f1", "d2", "f2")}
        self._step, self._first = first["d1"], first["f1"]
        distinct = (tuple(np.unique(headers[name]).tolist()) for name in ("interval", "delay"))
        intervals, delays = distinct
        self._sampling = Sampling(
            path, self.sample_count, tuple(filter(None, intervals)), delays, (0,), False
        )
        numbered = bool(headers["cdp"].any())
        per_trace: dict[str, Array] = {
            "cdp": headers["cdp"].astype(np.int64) if numbered else trace + 1
        }
        refuse_gathers(path, headers["offset"], per_trace, np.ones(trace.size, bool))
        if headers["x"].any() or headers["y"].any():
            per_trace |= {f"cdp_{n}": apply_scalar(headers[n], headers["scalar"]) for n in "xy"}
        elif first["d2"]:
            per_trace |= {"cdp_x": first["f2"] + first["d2"] * trace, "cdp_y": 0.0 * trace}
        self.survey = Survey({"trace": trace}, per_trace, numbered=numbered)

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        """Return the axis from dt and delrt for seismic traces, and from d1 and f1 otherwise."""
        domain = settle_domain(options, self.path, None)
        if not self._step > 0 or (domain == "time" and self._sampling.intervals):
            return self._sampling.axis(options, notes)
        values = self._first + self._step * np.arange(self.sample_count)
        unit = options.depth_unit if domain == "depth" else None
        factor = axis_unit_factor(domain, unit, values, self.path.name, notes)
        return restated(Axis(domain, np.round(factor * values, 9)), options)

    def read(self, window: Window) -> Float32:
        return np.array(self._words[window[0], TRACE_HEADER_BYTES // 4 :], np.float32, order="C")


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    return _SeismicUnix(path)


def _layout(path: Path) -> Layout:
    """Find the layout, in the byte order that gives whole traces with plausible values."""
    size, fitting = path.stat().st_size, {}
    with path.open("rb") as file:
        head = file.read(TRACE_HEADER_BYTES + 4096)
    endians: tuple[Endian, ...] = ("little", "big")
    for endian in endians:
        count = int.from_bytes(head[114:116], endian)
        length = TRACE_HEADER_BYTES + 4 * count
        if count and size % length == 0:
            values = np.frombuffer(
                head[TRACE_HEADER_BYTES:length], ">f4" if endian == "big" else "<f4"
            )
            with np.errstate(invalid="ignore"):
                usual = np.mean((values > 1e-9) & (values < 1e5))
            fitting[usual] = Layout(
                open_file(path), endian, IEEE, count, 0, False, 0, length, size // length
            )
    if not fitting:
        raise InputError(
            f"{path} is no whole number of Seismic Unix traces.",
            "Copy it again if it is truncated. For raw binary, add --shape and --spacing.",
        )
    layout = fitting[max(fitting)]
    require_size(path, layout.trace_count, layout.sample_count)
    return layout
