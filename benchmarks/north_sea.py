"""Score every model on the North Sea wells, each left out in turn. Needs SEISPORO_DATA.

    python benchmarks/north_sea.py [MODEL ...]

Bins are 50 m of burial, at least 80% full, with density from 1.5 to 2.9 and slowness averaged. The
truth is (2.65 - density) / 1.62 for every model. A calibrated row predicts each well by the whole
procedure, quantiles included, run without it.
"""

import sys
import warnings

import numpy as np
from field import north_sea_wells, rms

import seisporo
from seisporo.calibration.bins import Bins
from seisporo.calibration.calibrator import Calibrator
from seisporo.calibration.model_fit import ModelFitter
from seisporo.calibration.prediction import predict, predict_with_gamma
from seisporo.calibration.truth import TruthReader
from seisporo.calibration.well_bins import bin_wells
from seisporo.calibration.zoning import Zoning
from seisporo.core.errors import Notes
from seisporo.core.options.parser import parse_options
from seisporo.core.options.rock import RockOptions
from seisporo.core.options.wells import DensityOptions, FitOptions
from seisporo.models.fit import TYPICAL_CLAY, Fit
from seisporo.models.registry import MODELS

BASELINES = ("gardner", "wyllie", "raymer", "han", "bounds", "bounds-2016")
FIT, DENSITIES = FitOptions(), DensityOptions(matrix_density=2.65, fluid_density=1.03)
GOOD_SHARE = 0.9


def zoning(model: str) -> Zoning:
    return Zoning.of(parse_options(RockOptions, {"model": model}))


def binned(rows: list[dict]) -> Bins:
    reader = TruthReader(zoning("friable-sand"), DENSITIES)  # that model asks for stress
    wells = bin_wells(rows, reader, FIT.bin, Notes()).wells
    return Bins.joined([well.bins for well in wells])


def scores(truth, porosity, low=None, high=None) -> str:
    error = porosity - truth
    text = f"{rms(error):.4f} {error.mean():+.4f}"
    if low is None:
        return text + " " * 12
    return f"{text} {np.mean((low <= truth) & (truth <= high)):4.0%}  {np.mean(high - low):.3f}"


def table(title: str, bins: Bins, names: list[str], results: dict[str, tuple]) -> None:
    known = np.all([np.isfinite(result[0]) for result in results.values()], axis=0)
    good = known & (bins.good_share >= GOOD_SHARE)
    heading = "   RMS    bias cover width"
    print(f"\n{title}\n{'':<36}{f'all {known.sum()} bins':<30}{good.sum()} bins in good hole")
    print(f"{'':<34}{heading}    {heading}")
    for label, result in results.items():
        cells = (scores(bins.truth[m], *(r[m] for r in result)) for m in (known, good))
        print(f"{label:<34}{'    '.join(cells)}")
    for number, name in enumerate(names):
        own = known & (bins.well == number)
        print(f"  {name}, {own.sum()} bins")
        for label, result in results.items():
            print(f"    {label:<30}{scores(bins.truth[own], *(r[own] for r in result))}")


def main() -> None:
    warnings.simplefilter("ignore", seisporo.SeisporoWarning)
    logs = north_sea_wells()
    bins = binned([{"name": name, "file": well} for name, well in logs.items()])
    starts = {name: zoning(name).starts[0] for name in MODELS}
    for title, with_gamma in (("VELOCITY AND DEPTH ALONE", False), ("WITH GAMMA RAY", True)):
        results = {}
        for name in BASELINES:
            start = starts[name]
            if with_gamma and start.model.default_clay is not None:
                as_given = Fit(start.model, clay=TYPICAL_CLAY, clay_gain=1)
                results[name] = (predict_with_gamma(as_given, bins),)
            else:
                results[name] = (predict(start, bins),)
        for name in sys.argv[1:] or MODELS:
            if not with_gamma or MODELS[name].default_clay is not None:
                fitter = ModelFitter(starts[name], bins, FIT.bin, with_gamma)
                usable = np.isfinite(bins.gamma_index) | (not with_gamma)
                calibrator = Calibrator([fitter], bins, usable, reach=0, bin_length=50)
                results[f"{name}, calibrated"] = tuple(calibrator.blind(bins.tvdss))
        table(title, bins, list(logs), results)


if __name__ == "__main__":
    main()
