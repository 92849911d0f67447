"""Complete a job's options from its calibration, and check that the two agree."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import flag_of
from seisporo.core.options.fluids import FLUID_OPTIONS
from seisporo.core.options.parser import as_record, parse_options
from seisporo.core.options.rock import STRESS_OPTIONS, RockOptions, ZoneOptions
from seisporo.core.options.velocity import CheckshotOptions, CorrectionOptions, DixOptions
from seisporo.core.rock_types import formation_key
from seisporo.inversion.calibration.file import Calibration
from seisporo.inversion.calibration.records import ZoneRecord
from seisporo.inversion.layers import Layer
from seisporo.inversion.zones import Zone
from seisporo.models.bounds import Bounds
from seisporo.models.fit import Fit, Spread
from seisporo.models.registry import MODELS, AnyModel
from seisporo.models.trend import CompactionTrend

_VELOCITY_OPTIONS = as_record(DixOptions()) | as_record(CorrectionOptions())
_VELOCITY_OPTIONS |= {name: as_record(CheckshotOptions())[name] for name in ("checkshot", "fit")}
_DEFAULTS = {
    name: value
    for name, value in _VELOCITY_OPTIONS.items()
    if not name.startswith(("seabed", "horizon"))
}
"""The default of each option that changes a cube's velocity."""
_USUAL_CLAYS, _LEAST_CLAY_EFFECT = (0.1, 0.5), 0.03
_NO_GAMMA_RAY = (
    "The calibration's wells had no gamma ray, so it cannot use clay that varies.",
    "Leave out --clay.",
)
_LEAVE_OUT = "Leave out --model, --param, --trend and zones, or calibrate again with them."


def completed_by(
    calibration: Calibration, options: RockOptions, given_apart: Collection[str]
) -> RockOptions:
    """Return the `options`, with those that were left out supplied by the calibration."""
    if bool(calibration.quantity) != options.on_impedance:
        raise InputError(
            f"The calibration is for {calibration.quantity or 'velocity'}, and this job is not.",
            "Add --quantity impedance, or give a calibration for velocity."
            if calibration.quantity
            else "Give --calibration global, or calibrate with --quantity impedance.",
        )
    stated, (background, *zones) = options.stated | set(given_apart), calibration.zones
    supplied: dict[str, Any] = {"trend": calibration.trend | options.trend}
    if "model" not in stated:
        supplied["model"] = _built_in(background)
    if supplied.get("model", options.model) == background.model:
        supplied["params"] = background.params | options.params
    # A job that only masks some rock keeps the calibration's zones under its masks.
    only_masks = all(zone.rock == "none" for zone in options.zones)
    if not options.zones or (only_masks and any(zone.rock != "none" for zone in zones)):
        # A job that states a fluid describes another state of the field, such as after injection.
        others = FLUID_OPTIONS if "fluid" in stated else [n for n in FLUID_OPTIONS if n in stated]
        cleared: dict[str, Any] = dict.fromkeys(others)
        calibrated = (replace(_zone_options(zone), **cleared) for zone in zones)
        # The job's unit of horizons does not apply to the calibration's zones.
        if options.horizon_unit:
            calibrated = (replace(zone, file_unit=zone.file_unit or "m") for zone in calibrated)
        supplied["zones"] = (*calibrated, *options.zones)
    if "fluid" not in stated and not options.zones:
        supplied |= {n: getattr(background, n) for n in FLUID_OPTIONS if n not in stated}
        if supplied.get("contact") or supplied.get("gas_contact"):
            if options.horizon_unit not in (None, background.file_unit or "m"):
                raise InputError(
                    "The calibration's contact is in another unit.", "Give --fluid and --contact."
                )
            supplied["horizon_unit"] = background.file_unit
    if not stated & set(STRESS_OPTIONS):
        supplied |= {name: getattr(calibration, name) for name in STRESS_OPTIONS}
    return replace(options, **supplied)


def with_fits(
    calibration: Calibration, zones: Sequence[Zone], trend: CompactionTrend
) -> tuple[Zone, ...]:
    """Give each zone with a fitted model its record in the calibration. Curves suit any zone."""
    paired: dict[int, ZoneRecord] = {}
    if all(record.is_on_curves for record in calibration.zones):
        if not any(zone.on_curves or zone.net_to_gross is not None for zone in zones):
            raise InputError(
                f"The calibration has curves, and none for the model {zones[0].model.name}.",
                "Leave out --model, or give that model a zone, or calibrate again with it.",
            )
    elif not all(zone.on_curves for zone in zones):
        numbers = [n for n, zone in enumerate(zones) if not n or zone.rock is None]
        records = [record for record in calibration.zones if record.rock is None]
        _require_same_rock(calibration, records, [zones[n].model for n in numbers], trend)
        paired = {n: r for n, r in zip(numbers, records, strict=True) if not r.is_on_curves}
    return tuple(
        replace(zone, model=zone.model if type(zone.model) is Bounds else Bounds())
        if zone.on_curves
        else replace(zone, fitted=paired.get(number))
        for number, zone in enumerate(zones)
    )


def _require_same_rock(
    calibration: Calibration,
    records: list[ZoneRecord],
    models: list[AnyModel],
    trend: CompactionTrend,
) -> None:
    """Refuse models or parameters that differ from the calibration's.

    A fit is valid only for its own model, and for the same values of the parameters that it left
    unchanged.
    """
    used, fitted = [m.name for m in models], [zone.model for zone in records]
    if used != fitted:
        raise InputError(
            f"The calibration is for {', '.join(fitted)}, and the job has {', '.join(used)}.",
            _LEAVE_OUT,
        )
    pairs = [(m, zone.params) for m, zone in zip(models, records, strict=True)]
    for owner, params in [*pairs, (trend, calibration.trend)]:
        for now, then in zip(owner.parameters, owner.with_params(params).parameters, strict=True):
            if now != then:
                raise InputError(
                    f"The calibration was made with {then}, not {now.text}.", _LEAVE_OUT
                )


def fit_of(
    record: ZoneRecord, model: AnyModel, clay_varies: bool, impedance: bool
) -> tuple[Fit, Spread]:
    if (chosen := record.fit_with_clay if clay_varies else record.fit) is None:
        raise InputError(*_NO_GAMMA_RAY)
    fit, spread = chosen.applied_to(model)
    return replace(fit, impedance=impedance), spread


def uses_clay(calibration: Calibration, zones: Sequence[Zone], clay: Any, notes: Notes) -> bool:
    """Return whether the job's `clay` stays in use, and warn if the calibration ignores it."""
    if isinstance(clay, float):
        is_used = any(not (zone.on_curves or zone.fitted or zone.rock) for zone in zones)
        if not is_used and clay != calibration.zones[0].clay:
            instead = " For clean sand, give --rock sand." * bool(calibration.curves)
            notes.warn(f"The clay of {clay:g} is not used: the calibration has its own.{instead}")
        return is_used
    if any(zone.on_curves for zone in zones) and "clay_rich" not in (calibration.curves or {}):
        if not calibration.basins:
            raise InputError(*_NO_GAMMA_RAY)
        notes.warn(
            "Clay has no effect on the curves of `global`. To tell sand from shale, give "
            "--rock or --net-to-gross, or calibrate on wells with gamma ray."
        )
    return True


def note_weak_clay(layers: Iterable[Layer], calibration_name: str | None, notes: Notes) -> None:
    """Warn if the fit almost ignores clay, as it does when the wells' gamma ray told little."""
    if (layer := next((e for e in layers if e.spreads and e.clay is None), None)) is None:
        return
    rows = {"clay": np.array(_USUAL_CLAYS), "stress": np.array([20.0]), "burial": np.array([1500])}
    slowness = 1 / np.linspace(*layer.velocity_range, 9)[-2:0:-1]
    porosity = np.clip(layer.tabulate(rows, slowness)["porosity"], *layer.limits[:2])
    if (effect := np.abs(np.diff(porosity, axis=0)).mean()) < _LEAST_CLAY_EFFECT:
        name = "north-sea" if calibration_name == "north-sea" else "this calibration"
        notes.warn(
            f"Clay has almost no effect under {name}: from {_USUAL_CLAYS[0]} to {_USUAL_CLAYS[1]} "
            f"it moves porosity by {effect:.3f}, as its wells' gamma ray told little. To tell sand "
            "from shale, give --rock or --net-to-gross with --calibration global."
        )


def note_other_zones(calibration: Calibration, zones: Sequence[Zone], notes: Notes) -> None:
    """Warn of zones that differ from the calibration's. In another survey that may be intended."""
    formations = calibration.curves["mixture"].formations if calibration.curves else {}
    known = {formation_key(name) for name in formations}
    for number, zone in enumerate(zones):
        for key in ("top", "base") if zone.fitted else ():
            if (here := _plain(getattr(zone, key))) != (there := _plain(getattr(zone.fitted, key))):
                notes.warn(f"Zone {number} has the {key} {here}, and was calibrated with {there}.")
        is_unknown = known and zone.name and formation_key(zone.name) not in known
        if is_unknown and zone.on_curves and zone.rock != "none":
            notes.warn(
                f"The zone {zone.name} is no formation of the calibration, so it gets no offset."
            )


def conditioning_of(job: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options of a recorded `job` that change its velocity and are not the default."""
    found = {name: _plain(job.get(name, usual)) for name, usual in _DEFAULTS.items()}
    return {name: value for name, value in found.items() if value != _DEFAULTS[name]}


def note_other_conditioning(calibration: Calibration, job: Mapping[str, Any], notes: Notes) -> None:
    now, then = conditioning_of(job), calibration.conditioning
    for name, usual in _DEFAULTS.items() if calibration.velocity == "cube" else ():
        if now.get(name) != then.get(name):
            before, after = (
                "none" if (v := c.get(name, usual)) in (None, []) else v for c in (then, now)
            )
            notes.warn(
                f"The calibration's cube had {flag_of(name)} {before}, "
                f"and this job has {after}. The fit holds for that velocity alone."
            )


def _plain(value: Any) -> Any:
    """Reduce each path to its file name, so that a file that was moved still compares equal."""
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
    if zone.is_on_curves or zone.rock:
        return parse_options(ZoneOptions, given | dict.fromkeys(("model", "params", "clay")))
    return parse_options(ZoneOptions, given | {"model": _built_in(zone)})
