"""Read one well's logs, with the rock type and the porosity that a calibration takes as true."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from seisporo.calibration.zoning import Zoning
from seisporo.core.arrays import Array, Float64, UInt8
from seisporo.core.dimensions import survey_of
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import METRES_PER_FOOT
from seisporo.core.options.fluids import NO_FLUID
from seisporo.core.options.parser import parse_options
from seisporo.core.options.wells import (
    DensityOptions,
    IntervalOptions,
    LogOptions,
    PreparationOptions,
)
from seisporo.core.rock_types import CALCITE_DENSITY, RockType
from seisporo.inversion.calibration.records import Crossing
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.residual_field import horizon_names
from seisporo.inversion.strata import find_strata
from seisporo.inversion.zones import Fields, Opened, gap_field, horizon_field
from seisporo.io.logs.core_plugs import read_core
from seisporo.io.logs.frame import WellFrame
from seisporo.io.surfaces.points import OffSurveyError
from seisporo.io.text.groups import NoSuchWellError
from seisporo.io.text.table import TextTable
from seisporo.models.brine import BRINE_DENSITY
from seisporo.rockphysics.substitution import CALCITE, QUARTZ
from seisporo.wells.columns import required
from seisporo.wells.conditioning import condition_logs
from seisporo.wells.crossing import NoCrossingError, Target, cross
from seisporo.wells.extraction import extract
from seisporo.wells.gamma import gamma_index
from seisporo.wells.labels import (
    in_formation,
    labels_of,
    rock_types,
    types_from_gamma,
    with_intervals,
)
from seisporo.wells.logs import as_well, read_logs
from seisporo.wells.porosity import LookedUp, WellLookup
from seisporo.wells.site import WellSite

SONIC_OPTIONS = ("checkshot", "checkshot_columns")
# The accepted densities, in g/cm3. Curves extend to the mud of the seabed, and models do not.
_DENSITIES_FOR_MODELS, _DENSITIES_FOR_CURVES = (1.5, 2.9), (1.15, 2.9)
_OF_PAY = ("neutron", "water_saturation")
_PLUG_REACH, _HAIR, _NOWHERE = 1.0, 0.01, 1e5


class Truth(NamedTuple):
    logs: xr.Dataset
    """The logs, with the true porosity as `truth` and each sample's type as `rock`."""
    horizons: dict[str, float]
    """The depth at which the well meets each horizon."""
    crossings: list[Crossing]


def with_calcite(logs: xr.Dataset) -> xr.Dataset:
    """Return the logs with `truth` recalculated for grains of calcite."""
    return logs.assign(truth=logs["truth"] + logs["calcite"])


@dataclass(frozen=True, eq=False)
class TruthReader:
    zones: Zoning
    densities: DensityOptions
    cube: xr.DataArray | None = None
    """The velocity to use in place of the sonic."""
    tops: TextTable | None = None
    """The formation tops of all wells."""
    needs_velocity: bool = True
    """If False, a well needs neither a sonic nor a seabed, and only its porosity is used."""
    horizons: Opened = field(default_factory=dict)
    """The horizons opened so far. Each is read once and shared by all wells."""

    def __call__(self, name: str, row: Mapping[str, Any], notes: Notes) -> Truth:
        logs = self._read(name, row, notes)
        result, looked_up, _, fields, pay = self._look_up(logs, self.zones.plain, notes)
        recipe = looked_up.recipe
        result = result.assign(
            {
                kind: logs[kind]
                for kind in ("formation", "lithology", "sonic", *_OF_PAY)
                if kind in logs
            }
        )
        if recipe.on_impedance:  # bins and fits treat impedance as `vp`, as the tables do
            result["vp"] = result["impedance"]
        if self.needs_velocity:
            _add_gamma_index(result, row, notes)
        zone = (
            result["zone"].to_numpy() if "zone" in result else np.zeros(result.sizes["depth"], int)
        )
        rock, on_curves = self._rock(result, zone, notes), np.array(self.zones.on_curves)[zone]
        truth = result.get("porosity_density", np.nan * result["vp"]).to_numpy()
        calcite, invasion = np.zeros((2, truth.size))
        if "density" in result:
            density = result["density"].to_numpy()
            low, high = np.where(
                on_curves[:, np.newaxis], _DENSITIES_FOR_CURVES, _DENSITIES_FOR_MODELS
            ).T
            truth = np.where((low <= density) & (density <= high), truth, np.nan)
            fluid, flushing = self.densities.fluid_density or BRINE_DENSITY, self.densities.flushing
            as_calcite, invasion = pay.porosity(result, CALCITE_DENSITY, fluid, flushing, Notes())
            calcite = calcite if self.densities.matrix_density else as_calcite - truth
        by_density = np.full(truth.size, "porosity_log" not in result)
        if "porosity_log" in result:
            truth = result["porosity_log"].to_numpy()
            notes.assume("the interpreted porosity is the truth (--porosity-curve)")
        if "core" in row:
            plugs = _plug_porosity(logs, Path(row["core"]), notes)
            truth, by_density = (
                np.where(np.isnan(plugs), truth, plugs),
                by_density & np.isnan(plugs),
            )
            if "bad_hole" in result:
                result["bad_hole"] = result["bad_hole"] & np.isnan(plugs)
        calcite, invasion = np.where(by_density, [calcite, invasion], 0)
        result["vp_measured"] = result["vp"]
        if pay.saturation.any():  # the curves are for brine, and a job puts the fluid back in
            vp, is_impedance = result["vp"].to_numpy(), recipe.on_impedance
            in_sand = pay.in_brine(vp, truth, QUARTZ, is_impedance)
            in_lime = pay.in_brine(vp, truth + calcite, CALCITE, is_impedance)
            result["vp"] = "depth", np.where(rock == RockType.CARBONATE, in_lime, in_sand)
        interval = parse_options(
            IntervalOptions, {n: row.get(n) for n in IntervalOptions.described()}
        )
        wanted = (result["depth"].data >= interval.top) & (result["depth"].data <= interval.base)
        wanted &= ~(on_curves & (rock == RockType.NONE))
        columns = {"truth": np.where(wanted, truth, np.nan), "rock": rock, "calcite": calcite}
        columns |= {"invasion": invasion, "by_density": by_density}
        result = result.assign({name: ("depth", values) for name, values in columns.items()})
        result.attrs["facies"] = self.zones.facies
        horizons = _horizon_depths(fields, horizon_names(recipe.zones))
        return Truth(result, horizons, self._cross_zones(result, recipe, fields, notes))

    def _cross_zones(
        self, logs: xr.Dataset, recipe: Recipe, fields: Fields, notes: Notes
    ) -> list[Crossing]:
        """Return the well's mean porosity in each zone that has a top and a base at it."""
        if len(recipe.zones) == 1 or "x" not in logs.coords:
            return []
        columns = {name: np.reshape(values, (-1, 1)) for name, values in fields.items()}
        (edges, zones), found = find_strata(recipe.zones, columns, logs.sizes["depth"]), []
        for number, given in enumerate(self.zones.given[1:], 1):
            top = np.where(zones == number, edges[:, :-1], np.inf).min(axis=1)
            base = np.where((zones == number) & (edges[:, :-1] < np.inf), edges[:, 1:], -np.inf)
            is_known = np.isfinite(top) & np.isfinite(base := base.max(axis=1))
            for level in (end for end in (given.top, given.base) if isinstance(end, str)):
                is_known &= fields.get(gap_field(horizon_field(level)), np.asarray(False)) == 0
            top, base = np.where(is_known, [top, base], np.nan)
            is_covered = (
                (logs["zone"].data != number)
                & (logs["tvdss"].data >= top)
                & (logs["tvdss"].data < base)
            )
            target = Target(
                top,
                base,
                formation=given.formation,
                left_out=is_covered,
                is_sand=given.curve_name in ("sand", "clean_sand"),
            )
            zone_logs = with_calcite(logs) if given.rock == "carbonate" else logs
            for only_sand in (False, True)[: 1 + (given.net_to_gross is not None)]:
                with suppress(NoCrossingError):
                    found.append(
                        cross(zone_logs, replace(target, counts_only_sand=only_sand), notes)
                    )
        return found

    def _look_up(self, logs: xr.Dataset, recipe: Recipe, notes: Notes) -> LookedUp:
        """Look up the zones along the well. Off a horizon's extent, use the well's own tops."""
        try:
            site = WellSite(logs, notes, self.horizons)
            return WellLookup(site, self.densities, warns_of_gas=self.needs_velocity)(recipe, notes)
        except OffSurveyError as error:
            zones, given = list(recipe.zones), self.zones.given
            for number, zone in enumerate(zones):
                if error.path not in (Path(v) for v in zone.levels if isinstance(v, str)):
                    continue
                if error.path not in (Path(v) for v in (zone.top, zone.base) if isinstance(v, str)):
                    raise  # nothing can stand in for a contact
                if (inside := in_formation(logs, zone.formation)).any():
                    depth = logs["tvdss"].data[inside]
                    zones[number] = replace(
                        zone, top=depth.min(), base=depth.max() + _HAIR, is_at_one_well=True
                    )
                    notes.warn(f"{error.cause} Its own tops of {zone.label} are used.")
                elif self.zones.on_curves[number] and given[number].rock != "none":
                    zones[number] = replace(zone, top=_NOWHERE, base=_NOWHERE, **NO_FLUID)
                    notes.warn(f"{error.cause} So none of it counts as {zone.label}.")
                else:  # its rock would be fitted by a curve or a model that is not meant for it
                    raise
            if zones == list(recipe.zones):
                raise
            found = self._look_up(logs, replace(recipe, zones=tuple(zones)), notes)
            if _NOWHERE in (zone.top for zone in zones):
                found.result.attrs["missed_horizon"] = error
            return found

    def _read(self, name: str, row: Mapping[str, Any], notes: Notes) -> xr.Dataset:
        logs, needs_sonic = row["file"], self.needs_velocity and self.cube is None
        reading = {option: row[option] for option in LogOptions.described() if option in row}
        if isinstance(logs, xr.Dataset):
            if reading or "x" in row:
                raise InputError(
                    "A Dataset comes with options for a file.", "Pass them to read_well()."
                )
            logs = as_well(logs if needs_sonic else _with_some_velocity(logs))
            logs = logs.assign_attrs(stated_names=[name, *logs.attrs.get("stated_names", ())])
        else:
            if "x" in row or "y" in row:
                reading["well_xy"] = [row[axis] for axis in "xy" if axis in row]
            options = parse_options(LogOptions, reading)
            logs = read_logs(Path(logs), options, notes, needs_sonic, row.get("name"))
        if not self.needs_velocity:
            return _with_some_velocity(logs)
        required(logs, "burial", "A calibration")
        if self.tops is not None and "tops" not in row:
            try:
                logs = with_intervals(logs, "formation", self.tops, notes, must_match=True)
            except NoSuchWellError:
                notes.warn("The table of tops has no row with its name.")
        sonic = parse_options(
            PreparationOptions, {option: row.get(option) for option in SONIC_OPTIONS}
        )
        if self.cube is None:
            return condition_logs(logs, sonic, False, notes)
        if (
            "x" in logs.coords
            and row.get("map_unit") == "ft"
            and survey_of(self.cube).map_unit == "m"
        ):
            found = extract(xr.Dataset({"vp": self.cube}), logs, Notes(), must_meet=False)
            if found["vp"].isnull().all():  # so the cube really is in m, and not only by default
                logs = logs.assign_coords({n: logs[n] * METRES_PER_FOOT for n in "xy"})
        found = extract(xr.Dataset({"vp": self.cube}), logs, notes, must_meet=False)
        if "vp" in logs and (not self.zones.plain.on_impedance or "density" in logs):
            logs = logs.assign(
                sonic=logs["vp"] * (logs["density"] if self.zones.plain.on_impedance else 1)
            )
        names = ["vp", *["impedance"] * self.zones.plain.on_impedance]
        return logs.assign(dict.fromkeys(names, ("depth", found["vp"].data.astype(np.float64))))

    def _rock(self, logs: xr.Dataset, zone: Array, notes: Notes) -> UInt8:
        """Return each sample's rock type from its lithology, else its zone, else the gamma ray."""
        labelled = rock_types(logs, self.zones.facies, notes)
        by_gamma = labelled is None and "gamma_index" in logs
        rock = (
            types_from_gamma(logs["gamma_index"].data)
            if by_gamma
            else np.zeros(zone.size, np.uint8)
        )
        given = self.zones.given
        holds_sand = np.array([z.curve_name.endswith("sand") for z in given])
        logs.attrs["rock_from"] = "gamma ray" if by_gamma and not holds_sand.any() else "labels"
        if holds_sand.any():  # clean rock in other zones could be chalk or salt
            rock = np.where((rock == RockType.SAND) & ~holds_sand[zone], RockType.MIXTURE, rock)
        # Only the gamma ray can say which beds of a zone with a net-to-gross are its sand.
        words = [z.rock if z.net_to_gross in (None, 1) or not by_gamma else None for z in given]
        stated = np.array([RockType.of(word) if word else -1 for word in words])[zone]
        rock = np.where(stated >= 0, stated, rock)
        if labelled is not None:
            has_label = (labels_of(logs, "lithology")[0] >= 0) & (stated != RockType.NONE)
            rock = np.where(has_label, labelled, rock)
        # The zones decide which curve the sand is fitted to, so both kinds are one here.
        return np.where(rock == RockType.CLEAN_SAND, RockType.SAND, rock).astype(np.uint8)


def _with_some_velocity(logs: xr.Dataset) -> xr.Dataset:
    """Return the logs with a `vp`, which is all NaN if they have none."""
    if "vp" in logs or "depth" not in logs.dims:
        return logs
    return logs.assign(vp=("depth", np.full(logs.sizes["depth"], np.nan)))


def _add_gamma_index(logs: xr.Dataset, row: Mapping[str, Any], notes: Notes) -> None:
    if "gamma_ray" not in logs:
        return
    depth, gamma, in_rock = logs["depth"].data, logs["gamma_ray"].data, logs["burial"].data >= 0
    lines = parse_options(PreparationOptions, {"gr_lines": row.get("gr_lines")}).gr_lines
    try:
        logs["gamma_index"] = "depth", gamma_index(depth, gamma, in_rock, lines, notes)
    except InputError as error:
        if lines:
            raise
        notes.warn(error.cause)


def _plug_porosity(logs: xr.Dataset, path: Path, notes: Notes) -> Float64:
    """Return the core porosity, interpolated linearly between plugs, and NaN far from any plug."""
    depth = logs["depth"].to_numpy()
    plugs, porosity = read_core(path, WellFrame.of(logs), notes)
    below = np.minimum(np.searchsorted(plugs, depth), plugs.size - 1)
    distance = np.minimum(
        np.abs(plugs[below] - depth), np.abs(plugs[np.maximum(below - 1, 0)] - depth)
    )
    if not (distance <= _PLUG_REACH).any():
        raise InputError(f"No plug of {path} lies along the log.", "Check its depths.")
    return np.where(distance <= _PLUG_REACH, np.interp(depth, plugs, porosity), np.nan)


def _horizon_depths(fields: Fields, names: Mapping[str, str]) -> dict[str, float]:
    """Return the depth of each horizon where the well comes nearest to it."""
    levels = {name: fields[own] for name, own in names.items()}
    return {n: float(at[np.abs(at - fields["depth"]).argmin()]) for n, at in levels.items()}
