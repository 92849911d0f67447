"""Describe the rock and its accuracy for a summary."""

import tomllib
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from seisporo.core.errors import Notes, not_none
from seisporo.core.rock_types import RockType
from seisporo.inversion.calibration.text import CURVE_WORDS
from seisporo.inversion.layers import CurveLayer
from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import Zone
from seisporo.velocity.companions import describe


def describe_rock(rock: Rock, inputs: Mapping[str, Any]) -> list[str]:
    """Return lines for a summary of the `rock` and its opened `inputs`."""
    recipe, takes_clay = rock.recipe, any(z.model.default_clay is not None for z in rock.zones)
    lines = [str(zone) for zone in rock.named_zones]
    for zone, (layer, *_), types in zip(rock.zones, rock.table.choices, rock.types, strict=True):
        is_rock, layer = types[0] != RockType.NONE, layer.in_brine
        if isinstance(layer, CurveLayer) and layer.offset and is_rock and zone in rock.named_zones:
            lines.append(f"offset {layer.offset:+.3f} in {zone.label}")
    lines += [line for leg in rock.legs for line in _describe_leg(leg)]
    for name in recipe.quantities:
        if name in rock.given and (takes_clay or name != "clay"):
            source = "from the gamma ray" if inputs[name] == "gr" else describe(inputs[name])
            lines.append(f"{name} {source}")
    lines += [
        f"overpressure {excess:g} MPa from {top:g} to {base:g} m"
        for top, base, excess in recipe.options.overpressure_zone
    ]
    if recipe.kept or (recipe.uses_stress and "stress" not in rock.given):
        lines.append(f"{recipe.trend.describe()} (--trend)")
    return lines


def _describe_leg(leg: Zone) -> list[str]:
    def named(value: float | str, unit: str = "") -> str:
        return Path(value).name if isinstance(value, str) else f"{value:g}{unit}"

    pores, saturation = not_none(leg.pores), leg.saturation or leg.leg_saturation
    where = f" in {leg.label}" * bool(leg.number)
    where += "" if leg.floor is None else f" above {named(leg.floor, ' m')}"
    return [f"{pores.label}{where}, with a saturation of {named(saturation)}", f"  {pores}"]


def describe_accuracy(rock: Rock) -> list[str]:
    recipe, calibration = rock.recipe, rock.recipe.calibration
    if calibration is None and recipe.on_impedance:
        return ["not calibrated, so with no q10 and q90 (--rock, --calibration global)"]
    if calibration is None:
        # Validating the whole calibration for four scores would slow the start of every plain job.
        built_in = tomllib.loads((files("seisporo") / "data" / "global.toml").read_text("utf-8"))
        rms = {name: score["rms"] for name, score in built_in["scores"].items()}
        return [
            "not calibrated, so with no q10 and q90. The RMS error at public wells:",
            f"in sand, {rms['uncalibrated_sand']:.3f} by the default model and {rms['sand']:.3f} "
            "with --rock sand",
            f"in any rock, {rms['uncalibrated']:.3f} by the default model and "
            f"{rms['velocity']:.3f} with --calibration global",
            "with wells of your own, see `seisporo calibrate`",
        ]
    with_clay = "clay" in rock.given and "gamma_ray" in calibration.scores
    tested = "at wells left out" if calibration.validation != "none" else "as fitted, and untested"
    lines = [
        f"calibrated to {calibration.described_source} at {calibration.described_wells}, "
        f"in bins of {calibration.bin:g} m"
    ]
    curves = rock.curves_in_use
    for name in (name for name in curves if name != "mixture"):
        record = calibration.all_curves[name]
        source = tested if record.sites else "at public wells, as these have none of it"
        lines.append(f"RMS error {not_none(record.score).rms:.3f} for {CURVE_WORDS[name]} {source}")
    if any(zone.fit for zone in rock.zones) or "mixture" in curves:
        found = calibration.scores["gamma_ray" if with_clay else "velocity"]
        lines.append(f"RMS error {found.rms:.3f}{' for unknown rock' * bool(curves)} {tested}")
        if elsewhere := calibration.scores.get("new_basin"):
            lines[-1] += f", and {elsewhere.rms:.3f} in basins left out (--rock)"
    layers = zip(rock.zones, rock.table.choices, strict=True)
    if bare := [
        z.label for z, own in layers if not (own[0].spreads or z.pores or z.rock == "none")
    ]:
        lines.append(f"not calibrated, and so with no q10 and q90: {', '.join(bare)}")
    if with_clay:
        lines.append("for clay that is on the scale of, and as sure as, its wells' gamma ray")
    if rock.rests_on_prior:
        lines.append("q10 and q90 rest on a prior, as there were too few wells to validate")
    if recipe.velocity_error:
        error = "an impedance error" if recipe.on_impedance else "a velocity error"
        lines.append(f"q10 and q90 allow for {error} of {recipe.velocity_error:.1%}")
    elif calibration.velocity == "sonic" and recipe.on_impedance:
        lines.append("these, and q10 and q90, leave out the inversion's error (--impedance-error)")
    elif calibration.velocity == "sonic":
        lines.append("q10 and q90 leave out the error of seismic velocity (--velocity-error)")
    for name, field in rock.residuals.items():
        lines.append(
            f"{CURVE_WORDS[name]} is corrected toward any of its wells that lie within "
            f"{field.reach:g} map units" + ", along the horizons" * bool(field.horizons)
        )
    return lines


def zone_shares(rock: Rock, counts: Sequence[int]) -> list[str]:
    """Return a line for each zone's share of the rock, given its count of rock samples."""
    if len(rock.named_zones) == 1:
        return []
    shares = [count / max(sum(counts), 1) for count in counts]
    return [
        f"{s:6.1%} of the rock in {z.label}" for z, s in zip(rock.named_zones, shares, strict=True)
    ]


def note_empty_zones(rock: Rock, counts: Sequence[int], notes: Notes) -> None:
    for zone, count in zip(rock.named_zones[1:], counts[1:], strict=True):
        if not count and zone.rock != "none":
            notes.warn(f"No rock lies in the zone {zone.label}. Check its top and base.")


def beyond_model(shares: Mapping[str, float]) -> list[str]:
    """Return a line on the rock that the model cannot describe, if that is more than a tenth."""
    rock = 1 - shares["water"] - shares["no_data"]
    beyond = shares["slower_than_model"] + shares["faster_than_model"]
    if beyond <= 0.1 * max(rock, 0):
        return []
    share = beyond / max(rock, beyond)
    return [f"{share:.0%} of the rock is beyond the model's velocities, and has no usable porosity"]
