"""Find the depth, burial, water and horizons of a DataArray's samples, as a `Rock` needs them."""

from contextlib import suppress

import numpy as np
import xarray as xr

from seisporo.api.blocks import Gridded
from seisporo.api.inputs import top_of
from seisporo.core.arrays import Array, Float32, Window
from seisporo.core.dimensions import map_unit_of, role_of
from seisporo.core.errors import InputError, Notes
from seisporo.core.impedance import WATER_DENSITY
from seisporo.core.options.velocity import CorrectionOptions
from seisporo.inversion.fields import Fields
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import open_horizons
from seisporo.io.text.profile import Profile
from seisporo.velocity.companions import Quantity
from seisporo.velocity.seabed import open_seabed

BURIAL = Quantity("burial", ("burial",), (-12_000, 40_000), "m below the seabed", {"km": 1000.0})


def labelled_fields(
    velocity: xr.DataArray,
    rock: Rock,
    recipe: Recipe,
    surface: CorrectionOptions,
    burial: float | Profile | xr.DataArray | None,
    notes: Notes,
) -> Fields[xr.DataArray]:
    """Each field broadcasts against `velocity`, and is lazy if it is as large."""
    fields: Fields[xr.DataArray] = Fields()
    if "repaired" in velocity.coords:
        fields.repaired = _bare(velocity, "repaired")
    if surface.seabed != "none" or surface.ground is not None:
        if burial is not None:
            raise InputError(
                "Both give the depth below the seabed.",
                "Give only one of seabed=, ground= and burial=.",
            )
        # Water is found by its velocity, which is all that the values are needed for.
        speeds = (
            velocity.copy(data=velocity.data / WATER_DENSITY) if rock.on_impedance else velocity
        )
        grid, needed_by = Gridded(speeds, notes), rock.burial_needed_by
        if rock.curves and grid.axis.domain == "depth":  # to flag what lies deeper than any well
            needed_by = needed_by or "A curve"
        fields.water, fields.burial = _below_seabed(grid, surface, needed_by, notes)
    elif burial is not None or "burial" in velocity.coords:  # as a well has it
        if isinstance(burial, Profile):
            depth = _depth(velocity, "A burial profile", notes)
            burial = depth.copy(data=burial.at(depth.to_numpy()))
        fields.burial = _bare(velocity, "burial") if burial is None else xr.DataArray(burial)
        fields.water = fields.burial < 0
    elif rock.burial_needed_by:
        raise InputError(
            f"{rock.burial_needed_by} needs the depth below the seabed.",
            "Give burial= in m, or seabed= for a DataArray against depth."
            + " Or give stress= in MPa." * (rock.uses_stress and "stress" not in rock.given)
            + " Or say what the rock is, with rock=." * (rock.curves is not None),
        )
    if rock.depth_needed_by:
        fields.depth = _depth(velocity, rock.depth_needed_by, notes)
    elif "overpressure" in rock.kept:
        with suppress(InputError):  # then burial has to do
            fields.depth = _depth(velocity, "Pore pressure", notes)
    if rock.residuals:
        _add_positions(fields, velocity, notes)
    if recipe.horizon_files:
        grid = Gridded(velocity, notes)
        levels = open_horizons(recipe.zones, grid.survey, "depth", notes, top_of(velocity)).items()
        fields.horizons = {name: xr.DataArray(at, dims=grid.lateral) for name, (at, _) in levels}
    return fields


def _add_positions(fields: Fields[xr.DataArray], velocity: xr.DataArray, notes: Notes) -> None:
    """Set x, y and depth, if the labels give all three."""
    names = {role_of(name): str(name) for name in velocity.coords}
    if not ({"cdp_x", "cdp_y"} <= names.keys()):
        return
    try:
        fields.depth = _depth(velocity, "The correction near wells", notes)
    except InputError:
        notes.doubt("The velocity has no depths, so it gets no correction near the wells.")
        return
    x, y = (names[f"cdp_{name}"] for name in "xy")
    fields.x, fields.y = (_bare(velocity, n) * map_unit_of(velocity[n])[1] for n in (x, y))


def _bare(velocity: xr.DataArray, coordinate: str) -> xr.DataArray:
    return xr.DataArray(velocity.coords[coordinate].variable.to_base_variable())


def _depth(velocity: xr.DataArray, subject: str, notes: Notes) -> xr.DataArray:
    if "tvdss" in velocity.coords and "tvdss" not in velocity.dims:  # a well, in measured depth
        return _bare(velocity, "tvdss")
    if "depth" in velocity.coords and velocity["depth"].attrs.get("long_name") == "measured depth":
        raise InputError(f"{subject} needs depth below sea level.", "Read the well with kb=.")
    grid = Gridded(velocity, notes)
    if grid.axis.domain != "depth":
        raise InputError(
            f"{subject} needs depths, and the velocity is in time.", "Convert it with to_depth()."
        )
    return xr.DataArray(grid.axis.values, dims=grid.vertical)


def _below_seabed(
    grid: Gridded, options: CorrectionOptions, burial_needed_by: str | None, notes: Notes
) -> tuple[xr.DataArray, xr.DataArray | None]:
    """The marks of the water, and the burial if that is needed."""
    seabed, axis = open_seabed(options, grid.survey, grid.frame(options), notes), grid.axis
    if seabed.level is not None and seabed.domain == "depth":
        depth = _depth(grid.array, "A seabed in m", notes)
        levels = depth.to_numpy()[np.newaxis]
    else:
        levels = axis.values[np.newaxis]
    if burial_needed_by:
        depth = _depth(grid.array, burial_needed_by, notes)

    def find(window: Window, block: Float32, water: Array | None = None) -> list[Array]:
        traces = block.reshape(-1, axis.size)
        if water is None:
            counts = seabed.water_samples(traces, axis, levels, window)
        else:
            counts = np.count_nonzero(water.reshape(traces.shape), axis=1)
        return [counts, seabed.depths(levels, counts, window, 0.0)]

    marks = grid.marks("water") if options.finds_water else {}
    found = (xr.DataArray(v[..., 0], dims=grid.lateral) for v in grid.map(find, [1, 1], marks))
    counts, floor = found
    water = xr.DataArray(np.arange(axis.size), dims=grid.vertical) < counts
    return water, depth - floor if burial_needed_by else None
