"""Define the bits of `flags` and `marks`. Files store them, so their values never change."""

from enum import IntEnum


class Flag(IntEnum):
    """One bit of the variable `flags`, which records the quality of each sample.

    A sample with no bit set is rock that the model describes.
    Select samples with ``(result.flags & Flag.WATER) != 0``.
    """

    NO_DATA = 1
    """Porosity is NaN, as velocity, clay or stress is missing, or for the reason a `Mark` gives."""
    WATER = 2
    """The sample lies above the seabed. Porosity is NaN."""
    SLOWER_THAN_MODEL = 4
    """The estimate is held at the model's highest porosity, or NaN if its branch ends here."""
    FASTER_THAN_MODEL = 8
    """The estimate is held at the model's lowest porosity, or NaN if its branch ends here."""
    CLAY_PAST_SHALE_LINE = 16
    """The clay exceeds what rock of this porosity can hold, so the shale curve was used."""
    VELOCITY_REPAIRED = 32
    """The input velocity was physically impossible here and was replaced."""
    BOUND_AT_LIMIT = 64
    """The estimate is inside the model's porosity range, but a bound is held at an end of it."""
    OUTSIDE_MODEL_RANGE = 128
    """Stress or clay lies outside the model's range, or velocity outside the calibration's."""


# These masks are plain integers, so they do not change the dtype of an array of flags.
NO_ROCK = Flag.NO_DATA | Flag.WATER
HELD = Flag.SLOWER_THAN_MODEL | Flag.FASTER_THAN_MODEL
"""The flags of an estimate that is held at an end of the model's range."""


class Mark(IntEnum):
    """One bit of `marks`, which says why a sample has no porosity although it has a velocity.

    A result has `marks` only if its job can set a mark. A marked sample also has `Flag.NO_DATA`.
    """

    MASKED_ROCK = 1
    """The rock was stated to be `none`, as salt, basalt or basement may be."""
    ABOVE_GROUND = 2
    """The sample lies above the ground on land, in air or in a replacement velocity."""
