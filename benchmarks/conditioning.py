"""Score Dix's smoothing length on closed forms and real picks, and tie Volve to its well.

The parts on field data need SEISPORO_DATA.
"""

import os
import warnings
from pathlib import Path

import numpy as np
import xarray as xr

import seisporo
from seisporo.core.errors import Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.picks import read_picks

LENGTHS = (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6)
F12_WELLHEAD = 435050.17, 6478574.70


def row(label: str, values: list[float], digits: int = 2) -> None:
    print(f"{label:<52}" + "".join(f"{value:8.{digits}f}" for value in values))


def rms(values: xr.DataArray | np.ndarray) -> float:
    return float(np.sqrt(np.nanmean(np.square(np.asarray(values)))))


def synthetic() -> None:
    for step in (0.004, 0.05):
        time = np.round(np.arange(0, 4.8, step), 9)
        layers = np.select([time <= 0.3, time <= 1.5, time <= 3], [1500.0, 2000, 2800], 3600)
        for name, values in (("layers", layers), ("gradient", 1800 * np.exp(time / 4))):
            true = xr.DataArray(values, {"time": time})
            exact = seisporo.interval_to_rms(true)
            noise = np.random.default_rng(0).normal(1, 0.01, (200, time.size))
            noisy = xr.DataArray(noise, dims=("trace", "time")) * exact
            errors = [rms(seisporo.dix(noisy, smoothing=length) - true) for length in LENGTHS]
            row(f"{name}, {step} s, 1% noise: error over plain Dix's", np.divide(errors, errors[0]))
            for distance in (0.3, 0.7) if name == "layers" and step == 0.004 else ():
                away = np.abs(time[:, None] - [1.5, 3]).min(axis=1) > distance
                errors = [abs(seisporo.dix(exact, smoothing=x) / true - 1)[away] for x in LENGTHS]
                label = f"layers, exact: largest % error {distance} s from them"
                row(label, [100 * error.max() for error in errors], 3)


def real_picks(path: Path) -> None:
    """Compare neighbouring velocity analyses, which were picked independently."""
    cdps = np.unique(read_picks(path, ReadOptions(), Notes()).position)
    section = seisporo.open_velocity(path, domain="time", velocity_type="rms")
    picked = section.isel(trace=(cdps - cdps[0]).astype(int)).compute()
    near = np.diff(cdps) < 1000  # on one inline, where a 3D survey is keyed by CDP
    plain = seisporo.dix(picked, smoothing=0).values
    misfits, neighbours, fastest = [], [], []
    for length in LENGTHS:
        found = seisporo.dix(picked, smoothing=length)
        misfits.append(100 * rms(seisporo.interval_to_rms(found) / picked - 1))
        pairs = (found.values[1:] / plain[:-1])[near], (found.values[:-1] / plain[1:])[near]
        neighbours.append(100 * rms(np.log(pairs)))
        fastest.append(float(found.max()))
    print(path.name)
    row("  % misfit to the gridded picks", misfits)
    row("  % from the neighbours' plain interval velocity", neighbours)
    row("  fastest interval, m/s", fastest, 0)


def volve(data: Path) -> None:
    cube = seisporo.open_velocity(data / "velocity/volve10-migvel-depth-sub3d.sgy", domain="depth")
    path = data / "checkshots/volve_checkshot_15_9_19A.txt"
    well = seisporo.read_checkshot(path, well_xy=F12_WELLHEAD)
    for fit in ("scale", "drift"):
        print(seisporo.tie_checkshots(cube, well, fit=fit)[1][0])


def main() -> None:
    warnings.simplefilter("ignore", seisporo.SeisporoWarning)
    row("smoothing, s", list(LENGTHS))
    synthetic()
    if folder := os.environ.get("SEISPORO_DATA"):
        for path in sorted(Path(folder, "velocity/picks").iterdir()):
            real_picks(path)
        volve(Path(folder))


if __name__ == "__main__":
    main()
