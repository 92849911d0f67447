"""Read from a store's attributes how its porosity was made."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array
from seisporo.core.errors import not_none
from seisporo.core.options.rock import BUILT_IN_CALIBRATIONS, ZoneOptions
from seisporo.core.rock_types import ROCK_WORDS
from seisporo.inversion.calibration.file import Calibration, load_calibration
from seisporo.inversion.calibration.records import CurveRecord, ErrorStructure
from seisporo.inversion.pore_fluid import USUAL_SATURATION, PoreFluid
from seisporo.rockphysics.elastic import voigt_average
from seisporo.rockphysics.substitution import CALCITE, QUARTZ, mixed, substitute

_MOSTLY_SAND = 0.7


class FluidEffect(NamedTuple):
    slowing: float = 0.0
    """The logarithm of the ratio of the velocity with the fluid to the velocity in brine."""
    flattening: float = 1.0
    """The slope of porosity against ln(velocity) with the fluid, divided by the slope in brine."""


@dataclass(frozen=True, eq=False)
class Provenance:
    job: dict[str, Any]
    calibration: Calibration | None
    curves: list[str]
    """The names of the calibration's curves that gave any porosity."""
    seabed: float | None
    """One depth of the seabed in m for the whole survey, if the store records it."""
    fluids: list[dict[str, Any]]
    """The record of each leg that holds oil, gas or CO2."""
    is_from_velocity: bool
    """True if seisporo made the porosity. A user's own Dataset may be a model of the rock."""

    @classmethod
    def of(cls, data: xr.Dataset) -> "Provenance":
        attributes = data.attrs | data.encoding.get("provenance", {})
        job, calibration = attributes.get("job") or {}, attributes.get("calibration")
        if calibration and not isinstance(calibration, Calibration):
            calibration = Calibration(**calibration)
        stated = job.get("seabed") if isinstance(job.get("seabed"), int | float) else None
        seabed, curves = attributes.get("seabed_depth", stated), attributes.get("curves") or []
        attributes["fluids"] = attributes.get("fluids") if job else None
        is_own = bool(job) or "model" in attributes or "porosity_q10" in data
        return cls(
            job, calibration or None, list(curves), seabed, attributes.get("fluids") or [], is_own
        )

    @property
    def quantity(self) -> str:
        return "impedance" if self.job.get("quantity") == "impedance" else "velocity"

    @property
    def stated_error(self) -> float:
        """The relative error of the velocity that the store's own q10 and q90 allow for."""
        return float(self.job.get(f"{self.quantity}_error") or 0)

    @property
    def is_fitted_to_cube(self) -> bool:
        return self.calibration is not None and self.calibration.velocity == "cube"

    @property
    def has_own_wells(self) -> bool:
        """True if the calibration is a user's own, and not a built-in one."""
        return (
            self.calibration is not None
            and self.job.get("calibration", "global") not in BUILT_IN_CALIBRATIONS
        )

    def zone(self, number: int | None) -> dict[str, Any]:
        """Return the recorded options of a zone. For the background or None, they are empty."""
        zones = self.job.get("zones") or []
        return dict(zones[number - 1]) if number and number <= len(zones) else {}

    def formation(self, number: int | None) -> str:
        zone = self.zone(number)
        return ZoneOptions(
            name=zone.get("name"), top=zone.get("top"), base=zone.get("base")
        ).formation

    def rock(self, number: int | None) -> str | None:
        """Return the name of the curve behind a zone's porosity, or None for a model or unknown.

        A `number` of None stands for rock of several zones.
        """
        curves, zone = [name for name in self.curves if name != "thin_sand"], self.zone(number)
        if not curves or zone.get("model"):
            return None
        word = zone.get("rock") or self.job.get("rock")
        if (share := zone.get("net_to_gross", self.job.get("net_to_gross"))) is not None:
            if isinstance(share, str) or share < _MOSTLY_SAND:
                return "mixture"
            word = word or "sand"
        if number is not None and word in ROCK_WORDS and word != "none":
            return str(word).replace("-", "_")
        return curves[0] if len(curves) == 1 else "mixture"

    def legs(self, number: int | None) -> list[dict[str, Any]]:
        """Return the records of a zone's fluid, and then of any gas cap above it."""
        return [record for record in self.fluids if record["zone"] == number]

    def fluid_effect(self, number: int | None, rock: str | None, porosity: float) -> FluidEffect:
        """Return what the zone's fluid does to the velocity of its rock at this `porosity`."""
        if not (rock and (legs := self.legs(number))):
            return FluidEffect()
        fluid, mineral = PoreFluid.from_record(legs[0]), CALCITE if rock == "carbonate" else QUARTZ
        fill = mixed(fluid.brine, fluid.phase, legs[0]["saturation"] or USUAL_SATURATION)
        values = np.clip(porosity, 0.02, 0.45) + np.array([-0.01, 0.01])
        density = voigt_average(mineral.density, fluid.brine.density, values)
        wet, is_impedance = (
            self._usual(rock).curve.velocity_at(values),
            self.quantity == "impedance",
        )
        velocity = wet / density if is_impedance else wet
        found, _, lighter = substitute(velocity, None, density, values, mineral, fluid.brine, fill)
        before, after = np.log(wet), np.log(found * lighter if is_impedance else found)
        return FluidEffect(
            float(np.mean(after - before)),
            float(np.clip(np.diff(before) / np.diff(after), 0.3, 1.5)[0]),
        )

    def was_fitted_in(self, number: int | None, rock: str | None) -> bool:
        """Return whether the curve was fitted to this cube's velocity in this very zone."""
        record = self._stored_curves.get(rock or "")
        return bool(self.is_fitted_to_cube and record and record.offset_in(self.formation(number)))

    def only_curve(self, number: int) -> CurveRecord | None:
        """Return the one curve that gave a zone's porosity, unless several or a model did."""
        rock, zone = self.rock(number), self.zone(number)
        has_facies = (zone.get("rock") or self.job.get("rock")) not in (None, *ROCK_WORDS)
        is_blend = zone.get("net_to_gross", self.job.get("net_to_gross")) not in (None, 1)
        is_blend |= (
            rock == "mixture" and "clay_rich" in self._stored_curves and bool(self.job.get("clay"))
        )
        return None if has_facies or is_blend else self._stored_curves.get(rock or "")

    @property
    def _stored_curves(self) -> dict[str, CurveRecord]:
        return self.calibration.all_curves if self.calibration else {}

    def error_structure(self, rock: str | None) -> ErrorStructure:
        """Return how the errors of the `rock`'s curve average out, by default as in `global`."""
        name = rock or "mixture"
        return not_none(self._record(name).errors or self._usual(name).errors)

    def sensitivity(self, rock: str | None, porosity: Array) -> Array:
        """Return how much `porosity` falls when the logarithm of the velocity rises by 1."""
        curve = self._record(rock or "mixture")
        slope = curve.slope + curve.exponent * (porosity - curve.porosity)
        return np.asarray(np.maximum(slope, curve.slope / 3))

    def flattening(self, rock: str | None) -> float:
        """Return how many times steeper the curve of `global` is than the one in use."""
        name = rock or "mixture"
        return float(np.clip(self._usual(name).slope / self._record(name).slope, 0.3, 5))

    def _record(self, name: str) -> CurveRecord:
        return self._stored_curves.get(name) or self._usual(name)

    def _usual(self, name: str) -> CurveRecord:
        return not_none(load_calibration("global", self.quantity == "impedance").curves)[name]
