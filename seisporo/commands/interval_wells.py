"""Find the mean porosity of an interval at the listed wells, or else at the calibration's."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from seisporo.calibration.truth import TruthReader
from seisporo.calibration.well_bins import assumptions_of, note_assumptions, of_well, well_rows
from seisporo.calibration.zoning import Zoning
from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.jobs import IntervalJob
from seisporo.core.options.rock import RockOptions
from seisporo.core.options.wells import DensityOptions
from seisporo.core.placement import fractional_cells
from seisporo.core.positions import MAP
from seisporo.core.rock_types import CALCITE_DENSITY
from seisporo.core.units import LENGTH_FACTORS
from seisporo.intervals.cells import USUAL_DIP
from seisporo.intervals.estimate import Wells
from seisporo.intervals.plan import IntervalPlan
from seisporo.intervals.provenance import Provenance
from seisporo.intervals.sums import WHOLE
from seisporo.inversion.calibration.records import Crossing
from seisporo.inversion.pore_fluid import USUAL_SATURATION, PoreFluid
from seisporo.io.logs.well_list import is_well_list
from seisporo.models.brine import BRINE_DENSITY
from seisporo.models.registry import MODELS, get_model
from seisporo.rockphysics.substitution import QUARTZ
from seisporo.wells.columns import required
from seisporo.wells.crossing import NoCrossingError, Target, cross
from seisporo.wells.labels import in_formation
from seisporo.wells.pay import Leg, Pay, warn_of_gas

MOST_WELLS = 300
_ALL_SAND, _SANDS = 0.95, ("sand", "clean_sand")
_SAME_LEVEL, _SAME_SHARE = 2.0, 0.1
"""The tolerances within which two levels are the same: in m, and as a share of the thickness."""


class IntervalWells:
    """The wells of one job. Each log is read once, and is then crossed with every zone."""

    def __init__(self, job: IntervalJob, origin: Provenance, notes: Notes) -> None:
        self.job, self.origin, self.notes, given = job, origin, notes, job.between.wells
        is_off = isinstance(given, str) and given == "none"
        self.recorded = origin.calibration.wells if origin.calibration and not is_off else ()
        self.rows = [] if given is None or is_off else _rows(given, notes)
        if job.density.stated and not self.rows:
            raise InputError(
                "The densities are those of wells' logs, and none is given.", "Add --wells."
            )
        self.logs = self._read(job.density) if self.rows else {}

    @property
    def positions(self) -> Float64:
        """The map positions (point, 2) at which any of the wells may cross an interval."""
        paths = [np.column_stack([logs["x"], logs["y"]]) for logs in self.logs.values()]
        places = [[own.x, own.y] for well in self.recorded for own in well.crossings]
        points = np.vstack([*paths, np.reshape(places, (-1, 2))])
        return np.asarray(np.unique(points[np.isfinite(points).all(axis=1)].round(), axis=0))

    def crossing(
        self, plan: IntervalPlan, sums: Mapping[str, Float32], zone: int | None, subject: str
    ) -> Wells:
        """Return the wells' means in the interval with these `sums`, which lies in the `zone`."""
        can_place = plan.cells.survey.has(*MAP) and plan.cells.survey.map_unit in LENGTH_FACTORS
        if self.logs and not can_place:
            raise InputError(
                "Wells need a store with map positions in m or ft.", "Leave out --wells."
            )
        if not (self.logs or self.recorded):
            return Wells({}, False)
        levels = [sums["top"], sums[WHOLE * (plan.summation.contact is not None) + "base"]]
        has_share = self.job.between.net_to_gross is not None
        of_sand = has_share and np.nansum(sums["net"]) < _ALL_SAND * np.nansum(
            sums["thickness"] - sums["masked"] - sums["missing"]
        )
        listed = self._listed(plan, sums, levels, zone, bool(of_sand), subject)
        found = listed or (
            self._of_calibration(
                plan, levels, bool(of_sand), self.origin.rock(zone) in _SANDS, subject
            )
            if can_place
            else {}
        )
        if not listed:
            self._warn_of_pay_as_brine(plan, sums, zone, found)
        if self.logs and not listed:
            self.notes.warn(
                f"No listed well can be used in {subject}. Check their positions and datums."
            )
        return Wells(found, bool(listed))

    def _warn_of_pay_as_brine(
        self,
        plan: IntervalPlan,
        sums: Mapping[str, Float32],
        zone: int | None,
        crossings: Mapping[str, Crossing],
    ) -> None:
        legs, fitted = self.origin.legs(zone), self.origin.calibration
        if not (crossings and legs and fitted) or legs[0]["fluid"] == "co2":
            return  # at a CO2 storage site, the wells were logged before injection
        formations = ("", self.origin.formation(zone))
        if any(z.fluid not in (None, "brine") and z.formation in formations for z in fitted.zones):
            return
        points = np.array([[own.x, own.y] for own in crossings.values()])
        contact = np.fmin(sums.get("fluid_contact", sums["base"]), sums["base"])
        levels = plan.cells.at([contact], points, Notes())[0]
        pairs = zip(crossings.items(), levels, strict=True)
        if names := [name for (name, own), level in pairs if own.top < level - _SAME_LEVEL]:
            self.notes.warn(
                f"The calibration read the pay of {', '.join(names)} as brine, so the volume is "
                "too large. Calibrate again with the fluid, or give --wells."
            )

    def _read(self, stated: DensityOptions) -> dict[str, xr.Dataset]:
        fitted, names = self.origin.calibration, DensityOptions.described()
        densities: dict[str, Any] = {
            n: getattr(stated if n in stated.stated else fitted, n, None) for n in names
        }
        self.densities = DensityOptions(**densities)
        facies = RockOptions(facies=self.origin.job.get("facies") or {})
        reader = TruthReader(Zoning.of(facies), self.densities, needs_velocity=False)
        found: dict[str, xr.Dataset] = {}
        assumed = {}
        for row in self.rows:
            file = None if isinstance(row["file"], xr.Dataset) else Path(row["file"]).stem
            name, well_notes = str(row.get("name") or file or f"well {len(found) + 1}"), Notes()
            if name in found:
                raise InputError(
                    f"Two wells are called {name}.", "List each well once, under its own name."
                )
            try:
                found[name] = logs = reader(name, row, well_notes).logs
                for coordinate in ("x", "tvdss"):
                    required(logs, coordinate, "A map")
            except InputError as error:
                raise of_well(name, error) from None
            for text in well_notes.warnings:
                self.notes.warn(f"Well {name}: {text}")
            assumed[name] = [
                text for text in assumptions_of(row, well_notes) if "seabed" not in text
            ]
        note_assumptions(assumed, self.notes)
        return found

    def _listed(
        self,
        plan: IntervalPlan,
        sums: Mapping[str, Float32],
        levels: list[Float32],
        zone: int | None,
        of_sand: bool,
        subject: str,
    ) -> dict[str, Crossing]:
        if not self.logs:
            return {}
        errors, found = self.job.errors, {}
        contact = [sums["contact"]] if "contact" in sums else []
        # A well's tops describe the whole zone, and not a part of it.
        is_zone = (
            zone
            and _are_same(
                sums["zone_thickness"], levels[1] - levels[0], levels[1] - levels[0]
            ).mean()
            > 0.9
        )
        counted = sums["thickness"] + sums["above_rock"] - sums["masked"]
        has_gaps = bool((counted < sums["base"] - sums["top"] - _SAME_LEVEL / 10).any())
        of_fluid = {n: sums[n] for n in ("fluid_contact", "gas_contact", "saturation") if n in sums}
        assumed = {}
        for name, logs in self.logs.items():
            logs, well_notes = _in_unit_of(logs, plan), Notes()
            top, base, *below = plan.cells.at(
                [*levels, *contact], np.column_stack([logs["x"], logs["y"]]), well_notes
            )
            depth, points = logs["tvdss"].data, np.column_stack([logs["x"], logs["y"]])
            at_well = dict(
                zip(
                    of_fluid,
                    plan.cells.at(list(of_fluid.values()), points, well_notes),
                    strict=True,
                )
            )
            reach = _SAME_LEVEL + 3 * (errors.depth_error + errors.thickness_error)
            near = (depth > top - reach) & (depth < base + reach)
            near |= in_formation(logs, self.origin.formation(zone) if is_zone else "")
            try:
                logs = self._with_rock_of(
                    logs, zone, self._legs(zone, near, depth, at_well), near, well_notes
                )
            except InputError as error:
                raise of_well(name, error) from None
            assumed[name] = well_notes.assumptions
            nearest = np.nan_to_num(np.abs(logs["tvdss"].data - top), nan=np.inf).argmin()
            offset = plan.cells.distance_off_line([logs[n].data[nearest] for n in "xy"])
            target = Target(
                top,
                base,
                below[0] if below else None,
                self.origin.formation(zone) if is_zone else "",
                self.origin.rock(zone) in _SANDS and not of_sand,
                of_sand,
                float(np.hypot(errors.depth_error, USUAL_DIP * offset)),
                errors.thickness_error,
                _left_out(plan, logs, top, base, zone) if has_gaps else False,
            )
            try:
                found[name] = cross(logs, target, well_notes)
            except NoCrossingError as error:
                self.notes.warn(f"Well {name} is left out of {subject}: it {error}.")
            for text in well_notes.warnings:
                self.notes.warn(f"Well {name}: {text}")
        note_assumptions(assumed, self.notes)
        return found

    def _with_rock_of(
        self, logs: xr.Dataset, zone: int | None, legs: list[Leg], near: Array, notes: Notes
    ) -> xr.Dataset:
        """Return the logs with the density porosity that the zone's grains and fluids give."""
        if "density" not in logs:
            return logs
        made = self.origin.zone(zone) if self.origin.zone(zone).get("model") else self.origin.job
        grains, brine = (
            CALCITE_DENSITY if self.origin.rock(zone) == "carbonate" else QUARTZ.density,
            BRINE_DENSITY,
        )
        if not self.origin.rock(zone) and made.get("model") in MODELS:
            grains, brine = get_model(made["model"], made.get("params") or {}).densities
        given, pay = self.densities, Pay.of(logs, legs, notes)
        porosity, error = pay.porosity(
            logs,
            given.matrix_density or grains,
            given.fluid_density or brine,
            given.flushing,
            notes,
        )
        warn_of_gas(logs, porosity, near & (pay.saturation == 0), notes)
        by_density = logs["by_density"] & logs["truth"].notnull()
        return logs.assign(
            truth=logs["truth"].where(~by_density, porosity), invasion=by_density * error
        )

    def _legs(
        self, zone: int | None, near: Array, depth: Float64, at_well: Mapping[str, Float64]
    ) -> list[Leg]:
        """Return the zone's fluid legs at a well. `at_well` holds the contacts along its path."""
        legs = []
        for record, name in zip(
            self.origin.legs(zone), ("fluid_contact", "gas_contact"), strict=False
        ):
            saturation = record["saturation"] or np.nan_to_num(
                at_well.get("saturation", 0), nan=USUAL_SATURATION
            )
            inside = near & ~(depth >= at_well.get(name, np.inf))
            legs.append(
                Leg(
                    inside,
                    PoreFluid.from_record(record),
                    saturation,
                    record["saturation_is_stated"],
                )
            )
        return legs

    def _of_calibration(
        self, plan: IntervalPlan, levels: list[Float32], of_sand: bool, is_sand: bool, subject: str
    ) -> dict[str, Crossing]:
        """Return the crossings that the calibration recorded between the same top and base."""
        found, overlaps = {}, False
        for well in self.recorded:
            # The wanted kind of mean (sand or all rock) sorts last, so it replaces the other.
            for crossing in sorted(
                well.crossings, key=lambda crossing: crossing.of_sand == of_sand
            ):
                top, base = here = np.ravel(
                    plan.cells.at(levels, np.array([[crossing.x, crossing.y]]), Notes())
                )
                overlaps |= bool(
                    crossing.top < base - _SAME_LEVEL and top + _SAME_LEVEL < crossing.base
                )
                is_same = _are_same(
                    here, np.array([crossing.top, crossing.base]), crossing.base - crossing.top
                )
                if is_same.all() and (crossing.of_sand == of_sand or is_sand):
                    found[well.name] = crossing
        if overlaps and not (found or self.logs):
            self.notes.warn(
                f"The calibration has its wells' means only for whole zones, so {subject} does not "
                "honour them, and its range is wider. Give --wells."
            )
        return dict(list(found.items())[:MOST_WELLS])


def well_files(given: Any) -> list[Path]:
    """Return the files that the option `wells` names."""
    items = given if isinstance(given, list | tuple) else [given]
    return [Path(each) for each in items if isinstance(each, str | PathLike)]


def _rows(given: Any, notes: Notes) -> list[dict[str, Any]]:
    rows = []
    for each in given if isinstance(given, list | tuple) else [given]:
        if isinstance(each, str | PathLike):
            rows += well_rows(each if is_well_list(Path(each)) else [{"file": each}], notes)
        else:
            rows += well_rows([each], notes)
    if len(rows) > MOST_WELLS:
        raise InputError(f"There are {len(rows)} wells.", f"List at most {MOST_WELLS}.")
    return rows


def _left_out(
    plan: IntervalPlan, logs: xr.Dataset, top: Float64, base: Float64, zone: int | None
) -> Array:
    """Return a mask of the log samples between the levels that the volume does not count."""
    depth, survey = logs["tvdss"].data, plan.cells.survey
    found, between = np.zeros(depth.size, bool), np.flatnonzero((depth >= top) & (depth < base))
    cells = fractional_cells(survey, np.column_stack([logs["x"], logs["y"]])[between], Notes())
    traces = np.ravel_multi_index(tuple(np.rint(cells).astype(np.int64)), survey.shape)
    for trace in np.unique(traces):
        samples = between[traces == trace]
        found[samples] = plan.summation.is_left_out(
            trace, depth[samples], zone if plan.zone_names else None
        )
    return found


def _are_same(one: Any, other: Any, thickness: Any) -> Any:
    is_known = np.isfinite(one + other)
    is_same = np.abs(one - other) <= np.maximum(_SAME_LEVEL, _SAME_SHARE * thickness)
    return is_same[is_known] if is_known.any() else np.zeros(1, bool)


def _in_unit_of(logs: xr.Dataset, plan: IntervalPlan) -> xr.Dataset:
    """Convert a well's positions from ft to m, unless they already fall on the survey."""
    survey, points = plan.cells.survey, np.column_stack([logs["x"], logs["y"]])
    if (
        logs["x"].attrs.get("units") != "ft"
        or survey.map_unit != "m"
        or plan.cells.near(points).any()
    ):
        return logs
    return logs.assign_coords({name: logs[name] * LENGTH_FACTORS["ft"] for name in "xy"})
