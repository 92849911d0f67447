"""Hold velocity picks as their file gives them, whatever its layout."""

from dataclasses import dataclass, replace

from seisporo.core.arrays import Array, Float64
from seisporo.core.options.base import Domain

CDP: tuple[str, ...] = ("cdp",)
LINE_NUMBERS: tuple[str, ...] = ("inline", "crossline")


@dataclass(frozen=True, eq=False)
class Picks:
    """Arrays with one entry for each pick, in the units of the file."""

    layout: str
    keys: tuple[str, ...]
    """The kind of coordinates in `position`: CDP, LINE_NUMBERS or MAP."""
    position: Float64
    level: Float64
    velocity: Float64
    line_numbers: Array
    """The line of the text file on which each pick stands."""
    on_map: Float64 | None = None
    """The x and y of each pick, if the file gives them beside a CDP or line numbers."""
    lines: Array | None = None
    """The name of each pick's 2D line."""
    domain: Domain | None = "time"
    level_unit: str | None = None
    velocity_unit: str | None = None
    velocity_type: str | None = None
    map_unit: str = "m"
    datum: float = 0.0

    def where(self, kept: Array | list[int]) -> "Picks":
        names = "position", "level", "velocity", "line_numbers", "on_map", "lines"
        columns = {name: getattr(self, name) for name in names}
        return replace(self, **{name: v[kept] for name, v in columns.items() if v is not None})
