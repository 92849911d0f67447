"""Open and check every input of a job, before anything is written."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seisporo.engine.job import Job
from seisporo.errors import InputError, Notes
from seisporo.inversion.lookup import Lookup
from seisporo.io.fingerprint import fingerprint
from seisporo.models.registry import get_model
from seisporo.velocity.companions import CLAY, Companion, CompanionVolume, open_companion
from seisporo.velocity.seabed import Seabed, open_seabed
from seisporo.velocity.volume import VelocityVolume, open_velocity_volume


@dataclass(frozen=True, eq=False)
class Plan:
    job: Job
    """With every default filled in."""
    velocity: VelocityVolume
    clay: Companion
    seabed: Seabed
    lookup: Lookup

    @property
    def dtypes(self) -> dict[str, type[np.generic]]:
        return self.lookup.dtypes | ({"velocity": np.float32} if self.job.keep_velocity else {})

    def provenance(self) -> dict[str, Any]:
        path = self.velocity.source.path
        return {
            "job": {"velocity": str(path), **self.job.model_dump(mode="json")},
            "input_fingerprint": fingerprint(path),
            "companion_fingerprints": [fingerprint(Path(name)) for name in self.job.file_names],
        }


def make_plan(path: Path, job: Job, notes: Notes) -> Plan:
    model = get_model(job.model, job.params)
    if job.clay is None:
        notes.assume(f"clay {model.default_clay:g}, the model's default (--clay)")
    elif not isinstance(job.clay, str):
        CLAY.check(job.clay)  # ahead of the header scan, which may take minutes
    velocity = open_velocity_volume(path, job, notes)
    if (velocity.axis.domain, velocity.velocity_type) != ("depth", "interval"):
        raise InputError(
            f"{path} holds {velocity.velocity_type} velocity in {velocity.axis.domain}.",
            "Convert it to interval velocity in depth first.",
        )
    job = job.model_copy(
        update={
            "domain": velocity.axis.domain,
            "velocity_type": velocity.velocity_type,
            "velocity_unit": velocity.stored_unit,
            "params": {parameter.name: parameter.value for parameter in model.parameters},
            "clay": model.default_clay if job.clay is None else job.clay,
        }
    )
    assert job.clay is not None
    clay = open_companion(CLAY, job.clay, job, notes)
    if isinstance(clay, CompanionVolume):
        clay.require_grid(velocity.survey, velocity.axis)
    lookup = Lookup(model, clay if isinstance(clay, float) else None)
    return Plan(job, velocity, clay, open_seabed(job.seabed, velocity.survey, notes), lookup)
