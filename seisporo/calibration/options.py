"""The options of `seisporo calibrate`."""

from typing import Annotated

from pydantic import Field

from seisporo.core.grid import Domain
from seisporo.core.options.parser import Name
from seisporo.inversion.options import RockOptions
from seisporo.wells.options import DensityOptions


class CalibrationJob(DensityOptions, RockOptions):
    bin: Annotated[float, Field(ge=1, le=1000)] = Field(default=50.0, description="m")
    reach: Annotated[float, Field(ge=0, le=100_000)] = Field(
        default=3000.0, description="map units"
    )
    cube: Name | None = None
    domain: Domain | None = None
    credit: str | None = None
