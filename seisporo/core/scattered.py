"""Linear interpolation between scattered points on a line or a map."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.near_triangles import SEARCH_THREADS, mesh_around, near_triangles

_MOST_EDGES = 256
_FLAT = 0.01
"""The height of a triangle over its shortest side."""
_MOST_TRIANGULATED = 50_000


@dataclass(frozen=True, eq=False)
class Weights:
    """Each target is the weighted sum of up to three points. Both have shape (target, 3)."""

    points: Array
    weights: Float64
    outside: Array
    """True for the targets beyond the points, which take the value at the nearest edge."""
    gaps: Float64
    """How far each target is from its nearest point."""

    def apply(self, values: Float64, targets: Array | slice = slice(None)) -> Float64:
        """`values` has one number for each point."""
        points, weights = self.points[targets], self.weights[targets]
        return np.asarray(sum(weights[:, k] * values[points[:, k]] for k in range(3)))


def linear_weights(points: Float64, targets: Float64) -> Weights:
    """For distinct `points` and finite `targets`, each of shape (count, 1 or 2)."""
    from scipy.spatial import Delaunay, KDTree

    origin = points.mean(axis=0)
    points, targets = points - origin, targets - origin
    tree = KDTree(points, balanced_tree=False, compact_nodes=False)
    is_dense = len(points) > _MOST_TRIANGULATED
    distance, nearest = tree.query(targets, workers=SEARCH_THREADS if is_dense else 1)
    corners = np.repeat(nearest[:, np.newaxis], 3, axis=1)
    weights = np.tile([1.0, 0.0, 0.0], (len(targets), 1))
    # Among so many, a point that was only rounded off its target is not worth a triangle.
    spacing = np.median(tree.query(points[:: len(points) // 1000], 2)[0][:, 1]) if is_dense else 0
    outside = distance > max(1e-6, 0.01 * spacing)
    between = np.flatnonzero(outside)
    if not between.size or len(points) == 1:
        return Weights(corners, weights, outside, distance)

    _, spread, directions = np.linalg.svd(points, full_matrices=False)
    if spread.size == 2 and spread[1] > 1e-3 * spread[0]:
        if is_dense:
            own_corners, own_weights, is_found = near_triangles(
                tree, targets[between], distance[between] / spacing
            )
            inside, between = between[is_found], between[~is_found]
            corners[inside], weights[inside] = own_corners[is_found], own_weights[is_found]
            outside[inside] = False
            if not between.size:
                return Weights(corners, weights, outside, distance)
            used, mesh, triangle = mesh_around(tree, targets[between], nearest[between])
        else:
            used, mesh = np.arange(len(points)), Delaunay(points)
            triangle = mesh.find_simplex(targets[between])
        inside, triangle = between[triangle >= 0], triangle[triangle >= 0]
        affine = mesh.transform[triangle]
        first_two = np.einsum("tij,tj->ti", affine[:, :2], targets[inside] - affine[:, 2])
        corners[inside] = used[mesh.simplices[triangle]]
        weights[inside] = np.column_stack([first_two, 1 - first_two.sum(axis=1)])
        is_flat, rim = _without_slivers(mesh)
        on_rim = inside[is_flat[triangle]]
        # Beyond a rim of many short edges, its nearest point is close enough.
        if len(rim) <= _MOST_EDGES:
            on_rim = np.union1d(on_rim, np.setdiff1d(between, inside))
        if on_rim.size and rim.size:
            corners[on_rim, :2], share = _nearest_edges(points, used[rim], targets[on_rim])
            weights[on_rim] = np.column_stack([1 - share, share, np.zeros(share.size)])
    else:  # the points follow a line, which has no triangles
        along = points @ directions[0]
        order = np.argsort(along)
        rank = np.interp(
            targets[between] @ directions[0], along[order], np.arange(order.size), np.nan, np.nan
        )
        inside, rank = between[np.isfinite(rank)], rank[np.isfinite(rank)]
        left = np.minimum(rank.astype(int), order.size - 2)
        corners[inside, 0], corners[inside, 1] = order[left], order[left + 1]
        weights[inside, 0], weights[inside, 1] = 1 - (rank - left), rank - left
    outside[inside] = False
    return Weights(corners, weights, outside, distance)


def _without_slivers(mesh: Any) -> tuple[Array, Array]:
    """Which triangles are flat, and the edges around the others.

    Rounding bends a straight rim, and the triangles that fill the bends skip some of its points.
    """
    corners = mesh.points[mesh.simplices]
    sides = np.roll(corners, 1, axis=1) - corners
    lengths = np.linalg.norm(sides, axis=2)
    area = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0])
    is_flat = area < _FLAT * lengths.max(axis=1) * lengths.min(axis=1)
    faces_out = np.append(is_flat, True)[mesh.neighbors] & ~is_flat[:, np.newaxis]
    triangle, opposite = np.nonzero(faces_out)
    ends = (opposite[:, np.newaxis] + [1, 2]) % 3
    return is_flat, mesh.simplices[triangle[:, np.newaxis], ends]


def _nearest_edges(points: Float64, edges: Array, targets: Float64) -> tuple[Array, Float64]:
    """For each target, the ends of its nearest edge and how far along that edge it lies."""
    best = np.full(len(targets), np.inf)
    ends, shares = np.zeros((len(targets), 2), int), np.zeros(len(targets))
    for edge in edges:
        offset, along = targets - points[edge[0]], points[edge[1]] - points[edge[0]]
        share = np.clip((offset * along).sum(axis=1) / (along @ along), 0, 1)
        distance = np.linalg.norm(offset - share[:, np.newaxis] * along, axis=1)
        closer = distance < best
        best[closer], ends[closer], shares[closer] = distance[closer], edge, share[closer]
    return ends, shares
