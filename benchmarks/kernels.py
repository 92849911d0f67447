"""Time the lookup on one core, against its rivals and against a plain copy."""

import re

import numba
import numpy as np
from results import Results
from scipy.interpolate import RegularGridInterpolator
from synthetic import textured_clay, textured_velocity
from timing import race_calls

from seisporo.inversion.layers import ModelLayer
from seisporo.inversion.table import RockTable
from seisporo.kernels import lookup
from seisporo.kernels.table import BOUNDED
from seisporo.models.registry import get_model

COPY, CONSTANT, VARYING = "plain copy", "seisporo, constant clay", "seisporo, clay for each sample"


def _nodes(ours: RockTable) -> tuple[np.ndarray, np.ndarray]:
    """Return the table's rising velocities, and its clamped values (clay, velocity, channel)."""
    table = ours.groups[0].table
    slowness = table.first_slowness + np.arange(table.shape[2]) / table.nodes_per_slowness
    values = table.values[: np.prod(table.shape)].reshape(table.shape)[0, :, ::-1]
    return 1 / slowness[::-1], np.clip(values, 0, 0.48).astype(np.float64)


def _copy(velocity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Read and write as many bytes as the kernel does, and compute nothing."""
    return np.stack([velocity] * 3), np.full(velocity.shape, 1, np.uint8)


def run(results: Results, quick: bool) -> None:
    constant, varying = (
        RockTable([[ModelLayer(model=get_model("bounds"), clay=clay)]]) for clay in (0.35, None)
    )
    velocity, clay = (
        make(64 if quick else 1024, 1000) for make in (textured_velocity, textured_clay)
    )
    (speeds, rows), (grid_speeds, grid) = _nodes(constant), _nodes(varying)
    on_grid = RegularGridInterpolator(
        (np.linspace(0, 1, len(grid)), grid_speeds), grid, bounds_error=False, fill_value=None
    )
    rivals = {
        "three np.interp calls, constant clay": lambda: [
            np.interp(velocity, speeds, r) for r in rows[0].T
        ],
        "RegularGridInterpolator, clay for each sample": lambda: np.moveaxis(
            on_grid((clay, velocity)), -1, 0
        ),
    }
    ours = {
        CONSTANT: lambda: constant(velocity, {}),
        VARYING: lambda: varying(velocity, {"clay": clay}),
    }
    for rival, own, tolerance in zip(rivals.values(), ours.values(), (2e-4, 3e-3), strict=True):
        # The rivals clamp before they interpolate, which cuts the corners of the coarser table.
        np.testing.assert_allclose(rival(), list(own().values())[:3], rtol=0, atol=tolerance)
    rounds = 2 if quick else 15
    timings = race_calls({COPY: lambda: _copy(velocity), **ours}, rounds)
    title = f"Kernels on {velocity.size / 1e6:.1f} M samples, which stay in the cache"
    results.race(title, timings, COPY)
    rivalry = race_calls(ours | rivals, max(rounds // 3, 1))
    results.race("The same against its rivals", rivalry, CONSTANT)

    velocity, clay = (np.tile(values, (2 if quick else 16, 1)) for values in (velocity, clay))
    timings = race_calls({COPY: lambda: _copy(velocity), **ours}, rounds)
    results.race(
        f"Kernels on {velocity.size / 1e6:.1f} M samples, into fresh memory", timings, COPY
    )
    for name, most in ((CONSTANT, 2), (VARYING, 5)):
        results.figure(f"{name}, M samples/s", velocity.size / timings[name].seconds / 1e6)
        results.figure(
            f"{name}, over the copy", timings[name].seconds / timings[COPY].seconds, at_most=most
        )
    results.figure("stages of the kernel with no vector instructions", _scalar_stages(), at_most=0)


def _scalar_stages() -> int:
    """Count the stages of the kernel whose x86 or ARM assembly has no vector instructions."""
    kernel = lookup.kernel_for(True, False, False, BOUNDED, False, False)
    fresh = numba.njit(error_model="numpy")(kernel.py_func)  # cached code shows none
    fresh.compile(kernel.signatures[0])
    names = ("_locate_velocity", "_locate_fraction", "bilinear", "settle_with_bounds")
    stages = [getattr(lookup, name) for name in names]
    vector = re.compile(r"\bv?(?:add|sub|mul|div|min|max|cmp\w*)ps\b|\bf\w+\S*\s+v\d+")
    return sum(not vector.search(s.inspect_asm(s.signatures[0])) for s in stages)
