"""The options of `seisporo well`, in two groups: how to read a log, and what to do with it."""

import math
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from seisporo.core.options.parser import Listed, Name, Options, one_or_more, one_or_more_groups
from seisporo.inversion.options import RockOptions
from seisporo.io.logs.header import KB_RANGE, WATER_DEPTH_RANGE
from seisporo.velocity.checkshots import Columns, Pair

GammaLines = Annotated[tuple[float, ...], Listed]


class LogOptions(Options):
    kb: Annotated[float, Field(ge=KB_RANGE[0], le=KB_RANGE[1])] | None = Field(
        default=None, description="m"
    )
    water_depth: (
        Annotated[float, Field(ge=WATER_DEPTH_RANGE[0], le=WATER_DEPTH_RANGE[1])] | None
    ) = Field(default=None, description="m")
    well_xy: Pair | None = None
    well_name: str | None = None
    survey: Name | None = None
    add_log: Annotated[tuple[Name, ...], BeforeValidator(one_or_more)] = ()
    depth_curve: str | None = None
    depth_unit: Literal["m", "ft"] | None = None
    sonic: str | None = None
    sonic_unit: Literal["us/ft", "us/m", "m/s", "km/s", "ft/s"] | None = None
    density: str | None = None
    gamma_ray: str | None = None
    caliper: str | None = None
    bit_size: Annotated[float, Field(ge=2, le=42)] | None = Field(
        default=None, description="inches"
    )
    washout: Annotated[float, Field(gt=0, le=30)] = Field(2.0, description="inches")

    @property
    def log_files(self) -> list[str]:
        return [name for name in (self.survey, *self.add_log) if name]


class Interval(Options):
    """Of measured depth, in m."""

    top: float = -math.inf
    base: float = math.inf


class DensityOptions(Options):
    matrix_density: Annotated[float, Field(ge=1.8, le=6)] | None = Field(
        default=None, description="g/cm3"
    )
    fluid_density: Annotated[float, Field(ge=0.05, le=1.5)] | None = Field(
        default=None, description="g/cm3"
    )


class WellJob(DensityOptions, RockOptions):
    """`clay` may also be "gr"."""

    gr_lines: Annotated[tuple[GammaLines, ...], BeforeValidator(one_or_more_groups)] = ()
    clay_mapping: Literal["mineral", "linear"] = "mineral"
    reject_bad_hole: bool = False
    checkshot: Name | None = None
    checkshot_columns: Columns | None = None
    top_velocity: Annotated[float, Field(ge=300, le=9000)] | None = Field(
        default=None, description="m/s"
    )
    upscale: Annotated[float, Field(gt=0, le=2000)] | None = Field(default=None, description="m")
    upscale_method: Literal["backus", "slowness"] = "backus"
    cube: Name | None = None

    @property
    def file_names(self) -> list[str]:
        return [n for n in (*self.rock_files, self.checkshot, self.cube) if n and n != "gr"]
