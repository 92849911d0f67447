"""Synthetic wells, whose rock is known."""

from functools import partial

import numpy as np
import pytest
import xarray as xr

import seisporo
from seisporo import SeisporoWarning

fit_model = partial(seisporo.calibrate, model="bounds")
BURIAL = np.arange(100.5, 2500, 1)
VELOCITIES = np.linspace(2000, 4000, 21)


def true_porosity(seed, burial=BURIAL):
    return 0.42 * np.exp(-burial / 2000) + 0.03 * np.sin(burial / 130 + seed)


def time_average(porosity, matrix=5800, factor=1.7):
    return 1 / (1 / matrix + factor * porosity * (1 / 1500 - 1 / matrix))


def well(
    seed, velocity=time_average, offset=0.0, noise=0.0, burial=BURIAL, position=None, **curves
):
    """The density log is `offset` too porous, with `noise` that stays the same over each bin."""
    porosity = true_porosity(seed, burial)
    scatter = np.random.default_rng(seed).standard_normal(100)[(burial // 50).astype(int)]
    seen = porosity + offset + scatter * (noise(porosity) if callable(noise) else noise)
    curves = {"vp": velocity(porosity), "density": 2.65 - 1.62 * seen, **curves}
    places = {"depth": burial + 125, "burial": burial, "tvdss": burial + 100}
    if position:
        places |= {name: np.full(burial.size, v) for name, v in zip("xy", position, strict=True)}
    return xr.Dataset(
        {name: ("depth", values) for name, values in curves.items()},
        {name: ("depth", values) for name, values in places.items()},
        {"name": f"W{seed}"},
    )


def wells(count=4, **options):
    return [well(seed, **options) for seed in range(count)]


def with_few_wells(*arguments, **options):
    with pytest.warns(SeisporoWarning, match="Too few wells to validate"):
        return fit_model(*arguments, **options)


def rock_porosity(log):
    return (2.65 - log.density) / 1.62
