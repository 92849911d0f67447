"""Porosity volumes with upper and lower bounds from seismic P-wave velocity."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seisporo.errors import InputError, SeisporoWarning
from seisporo.flags import Flag
from seisporo.version import __version__

if TYPE_CHECKING:
    from seisporo.engine.calibrating import calibrate
    from seisporo.engine.exporting import export_segy
    from seisporo.engine.mapping import map_volume
    from seisporo.engine.summary import Summary
    from seisporo.engine.well import rank_models, well_porosity
    from seisporo.inversion.calibration import Calibration
    from seisporo.inversion.porosity import porosity
    from seisporo.inversion.surfaces import porosity_clay_curves, velocity_surfaces
    from seisporo.labelled.checkshots import read_checkshot
    from seisporo.labelled.corrections import correct_velocity, tie_checkshots
    from seisporo.labelled.interval import (
        average_to_interval,
        dix,
        interval_to_average,
        interval_to_rms,
    )
    from seisporo.labelled.opening import open_clay, open_velocity
    from seisporo.labelled.timedepth import sample_depths, to_depth, to_time
    from seisporo.models.base import Model
    from seisporo.models.parameters import parameter
    from seisporo.models.trend import CompactionTrend
    from seisporo.plots.models import plot_porosity_clay, plot_surfaces
    from seisporo.plots.report import write_report
    from seisporo.plots.slices import plot_bounds, plot_quantiles, plot_slice
    from seisporo.plots.velocity import plot_drift, plot_rms
    from seisporo.plots.wells import plot_against_density, plot_crossplot, plot_well
    from seisporo.velocity.tie import WellTie
    from seisporo.wells.extraction import extract_along_well
    from seisporo.wells.reading import read_well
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
    "Calibration": "inversion.calibration",
    "CompactionTrend": "models.trend",
    "Model": "models.base",
    "Summary": "engine.summary",
    "WellTie": "velocity.tie",
    "average_to_interval": "labelled.interval",
    "calibrate": "engine.calibrating",
    "correct_velocity": "labelled.corrections",
    "dix": "labelled.interval",
    "export_segy": "engine.exporting",
    "extract_along_well": "wells.extraction",
    "fit_trend": "wells.trend",
    "interval_to_average": "labelled.interval",
    "interval_to_rms": "labelled.interval",
    "map_volume": "engine.mapping",
    "open_clay": "labelled.opening",
    "open_velocity": "labelled.opening",
    "parameter": "models.parameters",
    "plot_against_density": "plots.wells",
    "plot_bounds": "plots.slices",
    "plot_crossplot": "plots.wells",
    "plot_drift": "plots.velocity",
    "plot_porosity_clay": "plots.models",
    "plot_quantiles": "plots.slices",
    "plot_rms": "plots.velocity",
    "plot_slice": "plots.slices",
    "plot_surfaces": "plots.models",
    "plot_well": "plots.wells",
    "porosity": "inversion.porosity",
    "porosity_clay_curves": "inversion.surfaces",
    "rank_models": "engine.well",
    "read_checkshot": "labelled.checkshots",
    "read_well": "wells.reading",
    "sample_depths": "labelled.timedepth",
    "tie_checkshots": "labelled.corrections",
    "to_depth": "labelled.timedepth",
    "to_time": "labelled.timedepth",
    "velocity_surfaces": "inversion.surfaces",
    "well_porosity": "engine.well",
    "write_report": "plots.report",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'seisporo' has no attribute {name!r}")
    return getattr(import_module(f"seisporo.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
