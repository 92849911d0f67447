"""Define the records that make up a calibration file."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from seisporo.core.arrays import Float64
from seisporo.core.options.base import Domain
from seisporo.core.options.fluids import FluidName
from seisporo.core.options.rock import ZoneOptions
from seisporo.core.rock_types import formation_key
from seisporo.models.fit import VALUES_OF, Estimator, Fit, Spread
from seisporo.models.registry import AnyModel
from seisporo.models.rock_curve import REFERENCE_VELOCITY, RockCurve

_SignedFraction = Annotated[float, Field(ge=-1, le=1)]
Fraction = Annotated[float, Field(ge=0, le=1)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Score(Record):
    """The errors of estimated porosity against the wells' porosity, over a number of `bins`."""

    bins: int
    rms: float
    bias: float
    coverage: float | None = None
    """The share of the true values that lie between q10 and q90."""
    width: float | None = None


class Quantiles(Record):
    """The distances of q10 and q90 from the estimated porosity, at each `velocity` in m/s."""

    quantiles_from: Literal["wells left out", "basins left out", "prior"]
    velocity: tuple[Annotated[float, Field(gt=100)], ...] = Field(min_length=1)
    q10: tuple[Annotated[float, Field(ge=-1, le=0)], ...]
    q90: tuple[Fraction, ...]

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        rising = all(a < b for a, b in pairwise(self.velocity))
        if not (rising and len(self.velocity) == len(self.q10) == len(self.q90)):
            raise ValueError("velocity must rise, and have one q10 and one q90 for each value")
        return self

    @property
    def spread(self) -> Spread:
        return Spread(self.velocity, self.q10, self.q90)


BED_CLASSES = 10
"""The number of classes of equal thickness into which an interval's beds are sorted by porosity."""
FINEST_BIN = 10.0
"""The length in m of the bins in which rock types and formations are fitted."""


def bin_length_of(curve: str, stated: float) -> float:
    """Return the bin length in m used to fit a `curve`, given the calibration's `stated` length."""
    return min(stated, FINEST_BIN) if curve not in ("mixture", "thin_sand") else stated


class ErrorStructure(Record):
    """The correlation down a well of the blind errors of bins that are `bin` m long.

    Of their variance, the share `common` is common to the whole well, the share `correlated` is
    correlated as exp(-distance / length) with `length` in m, and the rest is independent.
    """

    bin: Annotated[float, Field(gt=0)]
    common: Fraction
    correlated: Fraction
    length: Annotated[float, Field(gt=0)]

    def shrinkage(self, thickness: Float64) -> Float64:
        """Return the error of a mean over `thickness` in m, divided by the error of one bin."""
        count, ratio = np.maximum(thickness / self.bin, 1), np.exp(-self.bin / self.length)
        # The variance of the mean of a first-order autoregression (Box and Jenkins 1970).
        tail = 2 * ratio * (1 - ratio**count) / (count * (1 - ratio) ** 2)
        correlated = ((1 + ratio) / (1 - ratio) - tail) / count
        independent = max(1 - self.common - self.correlated, 0) / count
        return np.asarray(np.sqrt(self.common + self.correlated * correlated + independent))


class Nearness(Record):
    """The reach of the correction near wells in map units, and the share of a residual it adds."""

    reach: Annotated[float, Field(ge=0)]
    strength: Fraction


class CurveRecord(Quantiles):
    """The parameters of a `RockCurve`, with its errors at the wells."""

    porosity: _SignedFraction
    slope: Annotated[float, Field(gt=0, le=3)]
    shallow: Fraction
    exponent: Annotated[float, Field(ge=-3, le=4)]
    reference: Annotated[float, Field(gt=0)] = REFERENCE_VELOCITY
    velocity_range: tuple[float, float]
    sites: int
    """The number of sites that had this rock. If it is 0, the curve comes from `global`."""
    score: Score | None = None
    errors: ErrorStructure | None = None
    formations: dict[str, _SignedFraction] = Field(default_factory=dict)
    """The porosity offset that is added in a zone of each name."""
    near_wells: Nearness | None = None
    """The correction near wells where a zone states this rock, if blind wells justified one."""

    @property
    def curve(self) -> RockCurve:
        return RockCurve(self.porosity, self.slope, self.shallow, self.exponent, self.reference)

    def offset_in(self, formation: str) -> float:
        offsets = {formation_key(name): offset for name, offset in self.formations.items()}
        return offsets.get(formation_key(formation), 0.0)


class Envelope(Record):
    """The lowest and highest velocity at the wells, in m/s, at each `burial` in m."""

    burial: tuple[float, ...] = Field(min_length=1)
    slowest: tuple[float, ...]
    fastest: tuple[Annotated[float, Field(gt=0)], ...]

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        if not len(self.burial) == len(self.slowest) == len(self.fastest):
            raise ValueError("its lists must have one length")
        return self


class FitRecord(Quantiles):
    """The fitted values of a model. The estimator "curve" uses the calibration's curves instead."""

    estimator: Estimator | Literal["curve"]
    clay: Fraction | None = None
    clay_gain: Annotated[float, Field(ge=-2, le=4)] | None = None
    position_tight: Annotated[float, Field(ge=-2, le=2)] | None = None
    position_open: Annotated[float, Field(ge=-2, le=2)] | None = None
    matrix_velocity: Annotated[float, Field(ge=2500, le=12_000)] | None = None
    compaction_factor: Annotated[float, Field(ge=0.3, le=6)] | None = None
    clay_delay: Annotated[float, Field(ge=-0.9, le=0.9)] | None = None
    params: dict[str, Any] = Field(default_factory=dict)
    """The parameters of the model that the fit changed."""

    @model_validator(mode="after")
    def _suits_its_estimator(self) -> Self:
        if self.estimator == "curve":
            return self
        values = {"matrix_velocity", "compaction_factor", "position_tight", "position_open"}
        given = {name for name in values if getattr(self, name) is not None}
        # A model with no bounds has no position between them.
        if given != values & set(VALUES_OF[self.estimator]) and (
            given or self.estimator != "position"
        ):
            raise ValueError(f"its values are not those of the estimator {self.estimator}")
        return self

    def applied_to(self, model: AnyModel) -> tuple[Fit, Spread]:
        assert self.estimator != "curve"
        values = {name: getattr(self, name) for name in VALUES_OF[self.estimator]}
        values = {name: value for name, value in values.items() if value is not None}
        fit = Fit(model.with_params(self.params), self.estimator, **values)
        return fit, self.spread


class ZoneRecord(Record):
    name: str | None = None
    top: float | str | None = None
    base: float | str | None = None
    domain: Domain | None = None
    file_unit: Literal["m", "ft"] | None = None
    """The unit of the zone's horizon files. For the background, it is also the unit of contacts."""
    overpressure: float | None = None
    rock: Literal["mixture", "sand", "clean-sand", "shale", "carbonate", "none"] | None = None
    net_to_gross: float | str | None = None
    fluid: FluidName | None = None
    saturation: float | str | None = None
    contact: float | str | None = None
    gas_contact: float | str | None = None
    pore_pressure: float | None = None
    temperature: float | None = None
    salinity: float | None = None
    oil_density: float | None = None
    gas_oil_ratio: float | None = None
    gas_gravity: float | None = None
    pay_modulus: float | None = None
    pay_density: float | None = None
    model: str
    clay: float | None = None
    """The starting value for the fit of the effective clay."""
    velocity_range: tuple[float, float]
    fit: FitRecord
    fit_with_clay: FitRecord | None = None
    params: dict[str, Any] = Field(default_factory=dict)
    """Every parameter before the fit, so that a later change of defaults cannot affect the file."""

    @property
    def formation(self) -> str:
        return ZoneOptions(name=self.name, top=self.top, base=self.base).formation

    @property
    def curve_name(self) -> str:
        return ZoneOptions(rock=self.rock, net_to_gross=self.net_to_gross).curve_name

    @property
    def is_on_curves(self) -> bool:
        return self.fit.estimator == "curve"

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        needed = [self.fit.clay]
        needed += [fit.clay, fit.clay_gain] if (fit := self.fit_with_clay) else []
        if self.clay is not None and None in needed:
            raise ValueError("a fit lacks its clay or clay_gain")
        if self.velocity_range[0] > self.velocity_range[1]:
            raise ValueError("velocity_range must rise")
        return self


class Residuals(Record):
    """The true less the estimated porosity in each bin of one well, from the top down."""

    depth: tuple[Annotated[float, Field(ge=-9000, le=20_000)], ...]
    x: tuple[float, ...]
    y: tuple[float, ...]
    porosity: tuple[_SignedFraction, ...]
    porosity_with_clay: tuple[_SignedFraction, ...] | None = None
    formation: tuple[str, ...] | None = None
    zone: tuple[str, ...] | None = None
    """The formation and the zone of each bin. The estimates include neither one's offset."""
    horizons: dict[str, float] | None = None
    """The depth at which the well meets each top, by the name of its zone or formation."""

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        lists = self.depth, self.x, self.y, self.porosity, self.porosity_with_clay or self.x
        names = self.formation or self.x, self.zone or self.x
        if len(set(map(len, (*lists, *names)))) > 1 or not self.depth:
            raise ValueError("its lists must have one length")
        if sorted(self.depth) != list(self.depth):
            raise ValueError("depth must rise")
        return self


class Crossing(Record):
    """The porosity in a well's logs where the well crosses an interval."""

    x: float
    y: float
    top: float
    base: float
    """The depths of the interval's top and base at `x` and `y`, the middle of the crossing."""
    porosity: _SignedFraction
    beds: tuple[_SignedFraction, ...] = Field(min_length=BED_CLASSES, max_length=BED_CLASSES)
    """The departure from the mean `porosity` of each tenth of the beds, tightest first."""
    logged: Annotated[float, Field(gt=0, le=1)]
    """The share of the interval that has a porosity in good hole."""
    of_sand: bool = False
    """True if only the sand beds were counted."""
    invasion: Fraction = 0.0
    """The error of the mean that comes from not knowing how far mud has flushed the pay."""
    is_checked: bool = False
    """True if the well's own tops or logs confirmed where the interval lies in the well."""


class CubeQuality(Record):
    """A comparison of a cube's velocity with the sonic, smoothed to the cube's resolution."""

    resolution: Annotated[float, Field(ge=0)]
    """The full width at half height of the Gaussian smoothing that matches best, in m."""
    bias: float
    scatter: Annotated[float, Field(ge=0)]
    """The mean and the standard deviation of ln(cube / smoothed sonic), in bins of 50 m."""
    wells: int

    @property
    def error(self) -> float:
        return float(np.hypot(self.bias, self.scatter))


class WellRecord(Record):
    name: str
    file: str | None = None
    site: str | None = None
    x: float | None = None
    """The map position, with `y`, that was used for the middle of the well's bins, in map units."""
    y: float | None = None
    disagrees: bool = False
    score: Score
    residuals: Residuals | None = None
    rock_residuals: dict[str, Residuals] = Field(default_factory=dict)
    """The residuals from the curve of each rock that has a correction `near_wells`."""
    crossings: tuple[Crossing, ...] = ()
    """One crossing for each zone that the well crosses, and one more for the sand of a mixture."""
