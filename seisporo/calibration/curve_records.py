"""Build the records of fitted curves for a calibration file."""

from collections.abc import Sequence

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.calibration.error_structure import error_structure
from seisporo.calibration.rock_fitters import CurveFitter
from seisporo.calibration.validation import score
from seisporo.core.arrays import Float64
from seisporo.inversion.calibration.records import CurveRecord, Envelope

_VELOCITY_MARGIN = 0.1
_BURIAL_STEP = 500.0
_RARE = 0.5
"""The percentage of bins at each end of the velocity range that are taken as errors of the logs."""


def velocity_range(vp: Float64) -> tuple[float, float]:
    if not vp.size:
        return 0, 0
    return round(vp.min() * (1 - _VELOCITY_MARGIN)), round(vp.max() * (1 + _VELOCITY_MARGIN))


def curve_record(
    fitter: CurveFitter,
    names: tuple[Sequence[str], Sequence[str]],
    usual: CurveRecord | None,
    end: int = 0,
) -> CurveRecord:
    """Return the record of one fitted curve. `end` is its index, if the fit is a blend of curves.

    `names` are the names of the zones and of the formations. `usual` is the curve of `global` that
    the fit started from.
    """
    bins = fitter.bins
    if usual and not bins.in_good_hole().size:
        return usual.model_copy(update={"sites": 0})
    fit, spread, validated = fitter.calibrate(frozenset())
    low, high = velocity_range(bins.vp)
    if usual and not validated:  # the quantiles come from `global`, so its range applies too
        low, high = min(low, usual.velocity_range[0]), max(high, usual.velocity_range[1])
    offsets: dict[str, float] = {}
    for labels, values in zip(names[::-1], (fit.by_formation, fit.by_zone), strict=True):
        offsets |= {
            name: round(value, 4)
            for name, value in zip(labels, values.tolist(), strict=False)
            if value
        }
    blind = fitter.blind()
    errors = error_structure(bins, bins.truth - blind.porosity) if validated else None
    return CurveRecord(
        **fit.curves[end]._asdict(),
        **vars(spread),
        quantiles_from="wells left out" if validated else "prior",
        velocity_range=(low, high),
        sites=np.unique(bins.site).size,
        score=score(bins.truth, *blind),
        errors=errors or (usual.errors if usual else None),
        formations=offsets,
    )


def envelope_of(bins: Bins, usual: Envelope | None) -> Envelope:
    """Return the range of velocity at each burial, over these bins and the `usual` envelope."""
    deepest = max(bins.burial.max() * (1 + _VELOCITY_MARGIN), usual.burial[-1] if usual else 0)
    burial = np.append(np.arange(0, round(deepest), _BURIAL_STEP), round(deepest))
    slowest, fastest = np.full(burial.size, np.inf), np.zeros(burial.size)
    for knot, depth in enumerate(burial):
        if (vp := bins.vp[np.abs(bins.burial - depth) <= _BURIAL_STEP]).size:
            slowest[knot], fastest[knot] = velocity_range(np.percentile(vp, [_RARE, 100 - _RARE]))
    if usual:
        slowest = np.minimum(slowest, np.interp(burial, usual.burial, usual.slowest))
        fastest = np.maximum(fastest, np.interp(burial, usual.burial, usual.fastest))
    slowest[-1] = min(slowest[-1], slowest[np.isfinite(slowest)][-1])
    # A low velocity is also possible at any shallower burial, and a high one at any deeper burial.
    slowest, fastest = np.minimum.accumulate(slowest[::-1])[::-1], np.maximum.accumulate(fastest)
    lists = {"burial": burial, "slowest": slowest, "fastest": fastest}
    return Envelope(**{name: values.round().tolist() for name, values in lists.items()})
