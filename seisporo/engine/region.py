"""Select the part of a survey that a job maps."""

import numpy as np

from seisporo.core.arrays import Array, Window
from seisporo.core.errors import InputError
from seisporo.core.grid import Axis, Survey
from seisporo.core.options.volumes import RegionOptions


def lateral_region(options: RegionOptions, survey: Survey) -> Window:
    region = [slice(0, size) for size in survey.shape]
    for name in ("inline", "crossline", "cdp"):
        if (ends := getattr(options, f"{name}_range")) is None:
            continue
        if name not in survey.labels and not (len(survey.shape) == 1 and name in survey.per_trace):
            raise InputError(
                f"There are no {name} numbers in {survey}.", f"Leave out --{name}-range."
            )
        numbers = survey.labels[name] if name in survey.labels else survey.per_trace[name]
        dimension = survey.dims.index(name) if name in survey.labels else 0
        inside = np.zeros(numbers.size, bool)
        inside[region[dimension]] = True
        inside &= (numbers >= min(ends)) & (numbers <= max(ends))
        region[dimension] = _span(
            inside, f"{name} {min(ends):g} to {max(ends):g}", survey, f"--{name}-range"
        )
    return tuple(region)


def vertical_region(axis: Axis, first: float | None, last: float | None) -> slice:
    top, base = -np.inf if first is None else first, np.inf if last is None else last
    inside = (axis.values >= top - 1e-6) & (axis.values <= base + 1e-6)
    options = f"--min-{axis.domain} and --max-{axis.domain}, in {axis.unit}"
    return _span(inside, f"{axis.domain} {top:g} to {base:g}", axis, options)


def _span(inside: Array, wanted: str, whole: Survey | Axis, options: str) -> slice:
    found = np.flatnonzero(inside)
    if not found.size:
        raise InputError(f"Nothing lies at {wanted}: there are {whole}.", f"Change {options}.")
    return slice(int(found[0]), int(found[-1]) + 1)
