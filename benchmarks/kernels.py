"""The lookup kernels against three np.interp calls on the same table, on one core."""

import statistics
import time
from collections.abc import Callable

import numpy as np
from synthetic import textured_velocity

from seisporo.inversion.lookup import Lookup
from seisporo.models.registry import get_model

ROUNDS = 15


def main() -> None:
    velocity = textured_velocity(1000, 1000)
    clay = np.clip(0.35 + (textured_velocity(1000, 1000, seed=1) - velocity) / 2000, 0, 1)
    constant, varying = Lookup(get_model("bounds"), 0.35), Lookup(get_model("bounds"), None)

    # np.interp gets the same nodes as velocities, and the clamping done ahead of the clock.
    table = constant.inverse.table
    slowness = table.first_slowness + np.arange(table.values.shape[3]) / table.nodes_per_slowness
    nodes = 1 / slowness[::-1]
    rows = np.clip(table.values[:, 0, 0, ::-1], 0, 0.48).astype(np.float64)

    def interpolate() -> list[np.ndarray]:
        return [np.interp(velocity, nodes, row) for row in rows]

    ours = list(constant(velocity, 0.35).values())[:3]
    np.testing.assert_allclose(ours, interpolate(), rtol=0, atol=2e-4)

    contenders: dict[str, Callable[[], object]] = {
        "three np.interp calls": interpolate,
        "kernel, constant clay": lambda: constant(velocity, 0.35),
        "kernel, per-sample clay": lambda: varying(velocity, clay),
    }
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(ROUNDS):
        for name, run in contenders.items():
            started = time.perf_counter()
            run()
            seconds[name].append(time.perf_counter() - started)
    medians = {name: statistics.median(times) for name, times in seconds.items()}
    for name, median in medians.items():
        ratio = medians["three np.interp calls"] / median
        print(f"{name:<25}{velocity.size / median / 1e6:7.1f} M samples/s {ratio:6.1f} x")


if __name__ == "__main__":
    main()
