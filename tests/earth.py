"""Earth models whose velocities, depths and times are known in closed form."""

import numpy as np
import xarray as xr


class Layers:
    """Water over three layers. A time on an interface belongs to the layer above."""

    tops = np.array([0, 0.3, 1.5, 3.0])
    velocities = np.array([1500.0, 2000, 2800, 3600])

    def _within(self, time):
        return np.clip(np.asarray(time)[..., None] - self.tops, 0, np.diff(self.tops, append=99))

    def interval(self, time):
        return self.velocities[np.maximum(np.searchsorted(self.tops, time - 1e-9) - 1, 0)]

    def depth(self, time):
        return self._within(time) @ self.velocities / 2

    def time(self, depth):
        return np.interp(depth, self.depth(np.append(self.tops, 50)), np.append(self.tops, 50))

    def rms(self, time):
        time = np.maximum(time, 1e-9)
        return np.sqrt(self._within(time) @ self.velocities**2 / time)


class Gradient:
    """v = v0 + k z, so v = v0 exp(k t / 2) in two-way time."""

    v0, k = 1800.0, 0.5

    def depth(self, time):
        return self.v0 / self.k * np.expm1(self.k * time / 2)

    def time(self, depth):
        return 2 / self.k * np.log1p(self.k * depth / self.v0)

    def rms(self, time):
        time = np.maximum(time, 1e-9)
        return self.v0 * np.sqrt(np.expm1(self.k * time) / (self.k * time))

    def interval(self, time):
        """The mean over the sample interval that ends at each time."""
        step = time[1] - time[0]
        means = 2 * (self.depth(time) - self.depth(time - step)) / step
        return np.where(time > 0, means, self.v0)


LAYERS, GRADIENT = Layers(), Gradient()
TIMES = np.round(0.004 * np.arange(1126), 9)


def section(values, levels=TIMES, domain="time", traces=3, **attributes):
    values = np.broadcast_to(values, (traces, len(levels))) if np.ndim(values) < 2 else values
    labels = {domain: levels, "cdp": ("trace", 500 + np.arange(len(values)))}
    return xr.DataArray(np.array(values), labels, ("trace", domain), attrs=attributes)


def noisy(values, traces=40, seed=0):
    return values * (1 + 0.01 * np.random.default_rng(seed).standard_normal((traces, len(values))))
