"""Define the inverse table that the lookup kernel reads."""

from typing import NamedTuple

from seisporo.core.arrays import Float32

PLAIN, BOUNDED, BRANCHES = range(3)
"""The layouts of a table's first channels.

PLAIN: porosity.
BOUNDED: porosity, and its lower and upper bound.
BRANCHES: porosity and a fraction on the chosen branch and on the other, and then the position along
each branch, from 0 at the peak to 1 at its end.
"""
MAX_CHANNELS = 8
SPARE_VALUES = 3
"""The padding at the end of `values`, which is needed because channels are read four at a time."""
_NO_LIMIT = float("inf")


class Limits(NamedTuple):
    """The limits to which porosity is clipped, and beyond which an input is flagged."""

    min_porosity: float
    max_porosity: float
    max_of_solid: float = _NO_LIMIT
    """The largest share of the solid that the fraction may be."""
    max_fraction: float = _NO_LIMIT
    min_load: float = -_NO_LIMIT
    max_load: float = _NO_LIMIT
    min_velocity: float = 0.0
    max_velocity: float = _NO_LIMIT


class InverseTable(NamedTuple):
    """A table of channels on three axes: a load, a fraction and slowness. All floats are float32.

    The fraction, such as clay, has evenly spaced nodes from 0 to 1. The load, such as stress or
    burial, has nodes evenly spaced in its fourth root. Slowness has evenly spaced nodes too.
    """

    values: Float32
    """The nodes as a flat array. They extend past the limits of porosity, to avoid kinks."""
    shape: tuple[int, int, int, int]
    """The number of loads, fractions, slownesses and channels."""
    layers: int
    """The number of consecutive tables of that shape, of which each sample reads one."""
    layout: int
    has_quantiles: bool
    """True if the two channels after the layout's hold the offsets of q10 and q90 from porosity."""
    has_novelty: bool
    """True if there is an extra last channel, which is positive where a sample is to be flagged."""
    first_slowness: float
    nodes_per_slowness: float
    last_load: float
    limits: Limits
