"""Run the whole product on the synthetic survey, and compare its results with the truth."""

import shlex
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path

import numpy as np
import xarray as xr

from seisporo.core.arrays import Float64
from seisporo.demo.boreholes import FIRST_CDP, LINE, WELLS
from seisporo.demo.files import write_survey
from seisporo.demo.geology import build_basin, true_oil_in_place, true_pore_volume

_TIE = f"--checkshot checkshot.txt --well-lines {FIRST_CDP + WELLS['A-3'][1]} --fit delta"
# What each step does, and its command. The third word of a command is what it writes.
_STEPS = {
    "Map the cube as it is": "map velocity.sgy plain.zarr --domain depth --keep-velocity --quiet",
    "Check the model at a well": "well A-3.las A-3.csv --cube plain.zarr",
    "Calibrate to five wells": "calibrate wells.csv field.toml --cube plain.zarr "
    "--config reservoir.toml",
    "Map it again, with sand and oil in the reservoir": "map velocity.sgy porosity.zarr "
    "--domain depth --calibration field.toml",
    "Sum its oil": "interval porosity.zarr reservoir.nc --top top.gri --base base.gri",
    "Draw its porosity": "plot reservoir.nc map.png --wells wells.csv",
    "And a section through the wells": "plot porosity.zarr section.png --wells wells.csv "
    "--horizon top.gri --horizon base.gri",
    "And as if clay were known": "map velocity.sgy with-clay.zarr --domain depth --calibration "
    "field.toml --clay clay.sgy --quiet",
    "Map an NMO line, tied to a checkshot": "map nmo.sgy line.zarr --domain time --velocity-type "
    f"rms --lateral-smoothing 5 --dz 10 --max-depth 3000 {_TIE}",
    "Map inverted impedance, with depths from the cube": "map impedance.sgy impedance.zarr "
    "--quantity impedance --domain time --velocity-model velocity.sgy --velocity-reading "
    "domain=depth --scale 0.96 --dz 10 --max-depth 3000 --config reservoir.toml "
    "--impedance-error 3% --quiet",
    "Write the report": "report porosity.zarr report.html --slices 5 --wells wells.csv",
    "Export for the workstation": "export porosity.zarr porosity.sgy --quiet",
}


def run_demo(folder: Path, run: Callable[[list[str]], None]) -> None:
    """Write the survey in `folder`, and pass the arguments of each step's command to `run`."""
    basin, results = build_basin(), [command.split()[2] for command in _STEPS.values()]
    write_survey(folder, basin, results)
    print(
        "Built a shelf with folded layers, a fault and a channel: a velocity cube that is smoother "
        "and faster\nthan the rock, two horizons, an NMO line, inverted impedance, and five wells."
    )
    print("\n$ cd", shlex.quote(str(folder)))
    with chdir(folder):
        for purpose, command in _STEPS.items():
            arguments = command.split()
            arguments += ["--overwrite"] * Path(arguments[2]).exists()
            print(f"\n# {purpose}\n$ seisporo {shlex.join(arguments)}", flush=True)
            run(arguments)
        print("\nAgainst the true porosity")
        for store in (name for name in results if name.endswith(".zarr")):
            truth = basin.porosity[LINE if store == "line.zarr" else ...]
            print(f"  {store:<16}{_score(xr.open_zarr(store, chunks=None), truth)}")
        maps = xr.load_dataset("reservoir.nc", engine="netcdf4")
        truths = {"pore_volume": true_pore_volume(basin), "in_place": true_oil_in_place(basin)}
        for name, true_total in truths.items():
            print(f"  {'reservoir.nc':<16}{_against_truth(maps, name, true_total)}")
    print(
        "Velocity alone cannot tell sand from shale, and real clay is never known this well.\n\n"
        f"Open {folder / 'report.html'} in a browser."
    )


def _score(store: xr.Dataset, truth: Float64) -> str:
    error = store["porosity"].to_numpy() - truth
    rock = np.isfinite(error)
    ends, name = (
        (("q10", "q90"), "q10 and q90")
        if "porosity_q10" in store
        else (("lower", "upper"), "the bounds")
    )
    low, high = (store[f"porosity_{end}"].to_numpy() for end in ends)
    inside = np.mean(((low <= truth) & (truth <= high))[rock])
    rms = np.sqrt(np.mean(error[rock] ** 2))
    return f"RMS error {rms:.3f}, bias {error[rock].mean():+.3f}, {inside:.0%} between {name}"


def _against_truth(maps: xr.Dataset, name: str, truth: float) -> str:
    found, low, high = (maps[name + end].item() / 1e6 for end in ("", "_q10", "_q90"))
    ends = f"(q10 {low:.0f}, q90 {high:.0f})"
    return f"{maps[name].long_name} {found:.0f} million m3 {ends}; in truth {truth / 1e6:.0f}"
