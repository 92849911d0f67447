"""Write the synthetic survey as a user would receive it."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis, Survey
from seisporo.demo import boreholes
from seisporo.demo.geology import Basin, inverted_impedance, seismic_velocity
from seisporo.io.surfaces.writer import write_surface
from seisporo.io.volumes.segy.writer import write_segy

_MARKER = "README.txt"
_MARKER_TEXT = "Synthetic data written by `seisporo demo`, which replaces it when run again.\n"
_JOB = """[[zones]]
name = "reservoir"
top = "top.gri"
base = "base.gri"
domain = "depth"
rock = "sand"
fluid = "oil"
contact = 2150
saturation = 0.8
"""
_INPUTS = (
    *("velocity.sgy", "clay.sgy", "true-porosity.sgy", "nmo.sgy", "impedance.sgy"),
    *(
        "checkshot.txt",
        "seabed.xyz",
        "top.gri",
        "base.gri",
        "reservoir.toml",
        "wells.csv",
        *(f"{name}.las" for name in boreholes.WELLS),
    ),
)


def write_survey(folder: Path, basin: Basin, results: Iterable[str]) -> None:
    """Write the survey's input files. `results` names the files that the demo will add later."""
    _claim(folder, [*_INPUTS, *results])
    cube = basin.survey, basin.axis
    _write(folder / "velocity.sgy", *cube, seismic_velocity(basin), "interval velocity, m/s")
    _write(folder / "clay.sgy", *cube, basin.clay, "clay, fraction of the rock")
    _write(folder / "true-porosity.sgy", *cube, basin.porosity, "porosity, fraction")
    _write(folder / "nmo.sgy", *boreholes.nmo_line(basin), "RMS velocity, m/s")
    _write(folder / "impedance.sgy", basin.survey, *inverted_impedance(basin), "impedance, kg/m2/s")
    boreholes.write_wells(folder, basin)
    boreholes.write_checkshot(folder / "checkshot.txt", basin)
    seabed = [*(basin.survey.coordinate(name) for name in ("cdp_x", "cdp_y")), basin.seabed.ravel()]
    np.savetxt(folder / "seabed.xyz", np.column_stack(seabed), "%.2f", header="x y depth_m")
    for name, level in zip(("top.gri", "base.gri"), basin.reservoir, strict=True):
        write_surface(folder / name, ".gri", level, basin.survey, "depth (m)", Notes())
    (folder / "reservoir.toml").write_text(_JOB)


def _write(path: Path, survey: Survey, axis: Axis, values: Array, title: str) -> None:
    whole = tuple(slice(0, size) for size in survey.shape)
    write_segy(path, survey, axis, [(whole, values)], [f"Synthetic {title}"], Notes())


def _claim(folder: Path, names: list[str]) -> None:
    """Mark the folder as the demo's, and refuse it if a user's own file would be overwritten."""
    marker = folder / _MARKER
    if marker.is_file() and marker.read_bytes() == _MARKER_TEXT.encode():
        return
    for path in (folder / name for name in (*names, _MARKER)):
        if path.exists():
            raise InputError(
                f"{path} exists, and the demo did not write it.", "Give the demo a new folder."
            )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        marker.write_bytes(_MARKER_TEXT.encode())
    except OSError as error:
        raise InputError(
            f"The demo cannot write in {folder}: {error.strerror}.", "Give it another folder."
        ) from error
