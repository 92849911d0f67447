"""Build the report's opening: each zone's maps and totals, and the section through the wells."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from seisporo.commands.interval import interval_maps
from seisporo.commands.interval_summary import amount, range_notes
from seisporo.core.errors import InputError, Notes, SeisporoWarning
from seisporo.core.options.jobs import IntervalJob
from seisporo.core.options.parser import parse_job
from seisporo.intervals.details import main_total
from seisporo.intervals.maps import CONTENTS
from seisporo.plots.maps import plot_map
from seisporo.plots.report import picture
from seisporo.plots.sections import plot_section
from seisporo.plots.volumes import plot_volume_range
from seisporo.wells.collection import Wells, open_wells

_MOST_ZONES, _MOST_WELLS = 8, 8


def answer(
    data: xr.Dataset, given: Wells | None, options: dict[str, Any], notes: Notes
) -> dict[str, Any]:
    """Return the facts and the pictures of the interval that the `options` describe."""
    job = parse_job(IntervalJob, options)
    wells = open_wells(given, (), notes) if given else _calibration_wells(data)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SeisporoWarning)
        zones = _zones(data, options, given)
        section = _section(data, wells, zones, must_draw=bool(given))
    messages = [str(each.message) for each in caught if each.category is SeisporoWarning]
    rows = [
        _row(name, maps, wells, n < _MOST_ZONES) for n, (name, maps) in enumerate(zones.items())
    ]
    return {
        "intervals": rows,
        "section": section,
        "has_logs": bool(given),
        "warnings_of_interval": messages,
        "range_notes": range_notes(job, zones.values()),
        "interval_summary": next((maps.summary for maps in zones.values()), ""),
    }


def _calibration_wells(data: xr.Dataset) -> list[xr.Dataset]:
    """Return the calibration's wells as vertical paths. A store has their positions but no logs."""
    ends = data["depth"].data[[0, -1]] if "depth" in data.dims else np.zeros(2)
    places = (
        (well, well.get("residuals", well))
        for well in (data.attrs["calibration"] or {}).get("wells", [])
    )
    return [
        xr.Dataset(
            coords={"depth": ends, "tvdss": ("depth", ends)}
            | {n: ("depth", np.full(2, np.median(place[n]))) for n in "xy"},
            attrs={"name": well["name"]},
        )
        for well, place in places
        if "x" in place
    ]


def _zones(data: xr.Dataset, options: dict[str, Any], wells: Wells | None) -> dict[str, xr.Dataset]:
    """Return the maps of each zone that has any porosity, or of the one interval that is stated."""
    if not options and ("zone" not in data or min(data["porosity"].shape) < 2):
        return {}
    try:
        maps = interval_maps(data, wells=wells or None, **options)
    except InputError as error:
        if not wells:
            raise
        # A well that can be drawn may still be unusable for a volume.
        maps = interval_maps(data, **options)
        warnings.warn(f"The volumes do not use the wells. {error.cause}", SeisporoWarning, 1)
    if "zone" not in maps.dims:
        return {str(options.get("zone") or "the interval"): maps}
    zones = {str(name): maps.sel(zone=name) for name in maps["zone"].data}
    return {name: own for name, own in zones.items() if own["porosity"].notnull().any()}


def _row(name: str, maps: xr.Dataset, wells: list[xr.Dataset], is_drawn: bool) -> dict[str, Any]:
    def draw(variable: str) -> str:
        return picture(lambda ax: plot_map(maps, variable, wells=wells, ax=ax[0]), (5.5, 4.4))

    has_range = "pore_volume_q10" in maps and bool(maps["mean_porosity_q10"].notnull())
    ends = ["", *["_q10", "_q90"] * has_range]
    shown = CONTENTS.get(main_total(maps), "pore_thickness")
    can_draw = is_drawn and (maps["porosity"].ndim == 1 or "cdp_x" in maps.coords)
    return {
        "name": name,
        "gross": amount(maps["gross_volume"]),
        "porosity": [f"{maps[f'mean_porosity{end}'].item():.3f}" for end in ends],
        "pores": [amount(maps[f"pore_volume{end}"]) for end in ends],
        "contents": {
            f"{maps[own].long_name}": [amount(maps[own + end]) for end in ends]
            for own in CONTENTS
            if own in maps and maps[own].notnull()
        },
        "pictures": {own: draw(own) for own in ("porosity", shown)} if can_draw else {},
        "range": is_drawn
        and has_range
        and bool(maps["pore_volume"].notnull())
        and picture(lambda axes: plot_volume_range(maps, axes=axes), (11, 3.6), 3, share=False),
    }


def _section(
    data: xr.Dataset, wells: list[xr.Dataset], zones: dict[str, xr.Dataset], *, must_draw: bool
) -> str | None:
    """Draw the section through the wells, around any zones, with the horizon files that exist."""
    if not wells or "cdp_x" not in data.coords:
        return None
    window = None
    if zones and "depth" in data.dims:
        top = min(float(maps["top"].min()) for maps in zones.values())
        base = max(float(maps["base"].max()) for maps in zones.values())
        window = (0, np.inf, top - 0.7 * (base - top), base + 0.7 * (base - top))
    levels = (zone[end] for zone in data.attrs["job"]["zones"] for end in ("top", "base"))
    files = [name for name in levels if isinstance(name, str) and Path(name).is_file()]
    logs, failure = _nearest(wells, data), None
    for horizons in (files, []):  # a horizon in time, or without x and y, cannot be drawn
        try:
            return picture(
                lambda ax, own=horizons: plot_section(
                    data, wells=logs, horizons=own, window=window, ax=ax[0]
                ),  # type: ignore[misc]
                (11, 4.8),
            )
        except InputError as error:
            failure = error
    if must_draw and failure:
        raise failure
    return None


def _nearest(wells: list[xr.Dataset], data: xr.Dataset) -> list[xr.Dataset]:
    """Return the few wells nearest to the survey's centre, within twice the survey's radius."""
    east, north = (data[name].to_numpy() for name in ("cdp_x", "cdp_y"))
    centre = np.nanmean(east), np.nanmean(north)
    reach = 2 * np.nanmax(np.hypot(east - centre[0], north - centre[1]))
    apart = np.array(
        [np.hypot(w["x"].median() - centre[0], w["y"].median() - centre[1]) for w in wells]
    )
    return [wells[n] for n in np.argsort(apart)[:_MOST_WELLS] if apart[n] <= reach]
