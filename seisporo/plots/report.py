"""Draw the pictures of the HTML report."""

import base64
import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seisporo.plots import style
from seisporo.plots.overview import draw_map, draw_trend, sample_traces
from seisporo.plots.slice_data import Slice, take_slice
from seisporo.plots.slices import draw_slices
from seisporo.plots.velocity import plot_drift

_CELLS = 700
_OF_SAND = ["porosity_sand_q10", "porosity_sand", "porosity_sand_q90"]


def report_pictures(data: xr.Dataset, count: int) -> dict[str, Any]:
    traces = sample_traces(data)
    known = traces["porosity"][np.isfinite(traces["porosity"])]
    low, high = np.percentile(known, [0.5, 99.5]) if known.size else (0.0, 0.5)
    limits = float(low), float(max(high, low + 0.01))
    middle = take_slice(data, {}, _CELLS)
    wells = (data.attrs["calibration"] or {}).get("wells", [])
    has_map = "cdp_x" in data.coords or data["porosity"].ndim == 3
    return {
        # Sections share one colour scale. A depth or time slice would show no contrast on it.
        "steppers": {
            title: [
                (cut.title, _slices(cut, ["porosity"], limits if cut.is_section else None))
                for cut in cuts
            ]
            for title, cuts in _directions(data, count)
        },
        "spreads": {
            band.low: _slices(middle, [band.low, "porosity", band.high], None)
            for band in style.bands_of(data)
        }
        | ({_OF_SAND[0]: _slices(middle, _OF_SAND, None)} if "porosity_sand" in data else {}),
        "flag_picture": _slices(middle, ["flags"], None),
        "zone_picture": "zone" in data and _slices(middle, ["zone"], None),
        "map": has_map and picture(lambda ax: draw_map(ax[0], data, wells), (6.6, 5.4)),
        "trend": picture(lambda ax: draw_trend(ax[0], data, traces), (4.4, 5.4)),
        "drift": data.attrs["checkshot_ties"]
        and picture(lambda ax: plot_drift(data, ax=ax[0]), (5, 5.4)),
    }


def _directions(data: xr.Dataset, count: int) -> Iterator[tuple[str, Iterator[Slice]]]:
    if data["porosity"].ndim == 2:
        yield "The line", iter([take_slice(data, {}, 2 * _CELLS)])
        return
    for dim, size in data["porosity"].sizes.items():
        labels = data[dim].to_numpy()[
            np.unique((np.arange(count) + 0.5) * size // count).astype(int)
        ]
        yield str(dim).capitalize(), (take_slice(data, {str(dim): at}, _CELLS) for at in labels)


def _slices(cut: Slice, names: list[str], limits: tuple[float, float] | None) -> str:
    draw = partial(draw_slices, cut, names, limits=limits)
    return picture(draw, (11, 4.8 if len(names) == 1 else 4), len(names))


def picture(
    draw: Callable[[Any], Any], size: tuple[float, float], panels: int = 1, share: bool = True
) -> str:
    """Return the figure that `draw` fills as a PNG data URI. Its panels may `share` a y axis."""
    figure, content = Figure(size, layout="constrained"), io.BytesIO()
    draw(list(figure.subplots(1, panels, sharey=share, squeeze=False)[0]))
    figure.savefig(content, format="png", dpi=90, metadata={"Software": None})
    figure.clear()  # free its arrays without waiting for the garbage collector
    return "data:image/png;base64," + base64.b64encode(content.getvalue()).decode()
