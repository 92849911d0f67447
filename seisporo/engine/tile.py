"""The work of one task: read, condition, invert and write a tile, one block of traces at a time."""

from dataclasses import replace
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.flags import Mark
from seisporo.core.grid import Axis, within
from seisporo.core.positions import MAP
from seisporo.engine.plan import Plan
from seisporo.engine.tally import Tally
from seisporo.inversion.fields import Fields, present
from seisporo.kernels.traces import count_flags, count_rock_in_zones, mark_first
from seisporo.store.writer import Store
from seisporo.velocity.companions import CompanionVolume
from seisporo.velocity.conditioning import Conditioned, Given
from seisporo.velocity.frame import level_at
from seisporo.velocity.resampling import Resampler, interpolate, live_range


def map_tile(plan: Plan, store: Store, number: int) -> Tally:
    places, windows = zip(*store.tiling.blocks(number), strict=True)
    in_input = [within(plan.region, window) for window in windows]
    tallies, reading = [], plan.conditioning.read_each(in_input)
    with store.tile(number) as writer:
        for place, window in zip(places, in_input, strict=True):
            given = next(reading)
            block, tally = map_block(plan, given, window)
            writer.write(place, given.values.shape[:-1], block, given.positions)
            tallies.append(tally)
            del given, block  # the next ones then get their memory, which is still in the cache
    total: Tally = reduce(add, tallies)
    store.mark_done(number, writer, total.as_json())
    return total


class _OnOutput(NamedTuple):
    """A block on the whole vertical axis of the output."""

    velocity: Float32
    depth: Float64
    water_samples: Array
    repaired: Array | None
    resampler: Resampler | None
    """What brought it there, unless it kept the samples of the input."""
    floor: Float64 | None
    """As in `Conditioned`."""


def map_block(plan: Plan, given: Given, window: Window) -> tuple[dict[str, Array], Tally]:
    """Every variable of the store as (trace, sample), for a `window` of the input."""
    conditioned = plan.conditioning.apply(given, window, measure_misfit=True)
    block = _resample(plan, conditioned, window)
    found = _look_up(plan, block, conditioned.depth, window, given.positions)
    return found, _tally(plan, conditioned, block, found)


def _resample(plan: Plan, conditioned: Conditioned, window: Window) -> _OnOutput:
    given, correction = conditioned.block, plan.conditioning.correction
    if plan.target is None:
        water = present(given.water_samples)
        return _OnOutput(
            given.velocity, conditioned.depth, water, given.repaired, None, conditioned.floor
        )
    resampler = Resampler(given, correction.frame, plan.target)
    velocity, depth, counts, repaired = resampler.block()
    if plan.target.domain == "time":
        depth = interpolate(conditioned.depth, given.levels, depth, len(velocity)).astype(float)
    # A stated seabed may lie between the input's samples.
    if conditioned.floor is None and correction.seabed.level is not None:
        axis = correction.frame.axis
        counts = correction.seabed.resampled_water(axis, conditioned.depth, depth, window)
    return _OnOutput(velocity, depth, present(counts), repaired, resampler, conditioned.floor)


def _look_up(
    plan: Plan, block: _OnOutput, input_depth: Float64, window: Window, positions: Float64 | None
) -> dict[str, Array]:
    whole = _by_sample(plan, block, window)
    fields = whole.with_arrays(values[:, plan.samples] for values in whole.arrays())
    volume = plan.conditioning.volume
    if plan.rock.residuals and volume.survey.has(*MAP):
        known = [volume.survey.within(n, window) for n in MAP] if positions is None else positions
        fields.x, fields.y = (values.reshape(-1, 1) for values in known)
    horizons = {}
    for name, (levels, domain) in plan.horizons.items():
        level = levels[window].reshape(-1, 1)
        horizons[name] = level if domain == "depth" else _depth_at(level, volume.axis, input_depth)
    maps = {
        n: v[window].reshape(-1, 1)
        for n, v in plan.sand_shares.items()
        if isinstance(v, np.ndarray)
    }
    velocity = block.velocity[:, plan.samples]
    found = plan.rock(
        velocity, replace(fields, horizons=horizons, sand_shares={**fields.sand_shares, **maps})
    )
    return found | {plan.measured: velocity, "depth": present(fields.depth)}


def _by_sample(plan: Plan, block: _OnOutput, window: Window) -> Fields[Array]:
    """The fields that vary down a trace."""
    correction, water = plan.conditioning.correction, block.water_samples
    fields = Fields(depth=block.depth, repaired=block.repaired)
    fields.water = mark_first(water, block.velocity.shape[1])
    if plan.rock.burial_needed_by or (plan.rock.curves and _knows_burial(plan)):
        floor = block.floor
        if floor is None:
            floor = correction.seabed.depths(block.depth, water, window, -correction.frame.datum)
        fields.burial = block.depth.astype(np.float32) - floor.astype(np.float32)[:, np.newaxis]
    for name, companion in plan.companions.items():
        if isinstance(companion, CompanionVolume):
            setattr(fields, name, _on_output(companion, correction.frame.axis, block, window))
    fields.sand_shares = {
        name: _on_output(share, correction.frame.axis, block, window)
        for name, share in plan.sand_shares.items()
        if isinstance(share, CompanionVolume)
    }
    if plan.facies:
        volume, codes = plan.facies
        fields.facies = codes(_nearest_on_output(volume, correction.frame.axis, block, window))
    return fields


def _knows_burial(plan: Plan) -> bool:
    """Impedance starts below the seabed as a rule, so that it cannot show where that lies."""
    velocity = plan.conditioning.of_velocity
    if not velocity.volume.is_impedance:
        return True
    return velocity.has_depths and velocity.correction.seabed.level is not None


def _nearest_on_output(
    volume: CompanionVolume, given: Axis, block: _OnOutput, window: Window
) -> Array:
    """Codes cannot be averaged, so each output sample takes the one at its middle."""
    values = volume.read(window).reshape(-1, volume.axis.size)
    if volume.axis.domain == given.domain and block.resampler is None:
        return values
    numbers = np.broadcast_to(np.arange(volume.axis.size, dtype=np.float32), values.shape)
    middle = np.rint(_moved(numbers, volume.axis, given, block))
    nearest = np.take_along_axis(values, np.nan_to_num(middle).astype(np.int32), axis=1)
    return np.where(np.isnan(middle), np.float32(np.nan), nearest)


def _on_output(volume: CompanionVolume, given: Axis, block: _OnOutput, window: Window) -> Array:
    return _moved(volume.read(window).reshape(-1, volume.axis.size), volume.axis, given, block)


def _moved(values: Array, own: Axis, given: Axis, block: _OnOutput) -> Array:
    """From their `own` axis, which is the velocity's or else in depth, onto the output's."""
    if own.domain != given.domain:
        return interpolate(values, own.values[np.newaxis], block.depth, len(values))
    return values if block.resampler is None else block.resampler.mean(values)


def _depth_at(time: Float64, axis: Axis, depth: Float64) -> Float64:
    """The depth of one time on each trace. A time off the trace lies beyond all of its samples."""
    inside = interpolate(depth, axis.values[np.newaxis], time, len(time))
    return np.where(
        time < axis.values[0], -np.inf, np.where(time > axis.values[-1], np.inf, inside)
    )


def _tally(plan: Plan, given: Conditioned, block: _OnOutput, found: dict[str, Array]) -> Tally:
    depth, water = block.depth, block.water_samples
    flag_counts, rock_in_trace = count_flags(found["flags"])
    rock_samples = rock_in_trace.sum(keepdims=True)
    if "zone" in found:
        rock_samples = count_rock_in_zones(found["flags"], found["zone"], len(plan.rock.zones))
    ground = -plan.conditioning.correction.frame.datum
    is_dry = water == 0 if block.floor is None else block.floor <= ground
    wet = (water > 0) & (water < depth.shape[1])
    first_rock = level_at(depth, np.where(wet, water, 0))[wet]
    ends = live_range(*given.block[:2])[:, 1] if plan.target else np.empty(0)
    return Tally(
        tuple(flag_counts.tolist()),
        tuple(map(int, rock_samples)),
        int(np.count_nonzero(rock_in_trace[is_dry])),
        (
            float(np.fmin.reduce(first_rock, initial=np.inf)),
            float(np.fmax.reduce(first_rock, initial=-np.inf)),
        ),
        int(given.traces_with_gaps),
        float(np.fmax.reduce(ends, initial=-np.inf)),
        given.misfit,
        tuple(
            int(np.count_nonzero(found["marks"] & mark)) if "marks" in found else 0 for mark in Mark
        ),
    )
