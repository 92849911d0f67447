"""Open and check every input of a job, before anything is written."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisporo.core.arrays import Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis, Survey
from seisporo.core.location import Location, absolute, locate
from seisporo.core.options.file_names import is_file_name, with_files_renamed
from seisporo.core.options.jobs import MapJob
from seisporo.core.options.parser import as_record
from seisporo.engine.companions import VolumeSite
from seisporo.engine.impedance import (
    OF_VELOCITY_MODEL,
    check_velocity_model,
    impedance_conditioning,
    without_depths,
)
from seisporo.engine.output_axis import plan_output_axis
from seisporo.engine.region import lateral_region, vertical_region
from seisporo.inversion.agreement import note_other_conditioning
from seisporo.inversion.builder import build_rock
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.rock import Rock
from seisporo.inversion.strata import table_layout
from seisporo.io.volumes.access import Access
from seisporo.store.fingerprint import fingerprint
from seisporo.store.metadata import FORMAT_VERSION, STRATA, Variable
from seisporo.store.tiling import Tiling
from seisporo.velocity.checkshots import read_checkshots
from seisporo.velocity.companions import DELTA, CompanionVolume
from seisporo.velocity.conditioning import Conditioning, plan_conditioning
from seisporo.velocity.volume import open_velocity_volume
from seisporo.version import __version__


@dataclass(frozen=True, eq=False)
class Plan:
    """The opened inputs of a job and its steps, ready to run on a block."""

    options: dict[str, Any]
    """The options as the store records them, with every default filled in."""
    files: list[str]
    """The inputs other than the velocity."""
    conditioning: Conditioning
    target: Axis | None
    """The axis to resample onto, if any."""
    rock: Rock
    inputs: dict[str, Any]
    """The opened inputs of the rock, by the name of their field."""
    region: Window
    """The traces of the input that are mapped."""
    samples: slice
    """The samples of the output's whole axis that are stored."""
    survey: Survey
    """The traces of the store."""
    axis: Axis
    """The samples of the store."""
    keeps_velocity: bool
    end_is_stated: bool
    """True if the user chose the last depth or time."""

    @property
    def measured(self) -> str:
        """The name of the input quantity: "velocity" or "impedance"."""
        return "impedance" if self.rock.recipe.on_impedance else "velocity"

    @property
    def variables(self) -> dict[str, Variable]:
        with_depth = self.axis.domain == "time" and self.conditioning.has_depths
        wanted = {self.measured: self.keeps_velocity, "depth": with_depth}
        dtypes = self.rock.dtypes | {name: np.float32 for name in wanted if wanted[name]}
        found = {n: Variable(dtype, self.rock.attributes(n)) for n, dtype in dtypes.items()}
        if self.rock.has_edges:
            names, count = table_layout(self.rock)
            found[STRATA] = Variable(np.float32, {"quantities": names}, len(names) * count)
        return found

    def tiling(self, most_traces: int | None) -> Tiling:
        longest = max((self.target or self.axis).size, self.conditioning.volume.axis.size)
        return Tiling.of(self.survey, self.axis.size, longest, most_traces, self.conditioning.reach)

    def provenance(self) -> dict[str, Any]:
        """Return the attributes that a store has from the start of the job."""
        source, calibration = self.conditioning.volume.source.path, self.rock.recipe.calibration
        others = *map(locate, self.files), *self.conditioning.volume.source.other_files
        prints = [fingerprint(name) for name in (source, *others)]
        job = {"velocity": str(source), **self.options}
        return {
            "Conventions": "CF-1.11",
            "seisporo_format": FORMAT_VERSION if STRATA in self.variables else 1,
            "seisporo_version": __version__,
            "checksums": "crc32c",
            "job": with_files_renamed(job, absolute),
            "input_fingerprint": prints[0].content,
            "companion_fingerprints": [each.content for each in prints[1:]],
            "inputs_modified": [each.modified for each in prints],
            "calibration": calibration and calibration.model_dump(mode="json", exclude_none=True),
            "curves": self.rock.curves_in_use,
            "fluids": self.rock.fluid_records,
            "quantiles_from_prior": self.rock.rests_on_prior,
            "checkshot_ties": [tie.record() for tie in self.conditioning.ties],
        }


def input_files(recipe: Recipe, job: MapJob) -> list[str]:
    """Return the files that a job reads besides its velocity or impedance."""
    correction, wells, model = job.correction, job.checkshots, job.depths.velocity_model
    given = {"delta": correction.delta, "seabed": correction.seabed, "ground": correction.ground}
    named = [str(value) for name, value in given.items() if is_file_name(name, value)]
    return [
        *recipe.files,
        *named,
        *([model] if model else []),
        *wells.checkshot,
        *(name for name in wells.survey if name != "none"),
    ]


def make_plan(path: Location, job: MapJob, recipe: Recipe, access: Access, notes: Notes) -> Plan:
    # Checks that need no volume come before the header scan, which may take minutes.
    if not isinstance(job.correction.delta, str):
        DELTA.check(job.correction.delta)
    check_velocity_model(job)
    checkshots = read_checkshots(job.checkshots, notes)

    others: dict[str, Any] = dict.fromkeys(OF_VELOCITY_MODEL if recipe.on_impedance else ())
    volume = open_velocity_volume(path, replace(job.reading, **others), notes, access)
    region = lateral_region(job.region, volume.survey)
    volume.source.expect(region)
    if volume.is_impedance:
        conditioning = impedance_conditioning(volume, job, checkshots, notes)
    else:
        domain = job.output.output_domain
        conditioning = plan_conditioning(volume, job.dix, job.correction, domain, notes)
    domain = conditioning.output_domain
    rock, inputs = build_rock(recipe, VolumeSite(conditioning, job, region, notes), notes)
    if job.companions.clay_domain and not isinstance(inputs.get("clay"), CompanionVolume):
        raise InputError("Only a clay volume has a domain.", "Leave out --clay-domain.")
    if rock.residuals and not volume.survey.has("cdp_x", "cdp_y"):
        notes.warn("The velocity has no map positions, so it gets no correction near the wells.")
    if not conditioning.has_depths:
        rock = without_depths(rock, inputs.values(), notes)

    if not volume.is_impedance:
        conditioning = conditioning.tied(checkshots, job.checkshots.fit, notes)
    corrected = conditioning.of_velocity.correction
    if corrected.changes_velocity and not corrected.keeps_times:
        notes.assume("corrected velocities stay at their depths (--restretch keeps travel times)")
    target = plan_output_axis(conditioning, job.output)
    whole, end = target or conditioning.correction.frame.axis, job.output.step_and_end(domain)[1]
    samples = vertical_region(whole, job.output.start(domain), end)

    options = _record(job, recipe, conditioning, target)
    if recipe.calibration:
        note_other_conditioning(recipe.calibration, options, notes)
    files = input_files(recipe, job)
    steps = conditioning, target, rock, inputs
    stored = region, samples, volume.survey.part(region), Axis(domain, whole.values[samples])
    return Plan(options, files, *steps, *stored, job.output.keep_velocity, end is not None)


def _record(
    job: MapJob, recipe: Recipe, conditioning: Conditioning, target: Axis | None
) -> dict[str, Any]:
    """Return every option that affects the result, with inferred values for those left out."""
    volume, velocity = conditioning.volume, conditioning.of_velocity
    conversion = velocity.conversion
    groups = job.companions, job.dix, job.correction, job.checkshots, job.region, job.output
    record: dict[str, Any] = as_record(volume.options) | as_record(recipe.record())
    for group in groups:
        record |= as_record(group)
    if volume.is_impedance:
        record |= as_record(job.depths) | {"impedance_unit": volume.decoding.unit}
    if not velocity.volume.is_impedance:
        record["velocity_type"] = velocity.volume.velocity_type
        record["velocity_unit"] = velocity.volume.decoding.unit
    record["output_domain"] = conditioning.output_domain
    record["smoothing"] = conversion.smoothing if conversion else None
    record["datum"] = conditioning.correction.frame.datum
    if target and target.step:
        record["dz" if target.domain == "depth" else "dt"] = round(target.step, 9)
    return record
