"""What a finished job tells its user."""

from dataclasses import dataclass
from pathlib import Path

from seisporo.engine.plan import Plan
from seisporo.engine.tile import Tally
from seisporo.errors import Notes
from seisporo.flags import Flag
from seisporo.velocity.companions import describe


@dataclass(frozen=True)
class Summary:
    """The outcome of `map_volume`. Print it for the text that `seisporo map` shows."""

    output: Path
    """The store that was written."""
    flag_shares: dict[str, float]
    """The share of all samples under each flag, and under "unflagged"."""
    assumptions: tuple[str, ...]
    """What was decided because no option said it."""
    warnings: tuple[str, ...]
    text: str

    def __str__(self) -> str:
        return self.text


def summarise(plan: Plan, tally: Tally, notes: Notes, output: Path, seconds: float) -> Summary:
    velocity = plan.velocity
    samples = velocity.survey.size * velocity.axis.size
    counts = {flag.name.lower(): tally.flag_counts[flag.bit_length() - 1] for flag in Flag}
    counts = {"unflagged": tally.flag_counts[-1], **counts}
    shares = {name: int(count) / samples for name, count in counts.items()}
    sections = {
        "Read": [
            f"{velocity.source.path} ({velocity.source.encoding})",
            str(velocity.survey),
            str(velocity.axis),
        ],
        "Model": [_model(plan), f"clay {describe(plan.clay)}"],
        "Water": _water(plan, tally),
        "Assumed": notes.assumptions,
        "Samples": format_shares(shares),
        "Wrote": [f"{output} in {seconds:.1f} s: {', '.join(plan.dtypes)}"],
    }
    return Summary(
        output, shares, tuple(notes.assumptions), tuple(notes.doubts), format_sections(sections)
    )


def format_sections(sections: dict[str, list[str]]) -> str:
    return "\n".join(
        f"{'' if row else title:<10}{line}"
        for title, lines in sections.items()
        for row, line in enumerate(lines)
    )


def format_shares(shares: dict[str, float]) -> list[str]:
    def percent(share: float) -> str:
        return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"

    return [f"{percent(share):>6} {name.replace('_', ' ')}" for name, share in shares.items()]


def _model(plan: Plan) -> str:
    model = plan.lookup.model
    changed = [p for p in model.parameters if p not in type(model)().parameters]
    return ", ".join([model.name, *(f"{p.name} {p.value:g} {p.unit}".strip() for p in changed)])


def _water(plan: Plan, tally: Tally) -> list[str]:
    top, bottom = tally.shallowest_rock, tally.deepest_rock
    if top > bottom:
        return ["none" if plan.job.seabed == "none" else "none found"]
    span = f"{top:.0f} m" if top == bottom else f"{top:.0f} to {bottom:.0f} m"
    return [plan.seabed.description, f"the first rock sample lies at {span}"]
