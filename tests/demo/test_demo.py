import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
import segyio
import xarray as xr


def test_it_prints_the_error_that_its_files_have(demo):
    truth = segyio.tools.cube(demo.folder / "true-porosity.sgy")
    printed = dict(re.findall(r"  (\S+\.zarr) +RMS error (\S+),", demo.out))
    errors = []
    for name in ("plain.zarr", "porosity.zarr", "with-clay.zarr"):
        error = xr.open_zarr(demo.folder / name).porosity.values - np.where(
            truth > 0, truth, np.nan
        )
        errors.append(np.sqrt(np.nanmean(error**2)))
        assert float(printed[name]) == pytest.approx(errors[-1], abs=6e-4)
    assert errors == sorted(errors, reverse=True)
    assert "Warning" not in demo.err


def test_the_tie_finds_the_anisotropy_of_the_line(demo):
    (tie,) = xr.open_zarr(demo.folder / "line.zarr").attrs["checkshot_ties"]
    assert tie["delta"] == pytest.approx(0.04, abs=0.01)


def test_a_command_that_it_printed_gives_the_same_again(demo, cli):
    shutil.copytree(demo.folder, ".", dirs_exist_ok=True)
    (command,) = re.findall(r"^\$ seisporo (map velocity.sgy porosity.zarr.*)", demo.out, re.M)
    assert cli(*shlex.split(command), "--overwrite").status == 0
    xr.testing.assert_equal(
        xr.open_zarr("porosity.zarr"), xr.open_zarr(demo.folder / "porosity.zarr")
    )


def test_it_runs_again_in_its_own_folder(demo, cli):
    shutil.copytree(demo.folder, "seisporo-demo")
    again = cli("demo")
    assert again.status == 0
    assert again.out.count("RMS error") == demo.out.count("RMS error")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["velocity.sgy", "wells.csv", "report.html"])
def test_it_leaves_a_users_files_alone(cli, name):
    Path(name).write_text("mine")
    assert cli("demo", ".").status == 2
    assert Path(name).read_text() == "mine"


def test_the_true_pore_volume_lies_in_the_range_that_it_prints(demo):
    truth = segyio.tools.cube(demo.folder / "true-porosity.sgy")
    maps = xr.load_dataset(demo.folder / "reservoir.nc", engine="netcdf4")
    depth = 10.0 * np.arange(truth.shape[-1])
    inside = (depth >= maps.top.values[..., None]) & (depth < maps.base.values[..., None])
    pores = truth[inside].sum() * 10 * 50**2
    assert f"in truth {pores / 1e6:.0f}" in demo.out
    assert maps.pore_volume_q10 < pores < maps.pore_volume_q90
