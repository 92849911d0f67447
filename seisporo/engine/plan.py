"""Open and check every input of a job, before anything is written."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seisporo.engine.conditioning import Conditioning, plan_conditioning
from seisporo.engine.job import Job
from seisporo.engine.output_axis import plan_output_axis
from seisporo.errors import InputError, Notes
from seisporo.inversion.lookup import Lookup
from seisporo.io.fingerprint import fingerprint
from seisporo.io.grid import Axis, Survey
from seisporo.models.registry import get_model
from seisporo.velocity.companions import CLAY, DELTA, Companion, CompanionVolume, open_companion
from seisporo.velocity.volume import VelocityVolume, open_velocity_volume


@dataclass(frozen=True, eq=False)
class Plan:
    job: Job
    """With every default filled in."""
    conditioning: Conditioning
    target: Axis | None
    """The axis to resample onto, if any."""
    clay: Companion
    lookup: Lookup

    @property
    def survey(self) -> Survey:
        return self.conditioning.volume.survey

    @property
    def axis(self) -> Axis:
        """The vertical axis of the store."""
        return self.target or self.conditioning.correction.frame.axis

    @property
    def dtypes(self) -> dict[str, type[np.generic]]:
        wanted = {"velocity": self.job.keep_velocity, "depth": self.axis.domain == "time"}
        return self.lookup.dtypes | {name: np.float32 for name in wanted if wanted[name]}

    def provenance(self) -> dict[str, Any]:
        path = self.conditioning.volume.source.path
        return {
            "job": {"velocity": str(path), **self.job.model_dump(mode="json")},
            "input_fingerprint": fingerprint(path),
            "companion_fingerprints": [fingerprint(Path(name)) for name in self.job.file_names],
            "checkshot_ties": [tie.record() for tie in self.conditioning.ties],
        }


def make_plan(path: Path, job: Job, notes: Notes) -> Plan:
    # Whatever can be checked alone comes before the header scan, which may take minutes.
    model = get_model(job.model, job.params)
    given_clay = model.default_clay if job.clay is None else job.clay
    if job.clay is None:
        notes.assume(f"clay {given_clay:g}, the model's default (--clay)")
    for quantity, value in ((CLAY, given_clay), (DELTA, job.delta)):
        if not isinstance(value, str):
            quantity.check(value)
    checkshots = job.read_checkshots(notes)

    volume = open_velocity_volume(path, job, notes)
    job = job.model_copy(update={"domain": volume.axis.domain})
    if volume.source.datum and "datum" not in job.model_fields_set:
        job = job.model_copy(update={"datum": volume.source.datum})
    clay = _open_clay(given_clay, volume, job, notes)
    conditioning = plan_conditioning(volume, checkshots, job, notes)
    correction, conversion = conditioning.correction, conditioning.conversion
    if correction.changes_velocity and not correction.keeps_times:
        notes.assume("corrected velocities stay at their depths (--restretch keeps travel times)")
    target = plan_output_axis(conditioning, job)
    resolved = {
        "velocity_type": volume.velocity_type,
        "velocity_unit": volume.stored_unit,
        "smoothing": conversion.smoothing if conversion else None,
        "params": {parameter.name: parameter.value for parameter in model.parameters},
        "clay": given_clay,
    }
    if target and target.step:
        resolved["dz" if target.domain == "depth" else "dt"] = round(target.step, 9)
    lookup = Lookup(model, clay if isinstance(clay, float) else None)
    return Plan(job.model_copy(update=resolved), conditioning, target, clay, lookup)


def _open_clay(given: float | str, volume: VelocityVolume, job: Job, notes: Notes) -> Companion:
    """A volume shares the velocity's grid, or is in depth beside a velocity in time."""
    clay = open_companion(CLAY, given, job, notes, job.clay_domain)
    if isinstance(clay, CompanionVolume):
        in_time = volume.axis.domain == "time"
        if in_time and job.clay_domain is None and clay.source.domain is None:
            notes.assume(f"{clay.source.path.name} is in time, like the velocity (--clay-domain)")
        own_axis = in_time and clay.axis.domain == "depth"
        clay.require_grid(volume.survey, clay.axis if own_axis else volume.axis)
    elif job.clay_domain:
        raise InputError("Only a clay volume has a domain.", "Leave out --clay-domain.")
    return clay
