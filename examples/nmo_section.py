"""A 2D section of NMO velocity to porosity, tied to a checkshot.

The first part makes up the two files that a processor and a well would give you.
"""

import tempfile
from pathlib import Path

import numpy as np

import seisporo

TRUE_DELTA, WELL_CDP = 0.06, 300


def earth(cdp: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Two-way time, depth and NMO velocity below one CDP of a sloping, anisotropic shelf."""
    time = 0.004 * np.arange(1, 751)
    burial = time - (0.2 + cdp / 2000)
    vertical = np.where(burial <= 0, 1490, 1750 + 750 * burial)
    imaging = np.where(burial <= 0, vertical, vertical * np.sqrt(1 + 2 * TRUE_DELTA))
    return time, np.cumsum(vertical) * 0.002, np.sqrt(np.cumsum(imaging**2) * 0.004 / time)


def write_inputs(picks: Path, checkshot: Path) -> None:
    random, rows = np.random.default_rng(0), []
    for cdp in range(0, 601, 50):
        time, _, rms = earth(cdp)
        seabed = np.flatnonzero(rms < 1490.01)[-1]
        rows += [
            (cdp, 1000 * time[i], rms[i] * random.normal(1, 0.004))
            for i in range(seabed, time.size, 60)
        ]
    np.savetxt(picks, rows, "%.0f", header="cdp twt_ms vrms")
    time, depth, _ = earth(WELL_CDP)
    levels = np.column_stack([depth, 500 * time])[150:700:20]
    np.savetxt(checkshot, levels, "%.1f", header="tvdss_m owt_ms")


with tempfile.TemporaryDirectory() as folder:
    picks, checkshot = Path(folder, "picks.txt"), Path(folder, "checkshot.txt")
    write_inputs(picks, checkshot)

    rms = seisporo.open_velocity(picks, domain="time", velocity_type="rms")
    well = seisporo.read_checkshot(checkshot, well_lines=WELL_CDP)
    interval = seisporo.dix(rms, lateral_smoothing=25)
    vertical, (tie,) = seisporo.tie_checkshots(interval, well, fit="delta")
    result = seisporo.porosity(seisporo.to_depth(vertical, dz=10), clay=0.4, seabed="auto")

    print(tie)
    print(f"The true delta is {TRUE_DELTA}.\n")
    at_well = result.swap_dims(trace="cdp").sel(cdp=WELL_CDP, depth=slice(0, 3000, 50))
    print(at_well.reset_coords(drop=True).to_dataframe().to_string(float_format="%.3f"))
