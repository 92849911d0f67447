"""Fit a few parameters of a model to bins, with a robust loss and a prior on each."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from seisporo.calibration.bins import Bins
from seisporo.calibration.prediction import combine, invert_bins, predict, predict_with_gamma
from seisporo.calibration.validation import Fitter
from seisporo.core.arrays import Float64
from seisporo.inversion.forward import sample_curves
from seisporo.models.fit import Estimator, Fit
from seisporo.models.registry import AnyModel
from seisporo.wells.gamma import shale_share

_USUAL_MISFIT, _USUAL_MISFIT_WEIGHT = 0.05, 1.0
_ROBUST_BEYOND = 2.0
"""Residuals beyond this multiple of the RMS misfit count linearly, as in Huber's loss."""
_CORRELATED_LENGTH = 200.0
"""The distance in m within which several bins give no more information than one."""
_LEAPS = np.array([0, -0.5, 0.5, -1.5, 1.5, -3, 3])
_REACH = 3.5
"""The furthest that a parameter may move from its prior, in standard deviations."""


class _Prior(NamedTuple):
    name: str
    centre: Any
    spread: float
    limits: tuple[float, float]
    is_factor: bool = False
    """True if `spread` is the standard deviation of the value's logarithm."""
    of_model: bool = False

    def value(self, spreads: float) -> Any:
        step = spreads * self.spread
        moved = np.multiply(self.centre, np.exp(step)) if self.is_factor else self.centre + step
        return np.clip(moved, *self.limits).tolist()

    @property
    def room(self) -> tuple[float, float]:
        """The distances down and up to the value's limits, in standard deviations."""
        if np.ndim(self.centre):  # in a list of values, some can always move
            return -_REACH, _REACH
        limits = np.array(self.limits, float)
        steps = (
            np.log(np.maximum(limits, 1e-9) / self.centre)
            if self.is_factor
            else limits - self.centre
        )
        down, up = np.clip(steps / self.spread, -_REACH, _REACH)
        return min(down, up - 1e-3), up


def estimators(model: AnyModel) -> tuple[Estimator, ...]:
    bounded = "porosity_lower" in sample_curves(model, np.zeros(1), np.ones(1), 2)
    return ("position", "time-average") if bounded else ("position",)


def priors(start: Fit, with_clay: bool) -> list[_Prior]:
    model, found = start.model, []
    if model.default_clay is not None:
        found.append(_Prior("clay", start.clay, 0.1, (0, 0.9)))
        found += [_Prior("clay_gain", 0.5, 0.4, (0, 2))] * with_clay
    model_priors = [
        _Prior(name, getattr(model, name), spread, model.limits_of(name), True, True)
        for name, spread in model.calibrated.items()
    ]
    if start.estimator == "time-average":
        return [
            *found,
            _Prior("matrix_velocity", 5500.0, 0.12, (2500, 12_000), is_factor=True),
            _Prior("compaction_factor", 1.5, 0.3, (0.3, 6), is_factor=True),
            *[_Prior("clay_delay", 0.0, 0.25, (-0.9, 0.9))] * with_clay,
            # The bounds limit this estimate, and clay that starts at 0 can move them only one way.
            *(model_priors if not model.default_clay else ()),
        ]
    if len(estimators(model)) > 1:
        found += [_Prior(f"position_{end}", 0.0, 0.15, (-1, 1)) for end in ("tight", "open")]
    return found + model_priors


def fit_bins(start: Fit, bins: Bins, bin_length: float, with_gamma: bool = False) -> Fit:
    """Return the most probable fit to the bins in good hole, with priors centred on `start`."""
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
    # A long well has more weight than a short one, but not in proportion to its length.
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
    """Raise the model's highest porosity if the wells often exceed that limit."""
    if "max_porosity" not in model.params or not bins.size:
        return model
    often = np.quantile(bins.truth, 0.9)
    if often <= model.porosity_range[1]:
        return model
    highest = min(round(often + 0.1, 2), model.limits_of("max_porosity")[1], 0.75)
    return model.with_params({"max_porosity": max(highest, model.porosity_range[1])})


def _at(start: Fit, unknowns: list[_Prior], spreads: Float64) -> Fit:
    values = [(prior, prior.value(step)) for prior, step in zip(unknowns, spreads, strict=True)]
    model = start.model.with_params({p.name: value for p, value in values if p.of_model})
    return replace(start, model=model, **{p.name: value for p, value in values if not p.of_model})


def _minimise(
    start: Fit,
    unknowns: list[_Prior],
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
        residual = (combine(fit, bins, clay, inverted[key]) - bins.truth) / misfit
        excess = np.maximum(np.abs(residual) - _ROBUST_BEYOND, 0)
        softened = np.sign(residual) * np.sqrt(residual**2 - excess**2)
        return np.concatenate([np.sqrt(weights) * softened, values])

    lowest, highest = np.array([prior.room for prior in unknowns]).T

    def jacobian(values: Float64) -> Float64:
        # The steps are wide enough to span the nodes of the curves, and to move off a limit.
        downward = (values + 0.01 > highest) | ((values < -0.01) & (values - 0.01 > lowest))
        here, steps = residuals(values), np.where(downward, -0.01, 0.01)
        moved = [residuals(values + step) - here for step in np.diag(steps)]
        return np.asarray(np.column_stack(moved) / steps)

    # The solver must know the limits, or a clipped step would seem to have no effect. The size of
    # its first step depends on the start, so the start must lie clear of the limits.
    margin = np.minimum((highest - lowest) / 4, 0.3)
    inside = np.clip(spreads, lowest + margin, highest - margin)
    # An estimate held at an elastic bound does not respond to a small step, so try long steps.
    moves_estimate = np.array([not (p.of_model or p.name.startswith("clay")) for p in unknowns])
    for number in np.flatnonzero(moves_estimate & ~jacobian(inside)[: bins.size].any(axis=0)):
        starts = np.tile(inside, (_LEAPS.size, 1))
        starts[:, number] = np.clip(inside[number] + _LEAPS, lowest[number], highest[number])
        inside = min(starts, key=lambda start: np.sum(residuals(start) ** 2))
    found = least_squares(
        residuals, inside, jacobian, bounds=(lowest, highest), ftol=1e-5, xtol=1e-4
    )
    return np.asarray(found.x)


class ModelFitter(Fitter):
    """A fitter of one model to the bins of one zone."""

    def __init__(self, start: Fit, bins: Bins, bin_length: float, with_gamma: bool) -> None:
        self._start, self._length, self._with_gamma = start, bin_length, with_gamma
        super().__init__(
            bins.where(np.isfinite(bins.gamma_index)) if with_gamma else bins,
            ("position",) if start.impedance else estimators(start.model),
        )

    def _fit(self, candidate: Estimator, without: frozenset[int]) -> Fit:
        start = replace(self._start, estimator=candidate)
        return fit_bins(start, self.bins.without(without), self._length, self._with_gamma)

    def estimate(self, fit: Fit, bins: Bins) -> Float64:
        return predict_with_gamma(fit, bins) if self._with_gamma else predict(fit, bins)
