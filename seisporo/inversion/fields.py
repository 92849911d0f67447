"""Assemble what is known of each sample besides its velocity.

A block of a cube, an array from Python and a well hold these things in different ways, so each is a
kind of `Samples`. Which fields a rock gets is decided here, for all three.
"""

from collections.abc import Mapping
from typing import Any, Protocol, TypeVar

from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import gap_field
from seisporo.io.surfaces.horizon import Surface
from seisporo.io.text.profile import Profile

Values_co = TypeVar("Values_co", covariant=True)


class Samples(Protocol[Values_co]):
    """Each method returns arrays that broadcast to the velocity, or None if they are not known.

    `needed_by` names what cannot do without them, and then their lack is an `InputError`.
    """

    def masks(self) -> Mapping[str, Values_co]:
        """Return those of the masks "water" and "repaired" that are known."""

    def burial(self, needed_by: str | None) -> Values_co | None:
        """Return the depth below the seabed, in m."""

    def depth(self, needed_by: str | None) -> Values_co | None:
        """Return the depth below sea level, in m."""

    def positions(self) -> tuple[Values_co, Values_co] | None:
        """Return x and y on the map, provided that the depth is known too."""

    def lay_surface(self, surface: Surface) -> tuple[Values_co, Values_co]:
        """Return the values of a map or the depths of a horizon, and where it is undefined."""

    def lay(self, opened: Any) -> Values_co:
        """Return the values at the samples of another input that `build_rock` had opened."""


def assemble_fields(
    rock: Rock, inputs: Mapping[str, Any], samples: Samples[Values_co]
) -> dict[str, Values_co]:
    """Return the fields to call `rock` with. It evaluates numbers and profiles itself."""
    fields: dict[str, Values_co | None] = dict(samples.masks())
    if rock.burial_needed_by or rock.table.reads("burial"):
        fields["burial"] = samples.burial(rock.burial_needed_by)
    if rock.residuals and (positions := samples.positions()):
        fields["x"], fields["y"] = positions
    if rock.depth_needed_by or "x" in fields or "overpressure" in rock.recipe.kept:
        fields["depth"] = samples.depth(rock.depth_needed_by)
    for name, opened in inputs.items():
        if isinstance(opened, Surface):
            fields[name], fields[gap_field(name)] = samples.lay_surface(opened)
        elif not isinstance(opened, float | Profile):
            fields[name] = samples.lay(opened)
    return {name: values for name, values in fields.items() if values is not None}
