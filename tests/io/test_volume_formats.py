"""Each format of volume, against an independent reader and against the same model in the others."""

import gzip
import pickle
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import segyio
import xarray as xr
from surveys import DEPTHS, cube_velocity, labelled_cube, mapped, save_zarr, write_cube

import seisporo
from seisporo import InputError
from seisporo.core.errors import Notes
from seisporo.core.extras import optional_module
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.formats import open_source

CUBE = cube_velocity()
SPACING = {"spacing": "25,25,20"}


def opened(path, **options):
    return seisporo.open_velocity(path, **{"domain": "depth", **options})


def rsf(path, values=CUBE, more="", order="<"):
    sizes = "n1={2} n2={1} n3={0}".format(*values.shape)
    steps = 'd1=0.02 o1=0 unit1="km" label1="Depth" d2=25 d3=25'
    Path(path).write_text(f'n1=1 in="stdin"\n{sizes} {steps} in="/elsewhere/{path}@" {more}\n')
    values.astype(f"{order}f4").tofile(f"{path}@")


def rsf_in_one_file(path):
    rsf(path, more="data_format=native_float")
    Path(path).write_bytes(Path(path).read_bytes() + b"\x0c\x0c\x04" + CUBE.tobytes())
    Path(f"{path}@").unlink()


def hdf5(path, userblock=0, **arrays):
    with h5py.File(path, "w", userblock_size=userblock) as file:
        for name, values in arrays.items():
            file[name] = values


def text_grid(path):
    x, y, z = np.meshgrid(*(25.0 * np.arange(n) for n in CUBE.shape[:2]), DEPTHS, indexing="ij")
    rows = np.column_stack([v.ravel() for v in (x, y, -z / 1000, CUBE)])
    np.savetxt(path, np.random.default_rng(0).permutation(rows), header="x y z_km vp")


def zgy(path):
    library = optional_module("openzgy.api", "zgy", "", "")
    length = library.UnitDimension.length
    stated = {"zunitdim": length, "zunitname": "km", "zunitfactor": 1000, "zstart": 0, "zinc": 0.02}
    with library.ZgyWriter(
        path, size=CUBE.shape, datatype=library.SampleDataType.float, **stated
    ) as file:
        file.write((0, 0, 0), CUBE)


def segy_2(path, extra=1, format=5):
    """With an extra header on each trace, a trailer, and the length in its longer field."""
    content = write_cube("plain.sgy", CUBE, format=format).read_bytes()
    head, count = bytearray(content[:3600]), CUBE.size // DEPTHS.size
    head[3500], head[3220:3222], head[3268:3272] = 2, b"\0\0", DEPTHS.size.to_bytes(4)
    head[3504:3510], head[3528:3532] = b"\xff\xff" + extra.to_bytes(4), (1).to_bytes(4)
    traces = np.frombuffer(content[3600:], np.uint8).reshape(count, -1)
    traces = np.hstack(
        [traces[:, :240], np.full((count, 240 * extra), 7, np.uint8), traces[:, 240:]]
    )
    text = b"((SEG: EndText))".ljust(3200)
    Path(path).write_bytes(bytes(head) + text + traces.tobytes() + b"x" * 3200)


WRITERS = {
    "a.nc": (lambda p: labelled_cube(CUBE).to_netcdf(p), {}),
    "a.zarr": (lambda p: save_zarr(labelled_cube(CUBE), p), {}),
    "a.npy": (lambda p: np.save(p, CUBE), SPACING),
    "a.npz": (lambda p: np.savez(p, vp=CUBE.T, z=DEPTHS, rho=CUBE.T), {}),
    "packed.npz": (lambda p: np.savez_compressed(p, model=CUBE), SPACING),
    "a.mat": (lambda p: scipy.io.savemat(p, {"v": CUBE, "z": DEPTHS}), {}),
    "a.h5": (lambda p: hdf5(p, **{"model/vp": CUBE[..., ::-1]}), {**SPACING, "flip": True}),
    "a.jld": (
        lambda p: hdf5(
            p, 512, m=(1000 / CUBE.astype(float)) ** 2, n=CUBE.shape[::-1], d=[20, 25, 25]
        ),
        {"quantity": "squared-slowness"},
    ),
    "a.rsf": (lambda p: rsf(p, more='data_format="native_float" esize=4'), {}),
    "a.H": (lambda p: rsf(p, order=">"), {}),
    "one.rsf": (rsf_in_one_file, {}),
    "a.xyz": (text_grid, {}),
    "a.zgy": (zgy, {}),
    "two.sgy": (segy_2, {}),
    "integers.sgy": (lambda p: segy_2(p, 2, 3), {}),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", WRITERS)
def test_one_model_gives_one_porosity_in_every_format(name):
    write, options = WRITERS[name]
    write(name)
    expected = mapped(write_cube("plain.sgy", CUBE))
    found = mapped(name, tile_traces=7, **options)
    if name == "a.npz":  # its lateral axes come in the other order
        found = found.transpose("crossline", "inline", ...)
    np.testing.assert_allclose(found.depth, expected.depth, atol=1e-4)
    np.testing.assert_allclose(found.porosity, expected.porosity, atol=1e-4)


@pytest.mark.parametrize("name", ["a.npy", "a.npz", "a.h5", "a.rsf", "a.zgy"])
def test_a_large_format_is_not_held_in_memory(name):
    WRITERS[name][0](name)
    source = open_source(Path(name), ReadOptions(domain="depth"), Notes())
    copy = pickle.loads(stored := pickle.dumps(source))
    assert len(stored) < CUBE.nbytes / 2
    assert copy.read((slice(1, 3), slice(2, 3))).shape == (2, 1, DEPTHS.size)


@pytest.mark.parametrize(
    ("path", "options"),
    [
        ("containers-not-named/model.mat", {"spacing": 25}),
        ("containers-not-named/model.npz", {}),
        ("hdf5-plain/plain.h5", {"spacing": 25}),
        ("hdf5-plain/gmt.grd", {}),
        ("hdf5-plain/gmt.grd", {"vertical_axis": "y"}),
        ("rsf-sep-su/vel.rsf", {}),
        ("rsf-sep-su/vel.H", {}),
        ("rsf-sep-su/vel.su", {}),
    ],
)
def test_a_line_as_modelling_codes_save_it(case, path, options):
    case(f"velocity/{Path(path).parent}")
    line = opened(Path(path).name, **options)
    assert line.shape == (12, 41)
    np.testing.assert_allclose(line.depth, 25 * np.arange(41), atol=1e-6)
    np.testing.assert_allclose(line[0, [8, 9, 40]], [1480, 1720, 2340], rtol=1e-6)
    if "rsf" in path:
        np.testing.assert_allclose(line.cdp_x, 50 * np.arange(12))


def test_cubes_in_mdio_and_zgy(case):
    case("velocity/mdio")
    case("velocity/containers-not-named")
    Path("v.zgy").write_bytes(gzip.decompress(Path("v.zgy.gz").read_bytes()))
    Path("v.sgy").write_bytes(gzip.decompress(Path("v.sgy.gz").read_bytes()))
    expected = opened("v.sgy")
    xr.testing.assert_equal(opened("depth.mdio"), expected)
    xr.testing.assert_equal(opened("v.zgy"), expected.reset_coords(drop=True))


@pytest.mark.parametrize(("name", "cause"), [("v.sgy.gz", "gzip.*gunzip"), ("v.vds", "VDS.*SEG-Y")])
def test_what_is_not_read_is_named(case, name, cause):
    case("velocity/containers-not-named")
    with pytest.raises(InputError, match=cause):
        opened(name)


def test_a_missing_extra_is_named(monkeypatch):
    zgy("a.zgy")
    monkeypatch.setitem(sys.modules, "openzgy.api", None)
    with pytest.raises(InputError, match=r"is ZGY.*seisporo\[zgy\]"):
        opened("a.zgy")


@pytest.mark.parametrize("name", ["a.npz", "a.mat", "a.h5", "one.rsf", "a.zgy", "two.sgy"])
def test_a_truncated_file_is_refused(name):
    write, options = WRITERS[name]
    write(name)
    Path(name).write_bytes(Path(name).read_bytes()[:-1001] if name != "a.zgy" else b"VBS\0\3")
    with pytest.raises(InputError):
        mapped(name, **options)


def test_public_models_equal_what_other_readers_give(data):
    folder = data / "formats"
    with h5py.File(folder / "overthrust_model.h5") as file:
        found = opened(file.filename, variable="m", quantity="squared-slowness")
        np.testing.assert_allclose(found, 1000 / np.sqrt(file["m"][...].T), rtol=1e-6)
        assert (found.depth[-1], found.cdp_x[-1]) == (3000, 10_000)
    with h5py.File(folder / "Model1.hdf5") as file:
        with pytest.raises(InputError, match="upside down"):
            opened(file.filename, spacing=10)
        found = opened(file.filename, spacing=10, flip=True)
        np.testing.assert_array_equal(found, file["velocity_model"][...][::-1].T)
    found = opened(folder / "marmousi.mat", spacing=10)
    np.testing.assert_allclose(found, scipy.io.loadmat(folder / "marmousi.mat")["v"].T, rtol=1e-6)
    with segyio.su.open(folder / "vp.su", ignore_geometry=True, endian="big") as file:
        values = file.trace.raw[:]
        np.testing.assert_array_equal(
            opened(folder / "vp.su"), np.where(values > 0, values, np.nan)
        )
    with optional_module("pyzgy", "zgy", "", "").open(str(folder / "small-32bit.zgy")) as file:
        source = open_source(folder / "small-32bit.zgy", ReadOptions(), Notes())
        np.testing.assert_array_equal(source.read((slice(0, 5),) * 2), file.read_volume())
        np.testing.assert_array_equal(source.survey.labels["crossline"], file.xlines)


@pytest.mark.slow
def test_other_formats_add_nothing_to_the_start_of_a_segy_job(cube):
    script = f"import sys, seisporo; seisporo.map_volume({str(cube)!r}, 'o', domain='depth')"
    script += "; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "seisporo.io.volumes.segy.source" in loaded
    assert not loaded & {"h5py", "openpyxl", "surfio", "openzgy", "dlisio", "scipy.io", "netCDF4"}


def test_netcdf4_is_loaded_before_h5py():
    script = "import sys, seisporo.io.volumes.hdf5; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert loaded.index("netCDF4") < loaded.index("h5py")
