"""A survey that is summed in strips, from a pilot of its traces, gives what it gives whole."""

import json

import numpy as np
import pytest
import xarray as xr
from reservoirs import horizon, stored, survey, well

import seisporo
from seisporo import InputError
from seisporo.intervals import plan, stored_maps, sums, traces

pytestmark = pytest.mark.filterwarnings("ignore::seisporo.SeisporoWarning")
WELLS = [well("A", 500, 700, 0.25), well("B", 2500, 1500, 0.21), well("C", 3500, 400, 0.28)]
CORNERS = np.add([[1020, 330], [3330, 330], [3330, 2510], [1020, 2510]], [450_000, 6_500_000])


def store(**options):
    velocity = survey(lambda x, y, z: 2900 + 0.05 * x + 80 * np.sin(y / 600 + z / 70), (40, 30))
    top = horizon("top.txt", velocity, 1990 + (velocity.cdp_x - 450_000) / 100)
    shares = np.column_stack(
        [velocity.cdp_x.data.flat, velocity.cdp_y.data.flat, np.full(1200, 0.7)]
    )
    np.savetxt("so.txt", shares, "%.2f", header="x y so")
    zones = [{"name": "upper", "top": 1800, "base": top, "rock": "shale"}]
    zones.append({"name": "pay", "top": top, "base": 2100, "rock": "sand"} | options)
    return stored(velocity, zones=zones, tile_traces=60)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fluid", "options"),
    [
        ({}, {}),
        ({}, {"zone": "pay", "wells": WELLS, "cutoff": 0.2, "depth_error": 5}),
        ({}, {"zone": "pay", "polygon": CORNERS, "cutoff": 0.24, "contact": 2015}),
        ({}, {"zone": "pay", "storage_efficiency": 0.05}),
        ({"fluid": "oil", "contact": 2060, "gas_contact": 2010}, {"contact_error": 4}),
        # Most strips lie below the contact, and have pay only where an error lifts them above it.
        ({"fluid": "oil", "contact": 2005, "saturation": "so.txt"}, {"depth_error": 20}),
    ],
)
def test_strips_give_the_maps_and_totals_of_the_whole(fluid, options, monkeypatch):
    whole = seisporo.interval_maps(store(**fluid), **options)
    monkeypatch.setattr(plan, "_BLOCK_TRACES", 60)
    monkeypatch.setattr(plan, "_STRIP_TRACES", 100)
    monkeypatch.setattr(traces, "_MOST_AVERAGED", 400)
    monkeypatch.setattr(stored_maps, "_MOST_IN_MEMORY", 100)
    found = seisporo.interval_maps("a.zarr", "maps.nc", **options)
    for name, own in whole.items():  # a q10 may be near 0, so each is judged by its largest value
        xr.testing.assert_allclose(found[name], own, 0, 1e-3 * float(abs(own).fillna(0).max()))
    xr.testing.assert_equal(
        xr.load_dataset("maps.nc", engine="netcdf4").drop_vars("spatial_ref"), found
    )


@pytest.mark.slow
def test_the_command_reads_only_the_bounds_that_it_gives_out(cli, monkeypatch):
    read, values = set(), sums._Block.values
    monkeypatch.setattr(sums._Block, "values", lambda s, n, *a: read.add(n) or values(s, n, *a))
    text = cli("interval", store(), "--zone=pay").out
    assert "porosity_q10" in read
    assert "porosity_lower" not in read
    maps = seisporo.interval_maps("a.zarr", zone="pay")
    assert text.strip() == maps.summary
    totals = json.loads(cli("interval", "a.zarr", "--zone=pay", "--json").out)
    assert totals["pore_volume_lower"] == maps.pore_volume_lower
    assert not seisporo.interval_maps("a.zarr", zone="pay", keep="totals").sizes
    with pytest.raises(InputError, match="no 'all' to keep"):
        seisporo.interval_maps("a.zarr", keep="all")
