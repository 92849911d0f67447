"""Define the contents of a calibration file, and load one."""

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
    """The relation of porosity to velocity that `calibrate` fitted at wells, with its errors.

    Pass the calibration, or the name of its file, as `calibration=`. Print it for a summary.

    Attributes:
        quantity: "impedance" if the fit is to impedance, or else None. Every velocity in the
            calibration is then an impedance in (m/s)(g/cm3).
        velocity: The source of the fitted velocity: "sonic" or "cube".
        validation: "wells left out" if the scores come from blind wells, or else "none".
        bin: The length of the bins over which the logs were averaged, in m.
        curves: The fitted curves for "mixture", "sand", "shale" and "carbonate", each with its
            quantiles and the porosity offsets of its `formations`. There is also "thin_sand" for
            the sand in a mixture and, if the wells have gamma ray, "clay_free" and "clay_rich".
        scores: The `rms`, `bias`, `coverage` and `width` of the porosity from "velocity" and, if
            the wells have that log, "gamma_ray". The scores "uncalibrated" and "gardner" are for
            comparison.
        wells: The record of each well, with its own `score`.
        basins: The number of wells in each basin, for a calibration that does not list its wells.
        zones: The zones of the fit. The first is the background, which applies where no other does.
        envelope: The lowest and highest velocity at the wells, against burial.
        cube: The resolution and the error of the cube, if the wells had a sonic to measure them by.
        conditioning: The options of the cube's job that changed its velocity.
        reach: The distance at which the correction near wells fades out, in map units.
        strength: The share of a well's residual that is added back at that well. Files of format 1
            have None, which means all of it.
        with_formations: The `reach` and `strength` for a job whose zones are the wells' formations.
        assumptions: What was assumed in reading the wells, because no option stated it.
    """

    seisporo_version: str
    credit: str | None = None
    quantity: Literal["impedance"] | None = None
    velocity: Literal["sonic", "cube"]
    validation: Literal["wells left out", "none"]
    bin: Annotated[float, Field(ge=1, le=1000)]
    reach: Annotated[float, Field(ge=0)]
    scores: dict[str, Score]
    zones: tuple[ZoneRecord, ...] = Field(min_length=1)
    trend: dict[str, Any] = Field(default_factory=dict)
    # The next six fields are the options as they were given for the wells.
    stress: float | str | None = None
    overpressure: float | str | None = None
    overpressure_zone: tuple[tuple[float, float, float], ...] = ()
    matrix_density: Annotated[float, Field(ge=1.8, le=6)] | None = None
    fluid_density: Annotated[float, Field(ge=0.05, le=1.5)] | None = None
    flushing: Fraction | None = None
    conditioning: dict[str, Any] = Field(default_factory=dict)
    cube: CubeQuality | None = None
    curves: dict[str, CurveRecord] | None = None
    envelope: Envelope | None = None
    strength: Fraction | None = None
    with_formations: Nearness | None = None
    assumptions: tuple[str, ...] | None = None
    basins: dict[str, int] | None = None
    wells: tuple[WellRecord, ...] = ()

    @field_validator("scores")
    @classmethod
    def _has_velocity_score(cls, scores: dict[str, Score]) -> dict[str, Score]:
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
        """The `curves`, with the clean-sand curve of `global` added if the calibration has none."""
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
            "Scores": score_lines(self.scores, blind, self.quantity),
            "Fitted": [
                fitted,
                *fit_lines(self.zones),
                *curve_lines(self.curves or {}, self.quantity),
            ],
            "Cube": cube_lines(self.cube, self.quantity),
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
                "Wells": well_lines(self.wells),
                "Assumed": list(self.assumptions or ()),
            }
        )

    def with_files(self, moved: Callable[[str], str]) -> Self:
        """Return a copy in which `moved` has changed the name of each horizon or profile file."""

        def renamed(record: Record, *keys: str) -> dict[str, Any]:
            return {
                key: moved(name) for key in keys if isinstance(name := getattr(record, key), str)
            }

        zones = tuple(zone.model_copy(update=renamed(zone, *_ZONE_FILES)) for zone in self.zones)
        return self.model_copy(update={"zones": zones, **renamed(self, *STRESS_OPTIONS)})


def load_calibration(given: Any, impedance: bool = False) -> Calibration:
    """Return the calibration that is `given` as a built-in name, a file or a `Calibration`.

    With `impedance`, the name "global" selects the built-in calibration for impedance.
    """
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
