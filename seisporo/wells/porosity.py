"""Run the rock model down a well."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey
from seisporo.inversion.recipe import QUANTITIES, resolve_rock
from seisporo.inversion.rock import Fields, Rock
from seisporo.inversion.zones import Zone, horizon_field, open_horizons
from seisporo.io.surfaces.horizon import OffSurveyError
from seisporo.io.text.lines import is_text
from seisporo.io.volumes.source import ReadOptions
from seisporo.velocity.companions import open_companion
from seisporo.wells.columns import column, required
from seisporo.wells.gamma import mineral_clay, shale_share
from seisporo.wells.options import WellJob

_CARRIED = ("density", "gamma_ray", "gamma_index", "bad_hole", "sonic_time", "twt")


def open_profiles(job: WellJob, notes: Notes) -> dict[str, Any]:
    """Those of clay, stress and overpressure that were given. Clay may stay the word "gr"."""
    companions: dict[str, Any] = {}
    for name, quantity in QUANTITIES.items():
        given = getattr(job, name)
        if given is None or (name, given) == ("clay", "gr"):
            companions |= {} if given is None else {name: given}
        elif isinstance(given, str) and Path(given).exists() and not is_text(Path(given)):
            raise InputError(
                f"The {name} is a volume, which a well does not read.",
                f"Give --{name} a number or a depth profile.",
            )
        else:
            companions[name] = open_companion(quantity, given, ReadOptions(), notes)
    return companions


def look_up_well(
    well: xr.Dataset, job: WellJob, companions: dict[str, Any], notes: Notes
) -> tuple[xr.Dataset, Rock]:
    """`well` is conditioned. The result has the columns that `seisporo well` writes."""
    rock = resolve_rock(job, companions, notes)
    vp, fields = well["vp"].to_numpy(), _fields(well, rock, job, notes)
    if job.clay == "gr":
        fields["clay"] = _gamma_clay(well["gamma_index"].to_numpy(), vp, rock, fields, job)
    found = rock(vp, fields)
    takes_clay = rock.by_zone(lambda zone: zone.lookup.model.default_clay is not None, fields)
    clay = np.where(
        takes_clay, rock.clay(fields, lambda model: model.default_clay), np.nan * np.ones(vp.size)
    )
    variables = {"vp": column("vp", vp), "clay": column("clay", _with_solved(clay, found))}
    variables |= {
        name: ("depth", values.copy(), rock.attributes(name)) for name, values in found.items()
    }
    if "density" in well:
        porosity = _density_porosity(well["density"].to_numpy(), rock, fields, job, notes)
        variables["porosity_density"] = column("porosity_density", porosity)
    result = xr.Dataset(variables, well.coords, well.attrs)
    return result.assign({name: well[name] for name in _CARRIED if name in well}), rock


def _fields(well: xr.Dataset, rock: Rock, job: WellJob, notes: Notes) -> dict[str, Array]:
    fields = {}
    if rock.burial_needed_by or "burial" in well.coords:
        fields["burial"] = required(well, "burial", rock.burial_needed_by or "")
        fields["water"] = fields["burial"] < 0
    if rock.depth_needed_by:
        fields["depth"] = required(well, "tvdss", rock.depth_needed_by)
    if rock.residuals and {"x", "y", "tvdss"} <= set(well.coords):
        fields |= {"depth": well["tvdss"].to_numpy(), **{n: well[n].to_numpy() for n in "xy"}}
    if rock.calibration and rock.calibration.velocity == "cube":
        notes.doubt("The calibration is for a cube's velocity, and this is a sonic.")
    if any(isinstance(level, str) for zone in job.zones for level in (zone.top, zone.base)):
        position = {f"cdp_{name}": required(well, name, "A horizon") for name in "xy"}
        samples = Survey({"sample": np.arange(well.sizes["depth"])}, position)
        try:
            horizons = open_horizons(job.zones, samples, "depth", notes)
        except OffSurveyError as error:
            x, y = (values.mean() for values in position.values())
            raise InputError(
                f"The horizon {error.path} has no x and y around the well, at {x:.0f}, {y:.0f}.",
                "Give it the columns x, y and depth, and check --well-xy.",
            ) from None
        fields |= {horizon_field(name): level for name, (level, _) in horizons.items()}
    return fields


def _gamma_clay(index: Float64, vp: Float64, rock: Rock, fields: Fields, job: WellJob) -> Float64:
    if job.clay_mapping == "linear":
        return index

    share = index * rock.by_zone(lambda zone: shale_share(zone.lookup.model), fields)
    return mineral_clay(share, lambda clay: rock(vp, {**fields, "clay": clay})["porosity"])


def _with_solved(clay: Array, found: Fields) -> Array:
    """A model that solves for clay supplies that of the branch which is its porosity."""
    for branch in ("matrix", "grain"):
        if f"clay_{branch}" in found:
            chosen = found[f"porosity_{branch}"] == found["porosity"]
            clay = np.where(chosen, found[f"clay_{branch}"], clay)
    return np.array(clay)


def _density_porosity(
    density: Float64, rock: Rock, fields: Fields, job: WellJob, notes: Notes
) -> Float64:
    """(matrix - bulk) / (matrix - fluid), by default with the densities of each zone's model."""

    def densities(zone: Zone) -> tuple[float, float]:
        matrix, fluid = zone.lookup.model.densities
        return job.matrix_density or matrix, job.fluid_density or fluid

    if not (job.matrix_density and job.fluid_density):
        pairs = dict.fromkeys("{:g} and {:g}".format(*densities(zone)) for zone in rock.zones)
        notes.assume(
            f"density porosity from {', or '.join(pairs)} g/cm3 (--matrix-density, --fluid-density)"
        )
    matrix = rock.by_zone(lambda zone: densities(zone)[0], fields)
    fluid = rock.by_zone(lambda zone: densities(zone)[1], fields)
    return np.where(fields.get("water", False), np.nan, (matrix - density) / (matrix - fluid))
