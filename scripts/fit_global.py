"""Fit the built-in calibration `global` again. Needs SEISPORO_DATA.

    python scripts/fit_global.py [impedance]

Volve and the sites of the IODP cores are kept out, so that they can test it. Run
`fit_clean_sand.py` afterwards, which adds that curve.
"""

import csv
import os
import sys
import warnings
from pathlib import Path

import numpy as np

import seisporo
from seisporo.calibration.curve_fit import Prior
from seisporo.calibration.curve_records import envelope_of, velocity_range
from seisporo.calibration.error_structure import error_structure
from seisporo.calibration.folds import in_folds
from seisporo.calibration.prediction import predict
from seisporo.calibration.quantiles import MODEL_PRIOR
from seisporo.calibration.rock_fitters import CurveFitter, rock_fitters
from seisporo.calibration.truth import TruthReader
from seisporo.calibration.validation import each_fold, score
from seisporo.calibration.well_bins import bin_wells
from seisporo.calibration.zoning import Zoning
from seisporo.commands.calibrate import write_calibration
from seisporo.core.errors import Notes
from seisporo.core.options.rock import RockOptions
from seisporo.core.options.wells import DensityOptions
from seisporo.inversion.calibration.records import CurveRecord, FitRecord, Score, ZoneRecord
from seisporo.models.fit import Fit, Spread
from seisporo.models.registry import MODELS
from seisporo.models.rock_curve import REFERENCE_IMPEDANCE, REFERENCE_VELOCITY, RockCurve

CREDIT = (
    "Fitted to public logs of FORCE 2020 (Bormann, Aursand, Dilib, Dischington and Manral, doi "
    "10.5281/zenodo.4351156); ODP and IODP (LDEO, curated by Everard and Nicholson); ANP and "
    "Petrobras (lithology read by R. Brunetta); NLOG; dGB Earth Sciences and TNO (CC-BY-SA); "
    "Equinor and its partners in Norne and Northern Lights; E. M. Blixt; USGS; CNSOPB; Elmworth "
    "Energy; Rutter and Wilbanks; University Lands; the Kansas Geological Survey; Marathon Oil UK; "
    "and the Gas Hydrate JIP."
)
# By a word in the index. Sets of one region are one basin, so that none has a duplicate in the fit.
BASINS = {
    "Norw": "Norway",
    "Sergipe onshore": "Sergipe onshore",
    "Sergipe": "Sergipe",
    "Reconcavo": "Reconcavo",
    "Ocean": "Ocean drilling",
    "Netherlands": "Netherlands",
    "Alaska": "Alaska",
    "Nova Scotia": "Nova Scotia",
    "Permian": "US interior",
    "Kansas": "US interior",
    "Gulf": "Gulf of Mexico",
    "Rockall": "Rockall",
}
EXPONENTS = {"mixture": 1.5, "sand": 0.0, "shale": 2.0, "carbonate": 0.5, "thin_sand": 0.0}
IMPEDANCE_EXPONENTS = {
    "mixture": 0.5,
    "sand": 0.0,
    "shale": 1.0,
    "carbonate": 0.0,
    "thin_sand": 0.0,
}
# Their quantiles come from whole basins left out. Sand is the same in the two that have it.
DIFFER_BY_BASIN = ("mixture", "shale", "thin_sand")


def folder() -> Path:
    return Path(os.environ["SEISPORO_DATA"]) / "basins"


def table(name: str) -> list[dict[str, str]]:
    with (folder() / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def public_wells() -> list[dict]:
    """Return each well with a known seabed or ground, as a `calibrate` row with its `basin`."""
    wells = []
    for row in table("index.csv"):
        if row["water_depth_m"]:
            place = {"x": float(row["x"]), "y": float(row["y"])} if "31" in row["crs"] else {}
            wells.append(
                {
                    "name": row["name"],
                    "site": row["site"],
                    "basin": next(name for word, name in BASINS.items() if word in row["basin"]),
                    "file": folder() / row["file"],
                    "kb": float(row["kb_m"]),
                    "water_depth": float(row["water_depth_m"]),
                    **place,
                }
            )
    return wells


def test_sites() -> set[str]:
    return {"Volve", *(row["site"] for row in table("iodp_core_porosity.csv"))}


class PublicBins:
    """The bins of the public wells, for fits to any subset. Only labels give a rock's type."""

    def __init__(self, impedance: bool = False) -> None:
        self.impedance = impedance
        self.zoning = Zoning.of(RockOptions(quantity="impedance" if impedance else None))
        rows = {row["name"]: row | {"gamma_ray": "none"} for row in public_wells()}
        reader = TruthReader(self.zoning, DensityOptions())
        self.binned = bin_wells(list(rows.values()), reader, 50, Notes())
        self.wells = self.binned.wells
        self.bins, self.fine = in_folds(self.wells, 50, Notes())
        self.basin = np.array([rows[well.name]["basin"] for well in self.wells])
        self.site = np.array([well.site for well in self.wells])

    def fitters(self, chosen: np.ndarray, by_basin: bool) -> dict[str, CurveFitter]:
        """Return the fitters of the `chosen` wells, which have almost no prior."""
        bins, fine = (each.where(chosen[each.well]) for each in (self.bins, self.fine))
        if by_basin:
            number = np.unique(self.basin, return_inverse=True)[1]
            bins, fine = (each._replace(fold=number[each.well]) for each in (bins, fine))
        reference = REFERENCE_IMPEDANCE if self.impedance else REFERENCE_VELOCITY
        starts = {
            name: Prior(
                RockCurve(0.2, 0.35, 0.0, exponent, reference),
                (1, 1, float(name == "mixture" and not self.impedance)),
                MODEL_PRIOR,
            )
            for name, exponent in (IMPEDANCE_EXPONENTS if self.impedance else EXPONENTS).items()
        }
        return rock_fitters(starts, bins, fine, np.array([True]), len(self.binned.formations))

    def fit(self, chosen: np.ndarray, scored: bool = False) -> seisporo.Calibration:
        """Return the calibration that the `chosen` wells give."""
        by_site, by_basin = (self.fitters(chosen, each) for each in (False, True))
        curves = {name: _record(by_site[name], by_basin[name], name) for name in EXPONENTS}
        mixture, bins = curves["mixture"], by_site["mixture"].bins
        fit = FitRecord(
            estimator="curve",
            clay=0.35,
            quantiles_from=mixture.quantiles_from,
            **vars(mixture.spread),
        )
        basins, counts = np.unique(self.basin[chosen], return_counts=True)
        return seisporo.Calibration(
            seisporo_version=seisporo.__version__,
            credit=CREDIT,
            quantity="impedance" if self.impedance else None,
            velocity="sonic",
            validation="wells left out",
            bin=50,
            reach=0,
            scores=_scores(curves, by_site, by_basin, self.zoning.starts[0])
            if scored
            else {"velocity": Score(bins=0, rms=0, bias=0)},
            zones=[
                ZoneRecord(
                    model="bounds", clay=0.35, velocity_range=mixture.velocity_range, fit=fit
                )
            ],
            curves=curves,
            envelope=envelope_of(bins, None),
            basins=dict(zip(basins.tolist(), counts.tolist(), strict=True)),
        )


def _record(by_site: CurveFitter, by_basin: CurveFitter, name: str) -> CurveRecord:
    bins, (fit, spread, _) = by_site.bins, by_site.calibrate(frozenset())
    source, blind = "wells left out", by_site.blind()
    residuals = bins.truth - blind.porosity
    if name in DIFFER_BY_BASIN and np.unique(by_basin.bins.fold).size > 1:
        residuals = bins.truth.copy()
        for out, without in each_fold(by_basin.bins):
            estimate = by_basin.estimate(by_basin.fit(None, without), bins.where(out))
            residuals[out] -= estimate.clip(0)
        source, spread = "basins left out", _spread_by_basin(bins.vp, residuals, by_basin.bins.fold)
    elif name == "carbonate":  # one basin cannot show how the pores of others differ
        source, spread = "prior", MODEL_PRIOR
    if source != "wells left out":
        blind = (blind.porosity, *(blind.porosity + d for d in spread.at(1 / bins.vp)))
    return CurveRecord(
        **fit.curves[0]._asdict(),
        **vars(spread),
        quantiles_from=source,
        velocity_range=velocity_range(
            np.percentile(bins.vp, [0.5, 99.5]) if bins.size else bins.vp
        ),
        sites=np.unique(bins.site).size,
        score=score(bins.truth, *blind),
        errors=error_structure(bins, residuals),
    )


def _spread_by_basin(vp: np.ndarray, residuals: np.ndarray, basin: np.ndarray) -> Spread:
    """Return quantiles for each third of the velocities, weighting basins by the root of size."""
    weights = np.bincount(basin)[basin] ** -0.5
    thirds = np.array_split(np.argsort(vp), 3)
    knots = [float(np.median(vp[third]).round()) for third in thirds]
    q10, q90 = np.array(
        [
            np.quantile(residuals[t], [0.1, 0.9], weights=weights[t], method="inverted_cdf")
            for t in thirds
        ]
    ).T
    return Spread(
        tuple(knots),
        tuple(np.minimum(q10, 0).round(4).tolist()),
        tuple(np.maximum(q90, 0).round(4).tolist()),
    )


def _scores(curves: dict, by_site: dict, by_basin: dict, plain: Fit) -> dict[str, Score]:
    bins, sand = by_site["mixture"].bins, by_site["sand"].bins
    return {
        "velocity": curves["mixture"].score,
        "new_basin": score(bins.truth, by_basin["mixture"].blind().porosity),
        **{name: record.score for name, record in curves.items() if name != "mixture"},
        "uncalibrated": score(bins.truth, predict(plain, bins)),
        "uncalibrated_sand": score(sand.truth, predict(plain, sand)),
        "gardner": score(
            bins.truth, predict(Fit(MODELS["gardner"], impedance=plain.impedance), bins)
        ),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore", seisporo.SeisporoWarning)
    public = PublicBins(sys.argv[1:] == ["impedance"])
    name = "global-impedance" if public.impedance else "global"
    calibration = public.fit(~np.isin(public.site, list(test_sites())), scored=True)
    write_calibration(calibration, Path(__file__).parents[1] / f"seisporo/data/{name}.toml")
    print(calibration)
