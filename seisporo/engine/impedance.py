"""Plan the steps of a job that differ when the input is impedance."""

from collections.abc import Collection
from dataclasses import replace

from seisporo.core.errors import InputError, Notes
from seisporo.core.location import locate
from seisporo.core.options.base import flag_of
from seisporo.core.options.jobs import MapJob
from seisporo.core.options.parser import as_record, parse_options
from seisporo.core.options.volumes import ReadOptions
from seisporo.engine.companions import FaciesVolume
from seisporo.inversion.rock import Rock
from seisporo.io.logs.checkshot import Checkshot
from seisporo.io.surfaces.horizon import Surface
from seisporo.io.text.profile import Profile
from seisporo.io.volumes.access import Access
from seisporo.velocity.companions import CompanionVolume
from seisporo.velocity.conditioning import Conditioning, plan_conditioning
from seisporo.velocity.impedance import plan_impedance
from seisporo.velocity.volume import VelocityVolume, open_velocity_volume

OF_VELOCITY_MODEL = ("velocity_type", "velocity_unit")
"""The reading options that mean nothing for impedance, and so apply to its velocity model."""
_WITHOUT_VELOCITY = ("seabed", "seabed_domain", "horizon_unit", "ground", "datum")
_ADD_MODEL = "Add --velocity-model, or leave it out."


def check_velocity_model(job: MapJob) -> None:
    """Refuse options that would have no effect."""
    if job.depths.velocity_model and not job.rock.on_impedance:
        raise InputError("Only impedance takes --velocity-model.", "Add --quantity impedance.")
    if job.depths.velocity_model:
        return
    idle = ["velocity_reading"] * bool(job.depths.velocity_reading)
    if job.rock.on_impedance:
        idle += [name for name in OF_VELOCITY_MODEL if getattr(job.reading, name)]
        for group in (job.dix, job.correction, job.checkshots):
            usual = as_record(type(group)())
            idle += [name for name, value in as_record(group).items() if value != usual[name]]
    for name in (name for name in idle if name not in _WITHOUT_VELOCITY):
        raise InputError(f"{flag_of(name)} is about a velocity, and there is none.", _ADD_MODEL)


def impedance_conditioning(
    volume: VelocityVolume, job: MapJob, checkshots: list[Checkshot], notes: Notes
) -> Conditioning:
    """Plan the conditioning of impedance. With no velocity model, the output keeps its domain."""
    model, domain = None, job.output.output_domain
    if job.depths.velocity_model:
        velocity = _open_model(job, job.depths.velocity_model, volume.source.access, notes)
        velocity.source.expect()
        model = plan_conditioning(velocity, job.dix, job.correction, "time", notes)
        model = model.tied(checkshots, job.checkshots.fit, notes)
    elif domain != volume.axis.domain:
        if "output_domain" in job.output.stated:
            raise InputError(f"Output in {domain} needs a velocity.", _ADD_MODEL)
        domain = volume.axis.domain
        notes.assume("the output stays in time, as there is no velocity (--velocity-model)")
    return plan_impedance(volume, model, job.correction, domain, notes)


def without_depths(rock: Rock, inputs: Collection[object], notes: Notes) -> Rock:
    """Adapt the `rock` to impedance in time with no velocity. Refuse inputs that need depths."""
    volumes = [each.volume if isinstance(each, FaciesVolume) else each for each in inputs]
    in_depth = {
        rock.burial_needed_by: rock.burial_needed_by,
        "The ground": rock.on_land,
        "A depth profile": any(isinstance(each, Profile) for each in inputs),
        "A volume in depth": any(
            isinstance(each, CompanionVolume) and each.axis.domain == "depth" for each in volumes
        ),
        "A zone in depth": rock.recipe.options.overpressure_zone
        or any(isinstance(each, Surface) and each.domain == "depth" for each in inputs)
        or any(isinstance(end, float) for zone in rock.zones for end in zone.levels),
    }
    for subject in (subject for subject, is_given in in_depth.items() if is_given):
        raise InputError(f"{subject} needs depths, and the impedance is in time.", _ADD_MODEL)
    if rock.residuals:
        notes.warn("With no depths there is no correction near the wells (--velocity-model).")
    return replace(rock, residuals={})


def _open_model(job: MapJob, name: str, access: Access, notes: Notes) -> VelocityVolume:
    given = {option: getattr(job.reading, option) for option in OF_VELOCITY_MODEL}
    given |= {key.replace("-", "_"): value for key, value in job.depths.velocity_reading.items()}
    try:
        velocity = open_velocity_volume(
            locate(name), parse_options(ReadOptions, given), notes, access
        )
    except InputError as error:
        hint = " For the velocity model, give such options as --velocity-reading KEY=VALUE."
        raise InputError(error.cause, error.remedy + hint * ("--" in error.remedy)) from None
    if velocity.is_impedance:
        raise InputError("The velocity model cannot be impedance.", "Give a velocity.")
    return velocity
