"""Write the summary of a finished `map` job."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seisporo.commands.rock_summary import (
    beyond_model,
    describe_accuracy,
    describe_rock,
    note_empty_zones,
    zone_shares,
)
from seisporo.core.errors import Notes
from seisporo.core.flags import Flag, Mark
from seisporo.core.location import Location
from seisporo.core.summary_text import format_sections, format_shares
from seisporo.engine.plan import Plan
from seisporo.engine.tally import Tally
from seisporo.inversion.zones import share_field
from seisporo.io.surfaces.horizon import Surface
from seisporo.velocity.companions import describe
from seisporo.velocity.frame import gap_warning
from seisporo.velocity.interval import SUSPECT_MISFIT
from seisporo.velocity.tie import WellTie


@dataclass(frozen=True)
class Summary:
    """The outcome of `map_volume`. Print it to see the text that `seisporo map` shows."""

    output: Path | str
    """The store that was written: its path, or its URL."""
    flag_shares: dict[str, float]
    """The share of all samples under each flag, and under "unflagged"."""
    misfit: float | None
    """The RMS of the relative misfit after conversion to interval velocity, if there was one."""
    ties: tuple[WellTie, ...]
    """The tie to each checkshot."""
    assumptions: tuple[str, ...]
    """The choices that were made because no option stated them."""
    warnings: tuple[str, ...]
    text: str

    def __str__(self) -> str:
        return self.text


def outcome(summary: Summary, plan: Plan, tally: Tally) -> dict[str, Any]:
    """Return the attributes that a store gains when it is finished."""
    return {
        "seabed_depth": round(_usual_seabed(plan, tally), 1),
        "assumptions": summary.assumptions,
        "warnings": summary.warnings,
        "flag_shares": summary.flag_shares,
        "velocity_misfit": summary.misfit,
        "finished": True,
    }


def _usual_seabed(plan: Plan, tally: Tally) -> float:
    """Return one depth in m from which the burial of an interval may be counted."""
    correction, (top, bottom) = plan.conditioning.of_velocity.correction, tally.first_rock
    level = correction.seabed.level
    if level is not None and correction.seabed.domain == "depth":
        ends = float(np.fmin.reduce(level, None)), float(np.fmax.reduce(level, None))
        top, bottom = ends if np.isfinite(ends).all() else (top, bottom)
    return (top + bottom) / 2 if top <= bottom else 0.0 - correction.frame.datum


def finished_before(
    plan: Plan, attributes: Mapping[str, Any], output: Location, mended: list[str]
) -> Summary:
    found = attributes["flag_shares"], attributes["velocity_misfit"], plan.conditioning.ties
    remarks = tuple(attributes["assumptions"]), tuple(attributes["warnings"])
    text = f"{output} is already finished."
    if mended:
        others = f" and {len(mended) - 1} more" * (len(mended) > 1)
        text = f"{output} was damaged at {mended[0]}{others}, and is whole again."
    return Summary(_public(output), *found, *remarks, text)


def _public(output: Location) -> Path | str:
    return output if isinstance(output, Path) else str(output)


def note_losses(plan: Plan, tally: Tally, notes: Notes) -> None:
    """Add the warnings that only a whole pass over the input can raise."""
    if tally.traces_with_gaps:
        notes.warn(gap_warning(f"{tally.traces_with_gaps} of {plan.survey.size} traces"))
    if tally.misfit.largest > SUSPECT_MISFIT:
        notes.warn(
            f"The interval velocities fit the input only to within {tally.misfit.largest:.0%}. "
            "Check --velocity-type, and look for wild picks."
        )
    if not any(tally.rock_samples):
        notes.warn("No sample has a porosity. Check --seabed and the vertical axis.")
    else:
        note_empty_zones(plan.rock, tally.rock_samples, notes)
    seabed = plan.conditioning.of_velocity.correction.seabed
    if plan.rock.burial_needed_by and seabed.is_absent:
        notes.assume("the ground lies at the datum (--ground)")
    elif plan.rock.burial_needed_by and seabed.level is None and tally.dry_traces:
        notes.warn(
            f"No water was found on {tally.dry_traces} of {plan.survey.size} traces, so their "
            "burial counts from the datum. Give --seabed a depth or a horizon, or on land --ground."
        )
    axis = plan.axis
    if not plan.end_is_stated and tally.last_level > axis.values[-1] + 1.001 * (axis.step or 0):
        notes.warn(
            f"The output ends at {axis.values[-1]:g} {axis.unit}, and some traces go on to "
            f"{tally.last_level:.6g} {axis.unit}. To keep all of them, give --max-{axis.domain}."
        )


def summarise(plan: Plan, tally: Tally, notes: Notes, output: Location, seconds: float) -> Summary:
    volume, ties = plan.conditioning.volume, plan.conditioning.ties
    counts = {flag.name.lower(): tally.flag_counts[flag.bit_length() - 1] for flag in Flag}
    counts = {"unflagged": tally.flag_counts[-1], **counts}
    counts |= {m.name.lower(): n for m, n in zip(Mark, tally.mark_counts, strict=True) if n}
    shares = {name: int(n) / (plan.survey.size * plan.axis.size) for name, n in counts.items()}
    volumes = [name for name, variable in plan.variables.items() if not variable.columns]
    sections = {
        "Result": [*beyond_model(shares), _result(plan, tally)],
        "Warnings": notes.warnings,
        "Wrote": [f"{output} in {seconds:.1f} s: {', '.join(volumes)}"],
        "Accuracy": describe_accuracy(plan.rock),
        "Samples": format_shares(shares),
        "Read": [
            f"{volume.source.path} ({volume.source.encoding})",
            str(volume.survey),
            f"{volume.axis}, of {volume.attributes['long_name']}",
        ],
        "Velocity": _conditioning(plan, tally),
        "Wells": [line for tie in ties for line in str(tie).splitlines()],
        "Model": describe_rock(plan.rock, plan.inputs) + _types(plan.inputs),
        "Zones": zone_shares(plan.rock, tally.rock_samples),
        "Land" if plan.rock.on_land else "Water": _water(plan, tally),
        "Assumed": notes.assumptions,
    }
    if plan.survey is not volume.survey:
        sections["Wrote"].append(str(plan.survey))
    if not plan.axis.matches(volume.axis):
        sections["Wrote"].append(str(plan.axis))
    # Rounded, because the order of a sum depends on the tiles.
    misfit = round(tally.misfit.rms, 8) if plan.conditioning.conversion else None
    remarks = tuple(notes.assumptions), tuple(notes.warnings)
    return Summary(_public(output), shares, misfit, ties, *remarks, format_sections(sections))


def _result(plan: Plan, tally: Tally) -> str:
    share = min(sum(tally.rock_samples) / (plan.survey.size * plan.axis.size), 1)
    ranges = {"porosity_lower": "elastic bounds", "porosity_q10": "q10 and q90"}
    found = " and with ".join(words for name, words in ranges.items() if name in plan.variables)
    return f"porosity values at {share:.0%} of the samples" + f", with {found}" * bool(found)


def _types(inputs: Mapping[str, Any]) -> list[str]:
    lines = [f"rock types {describe(inputs['facies'].volume)}"] if "facies" in inputs else []
    for name, share in inputs.items():
        if (file := name.removeprefix(share_field(""))) != name:
            on_map = f"from the map {Path(file).name}"
            lines.append(
                f"net-to-gross {on_map if isinstance(share, Surface) else describe(share)}"
            )
    return lines


def _conditioning(plan: Plan, tally: Tally) -> list[str]:
    velocity, lines = plan.conditioning.of_velocity, []
    correction, conversion = velocity.correction, velocity.conversion
    if velocity is not plan.conditioning:
        volume = velocity.volume
        lines.append(f"{volume.source.path}: {volume.axis}, of {volume.attributes['long_name']}")
    if conversion:
        method = (
            f"smoothed over {conversion.smoothing:g} s" if conversion.smoothing else "unsmoothed"
        )
        lateral = f", and across {conversion.reach} traces to each side" * bool(conversion.reach)
        lines.append(f"to interval velocity, {method}{lateral} (--smoothing)")
    if plan.conditioning.conversion:
        lines.append(
            f"misfit to the input {tally.misfit.rms:.2%} RMS, {tally.misfit.largest:.2%} at most"
        )
    if correction.delta != 0:
        lines.append(f"Thomsen delta {describe(correction.delta)}")
    if correction.scale != 1:
        lines.append(f"scaled by {correction.scale:g} in rock")
    if correction.frame.datum:
        lines.append(f"datum {correction.frame.datum:g} m above sea level")
    return lines


def _water(plan: Plan, tally: Tally) -> list[str]:
    seabed, (top, bottom) = plan.conditioning.of_velocity.correction.seabed, tally.first_rock
    if top > bottom or not plan.conditioning.has_depths:
        found = seabed.level is not None or plan.conditioning.of_velocity is not plan.conditioning
        found = found or tally.flag_counts[Flag.WATER.bit_length() - 1] > 0
        return [seabed.description if found else "none found"]
    span = f"{top:.0f} m" if top == bottom else f"{top:.0f} to {bottom:.0f} m"
    return [seabed.description, f"the first rock sample lies at {span}"]
