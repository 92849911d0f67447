"""Tabulate the exact edges of the zones in a section or a cube that is given as a DataArray."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from seisporo.api.blocks import impedance_block, velocity_block
from seisporo.core.arrays import Array
from seisporo.inversion.rock import Rock
from seisporo.inversion.strata import strata_table, table_layout
from seisporo.inversion.zones import horizon_field


def vertical_of_zones(rock: Rock, vp: xr.DataArray, fields: Mapping[str, xr.DataArray]) -> Any:
    """Return the name of the depth dimension if the velocity is a section or a cube, or False."""
    depth = fields["depth"]
    is_grid = vp.ndim > 1 and all(set(each.dims) <= set(vp.dims) for each in fields.values())
    is_axis = depth.ndim == 1 and depth.size > 1 and bool((np.diff(depth) > 0).all())
    horizons = (fields[horizon_field(name)] for name in rock.recipe.horizon_files)
    return (
        is_grid and is_axis and all(depth.dims[0] not in h.dims for h in horizons) and depth.dims[0]
    )


def labelled_strata(
    rock: Rock, vp: xr.DataArray, fields: Mapping[str, xr.DataArray], vertical: str
) -> xr.DataArray:
    """Return the zones' exact edges for `interval_maps`, in the form that a store has them."""
    names, count = table_layout(rock)
    given = [vp, *fields.values()]
    has_depth = [vertical in each.dims for each in given]
    table: xr.DataArray = xr.apply_ufunc(
        _tabulate_strata,
        *given,
        kwargs={"rock": rock, "names": list(fields), "has_depth": has_depth},
        input_core_dims=[[vertical] * own for own in has_depth],
        output_core_dims=[["column"]],
        output_dtypes=[np.float32],
        dask="parallelized",
        dask_gufunc_kwargs={"output_sizes": {"column": len(names) * count}, "allow_rechunk": True},
    )
    return table.reset_coords(drop=True).drop_attrs().assign_attrs(quantities=names)


def _tabulate_strata(*given: Array, rock: Rock, names: list[str], has_depth: list[bool]) -> Array:
    lateral = given[0].shape[:-1]

    def as_rows(values: Array, along_depth: bool) -> Array:
        values = np.asarray(values if along_depth else np.expand_dims(values, -1))
        is_shared = values.size == values.shape[-1]
        rows = values if is_shared else np.broadcast_to(values, (*lateral, values.shape[-1]))
        return rows.reshape(-1, values.shape[-1])

    velocity, *fields = map(as_rows, given, has_depth)
    as_block = impedance_block if rock.recipe.on_impedance else velocity_block
    table = strata_table(rock, as_block(velocity), dict(zip(names, fields, strict=True)))
    return table.reshape(*lateral, -1)
