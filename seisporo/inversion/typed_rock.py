"""Which curve serves each zone and each type of rock."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from seisporo.core.arrays import Array, UInt8, flat_view
from seisporo.core.options.rock import ZoneOptions
from seisporo.core.rock_types import CALCITE_DENSITY, RockType
from seisporo.inversion.curve_tables import RICH_CLAY, CurveLookup, Layer, Limit
from seisporo.inversion.fields import present
from seisporo.inversion.recipe import Recipe
from seisporo.kernels.traces import pick_layers
from seisporo.models.registry import AnyModel

if TYPE_CHECKING:  # they bring pydantic, which most jobs do without
    from seisporo.inversion.calibration.records import CurveRecord

MASKED = 2**16 - 1
"""The layer of rock that gets no porosity."""
_CALCITE = {"quartz_bulk": 65.0, "quartz_shear": 27.1, "mineral_density": CALCITE_DENSITY}


@dataclass(frozen=True, eq=False)
class TypedRock:
    """The lookups on rock curves. Tables of numbers here have the shape (zone, rock type)."""

    types: UInt8
    """The type that holds in each zone, for each type that the facies may say."""
    layers: Array
    curves: CurveLookup | None
    """None if no zone is on curves, and types only mask."""
    sand_layers: Array
    sand: CurveLookup | None
    """For `porosity_sand`, if a share of sand was given."""

    @property
    def masks(self) -> bool:
        return bool((self.types == RockType.NONE).any())

    def pick(self, table: Array, zones: UInt8 | None, facies: UInt8 | None) -> Array:
        """Each sample's entry of one of the tables, in the smallest shape that holds them."""
        given = np.broadcast_arrays(*(np.uint8(0) if v is None else v for v in (zones, facies)))
        out = np.empty(given[0].shape, np.uint16)
        flat = [flat_view(values, np.uint8) for values in given]
        pick_layers(flat[0], flat[1], table.astype(np.uint16), out.reshape(-1))
        return out


def typed_rock(recipe: Recipe, facies: Sequence[RockType], clay_varies: bool) -> TypedRock:
    """`facies` are the types that samples may be said to have. Without facies it is the mixture."""
    records = recipe.calibration and recipe.calibration.curves
    types = np.array([_types(recipe, number, facies) for number in range(len(recipe.zones))])
    layers, sand_layers = np.zeros((2, *types.shape), np.uint16)
    known: dict[Layer, int] = {}
    known_sand: dict[Layer, int] = {}
    for (number, said), code in np.ndenumerate(types):
        zone, rock = recipe.zones[number], RockType(code)
        if rock is RockType.NONE:
            layers[number, said] = MASKED
        elif records and recipe.on_curves[number]:
            layer = _layer(records, rock, zone, clay_varies)
            layers[number, said] = known.setdefault(layer, len(known))
        if records and recipe.sand_shares:
            layer = _blend([records["thin_sand"], records["sand"]], zone)
            sand_layers[number, said] = known_sand.setdefault(layer, len(known_sand))
    curves, sand = (_lookup(tuple(each), recipe) for each in (known, known_sand))
    return TypedRock(types.astype(np.uint8), layers, curves, sand_layers, sand)


def bounds_model(model: AnyModel, rock: RockType) -> AnyModel:
    return model.with_params(_CALCITE) if rock is RockType.CARBONATE else model


def _types(recipe: Recipe, number: int, facies: Sequence[RockType]) -> list[RockType]:
    """A type that cannot occur stands in for one that can, so that it needs no layer."""
    if (word := recipe.zones[number].rock) is not None:
        return [RockType[word.upper()]] * len(RockType)
    said = [rock if rock in facies else facies[0] for rock in RockType]
    if recipe.on_curves[number]:
        return said
    return [rock if rock is RockType.NONE else RockType.MIXTURE for rock in said]


def _layer(
    records: Mapping[str, CurveRecord], rock: RockType, zone: ZoneOptions, clay_varies: bool
) -> Layer:
    if rock is RockType.MIXTURE and clay_varies:
        layer = _blend([records["clay_free"], records["clay_rich"]], zone)
        return layer._replace(bounds=zone.model, full_share=RICH_CLAY)
    clay = 0.0 if rock in (RockType.SAND, RockType.CARBONATE) else zone.model.default_clay
    return _blend([records[rock.word]], zone)._replace(
        bounds=bounds_model(zone.model, rock), clay=clay
    )


def _blend(records: Sequence[CurveRecord], zone: ZoneOptions) -> Layer:
    curves, spreads = tuple(r.curve for r in records), tuple(r.spread for r in records)
    return Layer(curves, spreads, records[-1].offset_in(zone.formation), records[-1].velocity_range)


def _lookup(layers: tuple[Layer, ...], recipe: Recipe) -> CurveLookup | None:
    if not layers:
        return None
    envelope = present(present(recipe.calibration).envelope)
    limit = Limit(envelope.burial, envelope.slowest, envelope.fastest)
    return CurveLookup(layers, limit, recipe.velocity_error, recipe.on_impedance)
