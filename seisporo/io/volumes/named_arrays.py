"""Find a model and its axes among the named arrays of a .npz, .mat or HDF5 file."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import Domain
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.array_source import ArraySource, StatedAxis, Stored
from seisporo.io.volumes.source import choose_variable

VERTICAL_DOMAINS: dict[str, Domain | None] = {
    "depth": "depth",
    "z": None,
    "time": "time",
    "twt": "time",
    "t": "time",
}


def open_named_arrays(
    path: Path,
    kind: str,
    shapes: Mapping[str, tuple[int, ...]],
    get: Callable[[str], Stored],
    options: ReadOptions,
    notes: Notes,
    names: tuple[str, ...],
    attributes: Callable[[str], Mapping[str, Any]] = lambda name: {},
    is_reversed: bool = False,
) -> ArraySource:
    """Open the model among a file's numeric arrays, with any axes that the others describe.

    `shapes` has the shape of each array by name, and `get` opens one array. `is_reversed` means
    that the file stores its axes from the last to the first, as MATLAB does.
    """
    models = [name for name, shape in shapes.items() if sum(size > 1 for size in shape) > 1]
    chosen = choose_variable(path, models, options.variable and options.variable.strip("/"), names)
    if others := [name for name in models if name != chosen]:
        notes.assume(f"{path.name}: {chosen}, not {', '.join(others)}")
    folder, model_attributes = chosen.rpartition("/")[0], attributes(chosen)
    small = {
        name.rpartition("/")[2].lower(): np.ravel(get(name)[...]).astype(np.float64)
        for name in shapes
        if name not in models
        and name.rpartition("/")[0] in ("", folder)
        and np.prod(shapes[name]) < 1e6
    }
    small = {
        k: np.ravel(v).astype(np.float64)
        for k, v in model_attributes.items()
        if np.asarray(v).dtype.kind in "fiu"
    } | small
    units = {
        name.rpartition("/")[2].lower(): attributes(name).get("units")
        for name in shapes
        if name not in models
    }
    order = -1 if is_reversed else 1
    axes = (
        _by_steps(path, shapes[chosen], small, notes)
        or _by_vectors(path, shapes[chosen][::order], small, units)[::order]
    )
    source = ArraySource(path, f"{kind}, variable {chosen}", get(chosen), options, notes, axes)
    source.options_used = (*source.options_used, "variable")
    source.unit, source.attributes = model_attributes.get("units"), model_attributes
    return source


def _by_steps(
    path: Path, shape: tuple[int, ...], small: Mapping[str, Float64], notes: Notes
) -> list[StatedAxis]:
    """Build axes from counts n, steps d and origins o, as JUDI saves them, in either order."""
    steps = next((small[name] for name in ("d", "spacing") if name in small), np.empty(0))
    if steps.size != len(shape) or not (steps > 0).all():
        return []
    origins = next((small[name] for name in ("o", "origin") if name in small), 0 * steps)
    counts = next((tuple(small[name]) for name in ("n", "shape") if name in small), ())
    orders = [order for order in (1, -1) if counts[::order] == shape]
    if origins.size != steps.size or (len(orders) != 1 and np.ptp(steps) + np.ptp(origins)):
        notes.warn(f"It is not clear which axis of {path.name} each of its steps is for.")
        return []
    order = orders[0] if orders else 1
    pairs = zip(shape, steps[::order], origins[::order], strict=True)
    return [StatedAxis(origin + step * np.arange(size)) for size, step, origin in pairs]


def _by_vectors(
    path: Path, shape: tuple[int, ...], small: Mapping[str, Float64], units: Mapping[str, Any]
) -> list[StatedAxis]:
    """Build axes from vectors z, x and y that match an axis in length, or from steps dz and dx."""
    axes = [StatedAxis() for _ in shape]
    for name in (name for name in (*VERTICAL_DOMAINS, "x", "y") if name in small):
        fitting = [n for n, size in enumerate(shape) if size == small[name].size > 1]
        free = [n for n in fitting if axes[n].values is None]
        if free and (len(fitting) == 1 or name not in VERTICAL_DOMAINS):
            if name in VERTICAL_DOMAINS and not (np.diff(small[name]) > 0).all():
                raise InputError(
                    f"The {name} of {path} does not increase.",
                    "Save it from the top down, positive down.",
                )
            axes[free[0]] = StatedAxis(
                small[name],
                units.get(name),
                name in VERTICAL_DOMAINS,
                VERTICAL_DOMAINS.get(name),
                name == "y",
            )
    steps = {
        float(small[name][0])
        for name in ("dz", "dx", "dy")
        if name in small and small[name].size == 1
    }
    if (
        all(axis.values is None for axis in axes)
        and "dz" in small
        and len(steps) == 1
        and min(steps) > 0
    ):
        return [StatedAxis(min(steps) * np.arange(size, dtype=np.float64)) for size in shape]
    return axes
