"""A calibration, as its file holds it."""

from collections.abc import Callable
from functools import cache
from importlib.resources import as_file, files
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from seisporo.core.errors import InputError
from seisporo.core.options.rock import BUILT_IN_CALIBRATIONS, STRESS_OPTIONS
from seisporo.core.summary_text import format_sections
from seisporo.inversion.calibration.records import (
    CubeQuality,
    CurveRecord,
    Envelope,
    Fraction,
    Nearness,
    Record,
    Score,
    WellRecord,
    ZoneRecord,
)
from seisporo.inversion.calibration.text import (
    cube_lines,
    curve_lines,
    fit_lines,
    nearness_lines,
    offset_lines,
    rock_nearness_lines,
    score_lines,
    well_lines,
)
from seisporo.io.text.toml import read_toml

CALIBRATION_FORMAT = 3
_ZONE_FILES = ("top", "base", "net_to_gross", "saturation", "contact", "gas_contact")


class Calibration(Record):
    """What `calibrate` found. Pass it, or its file, as ``calibration=``, or print it.

    `curves` has one for "mixture", "sand", "shale" and "carbonate", each with its quantiles and the
    offsets of its `formations`.

    `scores` has `rms`, `bias`, `coverage` and `width` for "velocity" and, if the wells have gamma
    ray, "gamma_ray", beside those of "uncalibrated" and "gardner". Each of `wells` has a `score`.
    """

    seisporo_version: str
    credit: str | None = None
    quantity: Literal["impedance"] | None = None
    """If it is given, impedance in (m/s)(g/cm3) stands wherever the file speaks of velocity."""
    velocity: Literal["sonic", "cube"]
    validation: Literal["wells left out", "none"]
    bin: Annotated[float, Field(ge=1, le=1000)]
    reach: Annotated[float, Field(ge=0)]
    scores: dict[str, Score]
    zones: tuple[ZoneRecord, ...] = Field(min_length=1)
    """The first holds wherever no other does."""
    trend: dict[str, Any] = Field(default_factory=dict)
    stress: float | str | None = None
    overpressure: float | str | None = None
    overpressure_zone: tuple[tuple[float, float, float], ...] = ()
    matrix_density: Annotated[float, Field(ge=1.8, le=6)] | None = None
    fluid_density: Annotated[float, Field(ge=0.05, le=1.5)] | None = None
    flushing: Fraction | None = None
    """These six as they were given for the wells."""
    conditioning: dict[str, Any] = Field(default_factory=dict)
    """Those options of the cube's job that changed its velocity."""
    cube: CubeQuality | None = None
    """The resolution and the error of the cube, if its wells had a sonic to measure them by."""
    curves: dict[str, CurveRecord] | None = None
    """Also "thin_sand" for sand in a mixture, and with gamma ray "clay_free" and "clay_rich"."""
    envelope: Envelope | None = None
    strength: Fraction | None = None
    """The share of a well's miss that is added back at that well. In format 1 it is all of it."""
    with_formations: Nearness | None = None
    """In place of `reach` and `strength`, for a job whose zones are the wells' formations."""
    assumptions: tuple[str, ...] | None = None
    """What was decided in reading the wells, because no option said it."""
    basins: dict[str, int] | None = None
    """The number of wells in each, for a calibration that does not list them."""
    wells: tuple[WellRecord, ...] = ()

    @field_validator("scores")
    @classmethod
    def _has_its_own(cls, scores: dict[str, Score]) -> dict[str, Score]:
        if "velocity" not in scores:
            raise ValueError("those from velocity are missing")
        return scores

    @model_validator(mode="after")
    def _has_its_curves(self) -> Self:
        if self.curves is not None or any(zone.is_on_curves for zone in self.zones):
            needed = {"mixture", "sand", "shale", "carbonate", "thin_sand"}
            if not (self.envelope and needed <= set(self.curves or ())):
                raise ValueError(
                    f"it needs an envelope, and the curves {', '.join(sorted(needed))}"
                )
        return self

    @property
    def all_curves(self) -> dict[str, CurveRecord]:
        """Its `curves`, with that of clean sand from `global` if it has none of its own."""
        if not self.curves or "clean_sand" in self.curves:
            return self.curves or {}
        usual = (load_calibration("global", bool(self.quantity)).curves or {}).get("clean_sand")
        return self.curves | (
            {"clean_sand": usual.model_copy(update={"sites": 0})} if usual else {}
        )

    @property
    def described_wells(self) -> str:
        if self.basins:
            return f"{sum(self.basins.values())} wells in {len(self.basins)} basins"
        return f"{len(self.wells)} well{'s' * (len(self.wells) > 1)}"

    @property
    def described_source(self) -> str:
        if self.quantity is None:
            return f"the {self.velocity} velocity"
        return "the cube's impedance" if self.velocity == "cube" else "the logs' impedance"

    def __str__(self) -> str:
        blind = self.validation != "none"
        fitted = f"to {self.described_source} at {self.described_wells}"
        sections = {
            "Fitted": [
                fitted,
                *fit_lines(self.zones),
                *curve_lines(self.curves or {}, self.quantity),
            ],
            "Cube": cube_lines(self.cube, self.quantity),
            "Scores": score_lines(self.scores, blind, self.quantity),
        }
        nearness = Nearness(
            reach=self.reach, strength=1 if self.strength is None else self.strength
        )
        near = (
            nearness_lines(nearness, self.with_formations)
            if any(w.residuals for w in self.wells)
            else []
        )
        near += rock_nearness_lines(self.curves or {})
        offsets = offset_lines(self.curves or {}, self.zones)
        return format_sections(
            sections
            | {
                "Offsets": offsets,
                "Nearby": near,
                "Assumed": list(self.assumptions or ()),
                "Wells": well_lines(self.wells),
            }
        )

    def with_files(self, moved: Callable[[str], str]) -> Self:
        """With the name of each horizon or profile changed by `moved`."""

        def renamed(record: Record, *keys: str) -> dict[str, Any]:
            return {
                key: moved(name) for key in keys if isinstance(name := getattr(record, key), str)
            }

        zones = tuple(zone.model_copy(update=renamed(zone, *_ZONE_FILES)) for zone in self.zones)
        return self.model_copy(update={"zones": zones, **renamed(self, *STRESS_OPTIONS)})


def load_calibration(given: Any, impedance: bool = False) -> Calibration:
    """From a built-in name, a file, or itself. "global" has a file of its own for `impedance`."""
    if isinstance(given, Calibration):
        return given
    if not isinstance(given, str | PathLike):
        raise InputError(
            f"The calibration is a {type(given).__name__}.",
            "Give a file, a built-in name, or what calibrate() returned.",
        )
    if given in BUILT_IN_CALIBRATIONS:
        return _built_in("global-impedance" if impedance and given == "global" else str(given))
    if not Path(given).exists():
        names = ", ".join(BUILT_IN_CALIBRATIONS)
        raise InputError(
            f"There is no calibration called {given}.",
            f"Give a file from `seisporo calibrate`, or one of: {names}.",
        )
    return _read(Path(given))


@cache
def _built_in(name: str) -> Calibration:
    with as_file(files("seisporo") / "data" / f"{name}.toml") as path:
        return _read(path)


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
    return calibration.with_files(lambda name: str(path.parent / name))
