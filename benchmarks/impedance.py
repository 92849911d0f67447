"""Score porosity from impedance, at sites that no fit saw. Needs SEISPORO_DATA.

    python benchmarks/impedance.py [PICTURE.png]

The bins and the truth are those of accuracy.py. Impedance from logs holds the density that the
truth comes from, so each rock is also scored with a random error in the impedance of every bin.
"""

import sys
import tempfile
import warnings
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from accuracy import bins_of, inside
from basins import fit_global
from field import field_data, rms

import seisporo

_FOLDS, _ERRORS = 10, (0, 0.05, 0.1)
public = cache(lambda: fit_global.PublicBins(impedance=True))


@cache
def without(sites: tuple[str, ...]) -> seisporo.Calibration:
    return public().fit(~np.isin(public().site, sites))


def predicted(bins: pd.DataFrame, rock: str, calibration, error: float) -> pd.DataFrame:
    found = seisporo.porosity(
        np.exp(bins.log_impedance + error * bins.noise).to_numpy(),
        quantity="impedance",
        calibration=calibration,
        rock=rock,
        impedance_error=error,
    )
    ends = {"estimate": "porosity", "q10": "porosity_q10", "q90": "porosity_q90"}
    return bins.assign(**{column: found[name].data for column, name in ends.items()})


def blind(bins: pd.DataFrame, rock: str, groups: list, error: float) -> pd.DataFrame:
    parts = ((bins[bins.site.isin(sites)], tuple(sites)) for sites in groups)
    return pd.concat(predicted(own, rock, without(out), error) for own, out in parts if len(own))


def row(label: str, by_error: list[pd.DataFrame]) -> None:
    cells = (
        f"{rms(b.estimate - b.truth):10.4f}{(b.estimate - b.truth).mean():+8.4f}{inside(b):7.0%}"
        for b in by_error
    )
    print(f"{label:<24}{len(by_error[0]):5}{''.join(cells)}")


def rocks() -> None:
    sites = np.unique(public().site)
    folds = [sites[fold::_FOLDS] for fold in range(_FOLDS)]
    basins = [np.unique(public().site[public().basin == b]) for b in np.unique(public().basin)]
    print(f"{'RMS, bias, q10 to q90':<24} bins" + "".join(f"{e:19.0%} error" for e in _ERRORS))
    for rock in ("mixture", "sand", "shale", "carbonate"):
        bins = bins_of(rock)
        bins = bins.assign(noise=np.random.default_rng(0).normal(size=len(bins)))
        found = [blind(bins, rock, folds, error) for error in _ERRORS]
        row(rock, found)
        for basin in sorted(found[0].basin.unique()):
            row(f"  {basin}", [each[each.basin == basin] for each in found])
        if rock != "carbonate":
            row("  whole basin left out", [blind(bins, rock, basins, e) for e in _ERRORS])


def f3(picture: str | None) -> None:
    """Score the F3 section at well F02-1, with `global` fitted without the Netherlands."""
    section = field_data() / "formats/f3_impedance_inline362.dat"
    reading = {"quantity": "impedance", "domain": "time", "first_sample": 408, "sample_interval": 4}
    calibration = without(tuple(np.unique(public().site[public().basin == "Netherlands"])))
    with tempfile.TemporaryDirectory() as folder:
        seisporo.map_volume(section, Path(folder) / "f3.zarr", calibration=calibration, **reading)
        store = xr.open_zarr(Path(folder) / "f3.zarr").load()
    trace = store.sel(inline=362, crossline=336)
    log = pd.read_csv(fit_global.folder() / "logs/F02-1.csv").dropna(subset="rho")
    md, twt = np.loadtxt(field_data() / "checkshots/f3/F02-1_TD.txt").T
    log = log.assign(time=np.interp(log.md, md, twt), truth=(2.65 - log.rho) / 1.62)
    for name, end in {"estimate": "", "q10": "_q10", "q90": "_q90"}.items():
        log[name] = np.interp(log.time, trace.time, trace[f"porosity{end}"], np.nan, np.nan)
    log = log.dropna(subset="estimate")
    groups = log.groupby(log.md // 20)
    bins = groups[["time", "truth", "estimate", "q10", "q90"]].mean()[groups.size() >= 16]
    print("\nF3 against F02-1, in bins of 20 m. The well probably constrained the inversion.")
    row("F02-1", [bins])
    print(f"The well's own mean would score {bins.truth.std(ddof=0):.4f}.")
    if picture:
        _, (left, right) = plt.subplots(
            1, 2, figsize=(12, 5), width_ratios=(3, 1), layout="constrained"
        )
        seisporo.plot_slice(store, inline=362, ax=left)
        right.fill_betweenx(log.time, log.q10, log.q90, color="0.85", label="q10 to q90")
        right.plot(log.truth, log.time, "k", linewidth=0.6, label="density porosity")
        right.plot(log.estimate, log.time, label="from impedance")
        right.set(xlabel="porosity", ylim=left.get_ylim(), title="F02-1, at crossline 336")
        right.legend()
        plt.savefig(picture, dpi=90)


if __name__ == "__main__":
    warnings.simplefilter("ignore", seisporo.SeisporoWarning)
    rocks()
    f3(sys.argv[1] if sys.argv[1:] else None)
