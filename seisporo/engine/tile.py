"""The work of one task: read, condition, invert and write a tile, one block of traces at a time."""

from functools import reduce
from operator import add

import numpy as np

from seisporo.core.arrays import Array, Float64, Window
from seisporo.core.flags import NO_ROCK
from seisporo.core.grid import Axis, within
from seisporo.engine.plan import Plan
from seisporo.engine.tally import Tally
from seisporo.inversion.zones import horizon_field
from seisporo.kernels.traces import count_flags, mark_first
from seisporo.store.writer import Store
from seisporo.velocity.companions import CompanionVolume
from seisporo.velocity.conditioning import Conditioned
from seisporo.velocity.frame import level_at
from seisporo.velocity.resampling import Resampler, interpolate, live_range


def map_tile(plan: Plan, store: Store, number: int) -> Tally:
    tallies = []
    with store.tile(number) as writer:
        for place, window in store.tiling.blocks(number):
            block, tally = map_block(plan, within(plan.region, window))
            writer.write(place, tuple(part.stop - part.start for part in window), block)
            tallies.append(tally)
    total: Tally = reduce(add, tallies)
    store.mark_done(number, writer.sizes, total.as_json())
    return total


def map_block(plan: Plan, window: Window) -> tuple[dict[str, Array], Tally]:
    """Every variable of the store as (trace, sample), for a `window` of the input."""
    block = plan.conditioning(window)
    traces, repaired = block.traces, block.repaired
    velocity, depth, water = traces.velocity, traces.depth, traces.water_samples
    frame, seabed = plan.conditioning.correction.frame, plan.conditioning.correction.seabed
    resampler = None
    if plan.target is not None:
        tops = frame.tops(velocity, block.levels, plan.target.domain)
        resampler = Resampler(block.levels, tops, plan.target)
        velocity = resampler.velocity(velocity)
        repaired = resampler.any(repaired) if repaired is not None and repaired.any() else None
        depth = plan.target.values[np.newaxis]
        if plan.target.domain == "time":
            depth = interpolate(traces.depth, block.levels, depth, len(velocity)).astype(np.float64)
        if seabed.level is None:
            water = resampler.water_samples(water)
        else:  # a stated seabed may lie between the input's samples
            water = seabed.resampled_water(frame.axis, traces.depth, depth, window)

    by_sample = {"depth": depth, "water": mark_first(water, velocity.shape[1])}
    if repaired is not None:
        by_sample["repaired"] = repaired
    if plan.rock.burial_needed_by:
        floor = seabed.depths(depth, water, window, -frame.datum)
        by_sample["burial"] = np.subtract(depth, floor[:, np.newaxis], dtype=np.float32)
    for name, companion in plan.companions.items():
        if isinstance(companion, CompanionVolume):
            by_sample[name] = _on_output_samples(companion, frame.axis, window, depth, resampler)
    fields = {name: values[:, plan.samples] for name, values in by_sample.items()}
    velocity = velocity[:, plan.samples]
    found = plan.rock(velocity, fields | _by_trace(plan, window, traces.depth))
    return found | {"velocity": velocity, "depth": fields["depth"]}, _tally(
        plan, block, found, depth, water
    )


def _by_trace(plan: Plan, window: Window, depth: Float64) -> dict[str, Array]:
    """Map positions and horizons. `depth` is that of the input's samples."""
    volume, fields = plan.conditioning.volume, {}
    if plan.rock.residuals and volume.survey.has("cdp_x", "cdp_y"):
        fields = {name: volume.survey.within(f"cdp_{name}", window).reshape(-1, 1) for name in "xy"}
    for name, (level, domain) in plan.horizons.items():
        level = level[window].reshape(-1, 1)
        fields[horizon_field(name)] = (
            level if domain == "depth" else _depth_at(level, volume.axis, depth)
        )
    return fields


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
    plan: Plan, block: Conditioned, found: dict[str, Array], depth: Float64, water: Array
) -> Tally:
    flag_counts, rock_in_trace = count_flags(found["flags"])
    rock_samples = [rock_in_trace.sum()]
    if "zone" in found:
        is_rock = (found["flags"] & NO_ROCK) == 0
        rock_samples = [
            np.count_nonzero(is_rock & (found["zone"] == n)) for n in range(len(plan.rock.zones))
        ]
    wet = (water > 0) & (water < depth.shape[1])
    first_rock = level_at(depth, np.where(wet, water, 0))[wet]
    ends = live_range(block.traces.velocity, block.levels)[:, 1] if plan.target else np.empty(0)
    return Tally(
        tuple(flag_counts.tolist()),
        tuple(map(int, rock_samples)),
        int(np.count_nonzero(rock_in_trace[water == 0])),
        (
            float(np.fmin.reduce(first_rock, initial=np.inf)),
            float(np.fmax.reduce(first_rock, initial=-np.inf)),
        ),
        int(block.traces_with_gaps),
        float(np.fmax.reduce(ends, initial=-np.inf)),
        block.misfit,
    )
