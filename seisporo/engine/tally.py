"""Count what the summary needs from each block. Tallies give the same sum in any order."""

from dataclasses import astuple, dataclass
from operator import add
from typing import Any

from seisporo.velocity.interval import Misfit


@dataclass(frozen=True)
class Tally:
    flag_counts: tuple[int, ...]
    """The number of samples with each flag, followed by the number with no flag."""
    rock_samples: tuple[int, ...]
    """The number of samples with a porosity in each zone."""
    dry_traces: int
    """The number of traces that have rock and no water."""
    first_rock: tuple[float, float]
    """The least and greatest depth in m of the first rock sample, over the traces with water."""
    traces_with_gaps: int
    last_level: float
    """The deepest level that the input reaches, in the domain of the output."""
    misfit: Misfit
    mark_counts: tuple[int, ...]

    def __add__(self, other: "Tally") -> "Tally":
        (top, bottom), (other_top, other_bottom) = self.first_rock, other.first_rock
        return Tally(
            tuple(map(add, self.flag_counts, other.flag_counts)),
            tuple(map(add, self.rock_samples, other.rock_samples)),
            self.dry_traces + other.dry_traces,
            (min(top, other_top), max(bottom, other_bottom)),
            self.traces_with_gaps + other.traces_with_gaps,
            max(self.last_level, other.last_level),
            self.misfit + other.misfit,
            tuple(map(add, self.mark_counts, other.mark_counts)),
        )

    def as_json(self) -> Any:
        return astuple(self)

    @classmethod
    def from_json(cls, values: Any) -> "Tally":
        flags, rock, dry, depths, gaps, last, misfit, marks = values
        return cls(
            tuple(flags), tuple(rock), dry, tuple(depths), gaps, last, Misfit(*misfit), tuple(marks)
        )
