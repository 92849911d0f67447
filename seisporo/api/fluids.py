"""Compute the properties of pore fluids, and substitute fluids in logs, sections and cubes."""

from typing import Any, Literal, Unpack

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from seisporo.api.inputs import as_numbers, as_velocity
from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.options.fluids import PropertyOptions, plain_fluid
from seisporo.core.options.keywords import PropertyKeywords
from seisporo.core.options.parser import parse_options
from seisporo.core.units import axis_unit_factor
from seisporo.core.variables import velocity_attributes
from seisporo.inversion.pore_fluid import (
    FLUID_NAMES,
    USUAL_SATURATION,
    PoreFluid,
    refuse_idle_properties,
    usual_conditions,
)
from seisporo.rockphysics.elastic import Phase, voigt_average, wave_velocity
from seisporo.rockphysics.substitution import (
    CALCITE,
    QUARTZ,
    VACUUM,
    mixed,
    substitute,
    velocity_in_brine,
)
from seisporo.velocity.companions import SATURATION
from seisporo.velocity.values import refuse_km_per_s

_MINERALS = {"quartz": QUARTZ, "calcite": CALCITE}
_LABELS = {
    "velocity": velocity_attributes("interval"),
    "shear_velocity": {"long_name": "S-wave velocity", "units": "m/s"},
    "density": {"long_name": "bulk density", "units": "g/cm3"},
}
_SAME_GRID = "Give all of them the same shape and labels."
_MOST_SHEAR = 0.8
_RANGES = {"porosity": (-0.1, 0.95), "density": (0.5, 4.0)}


def fluid_properties(fluid: str, **options: Unpack[PropertyKeywords]) -> dict[str, float]:
    """Return the properties of a pore fluid at the pressure and the temperature of a reservoir.

    Brine and gas follow Batzle and Wang (1992), oil also Han and Batzle (2000), and CO2 the
    equation of state of Span and Wagner (1996).

    Args:
        fluid: "brine", "oil", "gas" or "co2".
        **options: ``pore_pressure`` in MPa and ``temperature`` in degrees Celsius are required.
            ``salinity`` in ppm, ``oil_density`` in g/cm3, ``gas_oil_ratio`` in m3/m3 and
            ``gas_gravity`` are optional.

    Returns:
        A dictionary of `bulk_modulus` in GPa, `density` in g/cm3, `velocity` in m/s, and
        `volume_factor`, which is the volume in m3 at depth of one standard m3.

    Examples:
        >>> oil = seisporo.fluid_properties("oil", pore_pressure=21, temperature=72)
        >>> round(oil["bulk_modulus"], 2), round(oil["density"], 2)
        (0.94, 0.74)
    """
    name, given = _name(fluid, FLUID_NAMES), parse_options(PropertyOptions, options)
    refuse_idle_properties([name], given)
    found = PoreFluid.at(name, *usual_conditions(None, 0, given), given)
    bulk, _, density = found.phase
    values = bulk, density, wave_velocity(bulk, density), found.volume_factor
    return dict(
        zip(
            ("bulk_modulus", "density", "velocity", "volume_factor"),
            map(float, values),
            strict=True,
        )
    )


def substitute_fluid(
    velocity: ArrayLike,
    porosity: ArrayLike,
    fluid: str,
    *,
    saturation: ArrayLike = USUAL_SATURATION,
    initial: str = "brine",
    initial_saturation: ArrayLike = USUAL_SATURATION,
    shear_velocity: ArrayLike | None = None,
    density: ArrayLike | None = None,
    mineral: Literal["quartz", "calcite"] = "quartz",
    patchy: bool = False,
    seabed: float = 0.0,
    **options: Unpack[PropertyKeywords],
) -> xr.Dataset:
    """Return the velocity and the density that a rock has once another fluid fills its pores.

    This uses the equation of Gassmann (1951). If no shear velocity is given, the shear velocity of
    the rock in brine follows the lines of Castagna and others (1993), as it does in the tables of
    `porosity`.

    Args:
        velocity: The P-wave velocity in m/s with the `initial` fluid: a number, an array, or a
            DataArray such as a log, a section or a cube. A lazy one gives a lazy result.
        porosity: The porosity as a fraction. This and the other arrays must broadcast to
            `velocity`.
        fluid: The new fluid: "brine", "oil", "gas", "co2", or "dry" for empty pores.
        saturation: The fraction of the pores that the new oil, gas or CO2 fills. The rest is brine.
        initial: The fluid that the rock holds now, with the same choices as `fluid`.
        initial_saturation: The fraction of the pores that the initial oil, gas or CO2 fills.
        shear_velocity: The S-wave velocity in m/s with the `initial` fluid, if it is known.
        density: The bulk density in g/cm3 with the `initial` fluid. By default it follows from the
            porosity.
        mineral: The mineral of the grains, "quartz" or "calcite".
        patchy: Assume patchy saturation before and after, which gives the stiffest mixture. By
            default the fluid is finely mixed with the brine.
        seabed: The depth of the seabed in m, from which the default temperature is found.
        **options: The options of `fluid_properties`. For a DataArray against depth,
            ``pore_pressure`` and ``temperature`` by default follow from each sample's depth.

    Returns:
        A Dataset of `velocity` and `shear_velocity` in m/s and `density` in g/cm3, with the input's
        coordinates. They are NaN where an input is null or impossible.

    Examples:
        >>> sand = seisporo.substitute_fluid(3000, 0.25, "gas", pore_pressure=21, temperature=72)
        >>> round(float(sand.velocity), -1)
        2620.0
    """
    names = [_name(name, (*FLUID_NAMES, "dry")) for name in (initial, fluid)]
    given, vp = parse_options(PropertyOptions, options), as_velocity(velocity)
    refuse_idle_properties(names, given)
    if (given.pay_modulus or given.pay_density) and len(set(names) - {"brine", "dry"}) > 1:
        raise InputError(
            f"pay_modulus and pay_density cannot describe both {' and '.join(names)}.",
            "Substitute in two steps, through brine.",
        )
    if mineral not in _MINERALS:
        raise InputError(f"There is no mineral called {mineral!r}.", suggest(mineral, _MINERALS))
    arrays: dict[str, Any] = {"porosity": porosity, "saturation": saturation, "density": density}
    arrays |= {"initial_saturation": initial_saturation, "shear_velocity": shear_velocity}
    arrays = {name: as_numbers(v, name) for name, v in arrays.items() if v is not None}
    if shear_velocity is not None:
        arrays["shear_velocity"] = as_velocity(arrays["shear_velocity"])
    if not isinstance(velocity, xr.DataArray):
        vp = _spread_over(vp, list(arrays.values()))
    arrays = {name: _beside(vp, own, name) for name, own in arrays.items()}
    arrays |= _phases(vp, names, seabed, given)
    found = xr.apply_ufunc(
        _substitute,
        vp,
        *arrays.values(),
        kwargs={
            "keys": list(arrays),
            "names": names,
            "mineral": _MINERALS[mineral],
            "patchy": patchy,
        },
        output_core_dims=[()] * len(_LABELS),
        output_dtypes=[np.float64] * len(_LABELS),
        dask="parallelized",
        keep_attrs="override",
    )
    pairs = zip(_LABELS.items(), found, strict=True)
    return xr.Dataset({n: v.drop_attrs(deep=False).assign_attrs(own) for (n, own), v in pairs})


def _name(given: Any, known: tuple[str, ...]) -> str:
    if (name := plain_fluid(given)) not in known:
        raise InputError(f"There is no fluid called {given!r}.", suggest(str(name), known))
    return str(name)


def _spread_over(velocity: xr.DataArray, others: list[xr.DataArray]) -> xr.DataArray:
    """Broadcast a plain velocity as numpy would, and give it the labels of any array that fits."""
    try:
        shape = np.broadcast_shapes(velocity.shape, *(each.shape for each in others))
    except ValueError as error:
        raise InputError("The arrays are not on the grid of the velocity.", _SAME_GRID) from error
    values = np.broadcast_to(velocity.data, shape)
    like = [each for each in others if each.shape == shape]
    return (
        max(like, key=lambda own: len(own.coords)).copy(data=values)
        if like
        else xr.DataArray(values)
    )


def _beside(velocity: xr.DataArray, given: xr.DataArray, name: str) -> xr.DataArray:
    """Return `given`, ready to broadcast to the velocity. Plain arrays follow numpy's rules."""
    if given.dims == tuple(f"dim_{n}" for n in range(given.ndim)) and given.ndim <= velocity.ndim:
        given = xr.DataArray(given.data, dims=velocity.dims[velocity.ndim - given.ndim :])
        given = given.squeeze([dim for dim in given.dims if given.sizes[dim] == 1])
    try:
        xr.align(velocity, given, join="exact", copy=False)
    except ValueError as error:
        raise InputError(f"The {name} is not on the grid of the velocity.", _SAME_GRID) from error
    return given.reset_coords(drop=True)


def _phases(
    velocity: xr.DataArray, names: list[str], seabed: float, options: PropertyOptions
) -> dict[str, xr.DataArray]:
    """Return the bulk modulus and density of brine and of each fluid, against depth if known."""
    key = "tvdss" if "tvdss" in velocity.coords else "depth"
    depth = velocity.coords[key].variable if key in velocity.coords else None
    if depth is not None and depth.attrs.get("long_name") == "measured depth":
        depth = None
    metres = None
    if depth is not None:
        unit, metres = depth.attrs.get("units"), depth.to_numpy()
        metres = metres * axis_unit_factor("depth", unit, metres, "the velocity", Notes())
    conditions = usual_conditions(metres, seabed, options)
    found = {}
    for name in {"brine", *names} - {"dry"}:
        phase = PoreFluid.at(name, *conditions, options).phase
        for quantity, values in (("bulk", phase.bulk), ("density", phase.density)):
            dims = depth.dims if depth is not None and np.ndim(values) else ()
            found[f"{name} {quantity}"] = xr.DataArray(values, dims=dims)
    return found


def _substitute(
    velocity: Array, *values: Array, keys: list[str], names: list[str], mineral: Phase, patchy: bool
) -> tuple[Array, ...]:
    given = _checked(velocity, dict(zip(keys, values, strict=True)))
    brine, porosity = (
        Phase(given["brine bulk"], 0.0, given["brine density"]),
        given["porosity"].clip(0),
    )

    def fill(name: str, saturation: Array) -> Phase:
        if name == "dry":
            return VACUUM
        return mixed(
            brine, Phase(given[f"{name} bulk"], 0.0, given[f"{name} density"]), saturation, patchy
        )

    before, after = map(fill, names, (given["initial_saturation"], given["saturation"]))
    density = given.get("density", voigt_average(mineral.density, before.density, porosity))
    velocity, shear = np.where(velocity > 0, velocity, np.nan), given.get("shear_velocity")
    if shear is None and names[0] != "brine":
        velocity = velocity_in_brine(velocity, density, porosity, mineral, before, brine)
        density, before = density + porosity * (brine.density - before.density), brine
    found = substitute(velocity, shear, density, porosity, mineral, before, after)
    return tuple(np.array(each) for each in np.broadcast_arrays(*found))


def _checked(velocity: Array, given: dict[str, Array]) -> dict[str, Array]:
    """Refuse an array that is mostly impossible. Set occasional impossible samples to NaN."""
    refuse_km_per_s(velocity)
    for name in ("saturation", "initial_saturation"):
        SATURATION.check(given[name])
    limits = _RANGES | {"shear_velocity": (30, _MOST_SHEAR * velocity)}
    for name, (low, high) in ((name, own) for name, own in limits.items() if name in given):
        values, is_wrong = np.broadcast_arrays(
            given[name], (given[name] < low) | (given[name] > high)
        )
        if is_wrong.sum() > np.isfinite(values).sum() / 2:
            raise InputError(
                f"The {name.replace('_', ' ')} has the impossible value {values[is_wrong][0]:g}.",
                "Give porosity as a fraction, density in g/cm3, and velocities in m/s.",
            )
        given[name] = np.where(is_wrong, np.nan, values)
    return given
