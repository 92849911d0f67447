"""Build a shelf basin: a sloping seabed, folded sands and shales, a normal fault and a channel."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter

from seisporo.core.arrays import Float64
from seisporo.core.grid import Axis, Survey

WATER_VELOCITY = 1480.0

_SHAPE, _BIN_M, _STEP_M = (60, 120, 301), 50.0, 10.0
# Stratigraphic depth of each layer's top in m, and the share of clay in its solid.
_LAYERS = np.array(
    [
        (0, 0.55),
        (420, 0.30),
        (560, 0.62),
        (900, 0.18),
        (1080, 0.66),
        (1750, 0.40),
        (1900, 0.70),
        (2150, 0.12),
        (2330, 0.60),
        (2600, 0.25),
        (2750, 0.65),
    ]
)
_CHANNEL_TOP_M, _CHANNEL_DEPTH_M, _CHANNEL_HALF_WIDTH_M, _CHANNEL_CLAY = 1300, 130, 380, 0.08
_THROW_M = 160
_RESERVOIR = 2150, 2330
CONTACT, SATURATION, OIL_FACTOR = 2150.0, 0.8, 1.27
"""The depth of the oil-water contact in m, the oil saturation, and the oil's volume factor Bo."""
_OIL, _BRINE, _GRAINS = (0.95, 0.74), (2.65, 1.03), (97.0, 2.65)
"""The bulk modulus in GPa (for the grains, the P-wave modulus) and the density in g/cm3."""
_WINDOW_S = np.arange(1200, 2004, 4) / 1000


@dataclass(frozen=True, eq=False)
class Basin:
    survey: Survey
    axis: Axis
    seabed: Float64
    velocity: Float64
    clay: Float64
    porosity: Float64
    """The porosity as a fraction. Like `clay`, it is NaN in water."""
    reservoir: tuple[Float64, Float64]
    """The depths of the reservoir's top and base at each trace, in m."""
    oil: Float64
    """The share of the pores that holds oil."""

    def density(self, flushing: float = 0.0) -> Float64:
        """Return the bulk density in g/cm3, after brine replaces a share `flushing` of the oil."""
        fill = _BRINE[1] + (1 - flushing) * self.oil * (_OIL[1] - _BRINE[1])
        return _GRAINS[1] + np.nan_to_num(self.porosity, nan=1) * (fill - _GRAINS[1])


def build_basin() -> Basin:
    depth = np.arange(0, _SHAPE[2] * _STEP_M, _STEP_M, dtype=np.float64)
    across, along = np.meshgrid(*(_BIN_M * np.arange(n) for n in _SHAPE[:2]), indexing="ij")
    x, y = along[..., np.newaxis], across[..., np.newaxis]
    seabed = 110 + 0.02 * x + 12 * np.sin(y / 700)
    burial = depth - seabed
    age = _stratigraphic_depth(x, y, depth)

    random = np.random.default_rng(2016)
    layer = np.maximum(np.searchsorted(_LAYERS[:, 0], age, side="right") - 1, 0)
    beds = np.interp(age, np.arange(0, 3500, 25), random.normal(0, 0.03, 140))
    clay_in_solid = np.where(_in_channel(x, y, age), _CHANNEL_CLAY, _LAYERS[layer, 1]) + beds
    clay_in_solid = np.clip(clay_in_solid, 0.02, 0.78)

    # Porosity decays exponentially with burial, and faster in mud than in sand.
    decay_per_km = 0.22 + 0.42 * clay_in_solid
    porosity = (0.40 + 0.05 * clay_in_solid) * np.exp(-decay_per_km * np.maximum(burial, 0) / 1000)
    # The sand is best sorted along one fairway, and tighter away from it.
    fairway = np.exp(-(((y - 900 - 0.2 * x) / 800) ** 2))
    porosity += np.where((age >= _RESERVOIR[0]) & (age < _RESERVOIR[1]), 0.07 * fairway - 0.025, 0)
    clay = clay_in_solid * (1 - porosity)

    texture = gaussian_filter(random.normal(size=_SHAPE), (4, 4, 1.5))
    velocity = _velocity(porosity, clay, burial) * (1 + 0.015 * texture / texture.std())

    oil = SATURATION * ((age >= _RESERVOIR[0]) & (age < _RESERVOIR[1]) & (depth < CONTACT))
    velocity = np.where(oil > 0, _with_oil(velocity, porosity), velocity)

    water = burial < 0
    return Basin(
        _survey(along, across),
        Axis("depth", depth),
        seabed[..., 0],
        np.where(water, WATER_VELOCITY, velocity),
        np.where(water, np.nan, clay),
        np.where(water, np.nan, porosity),
        (_depth_of(_RESERVOIR[0], age, depth), _depth_of(_RESERVOIR[1], age, depth)),
        oil.astype(np.float64),
    )


def true_pore_volume(basin: Basin) -> float:
    """Return the pore volume of the reservoir, in m3."""
    top, base = (level[..., np.newaxis] for level in basin.reservoir)
    inside = (basin.axis.values >= top) & (basin.axis.values < base)
    return float(np.sum(basin.porosity[inside]) * _STEP_M * _BIN_M**2)


def true_oil_in_place(basin: Basin) -> float:
    """Return the oil in place in stock-tank m3, from the top down to the contact or the base."""
    (top, base), depth = basin.reservoir, basin.axis.values
    inside = (depth >= top[..., np.newaxis]) & (depth < base[..., np.newaxis])
    # Where the pay is thinner than a sample, the reservoir's first sample stands for it.
    counted = (basin.oil > 0) | (inside & (np.cumsum(inside, axis=-1) == 1))
    porosity = np.sum(basin.porosity, axis=-1, where=counted) / np.maximum(counted.sum(axis=-1), 1)
    pay = np.maximum(np.minimum(base, CONTACT) - top, 0)
    return float(np.sum(pay * porosity) * _BIN_M**2 * SATURATION / OIL_FACTOR)


def seismic_velocity(basin: Basin) -> Float64:
    """Return the velocity as full-waveform inversion might find it.

    It is blurred, and 4% too fast because of anisotropy.
    """
    rock = np.isfinite(basin.porosity)
    slowness, weight = (gaussian_filter(v * rock, (1, 1, 1.2)) for v in (1 / basin.velocity, 1.0))
    return np.where(rock, 1.04 * weight / np.where(rock, slowness, 1), WATER_VELOCITY)


def inverted_impedance(basin: Basin) -> tuple[Axis, Float64]:
    """Return impedance in kg/m2/s as an inversion gives it: in a window of time, with noise."""
    times = 2 * _STEP_M * np.cumsum(1 / basin.velocity, axis=-1)
    impedance = basin.velocity * 1000 * basin.density()
    rows = zip(times.reshape(-1, _SHAPE[2]), impedance.reshape(-1, _SHAPE[2]), strict=True)
    found = np.array([np.interp(_WINDOW_S, t - t[0], z) for t, z in rows]).reshape(*_SHAPE[:2], -1)
    noise = gaussian_filter(np.random.default_rng(7).normal(size=found.shape), (2, 2, 1))
    return Axis("time", _WINDOW_S), found * (1 + 0.03 * noise / noise.std())


def _velocity(porosity: Float64, clay: Float64, burial: Float64) -> Float64:
    """Return the velocity in m/s by Eberhart-Phillips, Han and Zoback (1989).

    No model or curve of seisporo uses this relation. It was fitted to consolidated sandstones, so
    near the seabed it is blended into the velocity of mud.
    """
    kilobars = 1.05e-4 * np.maximum(burial, 0)
    stiffening = 0.446 * (kilobars - np.exp(-16.7 * kilobars))
    measured = 1000 * (5.77 - 6.94 * porosity - 1.73 * np.sqrt(clay) + stiffening)
    return np.asarray((np.maximum(measured, 0) ** 6 + 1580.0**6) ** (1 / 6))


def _with_oil(velocity: Float64, porosity: Float64) -> Float64:
    """Return the velocity with oil, by the P-wave form of Mavko, Chan and Mukerji (1995).

    The curves of seisporo substitute fluids by a different method.
    """
    fill = 1 / (SATURATION / _OIL[0] + (1 - SATURATION) / _BRINE[0])
    density = _GRAINS[1] + porosity * (_BRINE[1] - _GRAINS[1])
    modulus = density * velocity**2 / 1e6
    ratio = modulus / (_GRAINS[0] - modulus)
    ratio += (fill / (_GRAINS[0] - fill) - _BRINE[0] / (_GRAINS[0] - _BRINE[0])) / porosity
    density += porosity * SATURATION * (_OIL[1] - _BRINE[1])
    return np.asarray(1000 * np.sqrt(np.abs(_GRAINS[0] * ratio / (1 + ratio)) / density))


def _depth_of(level: float, age: Float64, depth: Float64) -> Float64:
    """Return the depth in m at which each trace first reaches the stratigraphic depth `level`."""
    below = (age >= level).argmax(axis=-1)[..., np.newaxis]
    upper, lower = (np.take_along_axis(age, index, -1) for index in (below - 1, below))
    return np.asarray(depth[below] - _STEP_M * (lower - level) / (lower - upper))[..., 0]


def _stratigraphic_depth(x: Float64, y: Float64, depth: Float64) -> Float64:
    """Return each sample's depth before folding and faulting, both of which die out upward."""
    dome = 220 * np.exp(-(((x - 2000) / 1700) ** 2) - ((y - 1500) / 2200) ** 2)
    hanging_wall = x > 3300 + 0.25 * y + depth / np.tan(np.radians(60))
    throw = _THROW_M * np.clip((depth - 450) / 500, 0, 1)
    return np.asarray(depth - 0.02 * x + dome * depth / 2200 - hanging_wall * throw)


def _in_channel(x: Float64, y: Float64, age: Float64) -> Float64:
    off_axis = (x - 2300 - 550 * np.sin(y / 420)) / _CHANNEL_HALF_WIDTH_M
    base = _CHANNEL_TOP_M + _CHANNEL_DEPTH_M * (1 - off_axis**2)
    return np.asarray((age >= _CHANNEL_TOP_M) & (age < base))


def _survey(along: Float64, across: Float64) -> Survey:
    position = (450_000 + 6_500_000j) + (along + 1j * across) * np.exp(1j * np.radians(20))
    labels = {
        "inline": 1000 + 2 * np.arange(_SHAPE[0]),
        "crossline": 2000 + 2 * np.arange(_SHAPE[1]),
    }
    return Survey(labels, {"cdp_x": position.real, "cdp_y": position.imag})
