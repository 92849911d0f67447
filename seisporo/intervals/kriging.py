"""Krige an interval's mean porosity from wells, with the seismic map and burial as drifts.

A few wells can fix neither the drift nor the variogram. So the drift has a prior, as in the
Bayesian kriging of Omre (1987), and the result is an average over many variograms, each weighted by
how well it explains the wells.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtr, softmax

from seisporo.core.arrays import Array, Float64
from seisporo.intervals import field_data
from seisporo.intervals.kriging_prior import KrigingPrior, Variogram, extra_variance
from seisporo.intervals.random_fields import RandomFields, correlation
from seisporo.intervals.seismic_porosity import SeismicPorosity

_LOG_ERROR = 0.0005
"""A tiny error that keeps two wells in one cell solvable, while the maps still honour the logs."""
_BETWEEN_SIDETRACKS = 0.01
"""The usual difference in porosity between two logs of nearly the same rock, treated as noise."""
_SHALE_CONTRAST = 0.08
"""The drop in a well's mean porosity if the horizons lay wholly outside the reservoir."""
_SAME_PLACE, _MOST_FOLDS, _TRACES_AT_ONCE = 100.0, 20, 2**15
_DRIFTS = 3


class WellMeans(NamedTuple):
    """The wells that cross an interval."""

    trace: Array
    """The index of each well's trace among the `Traces`."""
    porosity: Float64
    logged: Float64
    misplaced: Float64
    """The share of each crossing that may lie outside the reservoir, if a horizon is wrong."""
    offset: Float64
    """The distance of each well from a line, in m. For a cube it is 0."""
    invasion: Float64
    """The error of each mean that comes from the mud in its pay, which all wells share."""
    ignores_contact: Array
    """True where the mean is over the whole interval, although a contact cuts it there."""

    def where(self, chosen: Array) -> "WellMeans":
        return WellMeans(*(values[chosen] for values in self))


class _Solved(NamedTuple):
    """The solution for one variogram. A trace's terms are its drifts, then its correlations."""

    variogram: Variogram
    weights: Float64
    """The matrix (term, well) that turns a trace's terms into its kriging weights."""
    coefficients: Float64
    """The coefficients that turn a trace's terms into its mean."""
    explained: Float64
    """The quadratic form that gives how much of a trace's prior variance the wells remove."""
    log_evidence: float


@dataclass(frozen=True, eq=False)
class KrigedPorosity:
    prior: KrigingPrior
    wells: WellMeans
    elsewhere: KrigingPrior | None = None
    """The prior at the traces of `mean` and `spreads`, if these differ from the pilot's traces."""

    def at(self, seismic: SeismicPorosity) -> "KrigedPorosity":
        """Return the kriged porosity at other traces, without solving for the wells again."""
        found = replace(self, elsewhere=replace(self.prior, seismic=seismic, pilot=self.prior))
        vars(found)["_forms"] = self._forms
        return found

    @property
    def anchors(self) -> Array:
        return self.wells.trace

    @property
    def mean(self) -> Array:
        return self._moments[0]

    @property
    def spreads(self) -> tuple[Array, Array]:
        spread = np.hypot(self._moments[1], self.wells.invasion.mean())
        return spread, spread

    def blind(self) -> Float64:
        """Return four predictions of each well's mean porosity without that well, as (4, well).

        The rows are the plain mean of the other wells, their kriging, the seismic map, and wells
        and map together. A sidetrack is left out with its parent. If no other well remains, the
        predictions that need wells are NaN.
        """
        wells, seismic = self.wells, self.prior.seismic
        places = seismic.traces.positions[wells.trace]
        fold = np.unique((cdist(places, places) < _SAME_PLACE).argmax(axis=1), return_inverse=True)[
            1
        ]
        found, fold = np.full((4, fold.size), np.nan), fold % _MOST_FOLDS
        found[2] = (seismic.mean - seismic.traces.correction)[wells.trace]
        residuals, bare = wells.porosity - found[2], replace(self.prior, uses_seismic=False)
        for out in (fold == number for number in np.unique(fold) if fold.any()):
            found[0, out] = wells.porosity[~out].mean()
            if seismic.origin.has_own_wells:  # the map's level came from all wells, this one too
                found[2, out] += residuals[~out].mean()
            found[1, out] = KrigedPorosity(bare, wells.where(~out))._predict(wells.trace[out])[0]
            others = KrigedPorosity(self.prior, wells.where(~out))
            found[3, out] = others._predict(wells.trace[out])[0]
        return found

    def draw(self, chosen: Array, fields: RandomFields) -> dict[str, Float64]:
        """Draw a variogram and a field for each realisation, and condition it on the wells."""
        (solved, weights), points = self._solution, np.append(chosen, self.anchors)
        picks = np.cumsum(weights).searchsorted(ndtr(fields.common("variogram")))
        picks, stream = picks.clip(max=len(solved) - 1), fields.stream("wells")
        normals = np.vstack([fields.common("level"), stream.standard_normal((2, fields.count))])
        noise = np.linalg.cholesky(self._noise) @ stream.standard_normal(
            (self.anchors.size, picks.size)
        )
        errors, lengths = np.empty((chosen.size, picks.size)), [s.variogram.length for s in solved]
        for length in np.unique(np.take(lengths, picks)):
            columns = np.flatnonzero(np.take(lengths, picks) == length)
            varying, terms = (
                fields.varying("porosity", length, columns.size),
                self._terms(chosen, length),
            )
            for pick in np.unique(picks[columns]):
                (variogram, kriging, coefficients, *_), is_picked = (
                    solved[pick],
                    picks[columns] == pick,
                )
                field = self.prior.drifts[points] @ (
                    np.sqrt(variogram.variance)[:, None] * normals[:, columns[is_picked]]
                )
                field += (
                    variogram.scale * self.prior.amplitude[points, None] * varying[:, is_picked]
                )
                at_wells = field[chosen.size :] + noise[:, columns[is_picked]]
                errors[:, columns[is_picked]] = field[: chosen.size] + terms @ (
                    coefficients[:, None] - kriging @ at_wells
                )
        drawn = {"porosity between wells": errors + (self.prior.level - self.mean[chosen, None])}
        if invasion := self.wells.invasion.mean():
            drawn["mud-filtrate invasion"] = invasion * fields.common("invasion") + 0 * errors
        return drawn

    @cached_property
    def _noise(self) -> Float64:
        """The covariance of the errors of the wells' means."""
        wells, traces = self.wells, self.prior.seismic.traces.where(self.anchors)
        extra = extra_variance(wells.logged * traces.averaged, traces.averaged)
        extra += wells.ignores_contact * extra_variance(traces.averaged, traces.whole)
        shale = _SHALE_CONTRAST * wells.misplaced
        variance = _LOG_ERROR**2 + self.prior.seismic.prior.between_beds**2 * extra + shale**2 / 2
        unlike = 2 * (1 - correlation(wells.offset, field_data.CORRELATION_LENGTH))
        has_sidetrack = (cdist(traces.positions, traces.positions) < _SAME_PLACE).sum(axis=1) > 1
        variance += unlike * self.prior.usual_spread**2 + has_sidetrack * _BETWEEN_SIDETRACKS**2
        return np.asarray(np.diag(variance) + np.outer(shale, shale))

    @cached_property
    def _solution(self) -> tuple[list[_Solved], Float64]:
        """The solution for each variogram, and its probability given the wells."""
        solved = list(self._solve())
        return solved, softmax([each.log_evidence for each in solved])

    def _solve(self) -> Iterator[_Solved]:
        drifts, amplitude = (
            self.prior.drifts[self.anchors],
            np.diag(self.prior.amplitude[self.anchors]),
        )
        for prior in self.prior.variograms:
            across = np.vstack([prior.variance[:, None] * drifts.T, prior.scale**2 * amplitude])
            covariance = self._terms(self.anchors, prior.length) @ across + self._noise
            residuals = self.wells.porosity - self.prior.level - drifts @ prior.centre
            inverse = np.linalg.inv(covariance)
            weights, centre = across @ inverse, np.pad(prior.centre, (0, residuals.size))
            misfit = residuals @ inverse @ residuals + np.linalg.slogdet(covariance)[1]
            evidence = np.log(prior.probability) - misfit / 2
            yield _Solved(
                prior, weights, centre + weights @ residuals, weights @ across.T, evidence
            )

    def _terms(self, chosen: Array, length: float) -> Float64:
        prior, wells = (
            self.elsewhere or self.prior,
            self.prior.seismic.traces.positions[self.anchors],
        )
        related = correlation(cdist(prior.seismic.traces.positions[chosen], wells), length)
        return np.hstack([prior.drifts[chosen], prior.amplitude[chosen, None] * related])

    def _predict(self, chosen: Array) -> tuple[Float64, Float64]:
        """Return the mean and the standard deviation at some traces, over all hypotheses."""
        first, second = np.zeros((2, chosen.size))
        for length, (linear, quadratic, sill) in self._forms.items():
            terms = self._terms(chosen, length)
            first += terms @ linear
            second += (
                np.einsum("ij,ij->i", terms @ quadratic, terms)
                + sill * (self.elsewhere or self.prior).amplitude[chosen] ** 2
            )
        return self.prior.level + first, np.sqrt(np.maximum(second - first**2, 0))

    @cached_property
    def _forms(self) -> dict[float, list[Array]]:
        """The weighted sums of the two moments over variograms of one length, which share terms."""
        forms: dict[float, list[Array]] = {}
        for (prior, _, coefficients, explained, _), weight in zip(*self._solution, strict=True):
            second = np.outer(coefficients, coefficients) - explained
            second[:_DRIFTS, :_DRIFTS] += np.diag(prior.variance)
            parts, sums = (coefficients, second, prior.scale**2), forms.get(prior.length, (0, 0, 0))
            forms[prior.length] = [
                total + weight * part for total, part in zip(sums, parts, strict=True)
            ]
        return forms

    @cached_property
    def _moments(self) -> tuple[Float64, Float64]:
        every = np.arange(len((self.elsewhere or self.prior).drifts))
        parts = map(self._predict, np.array_split(every, every.size // _TRACES_AT_ONCE + 1))
        mean, spread = map(np.concatenate, zip(*parts, strict=True))
        return mean, spread
