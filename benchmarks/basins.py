"""Bin the wells of many basins by measured depth, without the package's own binning."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.ndimage import grey_opening

sys.path.append(str(Path(__file__).parents[1] / "scripts"))

import fit_global

ROCKS = {
    "sand": ["sandstone"],
    "shale": ["shale", "claystone", "mudstone"],
    "carbonate": ["limestone", "chalk", "dolomite", "calcarenite", "calcilutite"],
}


def samples() -> pd.DataFrame:
    """Return every metre that has sonic and density. `truth` is (2.65 - density) / 1.62."""
    wells = []
    for row in pd.read_csv(fit_global.folder() / "index.csv").itertuples():
        log = pd.read_csv(fit_global.folder() / row.file)
        log = log.reindex(
            columns=[
                *dict.fromkeys([*log, "tvdss", "cali", "bit", "drho", "lithology", "formation"])
            ]
        )
        gauge = pd.Series(grey_opening(log.cali.ffill().bfill(), 101))
        basin = next(name for word, name in fit_global.BASINS.items() if word in row.basin)
        log = log.assign(
            well=row.name,
            site=row.site,
            basin=basin,
            burial=log.tvdss.fillna(log.md - row.kb_m) - row.water_depth_m,
            slowness=1 / log.vp,
            truth=(2.65 - log.rho) / 1.62,
            bad=(log.drho.abs() > 0.15) | (log.cali - log.bit.fillna(gauge) > 2),
            **{rock: log.lithology.isin(words) for rock, words in ROCKS.items()},
        )
        wells.append(log[log.vp.notna() & log.rho.notna()])
    return pd.concat(wells, ignore_index=True)


def binned(logs: pd.DataFrame, length: int) -> pd.DataFrame:
    """Return the bins that are at least 80% full, whatever their density or their hole."""
    logs = logs.assign(
        sand_truth=logs.truth.where(logs.sand), log_impedance=np.log(logs.vp * logs.rho)
    )
    groups = logs.groupby(["well", "site", "basin", logs.md // length], sort=False)
    names = ["burial", "slowness", "truth", "sand_truth", "log_impedance", "bad", *ROCKS]
    bins = groups[names].mean()[groups.size() >= 0.8 * length].reset_index()
    return bins.assign(vp=1 / bins.slowness, good=bins.bad < 0.1)
