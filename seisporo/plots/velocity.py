"""Draw the results of checkshot ties and of Dix conversion."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any, cast

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes

from seisporo.api.interval import dix
from seisporo.core.errors import InputError
from seisporo.plots import style
from seisporo.plots.slice_data import Volume, as_dataset
from seisporo.velocity.tie import WellTie


def plot_drift(ties: Volume | WellTie | Sequence[WellTie], *, ax: Axes | None = None) -> Axes:
    """Draw each checkshot's drift before and after the tie.

    Drift is the checkshot's two-way time minus the two-way time from the velocity.

    Args:
        ties: A store that was mapped with checkshots, or the ties from `tie_checkshots` or from a
            `Summary`.
        ax: The axes to draw in. By default a new figure is made.

    Returns:
        The axes that were drawn in.

    Examples:
        >>> ax = seisporo.plot_drift("line.zarr")
    """
    if isinstance(ties, WellTie | list | tuple):
        records = [tie.record() for tie in ([ties] if isinstance(ties, WellTie) else ties)]
    else:
        records = as_dataset(cast(Volume, ties)).attrs.get("checkshot_ties", [])
    if not records:
        raise InputError("There is no tie to draw.", "Map with --checkshot.")
    ax = style.one_axes(ax, (5.5, 6.5))
    lines, labels = [], []
    for record, colour in zip(records, cycle(colormaps["tab10"](range(10))), strict=False):
        for when, line in (("before", "--"), ("after", "-")):
            drift = 1000 * np.array(record[f"drift_{when}"])
            lines += ax.plot(drift, record["depth"], line, color=colour, marker=".", markersize=3)
            labels.append(f"{record['name']}, {when}")
    ax.axvline(0, color=style.MEASURED, linewidth=0.6)
    ax.set(xlabel="drift (ms of two-way time)", ylabel="depth below sea level (m)")
    style.point_down(ax)
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.1), "ncols": 2}
    for text in ax.legend(lines, labels, fontsize="small", **below).get_texts():
        text.set_parse_math(False)
    return ax


def plot_rms(
    rms: xr.DataArray, interval: xr.DataArray | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw one trace of RMS velocity beside its interval velocity, with any repairs marked.

    Args:
        rms: One trace of RMS velocity in m/s, against `time` in s.
        interval: The interval velocity of the same trace, in m/s. By default `dix` computes it.
        ax: The axes to draw in. By default a new figure is made.

    Returns:
        The axes that were drawn in.

    Examples:
        >>> rms = seisporo.open_velocity("nmo.sgy", domain="time", velocity_type="rms")
        >>> ax = seisporo.plot_rms(rms.isel(trace=66))
    """
    if not (isinstance(rms, xr.DataArray) and rms.dims == ("time",)):
        raise InputError(
            "This picture is of one trace in time.", "Select it with .sel() or .isel()."
        )
    rms = rms.compute()
    interval = (dix(rms) if interval is None else interval).compute()
    ax, time = style.one_axes(ax, (5.5, 6.5)), interval["time"]
    ax.plot(rms, rms["time"], color=style.MEASURED, label="RMS")
    ax.plot(interval, time, color=style.ESTIMATE, label="interval")
    if "repaired" in interval.coords and (marked := interval["repaired"].to_numpy()).any():
        ax.plot(interval[marked], time[marked], ".", color=style.MARK, label="repaired")
    ax.set(xlabel=style.VELOCITY_LABEL, ylabel="two-way time (s)")
    places = [n for n in ("inline", "crossline", "cdp") if n in rms.coords]
    style.set_title(ax, ", ".join(f"{name} {rms[name].item()}" for name in places))
    style.point_down(ax)
    ax.legend(fontsize="small")
    return ax
