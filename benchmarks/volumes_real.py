"""Score the mean porosity of real reservoirs, from smoothed public logs and at Volve."""

import os
import tempfile
from contextlib import chdir
from functools import cache
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import xarray as xr
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import least_squares

import seisporo
from seisporo.intervals import field_data
from seisporo.intervals.resolution import resolved_share

_STEP, _WIDTH_PER_DEVIATION, _ERROR, _DRAWS = 5.0, 2.355, 0.05, 4


def data() -> Path:
    return Path(os.environ["SEISPORO_DATA"])


@cache
def logs() -> pd.DataFrame:
    import basins

    return basins.samples().query("rho >= 1.5 and burial > 0 and basin != 'Sergipe onshore'")


@cache
def beds(rock: str) -> pd.DataFrame:
    """Return each stretch of 10 m or more of a rock, or for the mixture of a formation."""
    rows = []
    for (well, site, basin), log in logs().groupby(["well", "site", "basin"]):
        label = log.formation if rock == "mixture" else log[rock].where(log[rock])
        run = ((label != label.shift()) | (log.md.diff() > 5)).cumsum()[label.notna()]
        for _, bed in log[label.notna()].groupby(run):
            top, base = bed.burial.min() - 0.5, bed.burial.max() + 0.5
            is_sound = bed.bad.mean() < 0.5 and bed.truth.std() < 0.15  # casing reads as both
            means = bed.truth.mean(), bed.truth.std(), 1 / bed.slowness.mean()
            rows.append((well, site, basin, bed.formation.iloc[0], top, base, *means, is_sound))
    names = [
        "well",
        "site",
        "basin",
        "formation",
        "top",
        "base",
        "truth",
        "spread",
        "vp",
        "is_sound",
    ]
    return pd.DataFrame(rows, columns=names).query("base - top >= 10")


@cache
def smoothed(well: str, resolution: float) -> xr.DataArray:
    """Return a well's sonic against burial, smoothed, as a section of two equal traces."""
    log = logs().query("well == @well")
    metre = np.rint(log.burial).astype(int)
    sums = (np.bincount(metre, v, metre.max() + 20) for v in (np.ones(len(log)), log.slowness))
    count, total = (
        gaussian_filter1d(v, max(resolution, _STEP) / _WIDTH_PER_DEVIATION) for v in sums
    )
    vp = np.where(count > 0.05, count / np.maximum(total, 1e-12), np.nan)[:: int(_STEP)]
    line = {
        "cdp_x": ("trace", [0.0, 1]),
        "cdp_y": ("trace", [0.0, 0]),
        "depth": _STEP * np.arange(vp.size),
    }
    return xr.DataArray([vp] * 2, line, ("trace", "depth"))


def fit_trend(found: pd.DataFrame) -> tuple[float, float]:
    burial = (found.top + found.base) / 2
    fit = least_squares(
        lambda p: p[0] * np.exp(-burial / p[1]) - found.truth,
        [0.4, 3000],
        bounds=([0, 500], np.inf),
        loss="soft_l1",
        f_scale=0.05,
    )
    return fit.x[0], fit.x[1]


def smoothed_logs() -> None:
    """Score each sand by a curve and a trend that were both fitted without its site."""
    import accuracy

    sands, random = beds("sand"), np.random.default_rng(0)
    print(f"\nMEANS OF {len(sands)} SANDS at {sands.site.nunique()} sites, each left out")
    print(f"{'':<46}sands    RMS   bias  inside  RMS of the samples' mean")
    folds = [accuracy.without_sites(number) for number in range(accuracy.FOLDS)]
    for resolution, error, is_stated in (
        (0, 0, True),
        (50, _ERROR, True),
        (200, _ERROR, True),
        (200, _ERROR, False),
    ):
        rows = []
        for sites, calibration in folds:
            at_seabed, length = fit_trend(sands[sands.is_sound & ~sands.site.isin(sites)])
            prior = field_data.PRIORS["sand"]._replace(at_seabed=at_seabed, decay_length=length)
            stated = {"resolution": resolution, "velocity_error": error} if is_stated else {}
            for sand in sands[sands.site.isin(sites)].itertuples():
                for draw in random.normal(0, error, _DRAWS if error else 1):
                    vp = smoothed(sand.well, resolution) * np.exp(draw)
                    found = seisporo.porosity(vp, rock="sand", calibration=calibration, seabed=0.0)
                    with patch.dict(field_data.PRIORS, sand=prior):
                        maps = seisporo.interval_maps(found, top=sand.top, base=sand.base, **stated)
                    low, mean, high = (
                        maps[f"mean_porosity{e}"].item() for e in ("_q10", "", "_q90")
                    )
                    errors = mean - sand.truth, maps.seismic_porosity[0].item() - sand.truth
                    rows.append((sand.Index, *errors, low <= sand.truth <= high))
        scores = pd.DataFrame(rows, columns=["sand", "error", "plain", "inside"]).join(
            sands, "sand"
        )
        title = f"{resolution} m, {error:.0%} of error" + ", neither stated" * (not is_stated)
        parts = {title: scores, "  in sound hole": scores[scores.is_sound]}
        if (resolution, is_stated) == (200, True):
            parts |= {f"  in {basin}": own for basin, own in scores.groupby("basin")}
            parts["  under 20 m"] = scores.query("base - top < 20")
        for label, own in parts.items():
            rms, plain = np.sqrt(np.mean(own[["error", "plain"]].to_numpy() ** 2, axis=0))
            print(
                f"{label:<46}{own.sand.nunique():5}{rms:7.3f}{own.error.mean():+7.3f}{own.inside.mean():8.0%}{plain:7.3f}"
            )


def priors() -> None:
    """Measure the figures of `seisporo.intervals.field_data` again."""
    print("\nWHAT PUBLIC WELLS SHOW, in sound hole")
    for rock in ("sand", "shale", "mixture"):
        found = beds(rock).query("is_sound")
        middle, (at_seabed, length) = (found.top + found.base) / 2, fit_trend(found)
        given = {"burial": middle.to_numpy()} if rock == "mixture" else {"rock": rock}

        def porosity(vp, given=given):
            return seisporo.porosity(np.array(vp), calibration="global", **given).porosity.data

        stretches = found[["well", "top", "base"]].itertuples(index=False)
        seen = porosity(
            [smoothed(w, 200)[0].sel(depth=slice(a - 3, b + 3)).mean() for w, a, b in stretches]
        )
        hidden = 1 - resolved_share((found.base - found.top).to_numpy(), 200)
        noisy = seen + 0.38 * _ERROR * np.random.default_rng(0).normal(size=(50, seen.size))
        toward = hidden * (at_seabed * np.exp(-middle.to_numpy() / length) - noisy)
        lean = np.nansum(toward * (found.truth.to_numpy() - noisy)) / np.nansum(toward**2)
        leak = np.sqrt(np.nanmean((seen - porosity(found.vp)) ** 2) / np.mean(hidden**2))
        print(
            f"{rock:<8} {at_seabed:.2f} exp(-burial / {length:.0f} m), lean {lean:.2f}, "
            f"surroundings {leak:.3f}, between beds {found.spread.median():.3f}, "
            f"with {np.log(found.spread + 1e-3).std():.2f} in its logarithm"
        )
    rows = []
    for well in pd.read_csv(data() / "fluids/index.csv").itertuples():
        log = pd.read_csv(data() / "fluids" / well.file).query("sand == 1 and fluid != 'gas'")
        log = log.dropna(subset=["vp", "porosity"])
        residual = (
            seisporo.porosity(log.vp.to_numpy(), rock="sand").porosity.mean() - log.porosity.mean()
        )
        rows.append((well.field, log.porosity.mean(), float(residual), log.porosity.std()))
    wells = pd.DataFrame(rows, columns=["field", "mean", "residual", "beds"])
    spreads = wells.groupby("field")[["mean", "residual"]].std().dropna().median()
    print(
        f"net sand of {len(wells)} wells in pay: between beds {wells.beds.median():.3f}, "
        f"between the wells of a field {spreads['mean']:.3f}, "
        f"and of the curve's error {spreads['residual']:.3f}"
    )


def write_volve() -> None:
    """Write horizons through the Hugin picks, and a list of the wells with their logs and tops."""
    from scipy.interpolate import RBFInterpolator

    picks = pd.read_csv(data() / "fluids/volve_picks.csv")
    picks = picks[picks.PICKS.str.startswith("Hugin")].assign(well=lambda p: p.WELL.str[3:])
    tops, bases = (
        picks[picks.PICKS.str.endswith(end)].groupby("well").agg(which)
        for end, which in (("Top", "first"), ("Base", "last"))
    )
    both = tops.join(bases, rsuffix="_base", how="inner")
    nodes = np.mgrid[433_000:438_000:100, 6_476_000:6_481_000:100].reshape(2, -1).T
    places = [each[["EASTING", "NORTHING"]].to_numpy(float) for each in (tops, both)]
    top = RBFInterpolator(places[0], -tops.TVDSS, kernel="linear")(nodes)
    thickness = RBFInterpolator(places[1], both.TVDSS - both.TVDSS_base, kernel="linear")(nodes)
    for name, level in (("top", top), ("base", top + thickness.clip(5))):
        np.savetxt(f"{name}.txt", np.column_stack([nodes, level]), "%.1f", header="x y depth_m")
    rows = []
    for well in pd.read_csv(data() / "fluids/index.csv").query("field == 'Volve'").itertuples():
        if well.name in both.index:
            log, own, stem = (
                pd.read_csv(data() / "fluids" / well.file),
                both.loc[well.name],
                Path(well.file).stem,
            )
            log[["md", "tvdss", "x", "y", "vp", "rho", "gr"]].to_csv(f"{stem}.csv", index=False)
            Path(f"{stem}-tops.csv").write_text(
                f"name,md_m\nHugin,{own.DEPTH}\nSleipner,{own.DEPTH_base}\n"
            )
            rows.append((well.name, f"{stem}.csv", f"{stem}-tops.csv", 91))
    pd.DataFrame(rows, columns=["name", "file", "tops", "water_depth_m"]).to_csv(
        "wells.csv", index=False
    )


def volve() -> None:
    cube = data() / "velocity/volve10-migvel-depth-sub3d.sgy"
    zones = [{"name": "Hugin", "top": "top.txt", "base": "base.txt", "rock": "sand"}]
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        write_volve()
        seisporo.map_volume(cube, "volve.zarr", domain="depth", zones=zones)
        for title, wells in (("without wells", None), ("with wells", "wells.csv")):
            summary = seisporo.interval_maps("volve.zarr", zone="Hugin", wells=wells).summary
            print(f"\nTHE HUGIN RESERVOIR OF VOLVE {title}. Oil is not corrected for")
            print(summary.partition("\nAssumed")[0])
        print("\n", seisporo.calibrate("wells.csv", cube=cube, domain="depth", zones=zones).cube)
