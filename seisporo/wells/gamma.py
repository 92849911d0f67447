"""Estimate clay from the gamma ray."""

from collections.abc import Callable, Sequence

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.models.base import BaseModel

_SAND_AND_SHALE_PERCENTILES = (5, 95)
_HOW = "Give --gr-lines as SAND,SHALE, or as TOP,BASE,SAND,SHALE with measured depths in m."


def gamma_index(
    depth: Float64, gamma: Float64, trusted: Array, lines: Sequence[Sequence[float]], notes: Notes
) -> Float64:
    """Return the gamma-ray index: 0 on the sand line, 1 on the shale line (Flatøy 2016, eq. 12).

    At depths that no `lines` cover, the lines are picked from the `trusted` samples.
    """
    sand, shale = np.full((2, depth.size), np.nan)
    for line in sorted(lines, key=len):  # an interval wins over lines for the whole well
        if len(line) not in (2, 4) or not all(np.less(line[::2], line[1::2])):
            typed = ",".join(f"{number:g}" for number in line)
            raise InputError(f"{typed} are no gamma-ray lines, each pair rising.", _HOW)
        top, base = line[:-2] or (-np.inf, np.inf)
        inside = (depth >= top) & (depth <= base)
        if not inside.any():
            notes.warn(f"The log has no sample from {top:g} to {base:g} m (--gr-lines).")
        sand[inside], shale[inside] = line[-2:]
    if (unset := np.isnan(sand) & np.isfinite(gamma)).any():
        sand[unset], shale[unset] = _pick_lines(gamma[trusted & np.isfinite(gamma)], notes)
    return np.asarray(np.clip((gamma - sand) / (shale - sand), 0, 1))


def _pick_lines(gamma: Float64, notes: Notes) -> tuple[float, float]:
    sand, shale = np.percentile(gamma, _SAND_AND_SHALE_PERCENTILES) if gamma.size else (0, 0)
    if not sand < shale:
        raise InputError("The gamma ray does not vary, so its lines cannot be picked.", _HOW)
    notes.assume(
        f"gamma-ray lines of {sand:.0f} for sand and {shale:.0f} for shale, its 5th and 95th "
        "percentiles (--gr-lines)"
    )
    if shale < 1.6 * sand or shale < 45:
        notes.warn(
            f"The gamma ray spans only {sand:.0f} to {shale:.0f}, so the log may not hold both "
            "clean rock and shale. Give --gr-lines."
        )
    return sand, shale


def shale_share(model: BaseModel) -> float:
    """Return the clay fraction of the solid in shale: the model's, or 0.8 (Flatøy 2016)."""
    return model.shale_line if model.shale_line < 1 else 0.8


def mineral_clay(
    share: Float64, porosity_at: Callable[[Float64], Array], halvings: int = 16
) -> Float64:
    """Solve ``clay = share * (1 - porosity_at(clay))`` for the clay in the whole rock.

    The porosity comes from the model, so that the density log stays an independent check.
    """
    low, high = np.zeros_like(share), share
    for _ in range(halvings):  # the low end never passes the shale line
        middle = (low + high) / 2
        porosity = porosity_at(middle)
        too_little = middle < share * (1 - porosity) - 1e-6
        low, high = np.where(too_little, middle, low), np.where(too_little, high, middle)
    return np.where(np.isnan(porosity), np.nan, low)
