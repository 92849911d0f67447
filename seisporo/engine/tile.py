"""The work of one task: read, condition, invert and write a block of whole traces."""

from dataclasses import dataclass

import numpy as np

from seisporo.arrays import Array, Float64, Window
from seisporo.engine.conditioning import Conditioned
from seisporo.engine.plan import Plan
from seisporo.flags import Flag
from seisporo.inversion.zones import horizon_field
from seisporo.io.grid import Axis
from seisporo.io.store import StoreWriter
from seisporo.kernels.traces import count_bits
from seisporo.velocity.companions import CompanionVolume
from seisporo.velocity.frame import level_at
from seisporo.velocity.interval import Misfit
from seisporo.velocity.resampling import Resampler, interpolate, live_range


@dataclass(frozen=True, eq=False)
class Tally:
    """What the summary needs from a tile. Tallies add up."""

    flag_counts: Array
    rock_samples: Array
    """In each zone."""
    dry_traces: int
    """Those that have rock and no water."""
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
            self.dry_traces + other.dry_traces,
            (min(top, other_top), max(bottom, other_bottom)),
            self.misfit + other.misfit,
            self.traces_with_gaps + other.traces_with_gaps,
            max(self.last_level, other.last_level),
        )


def map_tile(plan: Plan, store: StoreWriter, window: Window) -> Tally:
    block = plan.conditioning(window)
    traces, repaired = block.traces, block.repaired
    velocity, depth, water = traces.velocity, traces.depth, traces.water_samples
    frame, seabed = plan.conditioning.correction.frame, plan.conditioning.correction.seabed
    resampler = None
    if plan.target is not None:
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

    fields = {"depth": depth, "water": np.arange(velocity.shape[1]) < water[:, np.newaxis]}
    if repaired is not None:
        fields["repaired"] = repaired
    if plan.rock.burial_needed_by:
        floor = seabed.depths(depth, water, window, -frame.datum)
        fields["burial"] = depth - floor[:, np.newaxis]
    if plan.rock.residuals and plan.survey.has("cdp_x", "cdp_y"):
        fields |= {n: plan.survey.per_trace[f"cdp_{n}"][window].reshape(-1, 1) for n in "xy"}
    for name, companion in plan.companions.items():
        if isinstance(companion, CompanionVolume):
            fields[name] = _on_output_samples(companion, frame.axis, window, depth, resampler)
    for name, (level, domain) in plan.horizons.items():
        level = level[window].reshape(-1, 1)
        if domain == "time":
            level = _depth_at(level, frame.axis, traces.depth)
        fields[horizon_field(name)] = level

    tile = plan.rock(velocity, fields)
    store.write(window, tile | {"velocity": velocity, "depth": depth})
    return _tally(plan, block, tile, depth, water)


def _on_output_samples(
    volume: CompanionVolume,
    given: Axis,
    window: Window,
    depth: Float64,
    resampler: Resampler | None,
) -> Array:
    values = volume.read(window).reshape(-1, volume.axis.size)
    if volume.axis.domain != given.domain:
        return interpolate(values, volume.axis.values[np.newaxis], depth, len(values))
    return values if resampler is None else resampler.mean(values)


def _depth_at(time: Float64, axis: Axis, depth: Float64) -> Float64:
    """Of one time on each trace. A time off the trace lies beyond all of its samples."""
    inside = interpolate(depth, axis.values[np.newaxis], time, len(time))
    return np.where(
        time < axis.values[0], -np.inf, np.where(time > axis.values[-1], np.inf, inside)
    )


def _tally(
    plan: Plan, block: Conditioned, tile: dict[str, Array], depth: Float64, water: Array
) -> Tally:
    flags = tile["flags"]
    is_rock = (flags & (Flag.WATER.value | Flag.NO_DATA.value)) == 0
    zones = tile["zone"][is_rock] if "zone" in tile else None
    wet = (water > 0) & (water < depth.shape[1])
    first_rock = level_at(depth, np.where(wet, water, 0))[wet]
    ends = live_range(block.traces.velocity, block.levels)[:, 1] if plan.target else np.empty(0)
    return Tally(
        count_bits(flags.ravel()),
        np.array([np.count_nonzero(is_rock)])
        if zones is None
        else np.bincount(zones, minlength=len(plan.rock.zones)),
        int(np.count_nonzero(is_rock[water == 0].any(axis=1))),
        (np.fmin.reduce(first_rock, initial=np.inf), np.fmax.reduce(first_rock, initial=-np.inf)),
        block.misfit,
        block.traces_with_gaps,
        np.fmax.reduce(ends, initial=-np.inf),
    )
