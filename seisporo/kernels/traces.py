"""Clean, mask and count the samples of a block of traces."""

import numpy as np

from seisporo.core.arrays import Array, Float32, UInt8
from seisporo.core.flags import NO_ROCK
from seisporo.kernels.jit import kernel

_ZERO, _ONE, _NAN = np.float32(0), np.float32(1), np.float32(np.nan)
_FASTEST_AIR, _FEW_ZONES, _NO_ROCK = 400.0, 12, np.uint8(NO_ROCK)
_COUNTED = np.array([*(1 << bit for bit in range(8)), 255, NO_ROCK], np.uint8)


@kernel
def convert_velocity(
    values: Float32, factor: np.float32, fastest: np.float32, nulls: tuple[np.float32, ...]
) -> None:
    """Scale flat `values` in place. `nulls` and results outside (0, `fastest`] become NaN."""
    for i in range(values.size):
        converted = values[i] * factor
        known = (converted > 0) & (converted <= fastest)
        for null in nulls:
            known &= converted != null
        values[i] = converted if known else _NAN


def count_water_samples(velocity: Float32, slowest: float, fastest: float) -> Array:
    """Count the samples in each trace's top run of water, including any nulls or air above it."""
    counts = np.zeros(len(velocity), np.int64)  # allocating in a kernel doubles its compile time
    _count_water_samples(velocity, slowest, fastest, counts)
    return counts


@kernel
def _count_water_samples(velocity: Float32, slowest: float, fastest: float, counts: Array) -> None:
    for trace in range(velocity.shape[0]):
        for sample in range(velocity.shape[1]):
            value = velocity[trace, sample]
            if value > fastest or (_FASTEST_AIR < value < slowest and counts[trace] == 0):
                break
            if value > _FASTEST_AIR:
                counts[trace] = sample + 1


def mark_first(counts: Array, size: int) -> Array:
    """Return a mask (trace, sample) of the first `counts` samples of each trace."""
    mask, longest = np.zeros((counts.size, size), np.bool_), min(counts.max(initial=0), size)
    mask[:, :longest] = np.arange(longest, dtype=np.int32) < counts.astype(np.int32)[:, np.newaxis]
    return mask


def count_flags(flags: UInt8) -> tuple[Array, Array]:
    """Return the sample counts for each flag, and the number of rock samples in each trace.

    The first array has a count for each of the eight bits, and then one for samples with no flag.
    """
    hits = np.zeros((len(flags), _COUNTED.size), np.int32)
    _count_hits(flags, _COUNTED, hits)
    counts = hits.sum(axis=0, dtype=np.int64)
    return np.append(counts[:8], flags.size - counts[8]), flags.shape[1] - hits[:, 9]


@kernel
def _count_hits(flags: UInt8, masks: UInt8, hits: Array) -> None:
    """Count the samples of each trace that have any bit of each mask."""
    for trace in range(flags.shape[0]):
        seen = np.uint8(0)
        for i in range(flags.shape[1]):
            seen = np.uint8(seen | flags[trace, i])
        for number in range(masks.size):
            mask, total = masks[number], np.int32(0)
            for i in range(flags.shape[1] if seen & mask else 0):
                total = np.int32(total + np.int32(np.uint8(flags[trace, i] & mask) != 0))
            hits[trace, number] = total


@kernel
def read_curve(curve: Float32, nodes_per_unit: np.float32, at: Float32, out: Float32) -> None:
    """Interpolate linearly in a `curve` whose nodes are evenly spaced from 0.

    The curve is constant beyond its nodes. NaN stays NaN.
    """
    last = np.float32(curve.size - 1)
    for i in range(out.size):
        position = at[i] * nodes_per_unit
        position = _ZERO if position < _ZERO else last if position > last else position
        node = np.uint32(position if position < last else last - _ONE)
        out[i] = curve[node] + (position - np.float32(node)) * (
            curve[node + np.uint32(1)] - curve[node]
        )


@kernel
def classify(values: Float32, codes: Float32, classes: UInt8, out: UInt8) -> None:
    """Give each of the flat `values` the class of its code. NaN gets 0, and any other value 255."""
    for start in range(0, values.size, 2048):  # a run stays in the cache for all codes
        given, found = values[start : start + 2048], out[start : start + 2048]
        for i in range(given.size):
            found[i] = np.uint8(0) if given[i] != given[i] else np.uint8(255)
        for code in range(codes.size):
            wanted, own = codes[code], classes[code]
            for i in range(given.size):
                found[i] = own if given[i] == wanted else found[i]


@kernel
def pick_layers(zones: UInt8, rocks: UInt8, layers: Array, out: Array) -> None:
    """Fill `out` with each sample's entry in `layers` (zone, rock type). `rocks` may be empty."""
    if not rocks.size and len(layers) <= _FEW_ZONES:  # comparisons vectorise, and lookups do not
        for start in range(0, out.size, 2048):  # a run stays in the cache for all zones
            given, found = zones[start : start + 2048], out[start : start + 2048]
            for zone in range(len(layers)):
                number, layer, kept = np.uint8(zone), layers[zone, 0], np.uint16(zone > 0)
                for i in range(given.size):
                    found[i] = found[i] * kept + layer * np.uint16(given[i] == number)
        return
    for i in range(out.size):
        out[i] = layers[zones[i], rocks[i] if rocks.size else 0]


@kernel
def count_rock_in_zones(flags: UInt8, zones: UInt8, counts: Array) -> None:
    """Add the samples that have a porosity to the count of their zone."""
    for trace in range(len(flags)):
        for zone in range(counts.size):
            number, total = np.uint8(zone), np.int32(0)
            for i in range(flags.shape[1]):
                is_rock = np.uint8(flags[trace, i] & _NO_ROCK) == 0
                total = np.int32(total + np.int32(is_rock & (zones[trace, i] == number)))
            counts[zone] += total
