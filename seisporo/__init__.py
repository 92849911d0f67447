"""Porosity volumes with upper and lower bounds from seismic P-wave velocity."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seisporo.errors import InputError, SeisporoWarning
from seisporo.flags import Flag
from seisporo.version import __version__

if TYPE_CHECKING:
    from seisporo.engine.mapping import map_volume
    from seisporo.engine.summary import Summary
    from seisporo.inversion.porosity import porosity
    from seisporo.inversion.surfaces import porosity_clay_curves, velocity_surfaces
    from seisporo.velocity.opening import open_velocity

__all__ = [
    "Flag",
    "InputError",
    "SeisporoWarning",
    "Summary",
    "__version__",
    "map_volume",
    "open_velocity",
    "porosity",
    "porosity_clay_curves",
    "velocity_surfaces",
]

# Imported on first use, so that `seisporo --help` does not wait for numba, xarray and dask.
_MODULES = {
    "Summary": "engine.summary",
    "map_volume": "engine.mapping",
    "open_velocity": "velocity.opening",
    "porosity": "inversion.porosity",
    "porosity_clay_curves": "inversion.surfaces",
    "velocity_surfaces": "inversion.surfaces",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'seisporo' has no attribute {name!r}")
    return getattr(import_module(f"seisporo.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
