"""Build the lookup table of a job from its layers, and read it."""

import math
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64, UInt8, flat_view
from seisporo.core.errors import InputError
from seisporo.inversion.layers import Axes, Layer, Rows
from seisporo.kernels.lookup import BLOCK, look_up
from seisporo.kernels.table import BOUNDED, BRANCHES, PLAIN, SPARE_VALUES, InverseTable, Limits
from seisporo.kernels.traces import pick_layers

_MOST_NODES = 500_000_000
_ROWS_AT_ONCE = 330


class Group(NamedTuple):
    """Layers that share their axes and channels, in the form that the kernel reads."""

    axes: Axes
    channels: dict[str, int]
    """The channel that holds each variable."""
    table: InverseTable


class RockTable:
    """The lookup table of a whole job. `choices` has a layer for each zone and type of rock.

    Equal layers are built once. Layers are stored in groups, because models differ in their axes
    and channels.
    """

    def __init__(self, choices: Sequence[Sequence[Layer]]) -> None:
        groups: dict[Hashable, list[Layer]] = {}
        for layer in dict.fromkeys(chain(*choices)):
            groups.setdefault(layer.group, []).append(layer)
        self.choices, self.layers = choices, list(chain(*groups.values()))
        _require_room(self.layers)
        self.groups = [_build_group(tuple(layers)) for layers in groups.values()]
        self.variables = list(dict.fromkeys(chain(*(group.channels for group in self.groups))))
        numbers = {layer: number for number, layer in enumerate(self.layers)}
        self._numbers = np.array([[numbers[layer] for layer in row] for row in choices])

    def reads(self, field: str) -> bool:
        axes = (axis for group in self.groups for axis in (group.axes.load, group.axes.fraction))
        return any(axis.name == field and axis.nodes > 1 for axis in axes)

    def __call__(
        self, velocity: Array, fields: Mapping[str, Array], zones: UInt8 | None = None
    ) -> dict[str, Array]:
        """Return the `variables` and flags in the shape of `velocity`.

        A variable that a sample's layer lacks is NaN. `fields` has the fields that the axes name,
        and may have `water` and `facies`.
        """
        layer = pick(self._numbers, zones, fields.get("facies")) if len(self.layers) > 1 else None
        # Looking up all samples in the first group is cheaper than selecting that group's samples.
        found, start = _look_up(self.groups[0], velocity, fields, layer), 0
        for before, group in zip(self.groups, self.groups[1:], strict=False):
            start += before.table.layers
            layer = np.broadcast_to(layer, velocity.shape)  # type: ignore[arg-type]
            inside = (layer >= start) & (layer < start + group.table.layers)
            needed = fields.keys() & {group.axes.load.name, group.axes.fraction.name, "water"}
            chosen = {n: np.broadcast_to(fields[n], velocity.shape)[inside] for n in needed}
            of_group = _look_up(group, velocity[inside], chosen, layer[inside] - start)
            for name in of_group.keys() - found.keys():
                found[name] = np.full(velocity.shape, np.nan, np.float32)
            for name, values in found.items():
                values[inside] = of_group.get(name, np.nan)
        return found


def pick(entries: Array, zones: UInt8 | None, facies: UInt8 | None) -> Array:
    """Return each sample's item of `entries` (zone, rock type), in the smallest shape possible."""
    if zones is None and facies is None:
        return np.asarray(entries[0, 0], np.uint16)
    given = np.broadcast_arrays(*(np.uint8(0) if v is None else v for v in (zones, facies)))
    out, rocks = np.empty(given[0].shape, np.uint16), np.empty(0) if facies is None else given[1]
    pick_layers(
        flat_view(given[0], np.uint8),
        flat_view(rocks, np.uint8),
        entries.astype(np.uint16),
        out.reshape(-1),
    )
    return out


def _require_room(layers: Sequence[Layer]) -> None:
    sizes = (layer.axes for layer in layers)
    nodes = sum(load.nodes * fraction.nodes * slownesses for load, fraction, slownesses in sizes)
    if nodes > _MOST_NODES:
        raise InputError(
            f"The zones' tables would have {nodes / 1e6:.0f} million nodes, and the limit is "
            f"{_MOST_NODES / 1e6:.0f}.",
            "Give the zones that need stress a constant clay, or use fewer.",
        )


@lru_cache(maxsize=8)
def _build_group(layers: tuple[Layer, ...]) -> Group:
    axes, parts = layers[0].axes, _rows_in_parts(layers[0].axes)
    ends = [layer.slowness_range(parts) for layer in layers]
    slowness = np.linspace(np.min(ends), np.max(ends), axes.slowness_nodes)
    names = list(layers[0].tabulate({n: v[:1] for n, v in parts[0].items()}, slowness))
    shape = axes.load.nodes, axes.fraction.nodes, slowness.size, len(names)
    flat = np.zeros(len(layers) * math.prod(shape) + SPARE_VALUES, np.float32)
    by_layer = flat[:-SPARE_VALUES].reshape(len(layers), -1, *shape[2:])
    for layer, values in zip(layers, by_layer, strict=True):
        for rows, part in zip(parts, np.array_split(values, len(parts)), strict=True):
            for number, channel in enumerate(layer.tabulate(rows, slowness).values()):
                part[..., number] = channel
    layout = BOUNDED if "porosity_lower" in names else PLAIN if "porosity" in names else BRANCHES
    kind = layout, "porosity_q10" in names, "_novelty" in names
    scales = np.array([slowness[0], 1 / (slowness[1] - slowness[0]), axes.load.end], np.float32)
    # Rock with a fluid may be slower than any well's, so the group cannot flag slow rock.
    shared = layers[0].limits._replace(
        min_velocity=min(each.limits.min_velocity for each in layers)
    )
    limits = Limits(*np.array(shared, np.float32))
    table = InverseTable(flat, shape, len(layers), *kind, scales[0], scales[1], scales[2], limits)
    channels = {name: number for number, name in enumerate(names) if not name.startswith("_")}
    return Group(axes, {"porosity": 0} | channels, table)


def _rows_in_parts(axes: Axes) -> list[Rows]:
    """Return every pair of a load and a fraction, in parts that limit a model's use of memory."""
    load, fraction = axes.load, axes.fraction
    count = math.ceil(load.nodes * fraction.nodes / _ROWS_AT_ONCE)
    columns: dict[str, list[Float64]] = {}
    nodes = np.indices((load.nodes, fraction.nodes)).reshape(2, -1)
    for axis, power, node in zip((load, fraction), (4, 1), nodes, strict=True):
        values = axis.end * np.linspace(0, 1, axis.nodes)[node] ** power
        constant = [np.array([axis.end])] * count
        columns[axis.name] = np.array_split(values, count) if axis.nodes > 1 else constant
    return [{name: parts[number] for name, parts in columns.items()} for number in range(count)]


def _look_up(
    group: Group, velocity: Array, fields: Mapping[str, Array], layer: Array | None
) -> dict[str, Array]:
    def flat(values: Any, constant: float, dtype: type[np.generic]) -> Array:
        """Return a value for each sample, or one block of a constant, as the kernel expects."""
        if values is None:
            return flat_view(np.full(BLOCK, constant), dtype)
        return flat_view(np.broadcast_to(values, velocity.shape), dtype)

    (load, fraction, _), channels, table = group
    fractions, loads = (
        flat(fields[axis.name] if axis.nodes > 1 else None, axis.end, np.float32)
        for axis in (fraction, load)
    )
    water = flat(fields.get("water"), False, np.bool_)
    layers = flat(layer if table.layers > 1 else None, 0, np.uint16)
    out = np.empty((max(channels.values()) + 1, velocity.size), np.float32)
    flags = np.empty(velocity.size, np.uint8)
    look_up(flat_view(velocity, np.float32), fractions, loads, water, layers, table, out, flags)
    found = {name: out[channel].reshape(velocity.shape) for name, channel in channels.items()}
    if table.layout == BRANCHES:  # porosity starts as the chosen branch, and may then be corrected
        found["porosity"] = found["porosity"].copy()
    return found | {"flags": flags.reshape(velocity.shape)}
