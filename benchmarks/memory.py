"""Peak memory of `seisporo map` as a whole process, on a small cube and on a 1 GB cube (Linux)."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from synthetic import write_cube

SHAPES = ((100, 660, 1000), (400, 660, 1000))


def measure(cube: Path, *options: str) -> tuple[float, float]:
    """Seconds, and peak resident memory in MB."""
    command = [sys.executable, "-m", "seisporo", "map", str(cube), str(cube.with_suffix(".zarr"))]
    started = time.perf_counter()
    process = subprocess.Popen(
        [*command, *options, "--workers", "2", "--overwrite"], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The job failed.")
    return time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e6


def main() -> None:
    peaks = []
    for shape in SHAPES:
        with tempfile.TemporaryDirectory() as folder:
            cube = Path(folder) / "cube.sgy"
            # In another process, since a child's peak starts from its parent's.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(write_cube, cube, shape).result()
            seconds, peak = measure(cube, "--domain", "depth")
            peaks.append(peak)
            print(
                f"{cube.stat().st_size / 1e9:.2f} GB cube: {seconds:.1f} s, peak {peak:.0f} MB, "
                f"{peak / peaks[0]:.2f} x the first"
            )
            if shape == SHAPES[-1]:
                Path(folder, "clay.txt").write_text("0 0.5\n4000 0.2\n")
                for name, options in (
                    ("with a clay profile", ("--domain", "depth", "--clay", f"{folder}/clay.txt")),
                    ("as RMS in time", ("--domain", "time", "--velocity-type", "rms")),
                ):
                    more, peak = measure(cube, *options)
                    print(f"  {name}: {more / seconds:.1f} x the time, peak {peak:.0f} MB")


if __name__ == "__main__":
    main()
