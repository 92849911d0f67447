"""Draw the pictures of the manual from the demo."""

import subprocess
import sys
import tempfile
from pathlib import Path

import seisporo

PICTURES = Path(__file__).resolve().parents[1] / "docs" / "pictures"
SOURCES = {
    "section.png": "porosity.zarr --wells wells.csv --horizon top.gri --horizon base.gri "
    "--window 0,9000,1600,2900",
    "map.png": "reservoir.nc --wells wells.csv",
    "range.png": "closure.nc --kind volume-range",
    "well.png": "A-3.csv",
}

with tempfile.TemporaryDirectory() as folder:
    program = [sys.executable, "-m", "seisporo"]
    subprocess.run([*program, "demo", "."], cwd=folder, check=True)
    closure = "--contact 2150 --contact-error 10 --depth-error 15 --cutoff 0.2 --wells wells.csv"
    summing = f"interval porosity.zarr closure.nc --zone reservoir {closure}".split()
    subprocess.run([*program, *summing], cwd=folder, check=True)
    for name, command in SOURCES.items():
        source, *options = command.split()
        arguments = ["plot", source, PICTURES / name, *options, "--overwrite"]
        subprocess.run([*program, *arguments], cwd=folder, check=True)

axes = seisporo.plot_saturation(2050, 0.38, "co2", pore_pressure=9, temperature=35)
axes.figure.savefig(PICTURES / "saturation.png")
