"""Find the exact edges of the zones down each trace, which lie between samples.

A stratum is the stretch of one trace between two changes of zone or of fluid. It may be so thin
that it holds no sample, and then the rock is looked up at its middle.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, UInt8
from seisporo.inversion.pore_fluid import FLUID_NAMES
from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import Fields, Zone, gap_field, horizon_field, zone_numbers
from seisporo.kernels.horizons import count_above

_CONTACTS = ("contact", "gas_contact")
_FAR = 1e6
_TOLERANCE = 0.01
"""The distance in m from an edge within which a sample may be counted on either side."""


class Strata(NamedTuple):
    """The strata of some traces from the top down. Unused ones, at the end, start at infinity."""

    edges: Float64
    """The depths in m as (trace, stratum + 1), from minus to plus infinity."""
    zone: UInt8
    """The zone of each stratum: its index among the zones and legs, or in a store its number."""


def find_strata(zones: Sequence[Zone], fields: Fields, traces: int) -> Strata:
    """Return the strata at `traces` places, where each horizon among `fields` is one column."""
    columns = [
        np.broadcast_to(fields[horizon_field(v)] if isinstance(v, str) else v, (traces, 1))
        for v in _levels(zones)
    ]
    inner = np.sort(np.nan_to_num(np.hstack(columns), nan=_FAR).clip(-_FAR, _FAR), axis=1)
    ends = np.pad(inner, ((0, 0), (1, 1)), constant_values=(-2 * _FAR, 2 * _FAR))
    zone = zone_numbers(zones, {**fields, "depth": (ends[:, 1:] + ends[:, :-1]) / 2})
    # A level is not an edge where a later zone covers it, or where it coincides with another.
    is_edge = (zone[:, 1:] != zone[:, :-1]) & (inner < _FAR)
    order = np.argsort(~is_edge, axis=1, kind="stable")
    edges = np.take_along_axis(np.where(is_edge, inner, np.inf), order, 1)
    zone[:, 1:] = np.take_along_axis(zone[:, 1:] * is_edge, order, 1)
    return Strata(np.pad(edges, ((0, 0), (1, 1)), constant_values=(-np.inf, np.inf)), zone)


def samples_above(depth: Array, levels: Float64) -> Array:
    """Return how many samples of `depth` lie above each of the `levels` (trace, level)."""
    counts = np.empty(levels.shape, np.int64)
    count_above(np.array(depth, np.float64, order="C"), np.ascontiguousarray(levels), counts)
    return counts


def table_layout(rock: Rock) -> tuple[list[str], int]:
    """Return the quantities of a `strata_table`, and the number of strata that each has."""
    summed = [n for n in rock.dtypes if n.startswith(("porosity", "net_", "sat", "flags", "marks"))]
    of_fluid = ["fluid", *_CONTACTS] * bool(rock.legs)
    return ["top", "zone", "undefined", *of_fluid, *summed], len(_levels(rock.zones)) + 1


def strata_table(rock: Rock, velocity: Array, fields: Fields) -> Float32:
    """Return the table of strata that volumetrics needs, as (trace, quantity and stratum).

    `velocity` is (trace, sample), and each of the `fields` broadcasts to that shape. "undefined" is
    1 where a horizon of the stratum's zone has a gap. "fluid" is the number of the stratum's fluid,
    and the contacts are those of its zone. The variables of the rock are NaN, except in strata that
    hold no sample.
    """
    (names, count), traces = table_layout(rock), len(velocity)
    edges, zone = find_strata(rock.zones, fields, traces)
    table = np.full((traces, len(names), count), np.nan, np.float32)
    named = np.array([entry.number for entry in rock.zones])[zone]
    table[:, 0], table[:, 1], table[:, 2] = edges[:, :-1], named, 0
    for number, entry in enumerate(rock.zones):
        if rock.legs and (inside := zone == number).any():
            levels = (getattr(entry, name) for name in _CONTACTS)
            depths = (fields[horizon_field(v)] if isinstance(v, str) else v for v in levels)
            fluid = FLUID_NAMES.index(entry.pores.name) if entry.pores else 0
            for column, value in enumerate((fluid, *depths), 3):
                np.copyto(table[:, column], np.nan if value is None else value, where=inside)
        for level in (end for end in (entry.top, entry.base) if isinstance(end, str)):
            table[:, 2] = np.maximum(
                table[:, 2], (zone == number) & fields.get(gap_field(horizon_field(level)), 0)
            )
    below = samples_above(fields["depth"], edges[:, :-1] + _TOLERANCE)
    is_empty = samples_above(fields["depth"], edges[:, 1:] - _TOLERANCE) <= below
    trace, stratum = np.nonzero(is_empty & np.isfinite(edges[:, :-1]) & np.isfinite(edges[:, 1:]))
    if trace.size:
        middle = (edges[trace, stratum] + edges[trace, stratum + 1]) / 2
        found = _rock_between_samples(rock, velocity, fields, trace, below[trace, stratum], middle)
        for name in found.keys() & set(names[3:]):
            table[trace, names.index(name), stratum] = found[name][:, 0]
    return table.reshape(traces, -1)


def _levels(zones: Sequence[Zone]) -> list[float | str]:
    return list(dict.fromkeys(v for zone in zones for v in zone.levels))


def _rock_between_samples(
    rock: Rock, velocity: Array, fields: Fields, trace: Array, below: Array, depth: Float64
) -> dict[str, Array]:
    """Look up the rock at each `depth` of a `trace`, which lies just above the sample `below`."""
    samples = np.stack([below - 1, below]).clip(0, velocity.shape[1] - 1)

    def around(values: Array) -> Array:
        return np.asarray(np.broadcast_to(values, velocity.shape)[trace, samples])

    upper, lower = around(fields["depth"])
    weight = np.nan_to_num((depth - upper) / np.maximum(lower - upper, _TOLERANCE)).clip(0, 1)
    nearest_fields = {
        name: np.choose(weight >= 0.5, around(values))[:, np.newaxis]
        for name, values in fields.items()
    }
    first, second = around(velocity)
    between = first + weight * (second - first)
    # The velocity of water, or a null, says nothing of the rock beside it.
    is_mixed = np.isnan(between) | np.not_equal(*around(fields.get("water", np.asarray(False))))
    between = np.where(is_mixed, np.where(weight < 0.5, first, second), between)
    return rock(
        between.astype(np.float32)[:, np.newaxis], nearest_fields | {"depth": depth[:, np.newaxis]}
    )
