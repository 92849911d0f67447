"""Define the colours, labels and axes that all figures share."""

from collections.abc import Container, Sequence
from typing import Any, NamedTuple

import xarray as xr
from matplotlib.axes import Axes

from seisporo.core.errors import InputError

COLOUR_MAP, SIGNED_COLOUR_MAP = "viridis", "PiYG_r"
ESTIMATE, BOUNDS, QUANTILES, MEASURED = "#0b5394", "#c9d3dc", "#e69f00", "#222222"
WATER, HOLE, UNMARKED = "#cfe9f7", "#9a9a9a", "#e6dfcd"
SLOWER, FASTER, MARK = "#f4b6a6", "#8c5a4a", "#cc3311"
CLAY_LABEL = "clay (fraction of the rock)"
VELOCITY_LABEL, POROSITY_LABEL = "P-wave velocity (m/s)", "porosity (fraction)"
_SHORT_NAMES = {
    "porosity": "porosity",
    "porosity_lower": "lower elastic bound",
    "porosity_upper": "upper elastic bound",
    "porosity_q10": "porosity, q10",
    "porosity_q90": "porosity, q90",
    "porosity_sand": "porosity of the sand",
    "porosity_sand_q10": "porosity of the sand, q10",
    "porosity_sand_q90": "porosity of the sand, q90",
}


class Band(NamedTuple):
    low: str
    high: str
    label: str
    colour: str


ELASTIC = Band("porosity_lower", "porosity_upper", "elastic bounds", BOUNDS)
STATISTICAL = Band("porosity_q10", "porosity_q90", "q10 to q90", QUANTILES)


def bands_of(data: Container[Any]) -> list[Band]:
    return [band for band in (ELASTIC, STATISTICAL) if band.low in data]


def one_axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    return several_axes(None if ax is None else [ax], 1, size)[0]


def several_axes(
    axes: Sequence[Axes] | None, count: int, size: tuple[float, float], *, share: bool = True
) -> list[Axes]:
    """Return the user's axes, or else `count` axes side by side in a new figure."""
    if axes is None:
        import matplotlib.pyplot as plt

        row = plt.subplots(
            1, count, figsize=size, sharey=share, squeeze=False, layout="constrained"
        )
        return list(row[1][0])
    if len(axes) != count:
        raise InputError(f"There are {len(axes)} axes for {count} panels.", f"Give {count}.")
    return list(axes)


def name_of(array: xr.DataArray) -> str:
    return _SHORT_NAMES.get(str(array.name)) or str(array.attrs.get("long_name", array.name or ""))


def label_of(array: xr.DataArray) -> str:
    """Return an axis label with the array's name and unit."""
    unit = array.attrs.get("units")
    return name_of(array) + (f" ({'fraction' if unit == '1' else unit})" if unit else "")


def set_title(ax: Axes, text: str) -> None:
    """Set the title as plain text, so that a $ in a name is not read as mathematics."""
    ax.set_title(text, loc="left", fontsize="medium", parse_math=False)


def name_point(ax: Axes, text: str, x: float, y: float) -> None:
    box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
    options: dict[str, Any] = {"fontsize": "x-small", "ha": "center", "bbox": box}
    ax.annotate(text, (x, y), (0, 6), textcoords="offset points", parse_math=False, **options)


def checked_window(window: Sequence[float]) -> tuple[float, float, float, float]:
    """Return the window with both ranges in ascending order. Refuse one that has no area."""
    if len(window) != 4 or window[0] == window[1] or window[2] == window[3]:
        raise InputError("The window is no rectangle.", "Give --window LEFT,RIGHT,TOP,BOTTOM.")
    return min(window[:2]), max(window[:2]), min(window[2:]), max(window[2:])


def point_down(ax: Axes) -> None:
    if not ax.yaxis_inverted():
        ax.invert_yaxis()


def variables_of(data: Any, *names: str, remedy: str) -> list[xr.DataArray]:
    missing = [name for name in names if not isinstance(data, xr.Dataset) or name not in data]
    if missing:
        raise InputError(f"This picture needs {' and '.join(missing)}.", remedy)
    return [data[name] for name in names]
