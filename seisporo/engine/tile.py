"""The work of one task: read, condition, invert and write a block of whole traces."""

from dataclasses import dataclass

import numpy as np

from seisporo.arrays import Array, Window
from seisporo.engine.plan import Plan
from seisporo.io.store import StoreWriter
from seisporo.io.text.profile import Profile
from seisporo.kernels.traces import count_bits
from seisporo.velocity.companions import CompanionVolume
from seisporo.velocity.seabed import water_samples


@dataclass(frozen=True, eq=False)
class Tally:
    """What the summary needs from a tile. Tallies add up."""

    flag_counts: Array
    shallowest_rock: float
    deepest_rock: float
    """The range of the depth of the first rock sample, over the traces that have water."""

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.flag_counts + other.flag_counts,
            min(self.shallowest_rock, other.shallowest_rock),
            max(self.deepest_rock, other.deepest_rock),
        )


def map_tile(plan: Plan, store: StoreWriter, window: Window) -> Tally:
    velocity, depth = plan.velocity.read(window), plan.velocity.axis.values
    water = water_samples(velocity, depth, plan.seabed.within(window))
    clay: float | Array
    if isinstance(plan.clay, CompanionVolume):
        clay = plan.clay.read(window)
    else:
        clay = plan.clay.at(depth) if isinstance(plan.clay, Profile) else plan.clay
    tile = plan.lookup(velocity, clay, water)
    store.write(window, tile | {"velocity": velocity})
    first_rock = depth[np.minimum(water[water > 0], depth.size - 1)]
    return Tally(
        count_bits(tile["flags"].ravel()),
        float(first_rock.min(initial=np.inf)),
        float(first_rock.max(initial=-np.inf)),
    )
