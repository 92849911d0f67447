"""Group picks into velocity functions of time or depth, one for each position."""

from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.scattered import Triangulation
from seisporo.core.units import FASTEST_WATER, SLOWEST_WATER
from seisporo.io.volumes.pick_list import Picks

_TOP_SHARE = 0.06
_DEEP = {"s": 5.0, "m": 8000.0}
Function = tuple[Float64, Float64]
"""The levels and velocities picked at one position, from the top down."""


def seabed_of(function: Function, power: int | None, factor: float) -> float:
    """Return the level of the last RMS or average pick with only water above it, or else 0."""
    if power is None:
        return 0.0
    levels, velocity = (values[function[0] > 0] for values in function)
    slopes = np.diff(levels * (factor * velocity) ** power, prepend=0) / np.diff(levels, prepend=0)
    slowest, fastest = sorted(limit**power for limit in (SLOWEST_WATER, FASTEST_WATER))
    in_water = np.logical_and.accumulate((slowest <= slopes) & (slopes <= fastest))
    return float(levels[in_water].max(initial=0))


def grid_function(function: Function, levels: Float64, power: int | None) -> Float64:
    """Return the velocity at `levels`.

    Between RMS or average picks, the interval velocity is constant. Other picks are joined
    linearly.
    """
    picked, velocity = function
    if power is None or picked[-1] <= 0:
        return np.interp(levels, picked, velocity)
    knots = np.append(0, picked[picked > 0])
    moments = np.append(0, (picked * velocity**power)[picked > 0])
    # Extrapolate below the last pick, so that the function can be mixed with deeper neighbours.
    last_slope = np.diff(moments)[-1] / np.diff(knots)[-1]
    beyond = np.maximum(levels - knots[-1], 0) * (
        last_slope if last_slope > 0 else velocity[-1] ** power
    )
    below_top = np.maximum(levels, 1e-9)
    layered = ((np.interp(below_top, knots, moments) + beyond) / below_top) ** (1 / power)
    # A pick at zero bounds no interval, so it can only be honoured by a ramp to the next.
    return np.where(levels < knots[1], np.interp(levels, picked, velocity), layered)


def split_functions(path: Path, picks: Picks) -> tuple[Float64, list[Function]]:
    """Return the distinct positions, and the velocity function at each."""
    order = np.lexsort((picks.level, *picks.position.T[::-1]))
    position, level, velocity = picks.position[order], picks.level[order], picks.velocity[order]
    moves = np.append(True, np.diff(position, axis=0).any(axis=1))
    repeats = ~moves & np.append(False, np.diff(level) == 0)
    conflicts = np.flatnonzero(repeats & np.append(False, np.diff(velocity) != 0))
    if conflicts.size:
        first, second = picks.line_numbers[order][[conflicts[0] - 1, conflicts[0]]]
        raise InputError(
            f"{path}, lines {first} and {second}: two velocities at one position and level.",
            "Remove one. Unnamed columns must be position, time and velocity, in that order.",
        )
    starts = np.flatnonzero(moves[~repeats])[1:]
    levels, velocities = (np.split(values[~repeats], starts) for values in (level, velocity))
    if len(levels) > 2 and max(map(len, levels)) == 1:
        raise InputError(
            f"{path} has only one pick at each position, so its columns are not what they seem.",
            "Put their names above them: cdp, time and velocity.",
        )
    return position[moves], list(zip(levels, velocities, strict=True))


def with_seabeds_filled(
    path: Path,
    positions: Float64,
    functions: list[Function],
    power: int,
    factor: float,
    notes: Notes,
) -> list[Function]:
    """Insert a seabed pick, interpolated from the neighbours, into functions that lack one."""
    seabeds = np.array([seabed_of(function, power, factor) for function in functions])
    next_levels = np.array(
        [t[t > s].min(initial=np.inf) for (t, _), s in zip(functions, seabeds, strict=True)]
    )
    # Without a seabed pick, the last pick in water is the one at the top of the record, if any.
    lacking = (seabeds < _TOP_SHARE * next_levels) & np.isfinite(next_levels)
    if lacking.all() or not lacking.any():
        return functions
    weights = Triangulation(positions[~lacking]).weights(positions[lacking])
    water = np.array([np.interp(s, *f) for f, s in zip(functions, seabeds, strict=True)])
    expected = (weights.apply(values[~lacking]) for values in (seabeds, water))
    filled, count = list(functions), 0
    for number, level, speed, outside in zip(
        np.flatnonzero(lacking), *expected, weights.outside, strict=True
    ):
        levels, velocity = functions[number]
        has_water = SLOWEST_WATER <= factor * velocity[0] <= FASTEST_WATER
        # A function that starts in rock at the top, or lies beyond the others, may be on land.
        may_be_dry = not has_water and (outside or levels[0] < level)
        if not may_be_dry and 3 * seabeds[number] < level < 0.9 * next_levels[number]:
            place = np.searchsorted(levels, level)
            filled[number] = np.insert(levels, place, level), np.insert(velocity, place, speed)
            count += 1
    if count:
        notes.assume(f"{path.name}: {count} functions with no seabed pick take their neighbours'")
    return filled


def with_even_water(function: Function, seabed: float) -> Function:
    """Drop the pick at time zero from a function that has a seabed.

    A ramp from a slow pick at zero would end faster than water, and so raise the seabed.
    """
    levels, velocity = function
    return (levels[levels > 0], velocity[levels > 0]) if seabed > 0 else function


def note_dummy_picks(path: Path, functions: list[Function], unit: str, notes: Notes) -> None:
    """Warn if functions seem to end in a dummy pick.

    Processors often add one at the end of the record, far below the last real pick.
    """
    suspects = [
        levels[-2:]
        for levels, _ in functions
        if levels.size > 3 and levels[-1] > 2.5 * levels[-2] and levels[-1] > _DEEP[unit]
    ]
    if suspects:
        above, last = np.median(suspects, axis=0)
        notes.warn(
            f"In {len(suspects)} of {len(functions)} functions of {path.name}, the last pick lies "
            f"near {last:.3g} {unit}, far below the one before it near {above:.3g} {unit}. If it "
            "is a dummy, porosity below that means nothing: remove it, or end the output "
            "above it with --max-depth."
        )
