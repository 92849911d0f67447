"""Draw the pictures of the manual from the demo."""

import subprocess
import sys
import tempfile
from pathlib import Path

PICTURES = Path(__file__).resolve().parents[1] / "docs" / "pictures"

with tempfile.TemporaryDirectory() as folder:
    for command in (
        ["demo", "."],
        [
            "plot",
            "plain.zarr",
            PICTURES / "bounds.png",
            "--kind=bounds",
            "--inline=1056",
            "--overwrite",
        ],
        ["plot", "A-3.csv", PICTURES / "well.png", "--overwrite"],
    ):
        subprocess.run([sys.executable, "-m", "seisporo", *command], cwd=folder, check=True)
