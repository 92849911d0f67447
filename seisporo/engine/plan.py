"""Open and check every input of a job, before anything is written."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seisporo.core.arrays import Float64, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis, Domain, Survey
from seisporo.core.location import Location, absolute, locate
from seisporo.engine.job import Job, with_files_renamed
from seisporo.engine.output_axis import plan_output_axis
from seisporo.engine.region import lateral_region, vertical_region
from seisporo.inversion.calibration.agreement import note_other_conditioning
from seisporo.inversion.recipe import QUANTITIES, check_rock, resolve_rock, resolved_options
from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import open_horizons
from seisporo.store.fingerprint import fingerprint
from seisporo.store.metadata import FORMAT_VERSION, Variable
from seisporo.store.tiling import Tiling
from seisporo.velocity.companions import (
    CLAY,
    DELTA,
    Companion,
    CompanionVolume,
    Quantity,
    open_companion,
)
from seisporo.velocity.conditioning import Conditioning, plan_conditioning
from seisporo.velocity.volume import VelocityVolume, open_velocity_volume
from seisporo.version import __version__


@dataclass(frozen=True, eq=False)
class Plan:
    job: Job
    """With every default filled in."""
    conditioning: Conditioning
    target: Axis | None
    """The axis to resample onto, if any."""
    rock: Rock
    companions: dict[str, Companion]
    """Those of clay, stress and overpressure that were given."""
    horizons: dict[str, tuple[Float64, Domain]]
    region: Window
    """The traces of the input that are mapped."""
    samples: slice
    """The samples of the output's whole axis that are stored."""
    survey: Survey
    axis: Axis
    """Both of the store."""

    @property
    def variables(self) -> dict[str, Variable]:
        wanted = {"velocity": self.job.keep_velocity, "depth": self.axis.domain == "time"}
        dtypes = self.rock.dtypes | {name: np.float32 for name in wanted if wanted[name]}
        return {name: Variable(dtype, self.rock.attributes(name)) for name, dtype in dtypes.items()}

    def tiling(self, most_traces: int | None) -> Tiling:
        longest = max((self.target or self.axis).size, self.conditioning.volume.axis.size)
        return Tiling.of(self.survey, self.axis.size, longest, most_traces)

    def provenance(self) -> dict[str, Any]:
        """The attributes that a store has from its start."""
        source, calibration = self.conditioning.volume.source.path, self.rock.calibration
        prints = [fingerprint(name) for name in (source, *map(locate, self.job.file_names))]
        job = {"velocity": str(source), **self.job.model_dump(mode="json")}
        return {
            "Conventions": "CF-1.11",
            "seisporo_format": FORMAT_VERSION,
            "seisporo_version": __version__,
            "job": with_files_renamed(job, absolute),
            "input_fingerprint": prints[0].content,
            "companion_fingerprints": [each.content for each in prints[1:]],
            "inputs_modified": [each.modified for each in prints],
            "calibration": calibration and calibration.model_dump(mode="json", exclude_none=True),
            "checkshot_ties": [tie.record() for tie in self.conditioning.ties],
        }


def make_plan(path: Location, job: Job, notes: Notes) -> Plan:
    # Whatever can be checked alone comes before the header scan, which may take minutes.
    job = check_rock(job)
    if not isinstance(job.delta, str):
        DELTA.check(job.delta)
    checkshots = job.read_checkshots(notes)

    volume = open_velocity_volume(path, job, notes)
    job = job.model_copy(update={"domain": volume.axis.domain})
    if volume.source.datum and "datum" not in job.model_fields_set:
        job = job.model_copy(update={"datum": volume.source.datum})
    region = lateral_region(job, volume.survey)
    companions = {
        name: _open_companion(quantity, given, volume, job, notes)
        for name, quantity in QUANTITIES.items()
        if (given := getattr(job, name)) is not None
    }
    if job.clay_domain and not isinstance(companions.get("clay"), CompanionVolume):
        raise InputError("Only a clay volume has a domain.", "Leave out --clay-domain.")
    rock = resolve_rock(job, companions, notes)
    if rock.residuals and not volume.survey.has("cdp_x", "cdp_y"):
        notes.doubt("The velocity has no map positions, so it gets no correction near the wells.")
    horizons = open_horizons(job.zones, volume.survey, volume.axis.domain, notes)
    conditioning = plan_conditioning(volume, checkshots, job, notes)
    correction, conversion = conditioning.correction, conditioning.conversion
    if correction.changes_velocity and not correction.keeps_times:
        notes.assume("corrected velocities stay at their depths (--restretch keeps travel times)")
    target = plan_output_axis(conditioning, job)
    resolved = {
        "velocity_type": volume.velocity_type,
        "velocity_unit": volume.stored_unit,
        "smoothing": conversion.smoothing if conversion else None,
        **resolved_options(job, rock),
    }
    if target and target.step:
        resolved["dz" if target.domain == "depth" else "dt"] = round(target.step, 9)
    whole = target or correction.frame.axis
    samples = vertical_region(
        whole, getattr(job, f"min_{whole.domain}"), job.step_and_end(whole.domain)[1]
    )
    stored = region, samples, volume.survey.part(region), Axis(whole.domain, whole.values[samples])
    job = job.model_copy(update=resolved)
    if rock.calibration:
        note_other_conditioning(rock.calibration, job.model_dump(mode="json"), notes)
    return Plan(job, conditioning, target, rock, companions, horizons, *stored)


def _open_companion(
    quantity: Quantity, given: float | str, volume: VelocityVolume, job: Job, notes: Notes
) -> Companion:
    """A volume shares the velocity's grid, or is in depth beside a velocity in time."""
    stated = job.clay_domain if quantity is CLAY else None
    companion = open_companion(quantity, given, job, notes, stated)
    if isinstance(companion, CompanionVolume):
        in_time = volume.axis.domain == "time"
        if in_time and stated is None and companion.source.domain is None:
            hint = " (--clay-domain)" * (quantity is CLAY)
            notes.assume(f"{companion.source.path.name} is in time, like the velocity{hint}")
        own_axis = in_time and companion.axis.domain == "depth"
        companion.require_grid(volume.survey, companion.axis if own_axis else volume.axis)
    return companion
