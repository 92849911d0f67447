"""A calibration, as its file holds it."""

from importlib.resources import as_file, files
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from seisporo.errors import InputError
from seisporo.io.grid import Domain
from seisporo.io.text.toml import read_toml
from seisporo.models.fit import VALUES_OF, Estimator, Fit, Spread
from seisporo.models.registry import AnyModel

CALIBRATION_FORMAT = 1
BUILT_IN = ("north-sea",)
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


class Residuals(Record):
    """Truth less estimate in each bin of one well, downward."""

    depth: tuple[float, ...]
    x: tuple[float, ...]
    y: tuple[float, ...]
    porosity: tuple[float, ...]
    porosity_with_clay: tuple[float, ...] | None = None

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        lists = self.depth, self.x, self.y, self.porosity, self.porosity_with_clay or self.x
        if len(set(map(len, lists))) > 1 or not self.depth:
            raise ValueError("its lists must have one length")
        return self


class WellRecord(Record):
    name: str
    file: str | None = None
    disagrees: bool = False
    score: Score
    residuals: Residuals | None = None


class Calibration(Record):
    """What `calibrate` found. Pass it, or its file, as ``calibration=``, or print it.

    `scores` has `rms`, `bias`, `coverage` and `width` for "velocity" and, if the wells have gamma
    ray, "gamma_ray", beside those of "uncalibrated" and "gardner". Each of `wells` has a `score`.
    """

    seisporo_version: str
    credit: str | None = None
    velocity: Literal["sonic", "cube"]
    validation: Literal["wells left out", "none"]
    bin: Annotated[float, Field(ge=1, le=1000)]
    reach: Annotated[float, Field(ge=0)]
    scores: dict[str, Score]
    zones: tuple[ZoneRecord, ...] = Field(min_length=1)
    """The first holds wherever no other does."""
    trend: dict[str, Any] = Field(default_factory=dict)
    wells: tuple[WellRecord, ...]

    def __str__(self) -> str:
        from seisporo.inversion.describing import calibration_text

        return calibration_text(self)

    def with_horizons(self, moved: Any) -> Self:
        """With the path of each horizon file changed by the function `moved`."""
        zones = [
            zone.model_copy(
                update={
                    k: moved(v) for k in ("top", "base") if isinstance(v := getattr(zone, k), str)
                }
            )
            for zone in self.zones
        ]
        return self.model_copy(update={"zones": tuple(zones)})


def load_calibration(given: Any) -> Calibration:
    """From a built-in name, a file, or itself."""
    if isinstance(given, Calibration):
        return given
    if not isinstance(given, str | PathLike):
        raise InputError(
            f"The calibration is a {type(given).__name__}.",
            "Give a file, a built-in name, or what calibrate() returned.",
        )
    if given in BUILT_IN:
        with as_file(files("seisporo") / "data" / f"{given}.toml") as path:
            return _read(path)
    if not Path(given).exists():
        raise InputError(
            f"There is no calibration called {given}.",
            f"Give a file from `seisporo calibrate`, or one of: {', '.join(BUILT_IN)}.",
        )
    return _read(Path(given))


def _read(path: Path) -> Calibration:
    try:
        calibration = Calibration(**read_toml(path, "calibration", CALIBRATION_FORMAT))
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(
            f"{path} is not a valid calibration: {'.'.join(map(str, problem['loc']))}: "
            f"{problem['msg']}.",
            "Give a file that `seisporo calibrate` wrote, or undo the change to it.",
        ) from None
    return calibration.with_horizons(lambda name: str(path.parent / name))
