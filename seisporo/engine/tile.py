"""Read, condition, invert and write one tile, a block of traces at a time."""

from functools import reduce
from operator import add

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import not_none
from seisporo.core.flags import Mark
from seisporo.core.grid import Axis, within
from seisporo.core.positions import MAP
from seisporo.engine.companions import FaciesVolume
from seisporo.engine.plan import Plan
from seisporo.engine.tally import Tally
from seisporo.inversion.fields import assemble_fields
from seisporo.inversion.strata import strata_table, table_layout
from seisporo.io.surfaces.horizon import Surface
from seisporo.kernels.traces import count_flags, count_rock_in_zones, mark_first
from seisporo.store.metadata import STRATA
from seisporo.store.writer import Store
from seisporo.velocity.companions import CompanionVolume
from seisporo.velocity.conditioning import Given
from seisporo.velocity.frame import level_at
from seisporo.velocity.resampling import Resampler, interpolate, live_range


def map_tile(plan: Plan, store: Store, number: int) -> Tally:
    windows = store.tiling.blocks(number)
    in_input = [within(plan.region, window) for window in windows]
    tallies, reading = [], plan.conditioning.read_each(in_input)
    with store.tile(number) as writer:
        for stored in windows:
            given = next(reading)
            block, tally = map_block(plan, given)
            writer.write(stored, block, given.footprint.read)
            tallies.append(tally)
            del given, block  # the next block then reuses this memory, which is still cached
    total: Tally = reduce(add, tallies)
    store.mark_done(number, writer, total.as_json())
    return total


def map_block(plan: Plan, given: Given) -> tuple[dict[str, Array], Tally]:
    """Return every variable of the store as (trace, sample), and their tally."""
    block = _TileBlock(plan, given)
    velocity = block.velocity[:, plan.samples]
    fields = assemble_fields(plan.rock, plan.inputs, block)
    found = plan.rock(velocity, fields)
    if plan.rock.has_edges:
        found[STRATA] = strata_table(plan.rock, velocity, fields)
    return found | {plan.measured: velocity, "depth": block.depth()}, _tally(plan, block, found)


class _TileBlock:
    """Conditioned traces on the whole output axis. The `Samples` methods give the stored part."""

    def __init__(self, plan: Plan, given: Given) -> None:
        self.plan, self._footprint = plan, given.footprint
        self._frame = plan.conditioning.correction.frame
        self.conditioned = plan.conditioning.apply(given, measure_misfit=True)
        self.velocity, _, water, self._repaired = self.conditioned.block
        self.depths, self._resampler = self.conditioned.depth, None
        if plan.target:
            self._resampler = Resampler(self.conditioned.block, self._frame, plan.target)
            self.velocity, self.depths, water, self._repaired = self._resampler.block()
            placed, depths, *_, seabed, floor = self.conditioned
            if plan.target.domain == "time":
                at_times = interpolate(depths, placed.levels, self.depths, len(self.velocity))
                self.depths = at_times.astype(float)
            if floor is None and seabed.level is not None:  # the seabed may lie between samples
                water = seabed.resampled_water(self._frame.axis, depths, self.depths)
        self.water_samples = not_none(water)

    def masks(self) -> dict[str, Array]:
        water = mark_first(self.water_samples, self.velocity.shape[1])
        known = {"water": water, "repaired": self._repaired}
        return {
            n: values[:, self.plan.samples] for n, values in known.items() if values is not None
        }

    def burial(self, needed_by: str | None) -> Array:
        floor = self.conditioned.seabed_depths(self.depths, self.water_samples, self._frame.datum)
        return self.depth().astype(np.float32) - floor.astype(np.float32)[:, np.newaxis]

    def depth(self, needed_by: str | None = None) -> Array:
        return self.depths[:, self.plan.samples]

    def positions(self) -> tuple[Array, Array] | None:
        if not self._footprint.survey.has(*MAP):
            return None
        return self._footprint.positions[:, :1], self._footprint.positions[:, 1:]

    def lay_surface(self, surface: Surface) -> tuple[Array, Array]:
        level, _, gaps = (own.reshape(-1, 1) for own in surface.at(self._footprint))
        if surface.domain == "time":
            level = _depth_at(level, self.plan.conditioning.volume.axis, self.conditioned.depth)
        return level, gaps

    def lay(self, opened: CompanionVolume | FaciesVolume) -> Array:
        if isinstance(opened, CompanionVolume):
            return self._moved(self._read(opened), opened.axis)[:, self.plan.samples]
        return opened.codes(self._nearest(opened.volume))[:, self.plan.samples]

    def _read(self, volume: CompanionVolume) -> Array:
        return volume.read(self._footprint.window, self._footprint.read).reshape(
            -1, volume.axis.size
        )

    def _nearest(self, volume: CompanionVolume) -> Array:
        """Return the code at the middle of each output sample, since codes cannot be averaged."""
        values = self._read(volume)
        numbers = np.broadcast_to(np.arange(volume.axis.size, dtype=np.float32), values.shape)
        if (middle := self._moved(numbers, volume.axis)) is numbers:
            return values
        nearest = np.take_along_axis(values, np.nan_to_num(np.rint(middle)).astype(np.int32), 1)
        return np.where(np.isnan(middle), np.float32(np.nan), nearest)

    def _moved(self, values: Array, own: Axis) -> Array:
        """Move `values` from their `own` axis (the velocity's, or a depth axis) to the output."""
        if own.domain != self._frame.axis.domain:
            return interpolate(values, own.values[np.newaxis], self.depths, len(values))
        return values if self._resampler is None else self._resampler.mean(values)


def _depth_at(time: Float64, axis: Axis, depth: Float64) -> Float64:
    """Return the depth of one `time` on each trace, or -inf or inf if it lies off the trace."""
    inside = interpolate(depth, axis.values[np.newaxis], time, len(time))
    return np.where(
        time < axis.values[0], -np.inf, np.where(time > axis.values[-1], np.inf, inside)
    )


def _tally(plan: Plan, block: _TileBlock, found: dict[str, Array]) -> Tally:
    given, depth, water = block.conditioned, block.depths, block.water_samples
    flag_counts, rock_in_trace = count_flags(found["flags"])
    rock_samples = rock_in_trace.sum(keepdims=True)
    if "zone" in found:
        rock_samples = np.zeros(len(plan.rock.named_zones), np.int64)
        count_rock_in_zones(found["flags"], found["zone"], rock_samples)
        # A zone that lies between two samples holds rock too.
        names, _ = table_layout(plan.rock)
        table = found[STRATA].reshape(len(found[STRATA]), len(names), -1)
        thin = table[:, names.index("zone")][np.isfinite(table[:, names.index("porosity")])]
        rock_samples += np.bincount(thin.astype(np.int64), minlength=rock_samples.size)
    ground = -plan.conditioning.correction.frame.datum
    is_dry = water == 0 if given.floor is None else given.floor <= ground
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
