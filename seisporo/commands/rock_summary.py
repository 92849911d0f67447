"""What a summary says about the rock."""

import tomllib
from collections.abc import Mapping, Sequence
from importlib.resources import files

from seisporo.core.errors import Notes
from seisporo.inversion.fields import present
from seisporo.inversion.rock import Rock
from seisporo.inversion.typed_rock import MASKED

_ROCKS = {"thin_sand": "the sand in a mixture"}


def describe_rock(rock: Rock, companions: Mapping[str, str]) -> list[str]:
    """Lines for a summary. `companions` says in words where each given quantity came from."""
    takes_clay = any(zone.model.default_clay is not None for zone in rock.zones)
    used = rock.given.keys() - (set() if takes_clay else {"clay"})
    lines = [str(zone) for zone in rock.zones]
    lines += [f"offset {offset:+.3f} in {name}" for name, offset in _offsets(rock).items()]
    lines += [f"{name} {text}" for name, text in companions.items() if name in used]
    lines += [
        f"overpressure {excess:g} MPa from {top:g} to {base:g} m"
        for top, base, excess in rock.pressure_zones
    ]
    if rock.kept or (rock.uses_stress and "stress" not in rock.given):
        lines.append(f"{rock.trend.describe()} (--trend)")
    return lines


def describe_accuracy(rock: Rock) -> list[str]:
    if rock.calibration is None and rock.on_impedance:
        return ["not calibrated, so with no q10 and q90 (--rock, --calibration global)"]
    if rock.calibration is None:
        # Not through its checks, which take longer to import than a small job takes to run.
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
    calibration = rock.calibration
    fitted = [
        zone.lookup.calibrated for zone in rock.zones if zone.lookup and zone.lookup.calibrated
    ]
    with_clay = "clay" in rock.given and "gamma_ray" in calibration.scores
    tested = "at wells left out" if calibration.validation != "none" else "as fitted, and untested"
    lines = [
        f"calibrated to {calibration.described_source} at {calibration.described_wells}, "
        f"in bins of {calibration.bin:g} m"
    ]
    curves = rock.curves_in_use
    for name in (name for name in curves if name != "mixture"):
        record = present(calibration.curves)[name]
        source = tested if record.sites else "at public wells, as these have none of it"
        lines.append(
            f"RMS error {present(record.score).rms:.3f} for {_ROCKS.get(name, name)} {source}"
        )
    if fitted or "mixture" in curves:
        found = calibration.scores["gamma_ray" if with_clay else "velocity"]
        lines.append(f"RMS error {found.rms:.3f}{' for unknown rock' * bool(curves)} {tested}")
        if elsewhere := calibration.scores.get("new_basin"):
            lines[-1] += f", and {elsewhere.rms:.3f} in basins left out (--rock)"
    if bare := [
        z.name for z in rock.zones if z.lookup and not z.lookup.calibrated and z.rock != "none"
    ]:
        lines.append(f"not calibrated, and so with no q10 and q90: {', '.join(bare)}")
    if with_clay:
        lines.append("for clay that is on the scale of, and as sure as, its wells' gamma ray")
    if rock.rests_on_prior:
        lines.append("q10 and q90 rest on a prior, as there were too few wells to validate")
    if rock.velocity_error:
        error = "an impedance error" if rock.on_impedance else "a velocity error"
        lines.append(f"q10 and q90 allow for {error} of {rock.velocity_error:.1%}")
    elif calibration.velocity == "sonic" and rock.on_impedance:
        lines.append("these, and q10 and q90, leave out the inversion's error (--impedance-error)")
    elif calibration.velocity == "sonic":
        lines.append("q10 and q90 leave out the error of seismic velocity (--velocity-error)")
    if rock.residuals:
        lines.append(
            f"corrected toward any of its wells that lie within {rock.residuals.reach:g} map units"
            + ", along the horizons" * bool(rock.residuals.horizons)
        )
    return lines


def _offsets(rock: Rock) -> dict[str, float]:
    """Those of the formations that the zones are named for."""
    if rock.typed is None or rock.curves is None:
        return {}
    rows = zip(rock.zones, rock.typed.layers[:, 0].tolist(), strict=True)
    layers = rock.curves.layers
    return {
        z.name: layers[n].offset
        for z, n in rows
        if not z.lookup and n != MASKED and layers[n].offset
    }


def zone_shares(rock: Rock, counts: Sequence[int]) -> list[str]:
    """`counts` has the number of rock samples in each zone."""
    if len(rock.zones) == 1:
        return []
    shares = [count / max(sum(counts), 1) for count in counts]
    return [f"{s:6.1%} of the rock in {z.name}" for z, s in zip(rock.zones, shares, strict=True)]


def note_empty_zones(rock: Rock, counts: Sequence[int], notes: Notes) -> None:
    for zone, count in zip(rock.zones[1:], counts[1:], strict=True):
        if not count and zone.rock != "none":
            notes.doubt(f"No rock lies in the zone {zone.name}. Check its top and base.")
