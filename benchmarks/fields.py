"""Make synthetic fields of known pore volume, with physics that the package does not have.

A field is a dome of bedded sand in shale, 4 km across. The sand's dry frame follows Krief and
others (1990) and is filled by Gassmann's equation. The fields differ in depth, porosity,
stiffness, bedding, and in how much and how fast all of those change sideways. In pay,
mud has flushed 30 to 70% of the fluid from the density logs.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.ndimage import gaussian_filter, gaussian_filter1d

SIDE, CELL, STEP, SEABED = 40, 100.0, 10.0, 100.0
BIAS, NOISE = 0.03, 0.02
"""The standard deviations of the seismic velocity's error in a whole field, and within it."""
_REACH, _FINE, _WIDTH_PER_DEVIATION = 600.0, 2.0, 2.355
SATURATION, _FLUIDS = 0.8, {"brine": (2.5, 1.03), "oil": (0.95, 0.74), "gas": (0.045, 0.16)}
"""Each fluid has a modulus in GPa and a density in g/cm3."""
_KRIEF, _SOFTENING = 4.0, 0.905
"""These are chosen so that the curve of `sand` has no bias on the logs of all fields together."""


class Geology(NamedTuple):
    thickness: float
    resolution: float
    shale: float
    """The velocity of the shale, as a share of the sand's in brine."""
    fluid: str = "brine"


@dataclass(frozen=True)
class Field:
    velocity: xr.DataArray
    top: np.ndarray
    base: np.ndarray
    beds: np.ndarray
    """The porosity of beds of equal thickness from the top down, as (x, y, bed)."""
    fine_depth: np.ndarray
    sonic: np.ndarray
    contact: float
    lightening: float
    """How much lighter than brine the pay's pores are to a density log, in g/cm3."""

    def pore_thickness(self, cutoff: float = 0.0, contact: float = np.inf) -> np.ndarray:
        edges = np.linspace(self.top, self.base, self.beds.shape[-1] + 1, axis=-1)
        return np.sum(np.diff(edges.clip(max=contact)) * self.beds * (self.beds >= cutoff), axis=-1)

    def well(self, cell: tuple[int, int], random: np.random.Generator) -> xr.Dataset:
        depth = np.arange(self.fine_depth[0], self.fine_depth[-1], 0.5)
        place = (depth - self.top[cell]) / (self.base[cell] - self.top[cell])
        is_sand, count = (place >= 0) & (place < 1), self.beds.shape[-1]
        porosity = self.beds[cell][(place * count).astype(int).clip(0, count - 1)]
        porosity = np.where(is_sand, porosity, 0.45 * np.exp(-depth / 1800))
        noise = random.standard_normal((2, depth.size))
        logs = {
            "vp": np.interp(depth, self.fine_depth, self.sonic[cell]),
            "density": 2.65
            - (1.62 + self.lightening * is_sand * (depth < self.contact)) * porosity
            + 0.015 * noise[0],
            "gamma_ray": np.where(is_sand, 30, 110) + 6 * noise[1],
        }
        places = {"tvdss": depth, "burial": depth - SEABED}
        places |= {n: np.full(depth.size, self.velocity[f"cdp_{n}"][cell]) for n in "xy"}
        return xr.Dataset(
            {name: ("depth", values) for name, values in logs.items()},
            {"depth": depth, **{name: ("depth", values) for name, values in places.items()}},
            {"name": "W-{}-{}".format(*cell)},
        )

    def write_horizon(self, path, level: np.ndarray) -> str:
        columns = [
            self.velocity.cdp_x.data.ravel(),
            self.velocity.cdp_y.data.ravel(),
            level.ravel(),
        ]
        np.savetxt(path, np.column_stack(columns), "%.3f", header="x y depth_m")
        return str(path)


def smooth_noise(random: np.random.Generator, length: float, *down: float) -> np.ndarray:
    """Return Gaussian noise of unit variance, smoothed by `length` m sideways.

    `down` is the number of its samples and their smoothing. It is cut from a larger field, so its
    mean over the survey varies as a real one would.
    """
    deviation = length / CELL
    margin = int(3 * deviation) + 1
    weights = np.exp(
        -0.5
        * (np.subtract.outer(np.arange(SIDE), np.arange(-margin, SIDE + margin)) / deviation) ** 2
    )
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    noise = random.standard_normal((int(down[0]) if down else 1, *weights.shape[1:] * 2))
    noise = np.moveaxis(weights @ noise @ weights.T, 0, -1)
    if not down:
        return noise[..., 0]
    noise = gaussian_filter1d(noise, down[1], mode="wrap")
    return noise / noise.std()


def sand_velocity(porosity: np.ndarray, fluid_bulk=2.5, fluid_density=1.03) -> np.ndarray:
    frame = (1 - porosity) ** (_KRIEF / (1 - porosity))
    biot = 1 - frame
    bulk = 37 * frame + biot**2 / (porosity / fluid_bulk + (biot - porosity) / 37)
    density = 2.65 + (fluid_density - 2.65) * porosity
    return _SOFTENING * 1000 * np.sqrt((bulk + 4 / 3 * 44 * frame) / density)


def make_field(geology: Geology, seed: int) -> Field:
    random = np.random.default_rng([seed, *np.round(100 * np.array(geology[:3])).astype(int)])

    def between(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    x, y = np.meshgrid(*[CELL * np.arange(SIDE)] * 2, indexing="ij")
    crest, radius = random.uniform(1600, 2700), np.hypot(x - x.mean(), y - y.mean())
    top = crest + 150 * (1 - np.exp(-((radius / 1500) ** 2))) + 8 * smooth_noise(random, 400)
    base = top + geology.thickness * np.exp(0.15 * smooth_noise(random, 600))
    mean = 0.40 * np.exp(-crest / 4000) + random.normal(0, 0.035)
    mean += between(0.01, 0.035) * smooth_noise(random, between(250, 1000))
    mean -= random.uniform(0, 1e-4) * (top - top.mean())
    count = int(geology.thickness / _FINE)
    beds = mean[..., None] + between(0.015, 0.05) * smooth_noise(random, 700, count, 1.0)
    beds = beds.clip(0.02, 0.4)

    depth = np.arange(STEP * round((crest - _REACH) / STEP), crest + 300 + _REACH, _FINE)
    place = (depth - top[..., None]) / (base - top)[..., None]
    stiffness = np.exp(random.normal(0, 0.07) + 0.02 * smooth_noise(random, 600))[..., None]
    in_beds = np.take_along_axis(beds, (place * count).astype(int).clip(0, count - 1), -1)
    # The fluids have a stream of their own, so that a field is the same rock whatever it holds.
    of_fluid, (bulk, density) = np.random.default_rng(seed), _FLUIDS[geology.fluid]
    contact, flushing = top.min() + 110, of_fluid.uniform(0.3, 0.7)
    bulk = 1 / (SATURATION / (bulk * np.exp(of_fluid.normal(0, 0.2))) + (1 - SATURATION) / 2.5)
    in_pay = sand_velocity(in_beds, bulk, 1.03 + SATURATION * (density - 1.03))
    is_pay = (depth < contact) & (geology.fluid != "brine")
    sand = stiffness * np.where(is_pay, in_pay, sand_velocity(in_beds))
    layers = gaussian_filter1d(random.standard_normal(1500), 4)
    layers = np.interp(depth - top[..., None], _FINE * np.arange(-600, 900), layers / layers.std())
    shale = geology.shale * (stiffness * sand_velocity(beds)).mean() + 0.5 * (depth - top.mean())
    shale = shale * np.exp(0.04 * layers + 0.02 * smooth_noise(random, 800)[..., None])
    sonic = np.where((place >= 0) & (place < 1), sand, shale.clip(1700))

    deviation = geology.resolution / _WIDTH_PER_DEVIATION
    every = int(STEP / _FINE)
    seismic = gaussian_filter1d(1 / sonic, deviation / _FINE, mode="nearest")[..., ::every]
    seismic = 1 / gaussian_filter(seismic, (0.7, 0.7, 0), mode="nearest")
    noise = smooth_noise(random, 400, seismic.shape[-1], deviation / STEP)
    seismic *= np.exp(random.normal(0, BIAS) + NOISE * noise)
    dims = "inline", "crossline"
    labels = {dim: 1 + np.arange(SIDE) for dim in dims} | {
        "depth": ("depth", depth[::every], {"units": "m"})
    }
    labels |= {"cdp_x": (dims, 450_000 + x), "cdp_y": (dims, 6_500_000 + y)}
    velocity = xr.DataArray(
        seismic.astype(np.float32), labels, (*dims, "depth"), "velocity", {"units": "m/s"}
    )
    return Field(
        velocity,
        top,
        base,
        beds,
        depth,
        sonic,
        contact,
        SATURATION * (1 - flushing) * (1.03 - density),
    )


def well_cells(count: int, clustered: bool, random: np.random.Generator) -> list[tuple[int, int]]:
    """Return distinct cells all over the survey, or within 400 m of the crest."""
    low, high = (SIDE // 2 - 4, SIDE // 2 + 4) if clustered else (3, SIDE - 3)
    picks = random.choice((high - low) ** 2, count, replace=False)
    return [(low + int(n) // (high - low), low + int(n) % (high - low)) for n in picks]
