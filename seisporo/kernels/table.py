"""The inverse table that the lookup kernel reads."""

from typing import NamedTuple

from seisporo.core.arrays import Float32

PLAIN, BOUNDED, BRANCHES = range(3)
"""The layouts of a table's first channels.

PLAIN: porosity.
BOUNDED: porosity, and its lower and upper bound.
BRANCHES: porosity and a fraction on the chosen branch and on the other, and then the position along
each, from 0 at the peak to 1 at its end.
"""
MAX_CHANNELS = 8
SPARE_VALUES = 3
"""Channels are read four at a time, so `values` goes on by this much."""
_NO_LIMIT = float("inf")


class Limits(NamedTuple):
    """Porosity is held within its limits. An input outside its limits is flagged."""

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
    """Channels on three axes: a load, a fraction and slowness. All its floats are float32.

    The fraction is such as clay, with even nodes from 0 to 1. The load is such as stress or burial,
    with nodes that are even in its fourth root. Slowness has even nodes too.
    """

    values: Float32
    """The nodes as a flat array. They run on past the limits of porosity, to keep kinks out."""
    shape: tuple[int, int, int, int]
    """The number of loads, fractions, slownesses and channels."""
    layers: int
    """How many tables of that shape follow each other, for each sample to choose from."""
    layout: int
    has_quantiles: bool
    """Whether the next two channels hold how far q10 and q90 lie from porosity."""
    has_novelty: bool
    """Whether there is a last channel, which is positive where a sample is to be flagged."""
    first_slowness: float
    nodes_per_slowness: float
    last_load: float
    limits: Limits
