"""A plain job runs on segyio, numba and dask, and starts with few other imports."""

import subprocess
import sys

import pytest


@pytest.mark.slow
def test_a_plain_job_imports_no_large_library_that_it_does_not_use(cube):
    script = "import sys; from seisporo.cli.main import main; main(); print(*sys.modules)"
    job = ["map", cube, "out.zarr", "--domain=depth", "--clay=0.3", "--workers=2", "--quiet"]
    command = [sys.executable, "-c", script, *job, "--tile-traces=9", "--overwrite"]
    subprocess.check_output(command)  # which may have to compile
    loaded = set(subprocess.check_output(command, text=True).split())
    assert {"segyio", "numba", "dask.threaded"} <= loaded
    assert not loaded & {"dask.array", "distributed", "xarray", "zarr", "scipy.linalg"}
