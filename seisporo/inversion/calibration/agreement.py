"""The agreement of a job with its calibration: what that supplies, and what must match it."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import flag_of
from seisporo.core.options.parser import as_record, parse_options
from seisporo.core.options.rock import RockOptions, ZoneOptions
from seisporo.core.options.velocity import CheckshotOptions, CorrectionOptions, DixOptions
from seisporo.inversion.calibration.file import STRESS_OPTIONS, Calibration
from seisporo.inversion.calibration.records import ZoneRecord
from seisporo.inversion.calibration.residual_field import ResidualField
from seisporo.inversion.tables import Calibrated
from seisporo.models.registry import MODELS, AnyModel
from seisporo.models.trend import CompactionTrend

_OF_VELOCITY = as_record(DixOptions()) | as_record(CorrectionOptions())
_OF_VELOCITY |= {name: as_record(CheckshotOptions())[name] for name in ("checkshot", "fit")}
_DEFAULTS = {name: value for name, value in _OF_VELOCITY.items() if not name.startswith("seabed")}
"""Of the options that change a cube's velocity."""
_LEAVE_OUT = "Leave out --model, --param, --trend and zones, or calibrate again with them."


def completed_by(
    calibration: Calibration, options: RockOptions, given_apart: Collection[str]
) -> RockOptions:
    """The `options`, with what the calibration supplies where they leave it out."""
    stated, (background, *zones) = options.stated | set(given_apart), calibration.zones
    supplied: dict[str, Any] = {"trend": calibration.trend | options.trend}
    if "model" not in stated:
        supplied["model"] = _built_in(background)
    if supplied.get("model", options.model) == background.model:
        supplied["params"] = background.params | options.params
    if not options.zones:
        supplied["zones"] = tuple(_zone_options(zone) for zone in zones)
    if not stated & set(STRESS_OPTIONS):
        supplied |= {name: getattr(calibration, name) for name in STRESS_OPTIONS}
    return replace(options, **supplied)


def require_same_rock(
    calibration: Calibration, models: list[AnyModel], trend: CompactionTrend
) -> None:
    """A fit means nothing under another model, or with other values for what it left alone."""
    mine, theirs = [m.name for m in models], [zone.model for zone in calibration.zones]
    if mine != theirs:
        raise InputError(
            f"The calibration is for {', '.join(theirs)}, and the job has {', '.join(mine)}.",
            _LEAVE_OUT,
        )
    pairs = [(m, zone.params) for m, zone in zip(models, calibration.zones, strict=True)]
    for owner, params in [*pairs, (trend, calibration.trend)]:
        for now, then in zip(owner.parameters, owner.with_params(params).parameters, strict=True):
            if now != then:
                raise InputError(
                    f"The calibration was made with {then}, not {now.text}.", _LEAVE_OUT
                )


def calibrated_zone(
    record: ZoneRecord, model: AnyModel, clay_varies: bool, velocity_error: float
) -> Calibrated:
    chosen = record.fit_with_clay if clay_varies else record.fit
    if chosen is None:
        raise InputError(
            "The calibration's wells had no gamma ray, so it cannot use clay that varies.",
            "Leave out --clay.",
        )
    return Calibrated(*chosen.applied_to(model), record.velocity_range, velocity_error)


def residual_field(calibration: Calibration, clay_varies: bool) -> ResidualField | None:
    wells = [
        np.array([r.depth, r.x, r.y, (r.porosity_with_clay if clay_varies else None) or r.porosity])
        for well in calibration.wells
        if (r := well.residuals)
    ]
    if not (wells and calibration.reach):
        return None
    return ResidualField.of(wells, calibration.bin, calibration.reach)


def note_constant_clay(calibration: Calibration, clay: float, notes: Notes) -> None:
    if clay != calibration.zones[0].clay:
        notes.doubt(f"The clay of {clay:g} is not used: the calibration has fitted its own.")


def note_moved_zones(
    calibration: Calibration, zones: tuple[ZoneOptions, ...], notes: Notes
) -> None:
    """It may be meant, since one formation has other depths in another survey."""
    for number, (now, then) in enumerate(zip(zones[1:], calibration.zones[1:], strict=True), 1):
        for key in ("top", "base"):
            if (here := _plain(getattr(now, key))) != (there := _plain(getattr(then, key))):
                notes.doubt(f"Zone {number} has the {key} {here}, and was calibrated with {there}.")


def conditioning_of(job: Mapping[str, Any]) -> dict[str, Any]:
    """Those options of a job, as a store records it, that change its velocity."""
    found = {name: _plain(job.get(name, usual)) for name, usual in _DEFAULTS.items()}
    return {name: value for name, value in found.items() if value != _DEFAULTS[name]}


def note_other_conditioning(calibration: Calibration, job: Mapping[str, Any], notes: Notes) -> None:
    now, then = conditioning_of(job), calibration.conditioning
    for name, usual in _DEFAULTS.items() if calibration.velocity == "cube" else ():
        if now.get(name) != then.get(name):
            before, after = (
                "none" if (v := c.get(name, usual)) in (None, []) else v for c in (then, now)
            )
            notes.doubt(
                f"The calibration's cube had {flag_of(name)} {before}, "
                f"and this job has {after}. The fit holds for that velocity alone."
            )


def _plain(value: Any) -> Any:
    """A file is known by its name, wherever it lies."""
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return Path(value).name if isinstance(value, str) else value


def _built_in(zone: ZoneRecord) -> str:
    if zone.model not in MODELS:
        raise InputError(
            f"The calibration is for the model {zone.model}, which is not built in.",
            "Pass that model, and any zones, along with it in Python.",
        )
    return zone.model


def _zone_options(zone: ZoneRecord) -> ZoneOptions:
    given = zone.model_dump(include=set(ZoneOptions.described()), exclude_none=True)
    return parse_options(ZoneOptions, given | {"model": _built_in(zone)})
