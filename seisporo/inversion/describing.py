"""What a summary says about the rock."""

from collections.abc import Mapping

from seisporo.arrays import Array
from seisporo.errors import Notes
from seisporo.inversion.rock import Rock


def describe_rock(rock: Rock, companions: Mapping[str, str]) -> list[str]:
    """Lines for a summary. `companions` says in words where each given quantity came from."""
    lines = [str(zone) for zone in rock.zones]
    lines += [f"{name} {text}" for name, text in companions.items()]
    lines += [
        f"overpressure {excess:g} MPa from {top:g} to {base:g} m"
        for top, base, excess in rock.pressure_zones
    ]
    if rock.kept or (rock.uses_stress and "stress" not in rock.given):
        lines.append(f"{rock.trend.describe()} (--trend)")
    return lines


def zone_shares(rock: Rock, counts: Array) -> list[str]:
    """`counts` has the number of rock samples in each zone."""
    if len(rock.zones) == 1:
        return []
    shares = counts / max(counts.sum(), 1)
    return [f"{s:6.1%} of the rock in {z.name}" for z, s in zip(rock.zones, shares, strict=True)]


def note_empty_zones(rock: Rock, counts: Array, notes: Notes) -> None:
    for zone, count in zip(rock.zones[1:], counts[1:], strict=True):
        if not count:
            notes.doubt(f"No rock lies in the zone {zone.name}. Check its top and base.")
