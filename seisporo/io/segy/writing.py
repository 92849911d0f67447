"""Write a cube that is in memory as SEG-Y."""

from pathlib import Path

import numpy as np
import segyio
from segyio import BinField, TraceField

from seisporo.arrays import Array
from seisporo.io.grid import Axis, Survey

NULL = -999.25
_IEEE_FLOAT, _METRES, _CENTIMETRES = 5, 1, -100


def write_cube(path: Path, values: Array, survey: Survey, axis: Axis, title: str) -> None:
    """Revision 1 with IEEE floats, lines at bytes 189 and 193, and NULL in place of NaN."""
    header_values = axis.values * (1 if axis.domain == "depth" else 1000)
    interval = round(1000 * (header_values[1] - header_values[0]))
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = _IEEE_FLOAT, header_values, survey.size
    inline, crossline, x, y = (
        survey.coordinate(name) for name in ("inline", "crossline", "cdp_x", "cdp_y")
    )
    with segyio.create(path, spec) as file:
        lines = {1: title, 2: str(axis), 3: f"Inline at byte 189, crossline at 193, null {NULL}"}
        file.text[0] = segyio.tools.create_text_header(lines)
        file.bin.update(
            {
                BinField.Interval: interval,
                BinField.MeasurementSystem: _METRES,
                BinField.SEGYRevision: 1,
            }
        )
        for trace in range(survey.size):
            file.header[trace] = {
                TraceField.INLINE_3D: int(inline[trace]),
                TraceField.CROSSLINE_3D: int(crossline[trace]),
                TraceField.CDP_X: round(100 * x[trace]),
                TraceField.CDP_Y: round(100 * y[trace]),
                TraceField.SourceGroupScalar: _CENTIMETRES,
                TraceField.DelayRecordingTime: round(header_values[0]),
                TraceField.TRACE_SAMPLE_COUNT: axis.size,
                TraceField.TRACE_SAMPLE_INTERVAL: interval,
            }
        file.trace.raw[:] = (
            np.nan_to_num(values, nan=NULL).astype(np.float32).reshape(-1, axis.size)
        )
