"""Fit the built-in calibration `north-sea` again. Needs SEISPORO_DATA."""

import os
from pathlib import Path

import seisporo

CREDIT = (
    "Fitted to released Norwegian well logs as prepared for FORCE 2020 (Bormann, Aursand, Dilib, "
    "Dischington and Manral 2020, doi 10.5281/zenodo.4351156), and to F02-1 of dGB Earth Sciences "
    "and TNO (CC-BY-SA)."
)

if __name__ == "__main__":
    wells = Path(os.environ["SEISPORO_DATA"]) / "wells.csv"
    output = Path(__file__).parents[1] / "seisporo/data/north-sea.toml"
    # With no reach the file holds no logs, and does not depend on a map projection.
    print(seisporo.calibrate(wells, output, model="bounds", reach=0, credit=CREDIT, overwrite=True))
