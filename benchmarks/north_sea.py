"""Leave-one-well-out accuracy of every model on the North Sea wells. Needs SEISPORO_DATA.

    python benchmarks/accuracy.py [MODEL ...]

Bins are 50 m of burial, at least 80% full, with density from 1.5 to 2.9 and slowness averaged. The
truth is (2.65 - density) / 1.62 for every model. A calibrated row predicts each well by the whole
procedure, quantiles included, run without it.
"""

import sys
import warnings

import numpy as np
from field import field_data, north_sea_wells, rms

import seisporo
from seisporo.calibration.bins import Bins
from seisporo.calibration.prediction import predict, predict_with_gamma
from seisporo.calibration.results import starting_fits
from seisporo.calibration.validation import Calibrator
from seisporo.calibration.well_bins import bin_wells
from seisporo.core.errors import Notes
from seisporo.core.options.rock import RockOptions
from seisporo.core.options.wells import DensityOptions, FitOptions
from seisporo.inversion.fit import TYPICAL_CLAY, Fit
from seisporo.inversion.recipe import make_recipe
from seisporo.models.registry import MODELS

BASELINES = ("gardner", "wyllie", "raymer", "han", "bounds", "bounds-2016")
FIT, DENSITIES = FitOptions(), DensityOptions(matrix_density=2.65, fluid_density=1.03)
GOOD_SHARE = 0.9
OTHER_WELLS = {
    "16/5-3 (chalk)": ("force2020/16_5-3.las", {"kb": 22, "water_depth": 108}),
    "15/9-19 A (deep)": (
        "volve/15_9-19.csv",
        {"kb": 25, "water_depth": 85, "survey": "volve/volve_path_15_9-19_A.txt"},
    ),
    "F03-02 (chalk, salt)": ("f3/F03-02.las", {"kb": 30, "water_depth": 40}),
    "15/9-F-12 (bad density)": (
        "volve/15_9-F-12_INPUT.LAS",
        {"water_depth": 91, "survey": "volve/15_9-F-12_Survey_Data.csv"},
    ),
    "ODP 995B (deep sea)": ("odp/164-995B_sst-brg.dat", {"add_log": "odp/164-995B_hldt.dat"}),
}


def binned(rows: list[dict]) -> Bins:
    recipe = make_recipe(RockOptions(model="friable-sand"))  # it asks for stress
    wells = bin_wells(rows, recipe, DENSITIES, FIT.bin, None, Notes())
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
    starts = {name: starting_fits(make_recipe(RockOptions(model=name)))[0] for name in MODELS}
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
                calibrator = Calibrator([starts[name]], bins, FIT.bin, FIT.reach, with_gamma)
                results[f"{name}, calibrated"] = tuple(calibrator.blind())
        table(title, bins, list(logs), results)

    print(f"\nWELLS THAT `north-sea` NEVER SAW\n{'':<34}{'north-sea':<30}{'gardner':<19}bounds")
    folder = field_data() / "wells"
    for name, (file, options) in OTHER_WELLS.items():
        options = {k: folder / v if isinstance(v, str) else v for k, v in options.items()}
        other = binned([{"file": folder / file, **options}])
        ours = seisporo.porosity(other.vp, calibration="north-sea")
        cells = [scores(other.truth, *(ours[f"porosity{n}"].data for n in ("", "_q10", "_q90")))]
        cells += [
            scores(other.truth, predict(starts[n], other))[:15] for n in ("gardner", "bounds")
        ]
        print(f"{f'{name}, {other.size} bins':<34}{'    '.join(cells)}")


if __name__ == "__main__":
    main()
