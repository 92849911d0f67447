"""One self-contained HTML page for judging a store."""

import base64
import io
import json
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from pydantic import Field

from seisporo.core.errors import InputError
from seisporo.core.files import check_output_file, whole_file
from seisporo.core.location import locate
from seisporo.core.options.parser import Options, parse_options
from seisporo.plots import style
from seisporo.plots.overview import draw_map, draw_trend, sample_traces
from seisporo.plots.slice_data import Slice, take_slice
from seisporo.plots.slices import Limits, draw_slices
from seisporo.plots.velocity import plot_drift
from seisporo.store.reader import open_store

_CELLS = 700
_ADVICE = {
    "unflagged": "Rock that the model describes.",
    "no_data": "Holes in the survey, nulls, or depths that a trace does not reach. If there is "
    "more than you expect, check the line bytes with `seisporo inspect`.",
    "water": "Check its base in the slices. If soft mud was taken for water, give `--seabed` "
    "a horizon.",
    "slower_than_model": "Soft mud, gas or CO2, for which the model has no porosity. For mud, try "
    "`marine-sediment`. Do not use these values where there is gas.",
    "faster_than_model": "Carbonate, salt, basement or cement, for which the model has no "
    "porosity. Give that rock a zone with its own model, or disregard it.",
    "clay_past_shale_line": "More clay than the rock has room for, so the bounds coincide and mean "
    "nothing. Check that `--clay` is a fraction of the rock, and no gamma-ray index.",
    "velocity_repaired": "The input velocity was impossible here. Look at the picks, or raise "
    "`--smoothing`.",
    "bound_at_limit": "A bound is held at the end of the model's range. This is common, and the "
    "estimate stands.",
    "outside_model_range": "Stress, clay or velocity lies outside what the model or the "
    "calibration has seen. Treat these values as extrapolated.",
}


class _ReportOptions(Options):
    slices: int = Field(default=9, ge=1, le=50)


def write_report(
    store: str | PathLike[str],
    output: str | PathLike[str],
    *,
    slices: int | None = None,
    overwrite: bool = False,
) -> None:
    """Write an HTML page about a store, which needs no network. This is `seisporo report`.

    Args:
        store: Its name or URL. One slice is held at a time, thinned to the size of a picture.
        output: The .html file to write.
        slices: How many to step through in each direction. By default 9.
        overwrite: Replace `output` if it exists.
    """
    count = parse_options(_ReportOptions, {"slices": slices}).slices
    location, path = locate(store), Path(output)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The report is HTML, which {path} would hide.", "End it in .html.")
    check_output_file(path, overwrite, [location])
    data = open_store(location)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the page's own text has the name
        pictures = _pictures(data, count)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    template = environment.from_string((files("seisporo") / "data/report.html").read_text("utf-8"))
    page = template.render(name=location.name, **pictures, **_facts(data))
    with whole_file(path) as partial_file:
        partial_file.write_text(page, "utf-8")


def _facts(data: xr.Dataset) -> dict[str, Any]:
    attributes = data.attrs
    ties = [
        tie
        | {
            when: 1000 * np.sqrt(np.mean(np.square(tie[f"drift_{when}"])))
            for when in ("before", "after")
        }
        for tie in attributes["checkshot_ties"]
    ]
    job = {
        name: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        for name, value in attributes["job"].items()
        if value not in (None, [])
    }
    return {
        "sizes": dict(data["flags"].sizes),
        "variables": sorted(map(str, data.data_vars)),
        "flags": [
            (n.replace("_", " "), s, _ADVICE.get(n, ""))
            for n, s in attributes["flag_shares"].items()
        ],
        "beyond_model": _beyond_model(attributes["flag_shares"]),
        "ties": ties,
        "job": job,
        "store": attributes,
    }


def _beyond_model(shares: dict[str, float]) -> float:
    """As a share of the rock."""
    rock = 1 - shares["water"] - shares["no_data"]
    return (shares["slower_than_model"] + shares["faster_than_model"]) / rock if rock > 0 else 0


def _pictures(data: xr.Dataset, count: int) -> dict[str, Any]:
    traces = sample_traces(data)
    known = traces["porosity"][np.isfinite(traces["porosity"])]
    low, high = np.percentile(known, [0.5, 99.5]) if known.size else (0.0, 0.5)
    limits = float(low), float(max(high, low + 0.01))
    middle = take_slice(data, {}, _CELLS)
    wells = (data.attrs["calibration"] or {}).get("wells", [])
    has_map = "cdp_x" in data.coords or data["porosity"].ndim == 3
    return {
        # Sections share one colour scale. On that, a slice at one level would be blank.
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
        },
        "flag_picture": _slices(middle, ["flags"], None),
        "zone_picture": "zone" in data and _slices(middle, ["zone"], None),
        "map": has_map and _picture(lambda ax: draw_map(ax[0], data, wells), (6.6, 5.4)),
        "trend": _picture(lambda ax: draw_trend(ax[0], data, traces), (4.4, 5.4)),
        "drift": data.attrs["checkshot_ties"]
        and _picture(lambda ax: plot_drift(data, ax=ax[0]), (5, 5.4)),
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


def _slices(cut: Slice, names: list[str], limits: Limits | None) -> str:
    draw = partial(draw_slices, cut, names, limits=limits)
    return _picture(draw, (11, 4.8 if len(names) == 1 else 4), len(names))


def _picture(draw: Callable[[Any], Any], size: tuple[float, float], panels: int = 1) -> str:
    """As the address of an image that holds the image itself."""
    figure, content = Figure(size, layout="constrained"), io.BytesIO()
    draw(list(figure.subplots(1, panels, sharey=True, squeeze=False)[0]))
    figure.savefig(content, format="png", dpi=90, metadata={"Software": None})
    figure.clear()  # its arrays would otherwise wait for the collector
    return "data:image/png;base64," + base64.b64encode(content.getvalue()).decode()
