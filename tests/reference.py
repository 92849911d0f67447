"""The bounds model written straight from the paper, sharing no code with the package."""

import numpy as np

SURFACES = {"porosity_lower": "lower", "porosity": "estimate", "porosity_upper": "upper"}


def velocity(phi, clay, surface, c33m=None):
    k1, g1, k2 = 37.0, 44.0, 2.2
    m1 = k1 + 4 / 3 * g1
    c33m = c33m or 1 / (0.8 / 33.4 + 0.2 / m1)
    k_upper = k1 + phi / (1 / (k2 - k1) + (1 - phi) / m1)
    g_upper = g1 + phi / (-1 / g1 + 2 * (1 - phi) * (k1 + 2 * g1) / (5 * g1 * m1))
    k_lower = k2 + (1 - phi) / (1 / (k1 - k2) + phi / k2)
    upper = k_upper + 4 / 3 * g_upper
    modulus = {"lower": k_lower, "upper": upper, "estimate": (k_lower + upper) / 2}[surface]
    rho = 2.65 * (1 - phi) + 1.03 * phi
    sand = 1000 * np.sqrt(modulus / rho)
    c33 = c33m * (1 - phi) ** (5.2 - 1.3 * 0.8 * (1 - phi))
    shale = np.maximum(1000 * np.sqrt(c33 / rho), 1000 * np.sqrt(2.2 / 1.03))
    return sand + np.minimum(clay / (0.8 * (1 - phi)), 1) * (shale - sand)


def porosity(vp, clay, surface, c33m=None):
    """Root-finding by bisection, which ends at 0 or 0.48 where there is no root."""
    vp, clay = np.broadcast_arrays(np.asarray(vp, float), np.asarray(clay, float))
    low, high = np.zeros(vp.shape), np.full(vp.shape, 0.48)
    for _ in range(32):
        middle = (low + high) / 2
        too_fast = velocity(middle, clay, surface, c33m) > vp
        low, high = np.where(too_fast, middle, low), np.where(too_fast, high, middle)
    return (low + high) / 2
