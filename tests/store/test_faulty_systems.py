"""File systems with no locks, broken caches, and inputs that were cut short."""

import errno
import os
import socket
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import h5py
import netCDF4
import numpy as np
import pytest
import scipy.io
import xarray as xr
from surveys import cube_velocity

import seisporo
from seisporo import InputError, SeisporoWarning
from seisporo.core import location

KERNEL = """
from seisporo.kernels.jit import kernel

@kernel
def double(x):
    return 2 * x

print(double(21))
"""


@pytest.mark.slow
@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
def test_without_flock_a_dead_job_is_resumed_and_a_live_one_is_respected(cube, monkeypatch, code):
    def unsupported(*_):
        raise OSError(code, os.strerror(code))

    def intrude(done, total):
        with pytest.raises(InputError, match="Another job is writing"):
            seisporo.map_volume(cube, "out.zarr", domain="depth", overwrite=True)

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", unsupported)
    with subprocess.Popen([sys.executable, "-c", ""]) as dead:
        pass
    Path("out.zarr.lock").write_text(f"{dead.pid}\n{socket.gethostname()}\n")
    seisporo.map_volume(cube, "out.zarr", domain="depth", resume=True, progress=intrude)
    seisporo.map_volume(cube, "out.zarr", domain="depth", overwrite=True, progress=intrude)
    assert not Path("out.zarr.lock").exists()
    Path("out.zarr.lock").write_text("123\nanother-node\n")
    with pytest.raises(InputError, match="If that job on another-node has died, delete"):
        seisporo.map_volume(cube, "out.zarr", domain="depth", resume=True)


def run_kernel(first="", **environment):
    if first or not Path("double.py").exists():  # a changed file has no use for its cache
        Path("double.py").write_text(first + KERNEL)
    environment = os.environ | {"NUMBA_CACHE_DIR": "cache"} | environment
    return subprocess.run(
        [sys.executable, "double.py"], env=environment, capture_output=True, text=True
    )


@pytest.mark.slow
def test_a_broken_or_full_cache_of_kernels_stops_nothing():
    assert run_kernel().stdout == "42\n"
    (index,) = Path("cache").rglob("*.nbi")
    index.write_bytes(b"")
    assert run_kernel().stdout == "42\n"
    assert index.stat().st_size
    assert "Unset it" in run_kernel(NUMBA_DISABLE_JIT="1").stderr
    if sys.platform == "linux":
        full = run_kernel("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9, 9))")
        assert (full.stdout, "cannot be kept in cache" in full.stderr) == ("42\n", True)


def test_windows_names_are_compared_as_windows_does(monkeypatch):
    monkeypatch.setattr(location, "PurePath", PureWindowsPath)
    monkeypatch.setattr(location, "absolute", str)
    assert location.overlap(Path(r"C:\Data\out.zarr"), Path(r"c:\data\OUT.zarr\in.sgy"))
    assert not location.overlap(Path(r"C:\Data\out.zarr"), Path(r"C:\Data\out.zarr2"))


def write_classic(name, kind, unlimited):
    with netCDF4.Dataset(name, "w", format=f"NETCDF3_{kind}") as file:
        file.title = "odd"
        for dim, size in zip(("inline", "crossline", "depth"), cube_velocity().shape, strict=True):
            file.createDimension(dim, None if unlimited and dim == "inline" else size)
            file.createVariable(dim, "i2", (dim,))[:] = 10 * np.arange(size)
        file["depth"].units = "m"
        file.createVariable("vp", "f4", ("inline", "crossline", "depth"))[:] = cube_velocity()


@pytest.mark.parametrize("unlimited", [False, True])
@pytest.mark.parametrize("kind", ["CLASSIC", "64BIT_OFFSET", "64BIT_DATA"])
def test_classic_netcdf_that_lacks_one_byte_is_refused(kind, unlimited):
    write_classic("whole.nc", kind, unlimited)
    np.testing.assert_array_equal(seisporo.open_velocity("whole.nc"), cube_velocity())
    content = Path("whole.nc").read_bytes()
    for size in (len(content) - 1, len(content) * 3 // 5, 50):
        Path("cut.nc").write_bytes(content[:size])
        with pytest.raises(InputError, match="truncated"):
            seisporo.open_velocity("cut.nc")


@pytest.mark.parametrize("name", ["v.nc", "v.h5", "v.npy", "v.npz", "v.mat", "v.rsf", "cube.sgy"])
def test_no_format_maps_when_it_is_cut_short(name, cube):
    velocity, options = cube_velocity(), {"domain": "depth", "sample_interval": 10}
    xr.DataArray(velocity, dims=("inline", "crossline", "depth"), name="vp").to_netcdf("v.nc")
    with h5py.File("v.h5", "w") as file:
        file["vp"] = velocity
    np.save("v.npy", velocity)
    np.savez("v.npz", vp=velocity)
    scipy.io.savemat("v.mat", {"vp": velocity})
    velocity.astype("<f4").tofile("v.bin")
    Path("v.rsf").write_text('n1=50 n2=9 n3=7 d1=10 data_format="native_float" in="v.bin"\n')
    cut = Path("v.bin" if name == "v.rsf" else name)
    damaged = cut.read_bytes()[: cut.stat().st_size * 3 // 5]
    cut.write_bytes(damaged)
    with pytest.raises(InputError, match=r"(?i)truncated|cut short|again"):
        seisporo.map_volume(name, "out.zarr", **options)


def test_a_survey_depth_with_too_many_zeros_is_refused(demo):
    Path("survey.txt").write_text("md inc azi\n0 0 0\n1000 5 40\n30000000 6 40\n")
    with pytest.raises(InputError, match="reaches 30000000 m"):
        seisporo.read_well(demo.folder / "A-1.las", survey="survey.txt")


def test_traces_too_long_for_a_signed_header_get_a_warning():
    line = xr.DataArray(
        np.zeros((2, 40_000)), {"depth": 0.1 * np.arange(40_000)}, ("trace", "depth")
    )
    with pytest.warns(SeisporoWarning, match="at most 32767"):
        seisporo.export_segy(line, "long.sgy")


def test_a_pore_pressure_below_zero_is_no_result():
    velocity = np.linspace(2200, 5200, 40)
    with pytest.warns(SeisporoWarning, match="screening aid"):
        found = seisporo.porosity(velocity, burial=1500.0, keep_overpressure=True).overpressure
    assert -1030 * 9.81e-6 * 1500 <= found.min() < -10
    assert np.isnan(found[-5:]).all()
