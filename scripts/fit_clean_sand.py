"""Fit the curve of clean sand in `global` again. Needs SEISPORO_DATA.

    python scripts/fit_clean_sand.py

Run it after `fit_global.py`. The wells go through gas, oil and brine, and each bin of net sand is
brought to brine before the line is fitted.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd

import seisporo
from seisporo.calibration.curve_records import velocity_range
from seisporo.calibration.validation import score
from seisporo.commands.calibrate import write_calibration
from seisporo.inversion.calibration.file import load_calibration
from seisporo.inversion.calibration.records import CurveRecord

SEABED = {"Troll": 335, "Norne": 375, "Vigdis": 280, "Statfjord": 145, "Volve": 91}
"""The water depth in m of each field that does not have about `USUAL_SEABED`."""
USUAL_SEABED, BIN, LEAST_NET = 120, 10, 5
EXPONENT = -1.0
"""Porosity is linear in velocity, as in the clean sandstones of Han (1986)."""
CREDIT = " Clean sand also rests on Volve (Equinor and the Volve licence partners)."


def net_sand_bins() -> pd.DataFrame:
    """Return the means over 10 m of depth that hold at least 5 m of net sand with one fluid."""
    folder, wells = Path(os.environ["SEISPORO_DATA"]) / "fluids", []
    for well in pd.read_csv(folder / "index.csv").itertuples():
        log = pd.read_csv(folder / well.file)
        log["step"] = log.tvdss.diff().abs().clip(upper=2 * log.md.diff().median())
        log = log[(log.sand == 1) & log.fluid.isin(["brine", "oil", "gas"])]
        log = log.dropna(subset=["vp", "porosity"]).assign(slowness=lambda own: 1 / own.vp)
        groups = log.groupby([log.tvdss // BIN, "fluid"])
        bins = groups[["tvdss", "slowness", "porosity"]].mean()[groups.step.sum() >= LEAST_NET]
        wells.append(bins.reset_index("fluid").assign(well=well.name, field=well.field))
    bins = pd.concat(wells, ignore_index=True).rename(columns={"porosity": "truth"})
    burial = bins.tvdss - bins.field.map(SEABED).fillna(USUAL_SEABED)
    conditions = {"pore_pressure": 0.1 + 0.0101 * bins.tvdss, "temperature": 5 + 0.035 * burial}
    bins = bins.assign(vp=1 / bins.slowness, **conditions)
    for row in bins.itertuples():
        state = {name: getattr(row, name) for name in conditions}
        wet = seisporo.substitute_fluid(row.vp, row.truth, "brine", initial=row.fluid, **state)
        bins.loc[row.Index, ["wet_vp", "wet_density"]] = wet.velocity.item(), wet.density.item()
    return bins


def fit(bins: pd.DataFrame, usual: CurveRecord, impedance: bool = False) -> CurveRecord:
    """Return the line of least squares, with the quantiles of its residuals at fields left out.

    `usual` is the curve of sand, whose errors are taken to go together down a well as these do.
    """
    usual = usual if impedance else usual.model_copy(update={"exponent": EXPONENT})
    measured = (bins.wet_vp * (bins.wet_density if impedance else 1)).to_numpy()
    design = np.column_stack(usual.curve.terms(measured, 0)[:2])
    truth, blind = bins.truth.to_numpy(), np.empty(len(bins))
    for out in (bins.field.to_numpy() == field for field in bins.field.unique()):
        blind[out] = design[out] @ np.linalg.lstsq(design[~out], truth[~out])[0]
    level, slope = np.linalg.lstsq(design, truth)[0].round(5).tolist()
    low, high = np.quantile(truth - blind, [0.1, 0.9]).round(4).tolist()
    found = {"porosity": level, "slope": slope, "q10": (low,), "q90": (high,)}
    found |= {"velocity": (round(np.median(measured)),), "velocity_range": velocity_range(measured)}
    found |= {
        "sites": bins.field.nunique(),
        "score": score(truth, blind, blind + low, blind + high),
    }
    return CurveRecord.model_validate(dict(usual) | found)


def with_clean_sand(calibration: seisporo.Calibration, bins: pd.DataFrame) -> seisporo.Calibration:
    record = fit(bins, calibration.curves["sand"], bool(calibration.quantity))
    changes = {"curves": calibration.curves | {"clean_sand": record}}
    changes["credit"] = calibration.credit.removesuffix(CREDIT) + CREDIT
    return calibration.model_copy(update=changes)


if __name__ == "__main__":
    every_bin = net_sand_bins()
    for name in ("global", "global-impedance"):
        result = with_clean_sand(load_calibration("global", name != "global"), every_bin)
        write_calibration(result, Path(__file__).parents[1] / f"seisporo/data/{name}.toml")
        print(result.curves["clean_sand"])
