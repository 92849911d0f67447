"""Write the summary of a job on one well."""

from os import PathLike
from typing import Any

import numpy as np
import xarray as xr

from seisporo.commands.rock_summary import (
    beyond_model,
    describe_accuracy,
    describe_rock,
    note_empty_zones,
    zone_shares,
)
from seisporo.core.errors import Notes
from seisporo.core.flags import NO_ROCK, Flag, Mark
from seisporo.core.summary_text import format_sections, format_shares
from seisporo.inversion.rock import Rock
from seisporo.wells.ranking import comparable, misfit


def well_text(
    result: xr.Dataset,
    rock: Rock,
    inputs: dict[str, Any],
    output: str | PathLike[str] | None,
    notes: Notes,
) -> str:
    flags = result["flags"].to_numpy()
    is_rock = (flags & NO_ROCK) == 0
    if not is_rock.any():
        notes.warn("No sample has a porosity. Check --kb and --water-depth.")
    zones = result["zone"].to_numpy()[is_rock] if "zone" in result else np.zeros(0, int)
    counts = np.bincount(zones, minlength=len(rock.named_zones)).tolist()
    note_empty_zones(rock, counts, notes)
    shares = {flag.name.lower(): np.mean((flags & flag) != 0) for flag in Flag}
    shares = {"unflagged": np.mean(flags == 0), **shares}
    if "marks" in result:
        shares |= {mark.name.lower(): np.mean((result["marks"].data & mark) != 0) for mark in Mark}
    return format_sections(
        {
            "Result": [
                *beyond_model(shares),
                f"porosity values at {is_rock.mean():.0%} of the samples",
            ],
            "Check": _against_density(result) + _against_cube(result),
            "Warnings": notes.warnings,
            "Read": describe_logs(result),
            "Logs": result.attrs["steps"],
            "Model": describe_rock(rock, inputs),
            "Zones": zone_shares(rock, counts),
            "Accuracy": describe_accuracy(rock),
            "Assumed": notes.assumptions,
            "Samples": format_shares(shares),
            "Wrote": [f"{output}: {', '.join(map(str, result.data_vars))}"] if output else [],
        }
    )


def describe_logs(well: xr.Dataset) -> list[str]:
    def span(name: str) -> str:
        return f"{well[name].min().item():.1f} to {well[name].max().item():.1f} m"

    lines = [f"{well.attrs.get('name', 'A well')}: {well.sizes['depth']} samples, {span('depth')}"]
    if "tvdss" in well.coords:
        lines[0] += f" ({span('tvdss')} below sea level)"
    lines += well.attrs.get("curves", [])
    if "bad_hole" in well:
        lines.append(f"{well['bad_hole'].mean().item():.1%} of the samples are in bad hole")
    return lines


def _against_density(result: xr.Dataset) -> list[str]:
    if "porosity_density" not in result:
        return []
    samples = comparable(result) & result["porosity"].notnull().to_numpy()
    if not samples.any():
        return []
    rms, bias, _, count = misfit(result, result["porosity"].to_numpy(), samples)
    lines = [f"against density porosity: RMS {rms:.3f}, bias {bias:+.3f}, on {count} samples"]
    if "impedance" in result:
        lines.append("which flatters the result, since the impedance holds that same density")
    for low, high, what in (
        ("lower", "upper", "the elastic bounds"),
        ("q10", "q90", "q10 and q90"),
    ):
        if f"porosity_{low}" in result:
            rows = result.isel(depth=samples).dropna("depth", subset=[f"porosity_{low}"])
            truth = rows["porosity_density"]
            inside = ((rows[f"porosity_{low}"] <= truth) & (truth <= rows[f"porosity_{high}"])).data
            lines += [f"{inside.mean():.0%} of it lies between {what}"] if inside.size else []
    return lines


def _against_cube(result: xr.Dataset) -> list[str]:
    lines = []
    for name, what in (("porosity", "sonic porosity"), ("porosity_density", "density porosity")):
        if "cube_porosity" in result and name in result:
            error = (result["cube_porosity"] - result[name]).dropna("depth").to_numpy()
            if error.size:
                rms = np.sqrt(np.mean(error**2))
                lines.append(
                    f"cube porosity against {what}: RMS {rms:.3f}, bias {error.mean():+.3f}"
                )
    return lines
