"""Measure speed and memory, as ratios within one run. This is `make bench`. Needs Linux or macOS.

The whole takes about an hour and 25 GB of disk, which it gives back.
"""

import argparse
import os
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

import cliffs
import cluster
import jobs
import kernels
import reading
import release
import startup
from results import Results

_JOBS = {
    "release": release.run,
    "road": release.whole_road,
    "calibrate": release.calibrating,
    "reading": reading.run,
    "kinds": jobs.kinds_of_job,
    "fluids": jobs.fluids,
    "realistic": cliffs.realistic,
    "horizons": cliffs.horizons,
    "smoothing": cliffs.smoothing,
    "chunks": cliffs.chunks,
    "cluster": cluster.run,
    "growth": jobs.growth,
    "intervals": jobs.intervals,
    "impedance": jobs.impedance,
    "sync": jobs.syncing,
}
PARTS = ("kernels", "startup", "rivals", *_JOBS)


def machine() -> dict[str, object]:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    name = next((line.split(": ")[1] for line in lines if "model name" in line), platform.machine())
    versions = {package: version(package) for package in ("numba", "zarr")}
    return {
        "processor": name,
        "cores": os.cpu_count(),
        "python": platform.python_version(),
    } | versions


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--quick", action="store_true", help="tiny sizes, only to see that it runs")
    parser.add_argument("--rounds", type=int, help="of each whole job")
    parser.add_argument("--output", type=Path, default=Path("bench-results"))
    given = parser.parse_args()
    scale, results = jobs.QUICK if given.quick else jobs.FULL, Results(machine())
    scale = scale._replace(rounds=given.rounds or scale.rounds)
    for part in given.only:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            if part == "kernels":
                kernels.run(results, given.quick)
            elif part == "startup":
                startup.run(results, folder, given.quick)
            elif part == "rivals":
                for shape in [scale.middle] if given.quick else [scale.small, scale.middle]:
                    jobs.against_rivals(results, folder, shape, scale.rounds, shape == scale.middle)
            else:
                _JOBS[part](results, folder, scale)
    results.save(given.output)


if __name__ == "__main__":
    main()
