"""Files of each format version, as a release wrote them. They stay as they are."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import segyio
import xarray as xr

import seisporo

VERSIONS = sorted((Path(__file__).parents[1] / "formats").iterdir())


@pytest.fixture(params=VERSIONS, ids=lambda folder: folder.name)
def stored(request):
    shutil.copytree(request.param, ".", dirs_exist_ok=True)
    return xr.open_zarr("store").load()


@pytest.mark.slow
def test_the_commands_read_the_store(stored, cli):
    assert stored.porosity.notnull().mean() > 0.9
    for command in (
        "inspect store --verify",
        "interval store --top 2000 --base 2040",
        "report store r.html --slices 1",
        "export store out.sgy --quiet",
    ):
        assert cli(*command.split()).status == 0
    np.testing.assert_array_equal(segyio.tools.cube("out.sgy"), stored.porosity.fillna(-999.25))


@pytest.mark.slow
@pytest.mark.parametrize("config", ["job.toml", "store"])
def test_the_job_and_its_calibration_give_that_store_again(stored, config):
    moved = (
        {"velocity": "velocity.npy", "calibration": "calibration.toml"} if config == "store" else {}
    )
    seisporo.map_volume(output="out.zarr", config=config, **moved)
    again = xr.open_zarr("out.zarr")[list(stored.data_vars)].load()
    if "net_to_gross" in stored:  # the whole rock's porosity was wrong, as it ignored that share
        mended = [name for name in stored if name.startswith("porosity") and "sand" not in name]
        again, stored = again.drop_vars(mended), stored.drop_vars(mended)
    xr.testing.assert_allclose(again.drop_vars("stress"), stored.drop_vars("stress"), atol=2e-4)
    xr.testing.assert_allclose(again.stress, stored.stress, atol=2**-7)  # two steps of its rounding


@pytest.mark.slow
def test_a_job_pasted_from_a_page_or_with_a_quoted_format_is_the_same(stored):
    text = Path("job.toml").read_text().replace("= 1\n", '= "1"\n').replace(" = ", "\xa0=\xa0")
    Path("pasted.toml").write_text(text, "utf-8")
    for name in ("job", "pasted"):
        seisporo.map_volume(output=f"{name}.zarr", config=f"{name}.toml")
    xr.testing.assert_identical(xr.open_zarr("pasted.zarr"), xr.open_zarr("job.zarr"))
