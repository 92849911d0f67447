"""Bring a job and its calibration together."""

from typing import Any

import numpy as np

from seisporo.errors import InputError, Notes
from seisporo.inversion.calibration import Calibration, ZoneRecord
from seisporo.inversion.options import RockOptions, ZoneOptions
from seisporo.inversion.residuals import ResidualField
from seisporo.inversion.tables import Calibrated
from seisporo.models.registry import MODELS, AnyModel
from seisporo.models.trend import CompactionTrend

_LEAVE_OUT = "Leave out --model, --param, --trend and zones, or calibrate again with them."


def adopt(options: RockOptions, calibration: Calibration) -> dict[str, Any]:
    """The options that the calibration supplies, where the job leaves them out."""
    stated, (background, *zones) = options.model_fields_set, calibration.zones
    supplied: dict[str, Any] = {"trend": calibration.trend | options.trend}
    if "model" not in stated:
        supplied["model"] = _built_in(background)
    if supplied.get("model", options.model) == background.model:
        supplied["params"] = background.params | options.params
    if not options.zones:
        supplied["zones"] = tuple(_zone_options(zone) for zone in zones)
    return supplied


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


def _built_in(zone: ZoneRecord) -> str:
    if zone.model not in MODELS:
        raise InputError(
            f"The calibration is for the model {zone.model}, which is not built in.",
            "Pass that model, and any zones, along with it in Python.",
        )
    return zone.model


def _zone_options(zone: ZoneRecord) -> ZoneOptions:
    given = zone.model_dump(include=set(ZoneOptions.model_fields), exclude_none=True)
    return ZoneOptions.model_validate(given | {"model": _built_in(zone)})
