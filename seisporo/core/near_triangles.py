"""Find the Delaunay triangle around each target from its nearest points alone.

Triangulating a million points takes minutes if they lie on a grid, and most of the triangles would
hold no target. Here each target walks from triangle to triangle among its own neighbours. The one
that it ends in is that of the whole triangulation if its circumcircle lies among them.
"""

from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float64

_SEARCHES = ((10, 1.5), (24, 3.0), (80, 12.0))
"""How many neighbours are looked at in turn, and up to what gap that is worth it."""
_MOST_STEPS, _MOST_ROUNDS, _AROUND = 16, 8, 12
_BATCH = 2**16
"""In neighbours, so that the arrays of a walk stay in the cache."""
_TINY = 1e-9


def search_threads(targets: Float64) -> int:
    """Return how many threads to search with. The blocks of a job already run side by side."""
    return 4 if len(targets) > 2**15 else 1


def near_triangles(tree: Any, targets: Float64, gaps: Float64) -> tuple[Array, Float64, Array]:
    """The corners and their weights, each (target, 3), and for which targets they were found.

    `tree` is a KDTree of more points than any target looks at. `gaps` are how far each target is
    from the nearest, in spacings of the points. Nothing is found beyond them or in a wide hole.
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
            own, weights[batch], reach = _walk(x, y)
            corners[batch] = np.take_along_axis(near, own, axis=1)
            is_found[batch] = reach <= distance[:, -1]
    return corners, weights, is_found


def mesh_around(
    tree: Any, hull: Array, targets: Float64, nearest: Array
) -> tuple[Array, Any, Array]:
    """For wide holes and rims: some of the points, their triangulation, and each target's triangle.

    Points are added to the convex `hull` until none lies in the circumcircle of such a triangle.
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
    """For neighbours (target, point) that count from their target, the nearest first.

    Returns the triangle that holds the target, the weights of its corners, and how far its
    circumcircle reaches from the target, which is infinite if there is none.
    """
    corners, weights = np.zeros((len(x), 3), np.int64), np.zeros((len(x), 3))
    reach, walking = np.full(len(x), np.inf), np.arange(len(x))
    # A point and its nearest are always an edge. Each edge from a to b has the target on its left.
    b = 1 + np.argmin((x[:, 1:] - x[:, :1]) ** 2 + (y[:, 1:] - y[:, :1]) ** 2, axis=1)
    is_left = x[:, 0] * y[walking, b] >= y[:, 0] * x[walking, b]
    a, b = np.where(is_left, 0, b), np.where(is_left, b, 0)
    for _ in range(_MOST_STEPS):
        cotangents = _cotangents(x[walking], y[walking], a, b)
        c, cotangent = cotangents.argmin(axis=1), cotangents.min(axis=1)  # the widest angle
        found = np.column_stack([a, b, c])
        own_x, own_y = x[walking[:, np.newaxis], found], y[walking[:, np.newaxis], found]
        after, before = [1, 2, 0], [2, 0, 1]
        areas = own_x[:, after] * own_y[:, before] - own_y[:, after] * own_x[:, before]
        has_third, total = np.isfinite(cotangent), areas.sum(axis=1, keepdims=True)
        is_beyond = areas < -_TINY * total
        is_done = has_third & ~is_beyond.any(axis=1)
        done = walking[is_done]
        corners[done], weights[done] = found[is_done], areas[is_done] / total[is_done]
        centre_x, centre_y, radius = _circle(own_x[is_done], own_y[is_done], cotangent[is_done])
        reach[done] = np.hypot(centre_x, centre_y) + radius
        goes_on = has_third & ~is_done
        a, b = np.where(is_beyond[:, 0], c, a)[goes_on], np.where(is_beyond[:, 0], b, c)[goes_on]
        if not (walking := walking[goes_on]).size:
            break
    return corners, weights, reach


def _cotangents(x: Float64, y: Float64, a: Array, b: Array) -> Float64:
    """Of the angle under which each point sees its row's edge. Infinite if not from the left."""
    rows = np.arange(len(x))
    to_a_x, to_a_y = x[rows, a, np.newaxis] - x, y[rows, a, np.newaxis] - y
    to_b_x, to_b_y = x[rows, b, np.newaxis] - x, y[rows, b, np.newaxis] - y
    cross, dot = to_a_x * to_b_y - to_a_y * to_b_x, to_a_x * to_b_x + to_a_y * to_b_y
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(cross > _TINY * np.abs(dot), dot / cross, np.inf)


def _circle(x: Float64, y: Float64, cotangent: Float64) -> tuple[Float64, Float64, Float64]:
    """Its centre and radius, from anticlockwise corners (triangle, 3) and the angle at the last."""
    centre_x = (x[:, 0] + x[:, 1] - cotangent * (y[:, 1] - y[:, 0])) / 2
    centre_y = (y[:, 0] + y[:, 1] + cotangent * (x[:, 1] - x[:, 0])) / 2
    return centre_x, centre_y, np.hypot(centre_x - x[:, 0], centre_y - y[:, 0])
