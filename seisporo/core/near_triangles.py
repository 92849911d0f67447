"""Find the Delaunay triangle around each target from its nearest points alone.

Triangulating a million points takes minutes if they lie on a grid, and most of the triangles would
hold no target. Here each target walks from triangle to triangle among its own neighbours. The last
triangle belongs to the full triangulation if its circumcircle lies within those neighbours' reach.
"""

from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float64

_SEARCHES = ((10, 1.5), (24, 3.0), (80, 12.0))
"""The neighbour count of each successive search, and the widest gap for which it is tried."""
_MOST_STEPS, _MOST_ROUNDS, _AROUND = 16, 8, 12
_BATCH = 2**16
"""The number of neighbours in a batch, which keeps the arrays of a walk in the cache."""
_TINY = 1e-9


def search_threads(targets: Float64) -> int:
    """Return how many threads to search with. The blocks of a job already run side by side."""
    return 4 if len(targets) > 2**15 else 1


def near_triangles(tree: Any, targets: Float64, gaps: Float64) -> tuple[Array, Float64, Array]:
    """Return the corners and their weights, each (target, 3), and a mask of the targets found.

    `tree` is a KDTree with more points than any search asks for. `gaps` is the distance from each
    target to its nearest point, in point spacings. No triangle is found for a target beyond the
    points or in a wide hole.
    """
    corners, weights = np.zeros((len(targets), 3), np.int64), np.zeros((len(targets), 3))
    is_found = np.zeros(len(targets), bool)
    east, north = tree.data.T
    for count, widest_gap in _SEARCHES:
        waiting = np.flatnonzero(~is_found & (gaps <= widest_gap))
        for batch in np.array_split(waiting, waiting.size * count // _BATCH + 1):
            distance, near = tree.query(targets[batch], count, workers=search_threads(targets))
            y = north[near] - targets[batch, 1:]
            x = east[near] - targets[batch, :1]
            local_corners, weights[batch], reach = _walk(x, y)
            corners[batch] = np.take_along_axis(near, local_corners, axis=1)
            is_found[batch] = reach <= distance[:, -1]
    return corners, weights, is_found


def mesh_around(
    tree: Any, hull: Array, targets: Float64, nearest: Array
) -> tuple[Array, Any, Array]:
    """Triangulate just the points around targets that lie in wide holes or near the rim.

    Returns the points used, their triangulation, and each target's triangle. Points are added to
    the convex `hull` until no point lies in the circumcircle of a target's triangle.
    """
    from scipy.spatial import Delaunay

    used, lacking = hull, nearest
    for _ in range(_MOST_ROUNDS):
        used = np.union1d(used, tree.query(tree.data[np.unique(lacking)], _AROUND)[1])
        mesh = Delaunay(tree.data[used])
        triangles = mesh.find_simplex(targets)
        x, y = mesh.points[mesh.simplices[np.unique(triangles[triangles >= 0])]].transpose(2, 0, 1)
        first = np.zeros(len(x), np.int64)
        cotangent = _cotangents(x, y, first, first + 1)[:, 2]
        has_circle = np.abs(cotangent) < 1 / _TINY
        centre_x, centre_y, radius = _circle(x[has_circle], y[has_circle], cotangent[has_circle])
        distance, closest = tree.query(np.column_stack([centre_x, centre_y]))
        if not (lacking := np.setdiff1d(closest[distance < radius * (1 - _TINY)], used)).size:
            break
    return used, mesh, triangles


def _walk(x: Float64, y: Float64) -> tuple[Array, Float64, Float64]:
    """Walk to the triangle that holds each target.

    `x` and `y` are the neighbours (target, point) relative to their target, the nearest first.
    Returns the triangle's corners, their weights, and how far its circumcircle reaches from the
    target, which is infinite if no triangle was found.
    """
    corners, weights = np.zeros((len(x), 3), np.int64), np.zeros((len(x), 3))
    reach, walking = np.full(len(x), np.inf), np.arange(len(x))
    # A point and its nearest neighbour always form an edge. The target is left of each edge a to b.
    b = 1 + np.argmin((x[:, 1:] - x[:, :1]) ** 2 + (y[:, 1:] - y[:, :1]) ** 2, axis=1)
    is_left = x[:, 0] * y[walking, b] >= y[:, 0] * x[walking, b]
    a, b = np.where(is_left, 0, b), np.where(is_left, b, 0)
    for _ in range(_MOST_STEPS):
        cotangents = _cotangents(x[walking], y[walking], a, b)
        c, cotangent = cotangents.argmin(axis=1), cotangents.min(axis=1)  # the widest angle
        found = np.column_stack([a, b, c])
        corner_x, corner_y = x[walking[:, np.newaxis], found], y[walking[:, np.newaxis], found]
        after, before = [1, 2, 0], [2, 0, 1]
        areas = corner_x[:, after] * corner_y[:, before] - corner_y[:, after] * corner_x[:, before]
        has_third, total = np.isfinite(cotangent), areas.sum(axis=1, keepdims=True)
        is_beyond = areas < -_TINY * total
        is_done = has_third & ~is_beyond.any(axis=1)
        done = walking[is_done]
        corners[done], weights[done] = found[is_done], areas[is_done] / total[is_done]
        centre_x, centre_y, radius = _circle(
            corner_x[is_done], corner_y[is_done], cotangent[is_done]
        )
        reach[done] = np.hypot(centre_x, centre_y) + radius
        goes_on = has_third & ~is_done
        a, b = np.where(is_beyond[:, 0], c, a)[goes_on], np.where(is_beyond[:, 0], b, c)[goes_on]
        if not (walking := walking[goes_on]).size:
            break
    return corners, weights, reach


def _cotangents(x: Float64, y: Float64, a: Array, b: Array) -> Float64:
    """Return the cotangent of the angle that each row's edge subtends at each point.

    The cotangent is infinite for a point that is not on the left of the edge.
    """
    rows = np.arange(len(x))
    to_a_x, to_a_y = x[rows, a, np.newaxis] - x, y[rows, a, np.newaxis] - y
    to_b_x, to_b_y = x[rows, b, np.newaxis] - x, y[rows, b, np.newaxis] - y
    cross, dot = to_a_x * to_b_y - to_a_y * to_b_x, to_a_x * to_b_x + to_a_y * to_b_y
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(cross > _TINY * np.abs(dot), dot / cross, np.inf)


def _circle(x: Float64, y: Float64, cotangent: Float64) -> tuple[Float64, Float64, Float64]:
    """Return the centre and radius of each triangle's circumcircle.

    The corners (triangle, 3) run anticlockwise, and `cotangent` is for the angle at the last.
    """
    centre_x = (x[:, 0] + x[:, 1] - cotangent * (y[:, 1] - y[:, 0])) / 2
    centre_y = (y[:, 0] + y[:, 1] + cotangent * (x[:, 1] - x[:, 0])) / 2
    return centre_x, centre_y, np.hypot(centre_x - x[:, 0], centre_y - y[:, 0])
