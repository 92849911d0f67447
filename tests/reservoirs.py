"""Small surveys over a reservoir whose porosity is known, and wells through it."""

import numpy as np
import xarray as xr

import seisporo

CELL, SEABED = 100.0, 100.0
SAND = 0.26081
"""The curve of sand at 3000 m/s, as `global` states it."""


def survey(velocity=3000.0, shape=(6, 5), depth=None):
    """`velocity` is a number, or a function of x and y from the first trace, and of depth."""
    depth = np.arange(1500.0, 2600, 20) if depth is None else depth
    x, y = np.meshgrid(*(CELL * np.arange(n) for n in shape), indexing="ij")
    values = velocity(x[..., None], y[..., None], depth) if callable(velocity) else velocity
    dims = "inline", "crossline"
    labels = {dim: 1 + np.arange(n) for dim, n in zip(dims, shape, strict=True)}
    labels |= {"cdp_x": (dims, 450_000 + x), "cdp_y": (dims, 6_500_000 + y)}
    labels["depth"] = "depth", depth, {"units": "m"}
    values = np.broadcast_to(values, (*shape, depth.size)).astype(np.float32)
    return xr.DataArray(values, labels, (*dims, "depth"), "velocity", {"units": "m/s"})


def horizon(name, data, level):
    columns = [np.ravel(v) for v in np.broadcast_arrays(data.cdp_x, data.cdp_y, level)]
    np.savetxt(name, np.column_stack(columns), "%.4f", header="x y depth_m")
    return name


def stored(velocity, name="a.zarr", **options):
    velocity.to_netcdf("velocity.nc", engine="netcdf4")
    seisporo.map_volume("velocity.nc", name, **{"seabed": SEABED, "sync": False} | options)
    return name


def sand_between(top, base, velocity=None, **options):
    """Return what `porosity` gives with a zone of sand, which `interval_maps` takes as a store."""
    zones = [{"name": "reservoir", "top": top, "base": base, "rock": "sand"}]
    velocity = survey() if velocity is None else velocity
    return seisporo.porosity(velocity, zones=zones, seabed=SEABED, **options)


def well(name, x, y, porosity, top=2000, base=2100, **curves):
    """`porosity` is that between `top` and `base`. Like x and y, it may be a function of depth."""
    depth = np.arange(1500.25, 2600, 0.5)
    x, y, porosity = (
        np.broadcast_to(v(depth) if callable(v) else v, depth.shape) for v in (x, y, porosity)
    )
    is_sand = (depth >= top) & (depth < base)
    shale = 0.1 + 1e-5 * sum(name.encode())  # or calibrate would take two wells for one
    logs = {"vp": np.full(depth.size, 3000.0), "gamma_ray": np.where(is_sand, 25.0, 115)}
    logs["density"] = 2.65 - 1.62 * np.where(is_sand, porosity, shale)
    logs |= {key: own(depth) for key, own in curves.items()}
    places = {"tvdss": depth, "burial": depth - SEABED, "x": 450_000 + x, "y": 6_500_000 + y}
    return xr.Dataset(
        {key: ("depth", values) for key, values in logs.items()},
        {"depth": depth + 25, **{key: ("depth", values) for key, values in places.items()}},
        {"name": name},
    )


def triple(maps, name="pore_volume"):
    return np.array([maps[name + end].item() for end in ("_q10", "", "_q90")])
