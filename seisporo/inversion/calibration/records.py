"""The parts of a calibration file."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from seisporo.core.options.base import Domain
from seisporo.inversion.fit import VALUES_OF, Estimator, Fit, Spread
from seisporo.models.registry import AnyModel

Miss = Annotated[float, Field(ge=-1, le=1)]
Fraction = Annotated[float, Field(ge=0, le=1)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Score(Record):
    """Of porosity against the wells' own, over `bins`."""

    bins: int
    rms: float
    bias: float
    coverage: float | None = None
    """The share of the truth between q10 and q90."""
    width: float | None = None


class FitRecord(Record):
    estimator: Estimator
    clay: Fraction | None = None
    clay_gain: Annotated[float, Field(ge=-2, le=4)] | None = None
    position_tight: Annotated[float, Field(ge=-2, le=2)] | None = None
    position_open: Annotated[float, Field(ge=-2, le=2)] | None = None
    matrix_velocity: Annotated[float, Field(ge=2500, le=12_000)] | None = None
    compaction_factor: Annotated[float, Field(ge=0.3, le=6)] | None = None
    clay_delay: Annotated[float, Field(ge=-0.9, le=0.9)] | None = None
    quantiles_from: Literal["wells left out", "prior"]
    velocity: tuple[Annotated[float, Field(gt=100)], ...] = Field(min_length=1)
    q10: tuple[Annotated[float, Field(ge=-1, le=0)], ...]
    q90: tuple[Fraction, ...]
    params: dict[str, Any] = Field(default_factory=dict)
    """Those of the model's parameters that the fit changed."""

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        rising = all(a < b for a, b in pairwise(self.velocity))
        if not (rising and len(self.velocity) == len(self.q10) == len(self.q90)):
            raise ValueError("velocity must rise, and have one q10 and one q90 for each value")
        values = {"matrix_velocity", "compaction_factor", "position_tight", "position_open"}
        given = {name for name in values if getattr(self, name) is not None}
        # A model with no bounds has no position between them.
        if given != values & set(VALUES_OF[self.estimator]) and (
            given or self.estimator != "position"
        ):
            raise ValueError(f"its values are not those of the estimator {self.estimator}")
        return self

    def applied_to(self, model: AnyModel) -> tuple[Fit, Spread]:
        values = {name: getattr(self, name) for name in VALUES_OF[self.estimator]}
        values = {name: value for name, value in values.items() if value is not None}
        fit = Fit(model.with_params(self.params), self.estimator, **values)
        return fit, Spread(self.velocity, self.q10, self.q90)


class ZoneRecord(Record):
    name: str | None = None
    top: float | str | None = None
    base: float | str | None = None
    domain: Domain | None = None
    overpressure: float | None = None
    model: str
    clay: float | None = None
    """Where the fit of the effective clay started."""
    velocity_range: tuple[float, float]
    fit: FitRecord
    fit_with_clay: FitRecord | None = None
    params: dict[str, Any] = Field(default_factory=dict)
    """Every parameter before the fit, so that a change of defaults cannot reach the file."""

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

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        lists = self.depth, self.x, self.y, self.porosity, self.porosity_with_clay or self.x
        if len(set(map(len, lists))) > 1 or not self.depth:
            raise ValueError("its lists must have one length")
        if sorted(self.depth) != list(self.depth):
            raise ValueError("depth must rise")
        return self


class WellRecord(Record):
    name: str
    file: str | None = None
    disagrees: bool = False
    score: Score
    residuals: Residuals | None = None
