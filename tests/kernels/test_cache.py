"""Machine code is loaded from the cache, and never outlives the source that it was made from."""

import ast
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

import seisporo
from seisporo.kernels import jit

PACKAGE = Path(seisporo.__file__).parent


def cache_events(*arguments, **environment):
    """Run Python, and return what it printed and the kernels that numba loaded and saved."""
    environment = os.environ | {"NUMBA_DEBUG_CACHE": "1"} | environment
    printed = subprocess.check_output([sys.executable, *arguments], env=environment, text=True)
    loaded, saved = (
        re.findall(rf"data {verb} (.*)", printed) for verb in ("loaded from", "saved to")
    )
    return printed, set(loaded), set(saved)


@pytest.mark.slow
def test_a_second_job_compiles_nothing(cube):
    job = "-m", "seisporo", "map", cube, "out.zarr", "--domain=depth", "--overwrite"
    _, loaded, saved = cache_events(*job, NUMBA_CACHE_DIR="cache")
    assert (len(saved) > 3, loaded) == (True, set())
    first = xr.open_zarr("out.zarr").load()
    assert cache_events(*job, NUMBA_CACHE_DIR="cache")[1:] == (saved, set())
    xr.testing.assert_equal(xr.open_zarr("out.zarr"), first)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new", "before", "after"),
    [
        ("kernels/intrinsics.py", "return builder.bitcast(values[0], ir.IntType(32))",
         "return ir.IntType(32)(0)", "ibm 2000", "ibm 0"),
        ("core/flags.py", "Flag.NO_DATA | Flag.WATER", "Flag.NO_DATA", "rock 1", "rock 2"),
    ],
)  # fmt: skip
def test_an_upgrade_of_another_file_reaches_a_kernel(file, old, new, before, after):
    shutil.copytree(PACKAGE, "seisporo", ignore=shutil.ignore_patterns("__pycache__"))
    script = """if True:
        import numpy as np
        from seisporo.kernels import decoding, traces
        out = np.zeros((1, 1), np.uint32)
        decoding.decode_floats(np.array([[0x437D0000]], "u4"), True, False, np.zeros(1, int), out)
        print("ibm", int(out.view("f4")[0, 0]))
        print("rock", traces.count_flags(np.array([[0, 2]], "u1"))[1][0])
    """
    assert before in cache_events("-c", script)[0].splitlines()
    path = Path("seisporo", file)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    assert after in cache_events("-c", script)[0].splitlines()


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_the_key_of_the_cache_covers_all_that_kernels_import():
    covered = {path for pattern in jit.SOURCES for path in PACKAGE.glob(pattern)}
    for path in covered - {Path(jit.__file__)}:
        own = (name for name in imports_of(path) if name.startswith("seisporo"))
        assert {PACKAGE.parent / f"{name.replace('.', '/')}.py" for name in own} <= covered


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "users"),
    [
        ("llvmlite", {"intrinsics.py"}),
        ("numba.core", {"jit.py"}),
        ("numba", {"intrinsics.py", "jit.py"}),
    ],
)
def test_raw_pointers_and_private_names_each_stay_in_one_file(module, users):
    paths = PACKAGE.rglob("*.py")
    assert {p.name for p in paths if any(n.startswith(module) for n in imports_of(p))} == users


@pytest.mark.slow
def test_every_kernel_lies_where_the_key_looks():
    users = (path for path in PACKAGE.rglob("*.py") if "seisporo.kernels.jit" in imports_of(path))
    assert {path.parent.name for path in users} == {"kernels"}
