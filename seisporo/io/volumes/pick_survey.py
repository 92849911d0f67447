"""Choose the traces onto which velocity picks are gridded."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from seisporo.core.affine import fit_grid
from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.positions import MAP
from seisporo.io.volumes.pick_list import CDP, Picks

MAX_TRACES = 10_000_000


def survey_of_picks(
    path: Path, picks: Picks, positions: Float64, options: ReadOptions, notes: Notes
) -> Survey:
    """Build the survey that covers the distinct `positions` of `picks`, with x and y in m or ft."""
    if picks.keys == MAP:
        if options.cdp_step:
            notes.warn("--cdp-step has no effect on picks at map positions; --spacing has.")
        return replace(_on_map(path, positions, options, notes), map_unit=picks.map_unit)
    if options.spacing:
        notes.warn("--spacing has no effect on picks at CDPs or line numbers; --cdp-step has.")
    survey = _numbered(path, picks.keys, positions, options.cdp_step or 1, notes)
    if picks.on_map is None:
        return survey
    placed = _map_positions(path, picks, picks.on_map, survey, notes)
    return replace(survey, per_trace={**survey.per_trace, **placed}, map_unit=picks.map_unit)


def _map_positions(
    path: Path, picks: Picks, on_map: Float64, survey: Survey, notes: Notes
) -> dict[str, Array]:
    known = np.isfinite(on_map).all(axis=1) & on_map.any(axis=1)
    numbers, first = np.unique(picks.position[known], axis=0, return_index=True)
    points = on_map[known][first]
    traces = np.column_stack([survey.coordinate(key) for key in picks.keys])
    if not len(points):
        return {}
    if picks.keys == CDP:  # a line may be crooked
        placed = np.column_stack([np.interp(traces[:, 0], numbers[:, 0], v) for v in points.T])
    else:
        grid = fit_grid(numbers, points)
        spans = np.linalg.matrix_rank(numbers - numbers[0]) >= sum(n > 1 for n in survey.shape)
        if not spans or grid.misfit > np.hypot(*grid.steps.T).max():
            notes.warn(f"The x and y of {path.name} give no regular grid, and are not used.")
            return {}
        placed = grid.at(traces).round(3)
    return {name: v.reshape(survey.shape) for name, v in zip(MAP, placed.T, strict=True)}


def _on_map(path: Path, positions: Float64, options: ReadOptions, notes: Notes) -> Survey:
    """Build a line through the functions' map positions, or else a grid along x and y."""
    centred = positions - positions.mean(axis=0)
    _, spread, directions = np.linalg.svd(centred, full_matrices=False)
    if options.geometry == "line" or spread.size < 2 or spread[1] <= 0.02 * spread[0]:
        ordered, trace = positions[np.argsort(centred @ directions[0])], np.arange(len(positions))
        ordered = ordered if tuple(ordered[0]) <= tuple(ordered[-1]) else ordered[::-1]
        notes.assume(f"{path.name}: a line, with one trace for each function")
        per_trace = {"cdp": trace + 1, **dict(zip(MAP, ordered.T, strict=True))}
        return Survey({"trace": trace}, per_trace, numbered=False)
    axes = [np.unique(values) for values in positions.T]
    if options.spacing or axes[0].size * axes[1].size > 2 * len(positions):
        steps = np.broadcast_to((options.spacing or (_usual_distance(positions) / 2,))[:2], 2)
        _require_room(path, MAP, positions, steps, "--spacing")
        axes = [
            np.arange(v[0], v[-1] + 0.999 * step, step) for v, step in zip(axes, steps, strict=True)
        ]
        notes.assume(f"{path.name}: gridded every {steps[0]:g} along x and y (--spacing)")
    labels = {"inline": np.arange(axes[0].size) + 1, "crossline": np.arange(axes[1].size) + 1}
    return Survey(
        labels, dict(zip(MAP, np.meshgrid(*axes, indexing="ij"), strict=True)), numbered=False
    )


def _usual_distance(positions: Float64) -> float:
    from scipy.spatial import KDTree

    return float(f"{np.median(KDTree(positions).query(positions, 2)[0][:, 1]):.1g}")


def _require_room(
    path: Path, keys: tuple[str, ...], positions: Float64, step: Array | int, option: str
) -> None:
    first, last = positions.min(axis=0), positions.max(axis=0)
    if np.prod((last - first) // step + 1) > MAX_TRACES:
        raise InputError(
            f"The picks of {path} span {' and '.join(keys)} {first} to {last}, which would make "
            f"more than {MAX_TRACES} traces.",
            f"Look for a mistyped number, or thin the grid with {option}.",
        )


def _numbered(
    path: Path, keys: tuple[str, ...], positions: Float64, step: int, notes: Notes
) -> Survey:
    _require_room(path, keys, positions, step, "--cdp-step")
    first, last = positions.min(axis=0), positions.max(axis=0)
    labels: list[Array] = [
        np.arange(int(a), int(b) + 1, step) for a, b in zip(first, last, strict=True)
    ]
    if len(keys) == 2:
        return Survey(dict(zip(keys, labels, strict=True)))
    gaps = np.diff(positions[:, 0])
    if gaps.size and np.count_nonzero(gaps > 20 * np.median(gaps)) >= 3:
        notes.warn(
            f"The CDPs of {path.name} come in clusters, as those of a 3D survey do, but were "
            "gridded as one line. For a cube, give --cdps-per-inline."
        )
    return Survey({"trace": np.arange(labels[0].size)}, {"cdp": labels[0]})
