"""The work of one task: read, condition, invert and write a block of whole traces."""

from dataclasses import dataclass

import numpy as np

from seisporo.arrays import Array, Float64, Window
from seisporo.engine.conditioning import Conditioned
from seisporo.engine.plan import Plan
from seisporo.flags import Flag
from seisporo.io.store import StoreWriter
from seisporo.io.text.profile import Profile
from seisporo.kernels.traces import count_bits
from seisporo.velocity.companions import CompanionVolume
from seisporo.velocity.frame import level_at
from seisporo.velocity.interval import Misfit
from seisporo.velocity.resampling import Resampler, interpolate, live_range


@dataclass(frozen=True, eq=False)
class Tally:
    """What the summary needs from a tile. Tallies add up."""

    flag_counts: Array
    rock_samples: int
    first_rock: tuple[float, float]
    """The range of the depth of the first rock sample, over the traces that have water."""
    misfit: Misfit
    traces_with_gaps: int
    last_level: float
    """How far down the input reaches, in the domain of the output."""

    def __add__(self, other: "Tally") -> "Tally":
        (top, bottom), (other_top, other_bottom) = self.first_rock, other.first_rock
        return Tally(
            self.flag_counts + other.flag_counts,
            self.rock_samples + other.rock_samples,
            (min(top, other_top), max(bottom, other_bottom)),
            self.misfit + other.misfit,
            self.traces_with_gaps + other.traces_with_gaps,
            max(self.last_level, other.last_level),
        )


def map_tile(plan: Plan, store: StoreWriter, window: Window) -> Tally:
    block = plan.conditioning(window)
    traces, repaired = block.traces, block.repaired
    velocity, depth, water = traces.velocity, traces.depth, traces.water_samples
    resampler = None
    if plan.target is not None:
        frame, seabed = plan.conditioning.correction.frame, plan.conditioning.correction.seabed
        tops = frame.tops(velocity, block.levels, plan.target.domain)
        resampler = Resampler(block.levels, tops, plan.target)
        velocity = resampler.velocity(velocity)
        repaired = None if repaired is None else resampler.any(repaired)
        depth = plan.target.values[np.newaxis]
        if plan.target.domain == "time":
            depth = interpolate(traces.depth, block.levels, depth, len(velocity)).astype(np.float64)
        if seabed.level is None:
            water = resampler.water_samples(water)
        else:  # a stated seabed may lie between the input's samples
            water = seabed.resampled_water(frame.axis, traces.depth, depth, window)

    tile = plan.lookup(velocity, _clay(plan, window, depth, resampler), water, repaired)
    store.write(window, tile | {"velocity": velocity, "depth": depth})
    return _tally(plan, block, tile["flags"], depth, water)


def _clay(plan: Plan, window: Window, depth: Float64, resampler: Resampler | None) -> float | Array:
    if not isinstance(plan.clay, CompanionVolume):
        return plan.clay.at(depth) if isinstance(plan.clay, Profile) else plan.clay
    axis = plan.clay.axis
    clay = plan.clay.read(window).reshape(-1, axis.size)
    if axis.domain != plan.conditioning.volume.axis.domain:
        return interpolate(clay, axis.values[np.newaxis], depth, len(clay))
    return clay if resampler is None else resampler.mean(clay)


def _tally(plan: Plan, block: Conditioned, flags: Array, depth: Float64, water: Array) -> Tally:
    wet = (water > 0) & (water < depth.shape[1])
    first_rock = level_at(depth, np.where(wet, water, 0))[wet]
    ends = live_range(block.traces.velocity, block.levels)[:, 1] if plan.target else np.empty(0)
    return Tally(
        count_bits(flags.ravel()),
        flags.size - int(np.count_nonzero(flags & (Flag.WATER.value | Flag.NO_DATA.value))),
        (np.fmin.reduce(first_rock, initial=np.inf), np.fmax.reduce(first_rock, initial=-np.inf)),
        block.misfit,
        block.traces_with_gaps,
        np.fmax.reduce(ends, initial=-np.inf),
    )
