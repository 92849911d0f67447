"""What a summary says about the rock."""

from collections.abc import Mapping, Sequence

from seisporo.core.errors import Notes
from seisporo.inversion.calibration.file import load_calibration
from seisporo.inversion.calibration.text import count_wells
from seisporo.inversion.rock import Rock


def describe_rock(rock: Rock, companions: Mapping[str, str]) -> list[str]:
    """Lines for a summary. `companions` says in words where each given quantity came from."""
    takes_clay = any(zone.lookup.model.default_clay is not None for zone in rock.zones)
    used = rock.given.keys() - (set() if takes_clay else {"clay"})
    lines = [str(zone) for zone in rock.zones]
    lines += [f"{name} {text}" for name, text in companions.items() if name in used]
    lines += [
        f"overpressure {excess:g} MPa from {top:g} to {base:g} m"
        for top, base, excess in rock.pressure_zones
    ]
    if rock.kept or (rock.uses_stress and "stress" not in rock.given):
        lines.append(f"{rock.trend.describe()} (--trend)")
    return lines


def describe_accuracy(rock: Rock) -> list[str]:
    if rock.calibration is None:
        known = load_calibration("north-sea")
        return [
            f"not calibrated: expect an RMS error of {known.scores['uncalibrated'].rms:.3f} or "
            f"more, as the default model has on {len(known.wells)} North Sea wells",
            "for less, and for q10 and q90: `seisporo calibrate`, or --calibration north-sea",
        ]
    calibration, added = rock.calibration, rock.zones[0].lookup.calibrated
    with_clay = "clay" in rock.given and "gamma_ray" in calibration.scores
    found = calibration.scores["gamma_ray" if with_clay else "velocity"]
    tested = "at wells left out" if calibration.validation != "none" else "as fitted, and untested"
    lines = [
        f"calibrated to the {calibration.velocity} velocity at {count_wells(calibration.wells)}, "
        f"in bins of {calibration.bin:g} m",
        f"RMS error {found.rms:.3f} {tested}",
    ]
    if with_clay:
        lines.append("for clay that is on the scale of, and as sure as, its wells' gamma ray")
    if any(zone.fit.quantiles_from == "prior" for zone in calibration.zones):
        lines.append("q10 and q90 rest on a prior, as there were too few wells to validate")
    if added and added.velocity_error:
        lines.append(f"q10 and q90 allow for a velocity error of {added.velocity_error:.1%}")
    elif calibration.velocity == "sonic":
        lines.append("q10 and q90 leave out the error of seismic velocity (--velocity-error)")
    if rock.residuals:
        lines.append(
            f"corrected toward any of its wells that lie within {calibration.reach:g} map units"
        )
    return lines


def zone_shares(rock: Rock, counts: Sequence[int]) -> list[str]:
    """`counts` has the number of rock samples in each zone."""
    if len(rock.zones) == 1:
        return []
    shares = [count / max(sum(counts), 1) for count in counts]
    return [f"{s:6.1%} of the rock in {z.name}" for z, s in zip(rock.zones, shares, strict=True)]


def note_empty_zones(rock: Rock, counts: Sequence[int], notes: Notes) -> None:
    for zone, count in zip(rock.zones[1:], counts[1:], strict=True):
        if not count:
            notes.doubt(f"No rock lies in the zone {zone.name}. Check its top and base.")
