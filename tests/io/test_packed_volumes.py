"""Volumes whose attributes or layout change what their numbers mean."""

from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest
from reservoirs import survey
from surveys import write_cube

import seisporo
from seisporo import InputError, SeisporoWarning
from seisporo.core.extras import optional_module

TRUE = 2000 + 10.0 * np.arange(40) + np.zeros((5, 1))
PACKING = {"scale_factor": 0.1, "add_offset": 3300.0}


@pytest.mark.parametrize(
    ("null", "attributes"),
    [
        (-32767, {}),
        (16380, {"valid_range": np.int16([-15000, 15000])}),
        (-16380, {"valid_min": np.int16(-15000)}),
        (16380, {"valid_max": np.int16(15000)}),
        (16380, {"valid_range": np.float32([1500, 4500])}),
    ],
)
def test_masked_cells_of_packed_netcdf(null, attributes):
    packed = np.rint((TRUE - 3300) * 10).astype("i2")
    packed[2, 10:20] = null
    with netCDF4.Dataset("v.nc", "w") as file:
        file.createDimension("trace", 5), file.createDimension("depth", 40)
        file.createVariable("depth", "f8", "depth")[:] = 20 * np.arange(40)
        variable = file.createVariable("vp", "i2", ("trace", "depth"))
        variable.set_auto_maskandscale(False)
        variable.setncatts(PACKING | attributes)
        variable[:] = packed
    expected = np.where(packed == null, np.nan, TRUE)
    np.testing.assert_allclose(seisporo.open_velocity("v.nc"), expected, atol=0.01)


def test_plain_hdf5_is_unpacked():
    packed = np.rint((TRUE - 3300) * 10).astype("i2")
    packed[2, 10:20] = 5000
    with h5py.File("v.h5", "w") as file:
        file.create_dataset("vp", data=packed).attrs.update(
            PACKING | {"_FillValue": np.int16(5000)}
        )
    found = seisporo.open_velocity("v.h5", domain="depth", spacing=20)
    np.testing.assert_allclose(found, np.where(packed == 5000, np.nan, TRUE), atol=0.01)


def test_matlab_7_3_keeps_x_and_y_apart():
    x, y, z = 100.0 * np.arange(4), 5000 + 100.0 * np.arange(4), 20.0 * np.arange(30)
    model = 2000 + 0.1 * x[:, None, None] + 0 * y[:, None] + z
    with h5py.File("v.mat", "w", userblock_size=512) as file:
        for name, values in {"vp": model, "x": x[None], "y": y[None], "z": z[None]}.items():
            file.create_dataset(name, data=values.T).attrs["MATLAB_class"] = np.bytes_("double")
    with Path("v.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    found = seisporo.open_velocity("v.mat", domain="depth").isel(depth=0)
    np.testing.assert_allclose(found, 2000 + 0.1 * found.cdp_x.broadcast_like(found))


def test_a_height_with_no_direction_is_not_read_upside_down(case):
    case("velocity/netcdf-elevation-axis")
    found = seisporo.open_velocity("elev.nc", domain="depth")[0]
    assert found.depth.data[[0, -1]].tolist() == [-200, 800]
    assert found.sel(depth=[-100, 800]).values.tolist() == [2000, 2720]


def test_a_truncated_surface_is_refused():
    data = survey()
    level = (2000 + 0 * data[..., 0].drop_vars(["cdp_x", "cdp_y", "depth"])).rename(
        inline="x", crossline="y"
    )
    level.assign_coords(x=data.cdp_x.data[:, 0], y=data.cdp_y.data[0]).to_netcdf(
        "t.nc", format="NETCDF3_CLASSIC"
    )
    Path("t.nc").write_bytes(Path("t.nc").read_bytes()[:-60])
    with pytest.raises(InputError, match="truncated"):
        seisporo.interval_maps(seisporo.porosity(data), top="t.nc", base=2100)


@pytest.mark.parametrize(
    "values", [np.log([5000, 9000]), np.log([5e6, 9e6]), np.log10([5000, 9000])]
)
def test_the_logarithm_of_impedance_gets_a_warning(values):
    write_cube("i.sgy", np.linspace(*values, 50) + np.zeros((3, 4, 1)))
    with pytest.warns(SeisporoWarning) as caught:
        seisporo.open_velocity("i.sgy", domain="depth", quantity="impedance")
    assert "logarithm of impedance" in str(caught[0].message)


def test_zgy_in_feet_by_the_name_of_its_unit():
    library = optional_module("openzgy.api", "zgy", "", "")
    stated = {"zunitdim": library.UnitDimension.length, "zunitname": "ft", "zstart": 0, "zinc": 50}
    with library.ZgyWriter(
        "v.zgy", size=(2, 5, 40), datatype=library.SampleDataType.float, **stated
    ) as file:
        file.write((0, 0, 0), np.float32([TRUE, TRUE]))
    assert seisporo.open_velocity("v.zgy").depth[1] == pytest.approx(15.24)
