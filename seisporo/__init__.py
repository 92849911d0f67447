"""Porosity volumes with upper and lower bounds from seismic P-wave velocity."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seisporo.core.errors import InputError, SeisporoWarning
from seisporo.core.flags import Flag
from seisporo.version import __version__

if TYPE_CHECKING:
    from seisporo.api.checkshots import read_checkshot
    from seisporo.api.corrections import correct_velocity, tie_checkshots
    from seisporo.api.interval import (
        average_to_interval,
        dix,
        interval_to_average,
        interval_to_rms,
    )
    from seisporo.api.porosity import porosity
    from seisporo.api.surfaces import porosity_clay_curves, velocity_surfaces
    from seisporo.api.timedepth import sample_depths, to_depth, to_time
    from seisporo.api.volumes import open_clay, open_velocity
    from seisporo.commands.calibrate import calibrate
    from seisporo.commands.export import export_segy
    from seisporo.commands.map import map_volume
    from seisporo.commands.map_summary import Summary
    from seisporo.commands.report import write_report
    from seisporo.commands.well import rank_models, well_porosity
    from seisporo.inversion.calibration.file import Calibration
    from seisporo.models.base import Model
    from seisporo.models.parameters import parameter
    from seisporo.models.trend import CompactionTrend
    from seisporo.plots.models import plot_porosity_clay, plot_surfaces
    from seisporo.plots.slices import plot_bounds, plot_quantiles, plot_slice
    from seisporo.plots.velocity import plot_drift, plot_rms
    from seisporo.plots.well_logs import plot_against_density, plot_crossplot, plot_well
    from seisporo.velocity.tie import WellTie
    from seisporo.wells.extraction import extract_along_well
    from seisporo.wells.logs import read_well
    from seisporo.wells.trend import fit_trend

__all__ = [
    "Calibration",
    "CompactionTrend",
    "Flag",
    "InputError",
    "Model",
    "SeisporoWarning",
    "Summary",
    "WellTie",
    "__version__",
    "average_to_interval",
    "calibrate",
    "correct_velocity",
    "dix",
    "export_segy",
    "extract_along_well",
    "fit_trend",
    "interval_to_average",
    "interval_to_rms",
    "map_volume",
    "open_clay",
    "open_velocity",
    "parameter",
    "plot_against_density",
    "plot_bounds",
    "plot_crossplot",
    "plot_drift",
    "plot_porosity_clay",
    "plot_quantiles",
    "plot_rms",
    "plot_slice",
    "plot_surfaces",
    "plot_well",
    "porosity",
    "porosity_clay_curves",
    "rank_models",
    "read_checkshot",
    "read_well",
    "sample_depths",
    "tie_checkshots",
    "to_depth",
    "to_time",
    "velocity_surfaces",
    "well_porosity",
    "write_report",
]

# Imported on first use, so that `seisporo --help` does not wait for numba, xarray and dask.
_MODULES = {
    "Calibration": "inversion.calibration.file",
    "CompactionTrend": "models.trend",
    "Model": "models.base",
    "Summary": "commands.map_summary",
    "WellTie": "velocity.tie",
    "average_to_interval": "labelled.interval",
    "calibrate": "commands.calibrate",
    "correct_velocity": "labelled.corrections",
    "dix": "labelled.interval",
    "export_segy": "commands.export",
    "extract_along_well": "wells.extraction",
    "fit_trend": "wells.trend",
    "interval_to_average": "labelled.interval",
    "interval_to_rms": "labelled.interval",
    "map_volume": "commands.map",
    "open_clay": "labelled.opening",
    "open_velocity": "labelled.opening",
    "parameter": "models.parameters",
    "plot_against_density": "plots.well_logs",
    "plot_bounds": "plots.slices",
    "plot_crossplot": "plots.well_logs",
    "plot_drift": "plots.velocity",
    "plot_porosity_clay": "plots.models",
    "plot_quantiles": "plots.slices",
    "plot_rms": "plots.velocity",
    "plot_slice": "plots.slices",
    "plot_surfaces": "plots.models",
    "plot_well": "plots.well_logs",
    "porosity": "api.porosity",
    "porosity_clay_curves": "api.surfaces",
    "rank_models": "commands.well",
    "read_checkshot": "labelled.checkshots",
    "read_well": "wells.logs",
    "sample_depths": "labelled.timedepth",
    "tie_checkshots": "labelled.corrections",
    "to_depth": "labelled.timedepth",
    "to_time": "labelled.timedepth",
    "velocity_surfaces": "api.surfaces",
    "well_porosity": "commands.well",
    "write_report": "commands.report",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'seisporo' has no attribute {name!r}")
    return getattr(import_module(f"seisporo.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
