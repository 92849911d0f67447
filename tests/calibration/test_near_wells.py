"""The correction near wells: as strong and wide as blind wells justify, and along the horizons."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from boreholes import BURIAL, well
from surveys import map_position, mapped

import seisporo
from seisporo import SeisporoWarning

EAST = 700.0 * np.arange(12)


def line_through(x, depth):
    labels = {"depth": depth, "cdp_x": ("trace", x), "cdp_y": ("trace", 0 * x)}
    return xr.DataArray(np.full((x.size, len(depth)), 2600.0), labels, ("trace", "depth"))


def shift(line, calibration, **options):
    """What the wells add, against the same calibration without their misses."""
    bare = calibration.model_copy(update={"strength": 0.0, "with_formations": None})
    near, plain = (
        seisporo.porosity(line, calibration=each, seabed=100, **options)
        for each in (calibration, bare)
    )
    return near - plain


@pytest.fixture(scope="module")
def smooth_field():
    offsets = 0.04 * np.sin(EAST / 1300)
    return seisporo.calibrate(
        [well(n, offset=offsets[n], position=(EAST[n], 0)) for n in range(12)]
    )


def test_misses_that_vary_smoothly_are_carried_between_the_wells(smooth_field):
    between = EAST[1:-2] + 350
    added = shift(line_through(np.append(between, 60_000), [1000.0, 4000]), smooth_field)
    expected = 0.04 * np.sin(between / 1300)
    found = added.porosity[:-1, 0]
    np.testing.assert_allclose(found - found.mean(), expected - expected.mean(), atol=0.006)
    assert not added.porosity[-1].any()
    assert not added.porosity[:, 1].any()
    np.testing.assert_allclose(added.porosity_q90, added.porosity, atol=1e-6)
    assert smooth_field.scores["velocity"].rms < 0.015  # without it, the offsets alone give 0.028


def test_misses_that_do_not_foretell_each_other_are_not_carried():
    logs = [well(n, offset=0.03 * (-1) ** n, noise=0.02, position=(EAST[n], 0)) for n in range(12)]
    found = seisporo.calibrate(logs)
    assert (found.strength, found.reach) == (0, 0)
    assert not any(each.residuals for each in found.wells)


def test_one_well_stamps_no_rings():
    with pytest.warns(SeisporoWarning) as caught:
        found = seisporo.calibrate([well(0, noise=0.04, position=(0, 0))], reach=3000)
    assert any("none is added back" in str(each.message) for each in caught)
    line = line_through(np.arange(0.0, 4000, 500), np.arange(300.0, 2500, 50))
    assert not np.ptp(seisporo.porosity(line, calibration=found, seabed=100).porosity.data, 0).any()


def test_known_rock_is_not_corrected_by_the_misses_of_the_mixture(smooth_field):
    assert not shift(line_through(EAST, [1000.0, 1100]), smooth_field, rock="sand").porosity.any()


@pytest.mark.slow
@pytest.mark.parametrize("tops_from", ["zones", "wells"])
def test_the_correction_follows_a_dipping_horizon(tops_from):
    def top(x):
        return 800 + 0.15 * x

    corners = [f"{x} {y} {top(x)}" for x in (-100, 9000) for y in (-100, 100)]
    Path("top.xyz").write_text("\n".join(["x y depth", *corners]))
    logs = []
    for n, x in enumerate(EAST[::2]):
        below = BURIAL + 100 - top(x)
        bed = 0.08 * ((below > 100) & (below < 250))  # too thin for the zone's offset to hold
        log = well(0, offset=bed + 1e-4 * n, position=(x, 0)).assign_attrs(name=f"W{n}")
        logs.append(log.assign(formation=("depth", np.where(below > 0, "Lower Fm", ""))))
    zones = [{"name": "lower", "top": "top.xyz"}]
    if tops_from == "zones":
        found = seisporo.calibrate([log.drop_vars("formation") for log in logs], zones=zones)
    else:
        found = seisporo.calibrate(logs)
    between, depth = EAST[1:-2:2], np.arange(200.0, 2600, 10)
    added = shift(line_through(between, depth), found, zones=zones).porosity
    for trace, x in zip(added, between, strict=True):
        assert trace.sel(depth=top(x) + 175, method="nearest") > 0.05
        assert abs(trace.sel(depth=top(x) + np.array([-50, 400]), method="nearest")).max() < 0.02


@pytest.mark.slow
def test_the_correction_does_not_depend_on_tiles(cube):
    places = [map_position(100 + 2 * n, 24) for n in range(7)]
    found = seisporo.calibrate(
        [well(n, offset=0.012 * (n - 3), position=places[n]) for n in range(7)]
    )
    whole = mapped(cube, calibration=found)
    xr.testing.assert_equal(mapped(cube, calibration=found, tile_traces=4), whole)
    velocity = seisporo.open_velocity(cube, domain="depth")
    lazy = seisporo.porosity(velocity, calibration=found, seabed="auto")
    np.testing.assert_allclose(lazy.porosity, whole.porosity, atol=4e-5)
    bare = mapped(cube, calibration=found.model_copy(update={"strength": 0.0}))
    assert abs(whole.porosity - bare.porosity).max() > 0.01
    assert not (whole.porosity_lower > whole.porosity).any()
    assert not (whole.porosity > whole.porosity_upper).any()
