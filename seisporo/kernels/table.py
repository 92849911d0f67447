"""The inverse table that the lookup kernels read."""

from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Float32

PLAIN, BOUNDED, BRANCHES, CURVES = range(4)
"""The layouts of a table's channels.

PLAIN: porosity.
BOUNDED: porosity, and its lower and upper bound.
BRANCHES: porosity and clay on the chosen branch and on the other, and then the position along each,
from 0 at the peak to 1 at its end.
CURVES: as BOUNDED, and after the quantiles a value that is positive for rock unlike any well's.
"""
MAX_CHANNELS = 8
SPARE_VALUES = 3
"""Channels are read four at a time, so `values` goes on by this much."""


class Limits(NamedTuple):
    min_porosity: np.float32
    max_porosity: np.float32
    shale_line: np.float32
    max_clay: np.float32
    min_stress: np.float32
    max_stress: np.float32
    min_velocity: np.float32
    max_velocity: np.float32


class Table(NamedTuple):
    """Nodes are even in slowness, in clay from 0 to 1, and in the fourth root of stress from 0.

    A table of rock curves has burial in place of stress.
    """

    values: Float32
    """Flat. It runs on past the model's ends, to keep kinks out."""
    shape: tuple[int, int, int, int]
    """Stress, clay, slowness and channel."""
    layers: int
    """How many tables of that shape follow each other, for each sample to choose from."""
    layout: int
    has_quantiles: bool
    """Whether the last two channels of the result hold how far q10 and q90 lie from porosity."""
    first_slowness: np.float32
    nodes_per_slowness: np.float32
    last_stress: np.float32
    limits: Limits
