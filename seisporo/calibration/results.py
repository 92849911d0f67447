"""Calibrate on binned wells, and put all that was found into a `Calibration`."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit

from seisporo.calibration.bins import Bins
from seisporo.calibration.folds import in_folds
from seisporo.calibration.model_fit import priors
from seisporo.calibration.prediction import predict
from seisporo.calibration.quantiles import LEAST_WELLS, PRIOR_HALF_WIDTH
from seisporo.calibration.validation import Calibrator, Found, Prediction, score
from seisporo.calibration.well_bins import Well
from seisporo.core.arrays import Float64
from seisporo.core.errors import Notes
from seisporo.core.files import whole_file
from seisporo.core.options.parser import as_record
from seisporo.core.options.rock import ZoneOptions
from seisporo.core.options.wells import DensityOptions, FitOptions
from seisporo.inversion.calibration.file import CALIBRATION_FORMAT, STRESS_OPTIONS, Calibration
from seisporo.inversion.calibration.records import FitRecord, Residuals, WellRecord, ZoneRecord
from seisporo.inversion.fit import Fit
from seisporo.inversion.recipe import Recipe
from seisporo.models.registry import MODELS
from seisporo.version import __version__

# A well disagrees if its bias is this far from the others', and far out of their scatter too.
_LARGEST_USUAL_BIAS, _SCATTERS = 0.07, 3
_VELOCITY_MARGIN = 0.1


def starting_fits(recipe: Recipe) -> list[Fit]:
    """The uncalibrated model of each zone."""
    given, fits = recipe.quantities.get("clay"), []
    for zone in recipe.zones:
        clays = zone.clay, given, zone.model.default_clay, 0.0
        fits.append(
            Fit(zone.model, clay=next(float(c) for c in clays if isinstance(c, float | int)))
        )
    return fits


def calibrate_wells(
    wells: Sequence[Well],
    recipe: Recipe,
    options: FitOptions,
    densities: DensityOptions,
    conditioning: dict[str, Any],
    notes: Notes,
) -> Calibration:
    """`conditioning` is that of the cube, if there is one."""
    bins, starts, models = in_folds(wells, options.bin, notes), starting_fits(recipe), recipe.models
    takes_clay = any(model.default_clay is not None for model in models)
    kinds = {"velocity": False}
    if takes_clay and np.isfinite(bins.in_good_hole().gamma_index).any():
        kinds["gamma_ray"] = True
    calibrators = {
        k: Calibrator(starts, bins, options.bin, options.reach, g) for k, g in kinds.items()
    }
    found = {kind: calibrator.calibrate() for kind, calibrator in calibrators.items()}
    blind = {kind: calibrator.blind() for kind, calibrator in calibrators.items()}

    scores = {kind: score(bins.truth, *prediction) for kind, prediction in blind.items()}
    plain = np.empty(bins.size)
    for number in np.unique(bins.zone):
        plain[bins.zone == number] = predict(starts[number], bins.where(bins.zone == number))
    scores["uncalibrated"] = score(bins.truth, plain)
    scores["gardner"] = score(bins.truth, predict(Fit(MODELS["gardner"]), bins))
    zones = [
        _zone(
            given, starts[n], bins.vp[bins.zone == n], [kind[n] for kind in found.values()], notes
        )
        for n, given in enumerate(recipe.zones)
    ]
    residuals = [
        [calibrators[kind].residuals(found[kind], number) for kind in kinds]
        for number in range(len(wells))
    ]
    uses_stress = any(model.stress_range for model in models)
    stresses = {name: recipe.record()[name] for name in STRESS_OPTIONS} if uses_stress else {}
    return Calibration(
        seisporo_version=__version__,
        credit=options.credit,
        velocity="cube" if options.cube else "sonic",
        validation="wells left out" if bins.fold.any() else "none",
        bin=options.bin,
        reach=options.reach,
        scores={name: value for name, value in scores.items() if value},
        zones=tuple(zones),
        trend=_stated(recipe.trend.params) if uses_stress else {},
        conditioning=conditioning,
        **as_record(densities),
        **stresses,
        wells=_wells(wells, bins, blind["velocity"], residuals, notes),
    )


def write_calibration(calibration: Calibration, output: Path) -> None:
    folder = output.resolve().parent
    beside = calibration.with_files(lambda name: Path(os.path.relpath(name, folder)).as_posix())
    content = beside.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    heading = "# Written by `seisporo calibrate`. Use it with --calibration.\n"
    with whole_file(output) as partial:
        text = tomlkit.dumps({"seisporo_format": CALIBRATION_FORMAT, **content})
        partial.write_text(heading + text, "utf-8")


def _zone(
    given: ZoneOptions, start: Fit, vp: Float64, found: Sequence[Found], notes: Notes
) -> ZoneRecord:
    name = given.name or ("the zone from " + str(given.top) if given.top is not None else None)
    if not found[0].validated:
        notes.doubt(
            f"Too few wells to validate {name or 'the calibration'}: that takes {LEAST_WELLS}, "
            f"with 20 bins in all. q10 and q90 rest on a prior of {PRIOR_HALF_WIDTH} to each side."
        )
    span = (
        (vp.min() * (1 - _VELOCITY_MARGIN), vp.max() * (1 + _VELOCITY_MARGIN))
        if vp.size
        else (0, 0)
    )
    fits = [
        _fit(start, each, with_clay) for each, with_clay in zip(found, (False, True), strict=False)
    ]
    return ZoneRecord(
        **{key: getattr(given, key) for key in ("name", "top", "base", "domain")},
        overpressure=given.overpressure or None,
        model=start.model.name,
        clay=None if start.model.default_clay is None else start.clay,
        velocity_range=(round(span[0]), round(span[1])),
        fit=fits[0],
        fit_with_clay=fits[1] if len(fits) > 1 and start.model.default_clay is not None else None,
        params=_stated(start.model.params),
    )


def _fit(start: Fit, found: Found, with_clay: bool) -> FitRecord:
    fit, spread, validated = found
    names = [prior.name for prior in priors(fit, with_clay) if not prior.of_model]
    changed = {k: v for k, v in fit.model.params.items() if v != start.model.params[k]}
    return FitRecord(
        estimator=fit.estimator,
        **{name: _rounded(getattr(fit, name)) for name in names},
        quantiles_from="wells left out" if validated else "prior",
        **vars(spread),
        params={name: _rounded(value) for name, value in changed.items()},
    )


def _wells(
    wells: Sequence[Well],
    bins: Bins,
    blind: Prediction,
    residuals: Sequence[Sequence[Float64 | None]],
    notes: Notes,
) -> tuple[WellRecord, ...]:
    masks = [bins.well == number for number in range(len(wells))]
    scores = [score(bins.truth[own], *(values[own] for values in blind)) for own in masks]
    biases, records = np.array([each.bias for each in scores if each]), []
    for number, (well, each) in enumerate(zip(wells, scores, strict=True)):
        assert each is not None
        others = np.delete(biases, number)
        usual = np.median(others) if others.size else 0
        scatter = 1.48 * np.median(np.abs(others - usual)) if others.size > 2 else 0
        apart = abs(each.bias - usual) > max(_LARGEST_USUAL_BIAS, _SCATTERS * scatter)
        disagrees = others.size > 1 and apart and abs(each.bias) > _LARGEST_USUAL_BIAS
        if disagrees:
            notes.doubt(
                f"Well {well.name} disagrees with the rest: its porosity is {abs(each.bias):.2f} "
                f"{'below' if each.bias > 0 else 'above'} what they predict. Check its density "
                "log, and leave it out if that is wrong."
            )
        facts = {"name": well.name, "file": well.file, "disagrees": bool(disagrees), "score": each}
        records.append(
            WellRecord.model_validate(facts | {"residuals": _residuals(residuals[number])})
        )
    return tuple(records)


def _residuals(kinds: Sequence[Float64 | None]) -> Residuals | None:
    if kinds[0] is None:
        return None
    lists = dict(zip(("depth", "x", "y"), kinds[0][:3].round(1).tolist(), strict=True))
    for name, kind in zip(("porosity", "porosity_with_clay"), kinds, strict=False):
        lists[name] = None if kind is None else kind[3].round(4).tolist()
    return Residuals(**lists)


def _stated(params: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in params.items() if value is not None}


def _rounded(value: Any) -> Any:
    return [*map(_rounded, value)] if isinstance(value, tuple) else round(float(f"{value:.5g}"), 5)
