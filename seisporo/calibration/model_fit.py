"""Fit a few values to bins, with a robust loss and a prior on each."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from seisporo.calibration.bins import Bins
from seisporo.calibration.prediction import combine, invert_bins, predict
from seisporo.core.arrays import Float64
from seisporo.inversion.curves import sample_curves
from seisporo.inversion.fit import Estimator, Fit
from seisporo.models.registry import AnyModel
from seisporo.wells.gamma import shale_share

_USUAL_MISFIT, _USUAL_MISFIT_WEIGHT = 0.05, 1.0
_ROBUST_BEYOND = 2.0
"""In misfits. Larger misses count linearly, as in Huber's loss."""
_CORRELATED_LENGTH = 200.0
"""Bins within so many m of each other tell no more than one."""
_REACH = 3.5
"""No value leaves its prior by more spreads than this."""


class Prior(NamedTuple):
    name: str
    centre: Any
    spread: float
    limits: tuple[float, float]
    is_factor: bool = False
    """Whether `spread` is that of the value's logarithm."""
    of_model: bool = False

    def value(self, spreads: float) -> Any:
        step = spreads * self.spread
        moved = np.multiply(self.centre, np.exp(step)) if self.is_factor else self.centre + step
        return np.clip(moved, *self.limits).tolist()


def estimators(model: AnyModel) -> tuple[Estimator, ...]:
    bounded = "porosity_lower" in sample_curves(model, np.zeros(1), np.ones(1), 2)
    return ("position", "time-average") if bounded else ("position",)


def priors(start: Fit, with_clay: bool) -> list[Prior]:
    model, found = start.model, []
    if model.default_clay is not None:
        found.append(Prior("clay", start.clay, 0.1, (0, 0.9)))
        found += [Prior("clay_gain", 0.5, 0.4, (0, 2))] * with_clay
    if start.estimator == "time-average":
        return [
            *found,
            Prior("matrix_velocity", 5500.0, 0.12, (2500, 12_000), is_factor=True),
            Prior("compaction_factor", 1.5, 0.3, (0.3, 6), is_factor=True),
            *[Prior("clay_delay", 0.0, 0.25, (-0.9, 0.9))] * with_clay,
        ]
    if len(estimators(model)) > 1:
        found += [Prior(f"position_{end}", 0.0, 0.15, (-1, 1)) for end in ("tight", "open")]
    return found + [
        Prior(name, getattr(model, name), spread, model.limits_of(name), True, True)
        for name, spread in model.calibrated.items()
    ]


def fit_bins(start: Fit, bins: Bins, bin_length: float, with_gamma: bool = False) -> Fit:
    """The most probable values, given the bins in good hole. `start` centres the priors."""
    bins = bins.in_good_hole()
    bins = bins.where(np.isfinite(bins.gamma_index)) if with_gamma else bins
    start = replace(start, model=_with_room(start.model, bins))
    unknowns = priors(start, with_gamma)
    if not (unknowns and bins.size):
        return (
            start
            if start.estimator == "position"
            else _at(start, unknowns, np.zeros(len(unknowns)))
        )
    # A long well says more than a short one, but it is still only one well.
    counts = np.bincount(bins.well)[bins.well]
    weights = bins.good_share * np.sqrt(counts.mean() / counts)
    weights *= min(bin_length / _CORRELATED_LENGTH, 1) * bins.good_share.sum() / weights.sum()

    spreads, misfit, clay = np.zeros(len(unknowns)), _USUAL_MISFIT, None
    fit = _at(start, unknowns, spreads)
    for _ in range(4):  # the misfit, and the clay of the gamma ray, both depend on the fit
        if with_gamma:
            solid = 1 - predict(fit, bins, clay)
            clay = shale_share(fit.model) * bins.gamma_index * solid
        before = spreads
        spreads = _minimise(start, unknowns, spreads, bins, clay, weights, misfit)
        fit = _at(start, unknowns, spreads)
        squares = weights @ np.square(predict(fit, bins, clay) - bins.truth)
        pooled = squares + _USUAL_MISFIT_WEIGHT * _USUAL_MISFIT**2
        used, misfit = misfit, np.sqrt(pooled / (weights.sum() + _USUAL_MISFIT_WEIGHT))
        if abs(misfit / used - 1) < 0.2 and (
            not with_gamma or np.ptp([before, spreads], 0).max() < 0.3
        ):
            break
    return fit


def _with_room(model: AnyModel, bins: Bins) -> AnyModel:
    """Raise the model's highest porosity if the wells are often more porous than that."""
    if "max_porosity" not in model.params or not bins.size:
        return model
    often = np.quantile(bins.truth, 0.9)
    if often <= model.porosity_range[1]:
        return model
    highest = min(round(often + 0.1, 2), model.limits_of("max_porosity")[1], 0.75)
    return model.with_params({"max_porosity": max(highest, model.porosity_range[1])})


def _at(start: Fit, unknowns: list[Prior], spreads: Float64) -> Fit:
    values = [(prior, prior.value(step)) for prior, step in zip(unknowns, spreads, strict=True)]
    model = start.model.with_params({p.name: value for p, value in values if p.of_model})
    return replace(start, model=model, **{p.name: value for p, value in values if not p.of_model})


def _minimise(
    start: Fit,
    unknowns: list[Prior],
    spreads: Float64,
    bins: Bins,
    clay: Float64 | None,
    weights: Float64,
    misfit: float,
) -> Float64:
    inverted: dict[tuple[Any, ...], dict[str, Float64]] = {}

    def residuals(values: Float64) -> Float64:
        fit = _at(start, unknowns, values)
        # Most values only move the estimate between curves that are already inverted.
        key = *fit.model.params.values(), fit.clay, fit.clay_gain
        if key not in inverted:
            inverted[key] = invert_bins(fit, bins, clay)
        miss = (combine(fit, bins, clay, inverted[key]) - bins.truth) / misfit
        excess = np.maximum(np.abs(miss) - _ROBUST_BEYOND, 0)
        softened = np.sign(miss) * np.sqrt(miss**2 - excess**2)
        return np.concatenate([np.sqrt(weights) * softened, values])

    def jacobian(values: Float64) -> Float64:
        # Steps wide enough to see past the nodes of the curves, and off a limit.
        here, steps = residuals(values), np.where(values < -0.01, -0.01, 0.01)
        moved = [residuals(values + step) - here for step in np.diag(steps)]
        return np.asarray(np.column_stack(moved) / steps)

    found = least_squares(
        residuals, spreads, jacobian, bounds=(-_REACH, _REACH), ftol=1e-5, xtol=1e-4
    )
    return np.asarray(found.x)
