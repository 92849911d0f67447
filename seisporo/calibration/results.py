"""Calibrate on binned wells, and collect the results in a `Calibration`."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.calibration.calibrator import Calibrator
from seisporo.calibration.cube_quality import cube_quality
from seisporo.calibration.curve_records import curve_record, envelope_of, velocity_range
from seisporo.calibration.folds import in_folds
from seisporo.calibration.model_fit import ModelFitter, priors
from seisporo.calibration.prediction import predict
from seisporo.calibration.quantiles import LEAST_WELLS, MODEL_PRIOR
from seisporo.calibration.rock_fitters import ClayFitter, CurveFitter, rock_fitters, starts_from
from seisporo.calibration.validation import Fitter, Found, score
from seisporo.calibration.well_bins import Binned
from seisporo.calibration.well_records import residual_record, well_records
from seisporo.calibration.zoning import Zoning
from seisporo.core.arrays import Float64
from seisporo.core.errors import Notes
from seisporo.core.options.fluids import FLUID_OPTIONS
from seisporo.core.options.rock import STRESS_OPTIONS
from seisporo.core.options.wells import FitOptions
from seisporo.inversion.calibration.file import Calibration, load_calibration
from seisporo.inversion.calibration.records import (
    CurveRecord,
    FitRecord,
    Residuals,
    Score,
    ZoneRecord,
    bin_length_of,
)
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.residual_field import flattened, mean_levels
from seisporo.models.bounds import Bounds
from seisporo.models.fit import TYPICAL_CLAY, Fit
from seisporo.models.registry import MODELS
from seisporo.models.rock_curve import MAX_POROSITY
from seisporo.version import __version__

_GOOD_HOLE = 0.9


def calibrate_wells(
    binned: Binned,
    zoning: Zoning,
    options: FitOptions,
    notes: Notes,
    prior: Calibration | None = None,
) -> Calibration:
    """Fit the wells and score them blind. Curves start from `prior`, by default `global`."""
    prior = prior or load_calibration("global", zoning.plain.on_impedance)
    (wells, formations), usual = binned, prior.all_curves
    bins, fine = in_folds(wells, options.bin, notes)
    curves = rock_fitters(
        starts_from(usual, bool(options.cube)),
        bins,
        fine,
        np.array(zoning.on_curves),
        len(formations),
        np.array([zone.rock == "clean-sand" for zone in zoning.given]),
    )
    fitters = _zone_fitters(zoning, bins, curves["mixture"], options.bin)
    usable = {"velocity": np.ones(bins.size, bool), "gamma_ray": np.isfinite(bins.gamma_index)}
    # A zone of a stated rock has a correction of its own, which must not spread to its neighbours.
    untyped = np.array([zone.rock in (None, "mixture") for zone in zoning.given])[bins.zone]
    calibrators = {
        k: Calibrator(zone_fitters, bins, usable[k], options.reach, options.bin, untyped)
        for k, zone_fitters in fitters.items()
    }
    main, levels = calibrators["velocity"], _levels(bins, [well.horizons for well in wells])
    blind, near, along_tops = main.blind(levels), main.nearness(levels), None
    scores = {"velocity": score(bins.truth, *blind)}
    if not (good := bins.good_share >= _GOOD_HOLE).all():
        scores["good_hole"] = score(bins.truth[good], *(values[good] for values in blind))
    if formations and any(zoning.on_curves):
        tops = _levels(bins, [well.tops | well.horizons for well in wells])
        scores["formations"] = score(bins.truth, *main.blind(tops, by_formation=True))
        along_tops = main.nearness(tops, by_formation=True)
    if "gamma_ray" in calibrators:
        scores["gamma_ray"] = score(bins.truth, *calibrators["gamma_ray"].blind(levels, like=main))

    zone_names = [
        z.formation if on_curves else ""
        for z, on_curves in zip(zoning.given, zoning.on_curves, strict=True)
    ]
    names = zone_names, formations
    records = {name: curve_record(fitter, names, usual[name]) for name, fitter in curves.items()}
    for fitter in {f for f in fitters.get("gamma_ray", ()) if isinstance(f, ClayFitter)}:
        for end, name in enumerate(("clay_free", "clay_rich")):
            records[name] = curve_record(fitter, names, usual["mixture"], end)
    scores |= {n: records[n].score for n in curves if n != "mixture" and records[n].sites}
    residuals: list[Residuals | None] = [None] * len(wells)
    if near.strength or (along_tops and along_tops.strength):
        by_calibrator = [
            calibrator.residuals_before_offsets() for calibrator in calibrators.values()
        ]
        for number, well in enumerate(wells):
            in_well = main.known & (bins.well == number)
            residuals[number] = residual_record(
                well, bins.where(in_well), [values[in_well] for values in by_calibrator], names
            )
    of_rocks = _correct_stated_rocks(records, curves, binned, zoning, options, names)
    if options.reach and not (near.strength or any(of_rocks)):
        notes.warn(
            "The wells' residuals do not predict each other within --reach, so none is added back."
        )
    scores |= _baselines(bins, zoning, usual["mixture"])
    return Calibration(
        seisporo_version=__version__,
        credit=options.credit,
        quantity=prior.quantity,
        velocity="cube" if options.cube else "sonic",
        validation="wells left out" if bins.fold.any() else "none",
        bin=options.bin,
        reach=near.reach,
        strength=near.strength,
        with_formations=along_tops,
        scores={name: value for name, value in scores.items() if value},
        zones=tuple(
            _zone(zoning, n, bins, list(fitters.values()), notes) for n in range(len(zone_names))
        ),
        cube=cube_quality([well.slownesses for well in wells if well.slownesses]),
        curves=records,
        envelope=envelope_of(bins, prior.envelope),
        wells=well_records(wells, bins, blind, residuals, of_rocks, notes),
        **_stresses(zoning.plain),
    )


def _zone_fitters(
    zoning: Zoning, bins: Bins, mixture: CurveFitter, bin_length: float
) -> dict[str, list[Fitter]]:
    """Return each zone's fitter under "velocity" and, if the wells have one, under "gamma_ray"."""
    plain: list[Fitter] = []
    with_gamma: list[Fitter] = []
    clay = ClayFitter(mixture)
    for number, (start, on_curves) in enumerate(zip(zoning.starts, zoning.on_curves, strict=True)):
        zone_bins = bins.where(bins.zone == number)
        plain.append(mixture if on_curves else ModelFitter(start, zone_bins, bin_length, False))
        if on_curves or start.model.default_clay is None:
            with_gamma.append(clay if on_curves else plain[-1])
        else:
            with_gamma.append(ModelFitter(start, zone_bins, bin_length, True))
    if with_gamma == plain or not np.isfinite(bins.in_good_hole().gamma_index).any():
        return {"velocity": plain}
    return {"velocity": plain, "gamma_ray": with_gamma}


def _correct_stated_rocks(
    records: dict[str, CurveRecord],
    fitters: Mapping[str, CurveFitter],
    binned: Binned,
    zoning: Zoning,
    options: FitOptions,
    names: tuple[Sequence[str], Sequence[str]],
) -> list[dict[str, Residuals]]:
    """Add a correction near wells to the `records` of the rocks that zones state, where it helps.

    Return each well's residuals from the curves of those rocks.
    """
    found: list[dict[str, Residuals]] = [{} for _ in binned.wells]
    stated = np.array([zone.curve_name for zone in zoning.given])
    for name in (name for name in fitters if name != "mixture"):
        fitter = fitters[name]
        if not (bins := fitter.bins.where(stated[fitter.bins.zone] == name)).size:
            continue
        length, usable = bin_length_of(name, options.bin), np.ones(bins.size, bool)
        calibrator = Calibrator([fitter] * stated.size, bins, usable, options.reach, length)
        near = calibrator.nearness(_levels(bins, [well.horizons for well in binned.wells]))
        if near.strength:
            records[name] = records[name].model_copy(update={"near_wells": near})
            residuals = calibrator.residuals_before_offsets()
            for number, well in enumerate(binned.wells):
                in_well = calibrator.known & (bins.well == number)
                if record := residual_record(
                    well, bins.where(in_well), [residuals[in_well]], names
                ):
                    found[number][name] = record
    return found


def _levels(bins: Bins, horizons: Sequence[dict[str, float]]) -> Float64:
    """Return each bin's depth, after its well's `horizons` are shifted to their mean depths."""
    levels, means = bins.tvdss.copy(), mean_levels(horizons)
    starts = np.searchsorted(bins.well, np.arange(len(horizons) + 1)).tolist()
    for well_horizons, (start, stop) in zip(horizons, pairwise(starts), strict=True):
        levels[start:stop] = flattened(levels[start:stop], well_horizons, means)
    return levels


def _baselines(bins: Bins, zoning: Zoning, mixture: CurveRecord) -> dict[str, Score | None]:
    """Return the scores of the estimates that need no local well."""
    plain = np.empty(bins.size)
    for number in np.unique(bins.zone):
        plain[bins.zone == number] = predict(zoning.starts[number], bins.where(bins.zone == number))
    estimates = {
        "global": mixture.curve.at(bins.vp, bins.burial).clip(0, MAX_POROSITY),
        "uncalibrated": plain,
        "gardner": predict(Fit(MODELS["gardner"], impedance=zoning.plain.on_impedance), bins),
    }
    return {name: score(bins.truth, estimate) for name, estimate in estimates.items()}


def _stresses(recipe: Recipe) -> dict[str, Any]:
    """Return the options of stress, if any model uses stress."""
    if not any(model.stress_range for model in recipe.models):
        return {}
    return {
        "trend": _stated(recipe.trend.params),
        **{n: recipe.record()[n] for n in STRESS_OPTIONS},
    }


def _zone(
    zoning: Zoning, number: int, bins: Bins, fitters: Sequence[Sequence[Fitter]], notes: Notes
) -> ZoneRecord:
    given, start, on_curves = zoning.given[number], zoning.starts[number], zoning.on_curves[number]
    found = [kind[number].calibrate(frozenset()) for kind in fitters]
    if not found[0].validated:
        name = given.name or (None if given.top is None else f"the zone from {given.top}")
        prior = (
            "are those of `global`"
            if on_curves
            else f"rest on a prior of {MODEL_PRIOR.q90[0]} to each side"
        )
        notes.warn(
            f"Too few wells to validate {(not on_curves and name) or 'the calibration'}: that "
            f"takes {LEAST_WELLS} sites, with 20 bins in all. q10 and q90 {prior}."
        )
    if not on_curves and (zone_bins := bins.where(bins.zone == number).in_good_hole()).size:
        _note_idle_values(found[0].fit, zone_bins, notes)
    fits = [
        _curve_fit(each, with_clay) if on_curves else _fit(start, each, with_clay)
        for each, with_clay in zip(found, (False, True), strict=False)
    ]
    model = Bounds() if on_curves else start.model
    keys = ("name", "top", "base", "domain", "file_unit", "rock", "net_to_gross", *FLUID_OPTIONS)
    return ZoneRecord(
        **{key: getattr(given, key) for key in keys},
        overpressure=given.overpressure or None,
        model=model.name,
        clay=model.default_clay if on_curves or model.default_clay is None else start.clay,
        velocity_range=velocity_range(bins.vp[bins.zone == number]),
        fit=fits[0],
        fit_with_clay=fits[1] if len(fits) > 1 and model.default_clay is not None else None,
        params={} if on_curves else _stated(model.params),
    )


def _note_idle_values(fit: Fit, bins: Bins, notes: Notes) -> None:
    if np.abs(predict(fit, bins) - bins.truth).mean() < 0.01:  # then the priors were simply right
        return
    of_estimate = [p for p in priors(fit, False) if not p.of_model and p.name != "clay"]
    if of_estimate and all(
        np.isclose(getattr(fit, p.name), p.centre, 1e-4, 1e-5) for p in of_estimate
    ):
        notes.warn(
            f"The wells lie outside the bounds of {fit.model.name}, so the estimate is a bound, "
            f"and {' and '.join(p.name for p in of_estimate)} stay at their priors. Curves are "
            "not held by bounds: leave out the model."
        )


def _curve_fit(found: Found, with_clay: bool) -> FitRecord:
    """Return a record with the clay for the elastic bounds, and the quantiles of the mixture."""
    return FitRecord(
        estimator="curve",
        clay=TYPICAL_CLAY if with_clay else Bounds.default_clay,
        clay_gain=1 if with_clay else None,
        quantiles_from="wells left out" if found.validated else "prior",
        **vars(found.spread),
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


def _stated(params: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in params.items() if value is not None}


def _rounded(value: Any) -> Any:
    return [*map(_rounded, value)] if isinstance(value, tuple) else round(float(f"{value:.5g}"), 5)
