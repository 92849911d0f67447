"""The parts of a calibration file."""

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

Miss = Annotated[float, Field(ge=-1, le=1)]
Fraction = Annotated[float, Field(ge=0, le=1)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Score(Record):
    """Of porosity against the wells' own, over `bins`."""

    bins: int
    rms: float
    bias: float
    coverage: float | None = None
    """The share of the truth between q10 and q90."""
    width: float | None = None


class Quantiles(Record):
    """How far q10 and q90 lie from the estimate at each `velocity`, in m/s."""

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
"""The beds of an interval are sorted by porosity into this many classes of equal thickness."""
FINEST_BIN = 10.0
"""The length in m of the bins in which rock types and formations are fitted."""


def bin_length_of(curve: str, stated: float) -> float:
    """Return the length in m of the bins behind a curve, in a calibration with `stated` bins."""
    return min(stated, FINEST_BIN) if curve not in ("mixture", "thin_sand") else stated


class ErrorStructure(Record):
    """How the blind errors of bins `bin` m long go together down a well.

    Of their variance, one share is common to the whole well, one is correlated as
    exp(-distance / length) with `length` in m, and the rest is each bin's own.
    """

    bin: Annotated[float, Field(gt=0)]
    common: Fraction
    correlated: Fraction
    length: Annotated[float, Field(gt=0)]

    def shrinkage(self, thickness: Float64) -> Float64:
        """The error of a mean over `thickness` in m, as a share of that of one bin."""
        count, ratio = np.maximum(thickness / self.bin, 1), np.exp(-self.bin / self.length)
        # The variance of the mean of a first-order autoregression (Box and Jenkins 1970).
        tail = 2 * ratio * (1 - ratio**count) / (count * (1 - ratio) ** 2)
        correlated = ((1 + ratio) / (1 - ratio) - tail) / count
        own = max(1 - self.common - self.correlated, 0) / count
        return np.asarray(np.sqrt(self.common + self.correlated * correlated + own))


class Nearness(Record):
    """How far the correction near wells reaches in map units, and its share of a well's miss."""

    reach: Annotated[float, Field(ge=0)]
    strength: Fraction


class CurveRecord(Quantiles):
    """A `RockCurve`, with the errors that it made."""

    porosity: Miss
    slope: Annotated[float, Field(gt=0, le=3)]
    shallow: Fraction
    exponent: Annotated[float, Field(ge=-3, le=4)]
    reference: Annotated[float, Field(gt=0)] = REFERENCE_VELOCITY
    velocity_range: tuple[float, float]
    sites: int
    """How many had this rock. With none, the curve is that of `global`."""
    score: Score | None = None
    errors: ErrorStructure | None = None
    formations: dict[str, Miss] = Field(default_factory=dict)
    """What is added in a zone of each name."""
    near_wells: Nearness | None = None
    """A rock that a zone states has its own correction near wells, if blind wells justified one."""

    @property
    def curve(self) -> RockCurve:
        return RockCurve(self.porosity, self.slope, self.shallow, self.exponent, self.reference)

    def offset_in(self, formation: str) -> float:
        offsets = {formation_key(name): offset for name, offset in self.formations.items()}
        return offsets.get(formation_key(formation), 0.0)


class Envelope(Record):
    """The slowest and the fastest rock at the wells, in m/s, down to the last `burial` in m."""

    burial: tuple[float, ...] = Field(min_length=1)
    slowest: tuple[float, ...]
    fastest: tuple[Annotated[float, Field(gt=0)], ...]

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        if not len(self.burial) == len(self.slowest) == len(self.fastest):
            raise ValueError("its lists must have one length")
        return self


class FitRecord(Quantiles):
    """The fitted values of a model. Under the estimator "curve", the `curves` serve instead."""

    estimator: Estimator | Literal["curve"]
    clay: Fraction | None = None
    clay_gain: Annotated[float, Field(ge=-2, le=4)] | None = None
    position_tight: Annotated[float, Field(ge=-2, le=2)] | None = None
    position_open: Annotated[float, Field(ge=-2, le=2)] | None = None
    matrix_velocity: Annotated[float, Field(ge=2500, le=12_000)] | None = None
    compaction_factor: Annotated[float, Field(ge=0.3, le=6)] | None = None
    clay_delay: Annotated[float, Field(ge=-0.9, le=0.9)] | None = None
    params: dict[str, Any] = Field(default_factory=dict)
    """Those of the model's parameters that the fit changed."""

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
    """The background's is also the unit of its contacts."""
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
    """Where the fit of the effective clay started."""
    velocity_range: tuple[float, float]
    fit: FitRecord
    fit_with_clay: FitRecord | None = None
    params: dict[str, Any] = Field(default_factory=dict)
    """Every parameter before the fit, so that a change of defaults cannot reach the file."""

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
    """Truth less estimate in each bin of one well, downward."""

    depth: tuple[Annotated[float, Field(ge=-9000, le=20_000)], ...]
    x: tuple[float, ...]
    y: tuple[float, ...]
    porosity: tuple[Miss, ...]
    porosity_with_clay: tuple[Miss, ...] | None = None
    formation: tuple[str, ...] | None = None
    zone: tuple[str, ...] | None = None
    """The names under which an offset may be added to each bin's estimate. None was."""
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
    """What a well's logs show where it crosses an interval."""

    x: float
    y: float
    top: float
    base: float
    """`x` and `y` place the middle of the crossing, and these are the interval's depths there."""
    porosity: Miss
    beds: tuple[Miss, ...] = Field(min_length=BED_CLASSES, max_length=BED_CLASSES)
    """How far each tenth of its beds lies from that mean, from the tightest to the most porous."""
    logged: Annotated[float, Field(gt=0, le=1)]
    """The share of the interval that has a porosity in good hole."""
    of_sand: bool = False
    """Whether only the beds of sand were counted."""
    invasion: Fraction = 0.0
    """The error of the mean that comes from not knowing how far mud has flushed the pay."""
    is_checked: bool = False
    """Whether the well's own tops or logs confirmed where the interval lies in it."""


class CubeQuality(Record):
    """How the velocity of a cube compares with the sonic, once that is smoothed to match it."""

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
    """Where the middle of its bins was taken to lie, in the unit of the map."""
    y: float | None = None
    disagrees: bool = False
    score: Score
    residuals: Residuals | None = None
    rock_residuals: dict[str, Residuals] = Field(default_factory=dict)
    """The residuals from the curve of each rock that has a correction `near_wells`."""
    crossings: tuple[Crossing, ...] = ()
    """There is one for each zone that the well crosses, and one more for the sand of a mixture."""
