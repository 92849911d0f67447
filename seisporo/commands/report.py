"""Run `seisporo report`: write one self-contained HTML page for judging a store."""

import json
import warnings
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import jinja2
import numpy as np
import xarray as xr

from seisporo.commands.report_answer import answer
from seisporo.commands.rock_summary import beyond_model
from seisporo.core.errors import InputError, Notes, may_be_strict
from seisporo.core.files import check_output_file, whole_file
from seisporo.core.location import locate
from seisporo.core.options.keywords import ReportKeywords
from seisporo.core.options.parser import parse_options
from seisporo.core.options.pictures import ReportOptions
from seisporo.inversion.calibration.text import SCORE_LABELS
from seisporo.plots.report import report_pictures
from seisporo.store.reader import open_store
from seisporo.wells.collection import Wells

_ADVICE = {
    "unflagged": "Rock that the model describes.",
    "no_data": "Holes in the survey, nulls, or depths that a trace does not reach. If there is "
    "more than you expect, check the line bytes with `seisporo inspect`.",
    "masked_rock": "Rock that was stated to be `none`. It also counts as no data.",
    "above_ground": "Air or a replacement velocity, on land. It also counts as no data.",
    "water": "Check its base in the slices. If soft mud was taken for water, give `--seabed` "
    "a horizon.",
    "slower_than_model": "Soft mud, gas or CO2, for which the model has no porosity. For mud, try "
    "`marine-sediment`, and for gas or CO2 give `--fluid`.",
    "faster_than_model": "Carbonate, salt, basement or cement, for which the model has no "
    "porosity. Give that rock a zone with its own model, or `--rock none`.",
    "clay_past_shale_line": "More clay than the rock has room for, so the bounds coincide and mean "
    "nothing. Check that `--clay` is a fraction of the rock, and no gamma-ray index.",
    "velocity_repaired": "The input velocity was impossible here. Look at the picks, or raise "
    "`--smoothing`.",
    "bound_at_limit": "A bound is held at the end of the model's range. This is common, and the "
    "estimate stands.",
    "outside_model_range": "Stress, clay or velocity lies outside what the model or the "
    "calibration has seen. Treat these values as extrapolated.",
}


@may_be_strict
def write_report(
    store: str | PathLike[str],
    output: str | PathLike[str],
    *,
    slices: int | None = None,
    wells: Wells | None = None,
    overwrite: bool = False,
    strict: bool = False,
    **options: Unpack[ReportKeywords],
) -> None:
    """Write an HTML page about a store. This is what `seisporo report` runs.

    The page is self-contained, and needs no network.

    Args:
        store: The name or URL of a store. Only one slice is in memory at a time, thinned to the
            size of a picture.
        output: The .html file to write.
        slices: The number of slices to show in each direction. The default is 9.
        wells: Log files, a table of wells as `calibrate` takes it, or Datasets from `read_well`.
            The wells are drawn on the maps and the section, and the maps and volumes honour them.
        overwrite: Replace `output` if it exists.
        strict: Raise an `InputError` in place of the first warning, before anything is written.
        **options: The options of `interval_maps` that define the interval and its errors, such as
            ``top``, ``base``, ``contact``, ``cutoff`` and ``depth_error``. By default each zone is
            summed.

    Examples:
        >>> seisporo.write_report("line.zarr", "line.html")
    """
    count = parse_options(ReportOptions, {"slices": slices}).slices
    location, path = locate(store), Path(output)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The report is HTML, which {path} would hide.", "End it in .html.")
    check_output_file(path, overwrite, [location])
    data, notes = open_store(location), Notes()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the page's own text has the name
        pictures = report_pictures(data, count) | answer(data, wells, dict(options), notes)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    template = environment.from_string((files("seisporo") / "data/report.html").read_text("utf-8"))
    page = template.render(name=location.name, **pictures, **_facts(data))
    if strict:  # otherwise only the page shows them
        notes.add(Notes(warnings=pictures["warnings_of_interval"]))
    notes.issue_warnings()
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
        "beyond_model": beyond_model(attributes["flag_shares"]),
        "on_curves": bool(attributes.get("curves")),
        "rests_on_prior": attributes.get("quantiles_from_prior", _from_prior(attributes)),
        "score_labels": SCORE_LABELS,
        "ties": ties,
        "job": job,
        "store": attributes,
    }


def _from_prior(attributes: dict[str, Any]) -> bool:
    """Return whether any quantiles come from the prior, for a store that does not record it."""
    zones = (attributes["calibration"] or {}).get("zones", [])
    return any(zone["fit"]["quantiles_from"] == "prior" for zone in zones)
