"""Estimate porosity from velocity, for numbers, arrays and DataArrays."""

from collections.abc import Mapping
from os import PathLike
from typing import Any, Unpack

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from seisporo.api.blocks import impedance_block, velocity_block
from seisporo.api.inputs import as_impedance, as_numbers, as_velocity, sample_of
from seisporo.api.site import ArraySite
from seisporo.api.strata import labelled_strata, vertical_of_zones
from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.file_names import FROM_PYTHON
from seisporo.core.options.keywords import PorosityKeywords
from seisporo.core.options.parser import parse_options
from seisporo.core.options.rock import RockOptions
from seisporo.core.options.velocity import CorrectionOptions
from seisporo.inversion.builder import build_rock
from seisporo.inversion.calibration.file import Calibration
from seisporo.inversion.fields import assemble_fields
from seisporo.inversion.recipe import QUANTITIES, Recipe, make_recipe
from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import saturation_field, share_field
from seisporo.models.base import Model
from seisporo.store.metadata import STRATA
from seisporo.velocity.companions import NET_TO_GROSS, SATURATION
from seisporo.velocity.values import warn_of_impedance

_Given = ArrayLike | PathLike[str] | None


def porosity(
    velocity: ArrayLike,
    clay: _Given = None,
    *,
    model: str | Model | None = None,
    params: Mapping[str, Any] | None = None,
    calibration: str | PathLike[str] | Calibration | None = None,
    rock: ArrayLike | PathLike[str] | None = None,
    net_to_gross: _Given = None,
    fluid: str | None = None,
    saturation: _Given = None,
    velocity_error: float | None = None,
    stress: _Given = None,
    overpressure: _Given = None,
    seabed: float | str | PathLike[str] = "none",
    ground: float | str | PathLike[str] | None = None,
    burial: ArrayLike | None = None,
    **options: Unpack[PorosityKeywords],
) -> xr.Dataset:
    """Estimate porosity from P-wave interval velocity, with elastic bounds if the model has them.

    Each velocity is looked up on the inverted surfaces of `model` (for `bounds`: Flatøy 2016, eqs.
    1 to 11). The bounds are the elastic bounds of clean sand. As clay increases, they converge on
    one empirical curve for shale. They are not a confidence interval.

    Args:
        velocity: The velocity in m/s, or in the `units` of a DataArray. A lazy array gives a lazy
            result. With ``quantity="impedance"`` it is acoustic impedance, in (m/s)(g/cm3) or its
            `units`.
        clay: The clay as a fraction of the whole rock, from 0 to 1: a number, an array that
            broadcasts to `velocity`, a DataArray against depth, or a profile or volume file. The
            default is the model's own (0.35 for `bounds`).
        model: A name from `seisporo models`, or a `Model` of your own. By default `bounds`, or the
            model of the calibration.
        params: Parameter values that replace the model's defaults, such as ``{"fluid_bulk": 2.6}``.
        calibration: "global", "north-sea", or a file or result of `calibrate`. It adds
            `porosity_q10` and `porosity_q90`. For rock of unknown type, curves such as those of
            "global" need the burial. A DataArray with map positions is also corrected near the
            calibration's wells.
        rock: The type of rock: "sand", "clean-sand", "shale", "carbonate", or "none" for no
            porosity. It may also be an array of such words, or an array or a file of codes that are
            named by ``facies={1: "sand", 2: "shale"}``. With no `calibration`, the curves of
            "global" are used.
        net_to_gross: The fraction of the rock that is sand, in any form that `clay` may have, or as
            a map. It adds `porosity_sand`, the porosity of that sand, with its quantiles.
        fluid: The pore fluid above the ``contact``: "brine", "oil", "gas" or "co2". Its properties
            follow from ``pore_pressure`` in MPa and ``temperature`` in degrees Celsius, which by
            default follow from the depth or the burial.
        saturation: The fraction of the pores that `fluid` fills, in any form that `net_to_gross`
            may have. The default is 0.8.
        velocity_error: The standard deviation of the velocity, as a fraction of the velocity. It
            widens the range from q10 to q90.
        stress: The net stress in MPa for the models that depend on it, in any form that `clay` may
            have. By default it follows from burial, the compaction trend and `overpressure`.
        overpressure: The pore pressure above hydrostatic in MPa, in any form that `clay` may have.
        seabed: "none" treats every sample as rock. For a DataArray with a vertical dimension,
            "auto", a depth in m or a horizon file masks the water as `map_volume` does, and gives
            the burial.
        ground: On land, the elevation of the ground in m above sea level, as a number or a horizon
            file. It masks the samples above the ground, and gives the burial.
        burial: The depth below the seabed in m, as a number or an array, in place of `seabed` or
            `ground`.
        **options: The other rock options of `map_volume`: ``zones``, ``trend``, ``facies``,
            ``overpressure_zone``, ``quantity``, ``impedance_error``, ``keep_stress``,
            ``keep_trend`` and ``keep_overpressure``.

    Returns:
        A Dataset with the coordinates of `velocity`. It holds `porosity` (a float32 fraction, NaN
        where there is no rock or no data), `flags` (see `Flag`), and the model's other results,
        such as `porosity_lower` and `porosity_upper`.

    Examples:
        >>> result = seisporo.porosity(3000, clay=0.3)
        >>> round(float(result.porosity), 3)
        0.255
        >>> round(float(result.porosity_lower), 2), round(float(result.porosity_upper), 2)
        (0.06, 0.35)
    """
    notes = Notes()
    by_type = {"rock": rock, "net_to_gross": net_to_gross, "saturation": saturation}
    arrays = {n: v for n, v in by_type.items() if np.ndim(v) or isinstance(v, xr.DataArray)}  # type: ignore[arg-type]
    named = {"model": model, "params": params, "calibration": calibration, **by_type}
    named |= {
        "fluid": fluid,
        "velocity_error": velocity_error,
        **dict.fromkeys(arrays, FROM_PYTHON),
    }
    given = {"clay": clay, "stress": stress, "overpressure": overpressure, "burial": burial}
    given = {name: value for name, value in given.items() if value is not None}
    recipe = make_recipe(parse_options(RockOptions, {**options, **named}), given)
    given |= arrays
    measured = _measured(_broadcast(velocity, list(given.values())), recipe, notes)
    surface = parse_options(
        CorrectionOptions,
        {"seabed": seabed, "ground": ground, "horizon_unit": options.get("horizon_unit")},
    )
    site = ArraySite(measured, recipe, given, surface, notes)
    built, inputs = build_rock(recipe, site, notes)
    fields = assemble_fields(built, inputs, site)
    result = _apply(built, site.velocity, fields)
    job = recipe.record() | {"quantity": recipe.options.quantity}
    made_with: dict[str, Any] = {
        "job": job,
        "calibration": recipe.calibration,
        "curves": built.curves_in_use,
    }
    made_with["fluids"] = built.fluid_records
    # `interval_maps` reads these records. They go in the encoding, since netCDF could not store
    # them as attributes.
    result.encoding["provenance"] = made_with | {"seabed_depth": _usual_seabed(fields, site)}
    if built.has_edges and (down := vertical_of_zones(built, site.velocity, fields)):
        result.encoding[STRATA] = labelled_strata(built, site.velocity, fields, down)
    notes.issue_warnings()
    return result


def _usual_seabed(fields: Mapping[str, xr.DataArray], site: ArraySite) -> float | None:
    """Return the median depth of the seabed in m, if no lazy velocity must be read for it."""
    burial = fields.get("burial")
    if burial is None or burial.chunks or (depth := site.depth(None)) is None:
        return None
    some = {dim: slice(None, None, size // 50 + 1) for dim, size in site.velocity.sizes.items()}
    depth, burial = (each.isel(some, missing_dims="ignore") for each in (depth, burial))
    found = (depth.variable - burial.variable).to_numpy()
    return float(np.nanmedian(found)) if np.isfinite(found).any() else None


def _measured(values: ArrayLike, recipe: Recipe, notes: Notes) -> xr.DataArray:
    if recipe.on_impedance:
        return as_impedance(values, notes)
    if recipe.options.quantity not in (None, "velocity"):
        raise InputError("An array of slowness is not converted.", "Give the velocity.")
    velocity = as_velocity(values)
    warn_of_impedance(sample_of(velocity), notes)
    return velocity


def _apply(rock: Rock, vp: xr.DataArray, fields: Mapping[str, xr.DataArray]) -> xr.Dataset:
    arrays = xr.apply_ufunc(
        _look_up,
        vp,
        *fields.values(),
        kwargs={"rock": rock, "names": list(fields)},
        output_core_dims=[()] * len(rock.dtypes),
        output_dtypes=list(rock.dtypes.values()),
        dask="parallelized",
        keep_attrs="override",
    )
    variables = {
        name: array.transpose(*vp.dims, ...)
        .drop_attrs(deep=False)
        .assign_attrs(rock.attributes(name))
        for name, array in zip(rock.dtypes, arrays, strict=True)
    }
    fluids = {"fluids": "; ".join(str(leg.pores) for leg in rock.legs)} if rock.legs else {}
    return xr.Dataset(variables, attrs={"model": rock.zones[0].model.name} | fluids)


def _broadcast(velocity: ArrayLike, others: list[Any]) -> ArrayLike:
    """Broadcast a plain velocity against other plain arrays, such as clay, as numpy would."""
    shapes = [np.shape(other) for other in others if isinstance(other, np.ndarray | list | tuple)]
    if isinstance(velocity, xr.DataArray) or not shapes:
        return velocity
    values = as_numbers(velocity, "velocity").data
    try:
        return np.broadcast_to(values, np.broadcast_shapes(values.shape, *shapes))
    except ValueError:
        return velocity  # reported later, with both sizes


def _look_up(velocity: Array, *values: Array, rock: Rock, names: list[str]) -> tuple[Array, ...]:
    shape = np.broadcast_shapes(np.shape(velocity), *map(np.shape, values))
    fields = dict(zip(names, values, strict=True))
    for name, given in fields.items():  # a lazy array could not be checked before
        shares = {share_field(""): NET_TO_GROSS, saturation_field(""): SATURATION}
        if quantity := QUANTITIES.get(name) or shares.get(name.partition(" ")[0] + " "):
            quantity.check(given)
    as_block = impedance_block if rock.recipe.on_impedance else velocity_block
    return tuple(rock(as_block(np.broadcast_to(velocity, shape)), fields).values())
