"""Interpolate linearly between scattered points on a line or a map."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import not_none
from seisporo.core.near_triangles import mesh_around, near_triangles, search_threads

_MOST_EDGES = 256
_FLAT = 0.01
"""The ratio of height to shortest side below which a triangle counts as flat."""
_MOST_TRIANGULATED = 50_000
_SHEAR = 0.618e-6, 1e-6
"""A slight distortion that picks a diagonal of each square, whose corners lie on one circle."""


@dataclass(frozen=True, eq=False)
class Weights:
    """The indices and weights of up to three points for each target, both as (target, 3)."""

    points: Array
    weights: Float64
    outside: Array
    """True for the targets beyond the points, which take the value at the nearest edge."""
    gaps: Float64
    """The distance from each target to its nearest point."""

    def apply(self, values: Float64, targets: Array | slice = slice(None)) -> Float64:
        """Interpolate `values`, which has one number for each point, at the `targets`."""
        points, weights = self.points[targets], self.weights[targets]
        return np.asarray(sum(weights[:, k] * values[points[:, k]] for k in range(3)))


class Triangulation:
    """An interpolator between distinct points of shape (count, 1 or 2).

    The weights of one target do not depend on the other targets.
    """

    def __init__(self, points: Float64) -> None:
        from scipy.spatial import KDTree

        self.given, self._origin = points, points.mean(axis=0)
        self._is_dense = len(points) > _MOST_TRIANGULATED
        self._points = points = self._centred(points)
        self._tree = KDTree(points, balanced_tree=False, compact_nodes=False)
        some = points[:: len(points) // 1000] if self._is_dense else None
        self._spacing = 0 if some is None else np.median(self._tree.query(some, 2)[0][:, 1])

    def distances(self, targets: Float64, reach: float) -> Float64:
        """Return how far each target is from its nearest point, or infinity beyond the `reach`."""
        return np.asarray(self._tree.query(self._centred(targets), distance_upper_bound=reach)[0])

    def weights(self, targets: Float64) -> Weights:
        """Return the interpolation weights of the `targets`, which must be finite."""
        targets = self._centred(targets)
        distance, nearest = self._tree.query(targets, workers=search_threads(targets))
        # Among dense points, a target within rounding error of a point needs no triangle.
        found = Weights(
            np.repeat(nearest[:, np.newaxis], 3, axis=1),
            np.tile([1.0, 0.0, 0.0], (len(targets), 1)),
            distance > max(1e-6, 0.01 * self._spacing),
            distance,
        )
        if found.outside.any() and len(self._points) > 1:
            (self._in_triangles if self._direction is None else self._along_line)(found, targets)
        return found

    def _centred(self, points: Float64) -> Float64:
        points = np.subtract(points, self._origin)
        if self._is_dense and points.shape[1] == 2:
            points[:, 0] += _SHEAR[0] * points[:, 0] + _SHEAR[1] * points[:, 1]
        return np.asarray(points)

    @cached_property
    def _direction(self) -> Float64 | None:
        """The direction of the line that the points follow, if they span no area."""
        _, spread, directions = np.linalg.svd(self._points, full_matrices=False)
        return None if spread.size == 2 and spread[1] > 1e-3 * spread[0] else directions[0]

    @cached_property
    def _hull(self) -> Array:
        from scipy.spatial import ConvexHull

        return np.asarray(ConvexHull(self._points).vertices)

    @cached_property
    def _mesh(self) -> tuple[Any, Array, Array]:
        from scipy.spatial import Delaunay

        mesh = Delaunay(self._points)
        assert mesh.transform is not None  # scipy computes it on first use, which threads share
        return mesh, *_without_slivers(mesh)

    def _in_triangles(self, found: Weights, targets: Float64) -> None:
        corners, weights, between = found.points, found.weights, np.flatnonzero(found.outside)
        if self._is_dense:
            gaps = found.gaps[between] / self._spacing
            own_corners, own_weights, is_found = near_triangles(self._tree, targets[between], gaps)
            inside, between = between[is_found], between[~is_found]
            corners[inside], weights[inside] = own_corners[is_found], own_weights[is_found]
            found.outside[inside] = False
            if not between.size:
                return
            used, mesh, triangle = mesh_around(
                self._tree, self._hull, targets[between], corners[between, 0]
            )
            is_flat, rim = _without_slivers(mesh)
        else:
            used, (mesh, is_flat, rim) = np.arange(len(self._points)), self._mesh
            triangle = mesh.find_simplex(targets[between])
        inside, triangle = between[triangle >= 0], triangle[triangle >= 0]
        affine = mesh.transform[triangle]
        first_two = np.einsum("tij,tj->ti", affine[:, :2], targets[inside] - affine[:, 2])
        corners[inside] = used[mesh.simplices[triangle]]
        weights[inside] = np.column_stack([first_two, 1 - first_two.sum(axis=1)])
        found.outside[inside], on_rim = False, inside[is_flat[triangle]]
        # For a target beyond a rim of many short edges, the nearest point is close enough.
        if len(rim) <= _MOST_EDGES and not self._is_dense:
            on_rim = np.union1d(on_rim, np.setdiff1d(between, inside))
        if on_rim.size and rim.size:
            corners[on_rim, :2], share = _nearest_edges(self._points, used[rim], targets[on_rim])
            weights[on_rim] = np.column_stack([1 - share, share, np.zeros(share.size)])

    @cached_property
    def _stations(self) -> tuple[Array, Float64]:
        """The order of the points along their line, and their places on it in that order."""
        along = (self._points * not_none(self._direction)).sum(axis=1)
        return np.argsort(along), np.sort(along)

    def _along_line(self, found: Weights, targets: Float64) -> None:
        (order, along), between = self._stations, np.flatnonzero(found.outside)
        wanted = (targets[between] * not_none(self._direction)).sum(axis=1)
        rank = np.interp(wanted, along, np.arange(order.size), np.nan, np.nan)
        inside, rank = between[np.isfinite(rank)], rank[np.isfinite(rank)]
        left = np.minimum(rank.astype(int), order.size - 2)
        found.points[inside, 0], found.points[inside, 1] = order[left], order[left + 1]
        found.weights[inside, 0], found.weights[inside, 1] = 1 - (rank - left), rank - left
        found.outside[inside] = False


def _without_slivers(mesh: Any) -> tuple[Array, Array]:
    """Return a mask of the flat triangles, and the edges around the other triangles.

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
    """Return the ends of each target's nearest edge, and the target's fraction along that edge."""
    best = np.full(len(targets), np.inf)
    ends, shares = np.zeros((len(targets), 2), int), np.zeros(len(targets))
    for edge in edges:
        offset, along = targets - points[edge[0]], points[edge[1]] - points[edge[0]]
        share = np.clip((offset * along).sum(axis=1) / (along @ along), 0, 1)
        distance = np.linalg.norm(offset - share[:, np.newaxis] * along, axis=1)
        closer = distance < best
        best[closer], ends[closer], shares[closer] = distance[closer], edge, share[closer]
    return ends, shares
