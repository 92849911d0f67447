"""The depth and the two-way time of every sample, whichever of the two its axis is."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from seisporo.arrays import Float32, Float64
from seisporo.io.grid import Axis, Domain
from seisporo.io.options import Options
from seisporo.kernels.levels import integrate


class FrameOptions(Options):
    datum: Annotated[float, Field(ge=-11_000, le=9000)] = 0.0
    top_velocity: Annotated[float, Field(ge=300, le=9000)] | None = None


@dataclass(frozen=True, eq=False)
class Frame:
    """Depth counts from sea level, and time from the datum."""

    axis: Axis
    datum: float
    """Elevation of time zero above sea level, in m."""
    top_velocity: float | None
    """In m/s, between the datum and the first live sample."""

    def levels(self, velocity: Float32, domain: Domain) -> tuple[Float64, int]:
        """Each sample's level for interval `velocity` (trace, sample), in one row if it is shared.

        Also returns the number of traces whose levels rest on a bridged gap.
        """
        if domain == self.axis.domain:
            return self.axis.values[np.newaxis], 0
        levels = np.empty(velocity.shape)
        top_velocity = np.nan if self.top_velocity is None else self.top_velocity
        if domain == "depth":
            bridged = integrate(velocity, self.axis.values, True, top_velocity, levels)
            return np.subtract(levels, self.datum, out=levels), bridged
        return levels, integrate(
            velocity, self.axis.values + self.datum, False, top_velocity, levels
        )


def gap_doubt(traces: str) -> str:
    return (
        f"{traces} have no velocity over part of the way down from the datum. The velocity below "
        "each gap was used to cross it, which shifts all that lies deeper. For a missing top, "
        "give --top-velocity."
    )
