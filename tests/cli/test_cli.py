import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from surveys import cube_velocity, labelled_cube, save_zarr, write_cube

import seisporo


def test_map_prints_a_summary_and_its_progress_apart(cube, cli):
    run = cli("map", cube, "out.zarr", "--domain", "depth", "--param", "fluid_bulk=2.5")
    assert run.status == 0
    for fact in ("7 inlines", "at 20 m", "fluid_bulk 2.5", "clay 0.35", "12.0% water", "out.zarr"):
        assert fact in run.out
    assert "1/1 tiles" in run.err


@pytest.fixture
def bad_files(cube):
    vp = cube_velocity()
    Path("notes.sgy").write_text("not seismic\n" * 1000)
    Path("noise.sgy").write_bytes(np.random.default_rng(0).bytes(9000))
    Path("empty.sgy").touch()
    Path("cut.sgy").write_bytes(cube.read_bytes()[:-100])
    Path("folder").mkdir()
    write_cube("amplitudes.sgy", np.random.default_rng(0).normal(0, 3000, vp.shape))
    write_cube("zeros.sgy", 0 * vp)
    write_cube("percent.sgy", vp / 100)
    clay = labelled_cube(vp / 1e4, "clay")
    save_zarr(clay.assign_coords(inline=clay.inline + 200), "shifted.zarr")


@pytest.mark.slow
@pytest.mark.usefixtures("bad_files")
@pytest.mark.parametrize(
    ("arguments", "cause", "remedy"),
    [
        ("nothing.sgy --domain depth", "no file called nothing.sgy", "Check the name"),
        ("notes.sgy --domain depth", "not SEG-Y", "Give a SEG-Y file"),
        ("noise.sgy --domain depth", "not SEG-Y", "Give a SEG-Y file"),
        ("empty.sgy --domain depth", "not SEG-Y", "Give a SEG-Y file"),
        ("folder --domain depth", "There is nothing at", "Give a SEG-Y file"),
        ("cut.sgy --domain depth", "truncated", "Copy the file again"),
        ("amplitudes.sgy --domain depth", "amplitudes", "velocity model"),
        ("zeros.sgy --domain depth", "only zeros", "right file"),
        ("cube.sgy", "depth or in time", "--domain depth"),
        ("cube.sgy --domain deep", "'deep' is not a valid domain", "'depth' or 'time'"),
        ("cube.sgy --domain time", "interval, RMS or average", "--velocity-type"),
        ("cube.sgy --domain depth --clay 35", "35 is out of range", "35% is 0.35"),
        ("cube.sgy --domain depth --clay nan", "not a valid clay", "--clay"),
        ("cube.sgy --domain depth --clay 0,35", "not a plain number", "decimal point"),
        ("cube.sgy --domain depth --clay percent.sgy", "percent.sgy is out of range", "fraction"),
        ("cube.sgy --domain depth --clay cube.sgy", "far too large", "fraction"),
        ("cube.sgy --domain depth --clay shifted.zarr", "does not meet", "same line numbers"),
        ("cube.sgy --domain depth --seabed -80", "no seabed lies", "positive down"),
        ("cube.sgy --domain depth --seabed atuo", "no file called atuo", "--seabed auto"),
        ("cube.sgy --domain depth --workers 0", "not a valid workers", "greater than 0"),
        ("cube.sgy --domain depth --inline-byte 240", "not a valid inline_byte", "237"),
        ("cube.sgy --domain depth --param fluid_bulk", "no value", "KEY=VALUE"),
        ("cube.sgy --domain depth --model best", "no model called 'best'", "bounds-2016"),
    ],
)
def test_a_mistake_exits_2_with_cause_and_remedy_and_writes_nothing(cli, arguments, cause, remedy):
    velocity, *options = arguments.split()
    before = set(Path().iterdir())
    run = cli("map", velocity, "out.zarr", *options)
    assert (run.status, run.out) == (2, "")
    first, second = run.err.splitlines()
    assert cause in first
    assert remedy in second
    assert set(Path().iterdir()) == before


def test_a_doubt_is_a_plain_warning(cli):
    write_cube("slow.sgy", cube_velocity() / 1.7)
    run = cli("map", "slow.sgy", "out.zarr", "--domain", "depth")
    assert run.status == 0
    assert run.err.startswith("Warning: ")
    assert "S-wave" in xr.open_zarr("out.zarr").warnings[0]


def test_the_command_that_inspect_suggests_runs(cli):
    write_cube("my [red] cube.sgy", cube_velocity())
    report = cli("inspect", "my [red] cube.sgy").out
    assert "7 inlines (100 to 112 by 2) x 9 crosslines (20 to 28)" in report
    command = shlex.split(report[report.index("seisporo map") :].splitlines()[0])
    assert cli(*command[1:]).status == 0
    assert "clay = 0.35" in cli("inspect", command[3]).out


@pytest.mark.parametrize("arguments", ["model.vp --shape 63,50 --spacing 12.5,20", "picks.txt"])
def test_inspect_suggests_a_command_for_other_formats(cli, arguments):
    cube_velocity().tofile("model.vp")
    Path("picks.txt").write_text("HANDVEL 1\n500 1800 900 2000")
    report = cli("inspect", *arguments.split()).out.replace("TYPE", "rms")
    command = shlex.split(report[report.index("seisporo map") :].splitlines()[0])
    assert cli(*command[1:]).status == 0


def test_models_lists_parameters_and_defaults(cli):
    lines = [line.split() for line in cli("models").out.splitlines()]
    assert ["bounds-2016"] in lines
    assert ["clay_modulus", "33.4", "GPa"] in [line[:3] for line in lines]


def test_help_imports_nothing_heavy():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "seisporo", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "inspect" in run.stdout
    assert "numpy" not in run.stderr
    assert "pydantic" not in run.stderr


@pytest.mark.slow
def test_kernels_work_with_no_cache_folder():
    # The only locator left cannot serve files outside IPython, as if nothing were writable.
    environment = {**os.environ, "NUMBA_CACHE_LOCATOR_CLASSES": "IPythonCacheLocator"}
    script = "import seisporo; print(seisporo.porosity(3000).porosity.item())"
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment)
    assert float(printed) == pytest.approx(0.2309, abs=2e-4)


def test_every_public_name_is_documented():
    for name in set(seisporo.__all__) - {"__version__"}:
        assert getattr(seisporo, name).__doc__


def test_a_log_gets_plain_lines_and_quiet_gets_none(cube, cli):
    run = cli("map", cube, "out.zarr", "--domain=depth", "--tile-traces=1")
    lines = run.err.splitlines()
    assert len(lines) == 11
    assert all(re.fullmatch(r"[-\d]+ [:\d]+ \d+/63 tiles done", line) for line in lines)
    run = cli("map", cube, "out.zarr", "--domain=depth", "--overwrite", "--quiet")
    assert (run.status, run.out, run.err) == (0, "", "")


def test_inspect_speaks_json(cube, cli):
    facts = json.loads(cli("inspect", cube, "--json").out)
    assert facts["geometry"]["inline"] == {"first": 100, "last": 112, "count": 7}
    assert facts["header_bytes"] == {"inline": 189, "crossline": 193, "x": 181, "y": 185}
    assert (facts["samples"]["depth"]["step"], facts["values"]["min"]) == (20, 1480)
    assert facts["doubts"] == []
