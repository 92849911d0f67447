"""Make a well's logs ready for a model: reject, tie and upscale them, and index the gamma ray."""

from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import flag_of
from seisporo.core.options.wells import PreparationOptions
from seisporo.io.logs.checkshot import Beside, read_checkshot
from seisporo.io.logs.frame import WellFrame
from seisporo.io.logs.trajectory import along_path
from seisporo.wells.columns import column, required
from seisporo.wells.gamma import gamma_index
from seisporo.wells.sonic import integrate_sonic, tie_sonic
from seisporo.wells.upscaling import running_mean, upscale_velocity

_NEEDED_BY = {
    "gr_lines": ("clay", "--clay gr"),
    "clay_mapping": ("clay", "--clay gr"),
    "checkshot_columns": ("checkshot", "--checkshot"),
    "upscale_method": ("upscale", "--upscale"),
}


def condition_logs(
    well: xr.Dataset, options: PreparationOptions, clay_from_gamma: bool, notes: Notes
) -> xr.Dataset:
    """Return the `well` with conditioned curves, and with times and any `gamma_index` added.

    The attribute `steps` describes what was done.
    """
    _refuse_idle_options(options, clay_from_gamma)
    curves = {n: well[n].to_numpy().astype(np.float64) for n in ("vp", "density") if n in well}
    vertical = well["tvdss" if "tvdss" in well.coords else "depth"].to_numpy()
    in_water = (
        well["burial"].to_numpy() < 0 if "burial" in well.coords else np.zeros(vertical.size, bool)
    )
    steps = []
    if options.reject_bad_hole and "bad_hole" not in well:
        notes.warn("No bad hole is rejected: the log has no caliper and no density correction.")
    elif options.reject_bad_hole:
        curves = {name: np.where(well["bad_hole"], np.nan, v) for name, v in curves.items()}
        steps.append("bad hole is left out")
    if clay_from_gamma:
        gamma = required(well, "gamma_ray", "--clay gr")
        depth = well["depth"].to_numpy()
        curves["gamma_index"] = gamma_index(depth, gamma, ~in_water, options.gr_lines, notes)
    times = _times(well, options, vertical, curves, steps, notes)
    if options.upscale:
        # Bad hole must not leak into the samples around it.
        bad = well["bad_hole"].to_numpy() if "bad_hole" in well else False
        good, every = (
            _upscaled(curves, vertical, out, options) for out in (in_water | bad, in_water)
        )
        curves = {name: np.where(bad, every[name], good[name]) for name in curves}
        steps.append(f"upscaled over {options.upscale:g} m, by {options.upscale_method} average")
    columns = {name: column(name, values) for name, values in (curves | times).items()}
    return well.assign(columns).assign_attrs(steps=steps)


def _refuse_idle_options(options: PreparationOptions, clay_from_gamma: bool) -> None:
    present = {"clay": clay_from_gamma, "checkshot": options.checkshot, "upscale": options.upscale}
    for name, (other, option) in _NEEDED_BY.items():
        if name in options.stated and not present[other]:
            raise InputError(f"{flag_of(name)} has no effect alone.", f"Add {option}.")
    if options.checkshot and options.top_velocity:
        raise InputError("The checkshot gives the time of the top.", "Leave out --top-velocity.")


def _times(
    well: xr.Dataset,
    options: PreparationOptions,
    vertical: Float64,
    curves: dict[str, Float64],
    steps: list[str],
    notes: Notes,
) -> dict[str, Float64]:
    """Return the two-way times in s. With a checkshot, also scale the velocity in `curves`."""
    times = {}
    if options.checkshot:
        tvdss = required(well, "tvdss", "A checkshot")
        to_tvdss = partial(along_path, known_md=well["depth"].to_numpy(), tvdss=tvdss)
        where = Path(options.checkshot), options.checkshot_columns, well.attrs.get("well_name")
        live = curves["vp"][np.isfinite(curves["vp"])]
        frame = WellFrame.of(well)
        log = Beside(to_tvdss, frame.unit, live.size / np.sum(1 / live, initial=1e-12), frame)
        checkshot = read_checkshot(*where, well.attrs.get("kb"), {}, notes, log)
        curves["vp"], times["twt"], description = tie_sonic(tvdss, curves["vp"], checkshot, notes)
        steps.append(description)
    times["sonic_time"] = integrate_sonic(vertical, curves["vp"], notes)
    if options.top_velocity:
        top = required(well, "tvdss", "Two-way time")[np.isfinite(curves["vp"]).argmax()]
        times["twt"] = times["sonic_time"] + 2 * top / options.top_velocity
    return times


def _upscaled(
    curves: dict[str, Float64], vertical: Float64, left_out: Array, options: PreparationOptions
) -> dict[str, Float64]:
    assert options.upscale is not None
    kept = {name: np.where(left_out, np.nan, values) for name, values in curves.items()}
    means = {name: running_mean(vertical, values, options.upscale) for name, values in kept.items()}
    means["vp"] = upscale_velocity(
        vertical, kept["vp"], kept.get("density"), options.upscale, options.upscale_method
    )
    return {name: np.where(left_out, curves[name], means[name]) for name in curves}
