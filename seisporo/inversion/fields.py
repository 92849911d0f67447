"""Assemble what is known of each sample besides its velocity.

A block of a cube, an array from Python and a well hold this information in different ways, so each
implements `Samples`. This module decides for all three which fields a rock gets.
"""

from collections.abc import Mapping
from typing import Any, Protocol, TypeVar

from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import gap_field
from seisporo.io.surfaces.horizon import Surface
from seisporo.io.text.profile import Profile

Values_co = TypeVar("Values_co", covariant=True)


class Samples(Protocol[Values_co]):
    """The samples at which porosity is wanted.

    Each method returns arrays that broadcast to the velocity, or None if they are not known. If
    `needed_by` names something that requires the arrays, their absence is an `InputError`.
    """

    def masks(self) -> Mapping[str, Values_co]:
        """Return the masks "water" and "repaired", as far as they are known."""

    def burial(self, needed_by: str | None) -> Values_co | None:
        """Return the depth below the seabed, in m."""

    def depth(self, needed_by: str | None) -> Values_co | None:
        """Return the depth below sea level, in m."""

    def positions(self) -> tuple[Values_co, Values_co] | None:
        """Return x and y on the map, provided that the depth is known too."""

    def lay_surface(self, surface: Surface) -> tuple[Values_co, Values_co]:
        """Return the values of a map or the depths of a horizon, and where it is undefined."""

    def lay(self, opened: Any) -> Values_co:
        """Return the values of an input that `build_rock` opened, at these samples."""


def assemble_fields(
    rock: Rock, inputs: Mapping[str, Any], samples: Samples[Values_co]
) -> dict[str, Values_co]:
    """Return the fields to call `rock` with. The rock evaluates numbers and profiles itself."""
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
