"""With --strict, a warning ends a command before it finishes any result."""

from pathlib import Path

import numpy as np
import pytest
from reservoirs import stored, survey

import seisporo
from seisporo import InputError, SeisporoWarning


@pytest.fixture(autouse=True)
def _inputs():
    stored(survey(), rock="sand")
    Path("w.csv").write_text(
        "depth_m,vp\n1000,3000\n1000,3000\n" + "".join(f"{1001 + n},3000\n" for n in range(9))
    )
    Path("job.toml").write_text('strict = true\n[[zones]]\ntop = 5000\nrock = "sand"\n')
    np.save("slow.npy", np.linspace(4000, 2000, 50) + np.zeros((5, 1)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "interval a.zarr out.nc --top 2000 --base 3000",
        "report a.zarr out.html --top 2000 --base 3000 --slices 1",
        "well w.csv out.csv",
        "plot slow.npy out.png --domain depth --spacing 20",
        "map slow.npy out.zarr --domain depth --spacing 20",
        "inspect slow.npy --domain depth --spacing 20",
    ],
)
def test_a_warning_is_an_error_and_nothing_is_written(cli, command):
    result = cli(*command.split(), "--strict")
    assert result.status == 2
    assert "leave out --strict" in result.err
    assert not list(Path().glob("out.*"))
    assert cli(*command.split()).status == 0


def test_a_warning_after_the_last_tile_leaves_the_store_unfinished(cli):
    assert (
        cli("map", "velocity.nc", "b.zarr", "--seabed", "100", "--config", "job.toml").status == 2
    )
    with pytest.raises(InputError, match="finished"):
        seisporo.interval_maps("b.zarr", top=2000, base=2100)


def test_a_job_with_no_warning_runs_as_ever(cli):
    assert (
        cli(
            *[
                "interval",
                "a.zarr",
                "m.nc",
                "--top",
                "2000",
                "--base",
                "2100",
                "--resolution",
                "20",
                "--strict",
            ]
        ).status
        == 0
    )
    assert Path("m.nc").exists()


def test_in_python_it_is_a_keyword_and_a_warning_names_the_callers_line():
    with pytest.raises(InputError, match="repeat a depth"):
        seisporo.well_porosity("w.csv", strict=True)
    with pytest.warns(SeisporoWarning) as caught:
        seisporo.well_porosity("w.csv")
    assert caught[0].filename == __file__
