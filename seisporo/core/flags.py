"""The bits of `flags` and `marks`. They are stored in files, so their values never change."""

from enum import IntEnum


class Flag(IntEnum):
    """One bit of `flags`. A sample with none set is rock that the model describes.

    Select samples with ``(result.flags & Flag.WATER) != 0``.
    """

    NO_DATA = 1
    """Velocity, clay or stress is missing, or a `Mark` says why there is no porosity. It is NaN."""
    WATER = 2
    """Above the seabed. Porosity is NaN."""
    SLOWER_THAN_MODEL = 4
    """The estimate is held at the model's highest porosity, or NaN if its branch ends here."""
    FASTER_THAN_MODEL = 8
    """The estimate is held at the model's lowest porosity, or NaN if its branch ends here."""
    CLAY_PAST_SHALE_LINE = 16
    """More clay than rock of this porosity can hold, so the shale curve was used."""
    VELOCITY_REPAIRED = 32
    """The input velocity was physically impossible here and was replaced."""
    BOUND_AT_LIMIT = 64
    """The estimate is inside the model's porosity range, but a bound is held at its end."""
    OUTSIDE_MODEL_RANGE = 128
    """Stress or clay lies outside the model's range, or velocity outside the calibration's."""


# Plain integers, which keep an array of flags in its own type.
NO_ROCK = Flag.NO_DATA | Flag.WATER
HELD = Flag.SLOWER_THAN_MODEL | Flag.FASTER_THAN_MODEL
"""The estimate is held at an end of the model's range."""


class Mark(IntEnum):
    """One bit of `marks`, which says why a sample has no porosity although it has a velocity.

    A result has that variable only if its job can set one. Such a sample is also `Flag.NO_DATA`.
    """

    MASKED_ROCK = 1
    """The rock was stated to be `none`, as salt, basalt or basement may be."""
    ABOVE_GROUND = 2
    """On land: air, or a replacement velocity."""
