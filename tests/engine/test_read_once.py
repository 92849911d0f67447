"""A cube whose geometry is inferred from a few headers gives the store of a full scan."""

import json
from pathlib import Path

import distributed
import numpy as np
import pytest
import segyio
import xarray as xr
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from surveys import store_bytes

import seisporo
from seisporo import InputError
from seisporo.core import arrays
from seisporo.core.errors import Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.access import Access
from seisporo.io.volumes.formats import open_source
from seisporo.io.volumes.segy import regular, samples
from seisporo.store.local_folder import LocalFolder

SHAPE, SAMPLES = (48, 50), 40
JOB = {"domain": "depth", "tile_traces": 300, "overwrite": True, "sync": False}
WORDS = {29: ">i2", 71: ">i2", 89: ">i2", 105: ">i2", 109: ">i2", 117: ">u2"}
ROW, COLUMN = np.indices(SHAPE).reshape(2, -1)
NUMBER = np.arange(ROW.size)
# Rotated, so that rounding makes the positions irregular.
X = np.rint(40_000_000 + 1174.6 * COLUMN - 427.5 * ROW)
Y = np.rint(640_000_000 + 427.5 * COLUMN + 1174.6 * ROW)
USUAL = {71: -100, 117: 20000, 181: X, 185: Y, 189: 100 + 2 * ROW, 193: 20 + COLUMN}


def write(changes=(), one_trace=(), odd=1777, path="cube.sgy", kept=slice(None)):
    """With `changes` to the header of every trace, and others to that of the trace `odd`."""
    traces = np.zeros((ROW.size, 240 + 4 * SAMPLES), np.uint8)
    noise = np.random.default_rng(0).normal(0, 30, (ROW.size, SAMPLES))
    traces[:, 240:] = (1800 + 50 * np.arange(SAMPLES) + noise).astype(">f4").view(np.uint8)
    headers = {byte: np.full(ROW.size, v) for byte, v in (USUAL | dict(changes)).items()}
    for byte, value in dict(one_trace).items():
        headers.setdefault(byte, np.zeros(ROW.size))[odd] = value
    for byte, values in headers.items():
        words = values.astype(WORDS.get(byte, ">i4"))[:, np.newaxis].view(np.uint8)
        traces[:, byte - 1 : byte - 1 + words.shape[1]] = words
    head = np.zeros(1800, ">u2")
    head[[1608, 1610, 1612]] = 20000, SAMPLES, 5
    Path(path).write_bytes(head.tobytes() + traces[kept].tobytes())
    return path


@pytest.fixture(autouse=True)
def _small_files_count_as_large(monkeypatch):
    monkeypatch.setattr(regular, "SMALLEST_BYTES", 0)
    monkeypatch.setattr(samples, "LARGE_BYTES", 0)


@pytest.fixture
def passes(monkeypatch):
    """How many times over the cube was read since the last call, less the job's first probe."""
    counts, read_into = [], LocalFolder.read_into

    def counted(self, key, wanted, out, sparse):
        counts.append(0 if sparse else out.size / (self.entry(key).size - 3600))
        read_into(self, key, wanted, out, sparse)

    def total():
        found, counts[:] = sum(counts), []
        return round(found, 6)

    monkeypatch.setattr(LocalFolder, "read_into", counted)
    return total


def scanned(path, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(regular, "SMALLEST_BYTES", 2**40)
        return result(path, **options)


def result(path, **options):
    try:
        seisporo.map_volume(path, "out.zarr", **JOB | options)
    except InputError as error:
        return str(error)
    return store_bytes("out.zarr")


REGULAR = {
    "by inline": {},
    "by crossline": {189: 100 + COLUMN, 193: 20 + 3 * ROW},
    "falling": {189: 500 - ROW, 193: 400 - 4 * COLUMN},
    "at bytes 9 and 21": {189: 0, 193: 0, 5: 1 + NUMBER, 9: 7 + ROW, 21: 3 + COLUMN},
    "at bytes 221 and 225": {189: 0, 193: 0, 221: 1 + ROW, 225: 1 + COLUMN},
    "with source positions": {181: 0, 185: 0, 73: X, 77: Y},
    "with no positions": {181: 0, 185: 0},
    "around the origin": {181: 2500 * COLUMN, 185: 2500 * ROW},
    "with two scalars": {71: np.where(ROW < 9, -100, -10)},
}


@pytest.mark.slow
@pytest.mark.parametrize("changes", REGULAR.values(), ids=REGULAR)
def test_a_regular_cube_is_read_once(changes, passes):
    found = result(write(changes))
    assert passes() == 1
    assert isinstance(found, dict)
    assert found == scanned("cube.sgy")
    assert passes() == 2


def test_the_store_has_the_positions_that_segyio_reads():
    result(write(), inline_range=(110, 150), crossline_range=(33, 60))
    store = xr.open_zarr("out.zarr")
    with segyio.open("cube.sgy") as file:
        for name, byte in (("cdp_x", 181), ("cdp_y", 185)):
            stated = file.attributes(byte)[:].reshape(SHAPE) / 100
            np.testing.assert_array_equal(store[name], stated[5:26, 13:41])


def test_a_region_reads_only_its_own_traces(passes):
    result(write(), inline_range=(100, 122))
    assert passes() == 0.25


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::seisporo.SeisporoWarning")
@settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    changes=st.sampled_from(list(REGULAR)),
    odd=st.integers(0, ROW.size - 1),
    fault=st.sampled_from(
        [
            *({byte: 7} for byte in (5, 9, 21, 37, 105, 109, 117, 181, 189, 193, 221)),
            *({29: 2}, {89: 3}, {189: 196}, {193: 70}, {181: 0, 185: 0}, {73: 0, 77: 0}),
        ]
    ),
)
def test_one_odd_header_anywhere_gives_what_a_scan_gives(changes, odd, fault):
    path = write(REGULAR[changes], fault, odd)
    assert result(path) == scanned(path)


OUTLINES = {
    "a disc": np.hypot(ROW - 23.5, COLUMN - 24.5) < 25,
    "a wedge that starts with one trace": COLUMN <= ROW,
    "a diagonal band": np.abs(COLUMN - ROW) < 7,
    "an undershoot": np.hypot(ROW - 30, COLUMN - 20) > 6,
    "a lost line": ROW != 17,
    "one lost trace": NUMBER != 1234,
}


@pytest.mark.slow
@pytest.mark.parametrize("order", list(REGULAR)[:3])
@pytest.mark.parametrize("kept", OUTLINES.values(), ids=OUTLINES)
def test_a_ragged_cube_is_read_once(kept, order, passes):
    found = result(write(REGULAR[order], kept=kept))
    assert passes() == 1
    assert isinstance(found, dict)
    assert found == scanned("cube.sgy")


@pytest.mark.slow
@pytest.mark.parametrize("lost", [(), (181, 185), (71, 117, 181, 185, 189, 193)], ids=str)
@pytest.mark.parametrize("outline", ["an undershoot", "one lost trace", "a disc"])
def test_dead_traces_need_no_scan(outline, lost, passes):
    is_live = OUTLINES[outline]
    found = result(write({29: 2 - is_live} | {byte: USUAL[byte] * is_live for byte in lost}))
    # Without numbers at its corners, nothing shows how far a survey reaches.
    assert (passes() > 1) == (189 in lost and outline == "a disc")
    mapped = xr.open_zarr("out.zarr").porosity.notnull().any("depth")
    np.testing.assert_array_equal(mapped, is_live.reshape(SHAPE))
    assert found == scanned("cube.sgy")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::seisporo.SeisporoWarning")
@settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    order=st.sampled_from(list(REGULAR)),
    outline=st.sampled_from(list(OUTLINES)),
    lost=st.lists(st.integers(0, ROW.size - 1), max_size=5),
    swapped=st.one_of(st.none(), st.integers(1, 500)),
)
def test_any_outline_gives_what_a_scan_gives(order, outline, lost, swapped):
    kept = np.setdiff1d(NUMBER[OUTLINES[outline]], lost)
    if swapped:
        kept[[swapped - 1, swapped]] = kept[[swapped, swapped - 1]]
    path = write(REGULAR[order], kept=kept)
    assert result(path) == scanned(path)


def test_an_odd_header_costs_a_scan_but_no_finished_tile(passes):
    counts = []
    found = result(
        write(one_trace={89: 1}), workers=1, progress=lambda done, _: counts.append(done)
    )
    assert 2 < passes() <= 2.15  # only the tile with that trace is read twice
    assert counts == sorted(counts)
    assert found == scanned("cube.sgy")


def test_a_fault_that_only_a_tile_finds_leaves_no_store():
    assert "are both at inline 170, crossline 20" in result(write(one_trace={193: 20}))
    assert sorted(path.name for path in Path().iterdir()) == ["cube.sgy"]


@pytest.mark.slow
@pytest.mark.parametrize("fault", [{}, {29: 2}, {193: 70}], ids=["none", "dead", "stray"])
@pytest.mark.parametrize("stop_at", [2, 8])
def test_a_resumed_job_gives_the_same(fault, stop_at, passes):
    def stop(done, total):
        if done == stop_at:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        result(write(one_trace=fault), progress=stop, workers=1)
    passes()
    found = result("cube.sgy", resume=True, overwrite=False)
    assert fault or passes() < 1
    assert found == scanned("cube.sgy")


def test_a_region_beside_a_faulty_header_can_be_checked_and_mended():
    job = {"inline_range": (100, 120), "resume": True, "overwrite": False}
    whole = result(write(one_trace={193: 20}), **job)
    assert result("cube.sgy", **job) == whole
    Path("out.zarr/porosity/c/0/0/0").unlink()
    assert result("cube.sgy", **job) == whole
    Path("out.zarr/cdp_x/c/0/0").unlink()
    assert "--overwrite" in result("cube.sgy", **job)


def placed_inputs():
    """Write one of each kind of input that is placed by x and y, and return their options."""
    x, y = np.meshgrid(399_700 + 40.0 * np.arange(25), 6_399_900 + 40.0 * np.arange(25))
    level = 200 + 0.1 * (x - 400_000) + 20 * np.sin(y / 90)
    for name, values in {"depth": level, "ntg": level / 400}.items():
        np.savetxt(f"{name}.txt", np.c_[x.ravel(), y.ravel(), values.ravel()], header=f"x y {name}")
    grid = xr.DataArray(level + 200, {"y": y[:, 0], "x": x[0]}, name="depth")
    grid.where(np.hypot(x - 400_200, y - 6_400_400) > 50).to_netcdf("top.nc")
    clay = (grid / 1000).expand_dims(depth=[0.0, 900.0], axis=2).rename("clay")
    clay.to_netcdf("clay.nc")
    for name, factor in {"a": 1, "b": 1.02}.items():
        Path(f"{name}.csv").write_text(f"tvdss,twt\n200,{0.2 * factor}\n700,{0.56 * factor}")
    wells = [(400_100, 6_400_200), (400_300, 6_400_500)]
    return {
        "points": {"seabed": "depth.txt"},
        "grid": {"zones": [{"top": "top.nc", "rock": "sand"}], "seabed": 0},
        "map": {"net_to_gross": "ntg.txt", "seabed": 0},
        "checkshots": {"checkshot": ["a.csv", "b.csv"], "well_xy": wells},
        "volume": {"clay": "clay.nc"},
    }


@pytest.mark.slow
@pytest.mark.parametrize("outline", ["whole", "ragged", "dead"])
@pytest.mark.parametrize("kind", ["points", "grid", "map", "checkshots", "volume"])
def test_inputs_that_are_placed_on_the_map_need_no_scan(kind, outline, passes):
    options, is_live = placed_inputs()[kind], OUTLINES["a disc"] | (outline == "whole")
    write({29: 2 - is_live}, kept=is_live | (outline == "dead"))
    found = result("cube.sgy", **options)
    assert passes() == pytest.approx(1, abs=0.03)
    assert isinstance(found, dict), found
    assert found == scanned("cube.sgy", **options)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["points", "grid", "checkshots"])
def test_an_overview_of_few_traces_plans_the_same_values(kind, monkeypatch):
    options = placed_inputs()[kind]
    result(write(), **options)
    expected = xr.open_zarr("out.zarr").load()
    monkeypatch.setattr(arrays, "OVERVIEW_TRACES", 50)
    result("cube.sgy", **options)
    xr.testing.assert_equal(xr.open_zarr("out.zarr"), expected)


def test_a_companion_is_read_once_and_checked_too(passes):
    def clay(**odd):
        with segyio.open(write(**odd, path="clay.sgy"), "r+", ignore_geometry=True) as file:
            file.trace.raw[:] = file.trace.raw[:] / 10_000
        return "clay.sgy"

    result(write(), clay=clay())
    assert passes() == 2
    found = result("cube.sgy", clay=clay(one_trace={29: 2}))
    assert np.isnan(xr.open_zarr("out.zarr").porosity[35, 27]).all()
    assert found == scanned("cube.sgy", clay="clay.sgy")


def test_the_workers_of_a_cluster_do_the_scan(cluster, passes):
    with distributed.Client(cluster, set_as_default=False) as client:
        found = result(write(one_trace={89: 1}), scheduler=client)
    assert passes() == 0
    assert found == scanned("cube.sgy")


def test_inspect_says_that_it_sampled_and_can_read_all(cli, passes):
    sampled = json.loads(cli("inspect", write(), "--json").out)
    assert passes() == 0
    assert "--verify reads them all" in cli("inspect", "cube.sgy").out
    assert sampled["geometry"].pop("headers_sampled") < 200
    assert sampled == json.loads(cli("inspect", "cube.sgy", "--json", "--verify").out)
    assert (
        "1 of 2400 cells have no trace" in cli("inspect", write(one_trace={29: 2}), "--verify").out
    )


@pytest.mark.parametrize("fault", [{}, {29: 2}], ids=["regular", "with a dead trace"])
def test_segy_is_read_from_a_bucket(bucket, cli, fault):
    result(write(one_trace=fault))
    expected = xr.open_zarr("out.zarr").load()
    bucket.put("cube.sgy", Path("cube.sgy").read_bytes())
    url = f"s3://{bucket.name}/cube.sgy"
    seisporo.map_volume(url, "fetched.zarr", **JOB)
    fetched = xr.open_zarr("fetched.zarr")
    xr.testing.assert_equal(fetched, expected)
    assert fetched.input_fingerprint == expected.input_fingerprint
    assert "48 inlines (100 to 194 by 2) x 50 crosslines" in cli("inspect", url).out
    with segyio.open("cube.sgy") as file:
        np.testing.assert_array_equal(
            seisporo.open_velocity(url, domain="depth")[3], file.iline[106]
        )


def test_a_truncated_object_is_refused(bucket):
    bucket.put("in/cube.segy", Path(write()).read_bytes()[:-9])
    assert "is truncated" in result(f"s3://{bucket.name}/in/cube.segy")


PADDED = {
    "a band": np.abs(COLUMN - 25) < 8,
    "a corner": (ROW > 30) & (COLUMN > 30),
    "every twelfth trace dead": NUMBER % 12 > 0,
    "a dead first line and column": (ROW > 0) & (COLUMN > 0),
    "a small disc": np.hypot(ROW - 20, COLUMN - 30) < 9,
}


@pytest.mark.parametrize("is_live", PADDED.values(), ids=PADDED)
def test_a_cube_that_dead_traces_pad_is_probed_and_measured_among_the_live_ones(is_live, cli):
    path = write({29: 2 - is_live})
    inferred = open_source(Path(path), ReadOptions(), Notes(), access=Access(frozenset()))
    assert inferred.headers_sampled
    probed = inferred.probe()
    assert len(probed) >= 240
    assert np.isfinite(probed).all()
    np.testing.assert_array_equal(probed, open_source(Path(path), ReadOptions(), Notes()).probe())
    extent = json.loads(cli("inspect", path, "--json").out)["geometry"]["extent"]
    assert extent["x"] == pytest.approx([X[is_live].min() / 100, X[is_live].max() / 100], abs=1e-3)


@pytest.mark.slow
def test_a_repair_restores_the_bytes_that_a_companion_on_another_grid_gave():
    # Positions in whole metres fit a grid only roughly, so the fit depends on the traces chosen.
    rounded = {71: 1, 181: np.rint(X / 100 + 3.3), 185: np.rint(Y / 100 + 4.1), 189: 900 + ROW}
    with segyio.open(write(rounded, path="clay.sgy"), "r+", ignore_geometry=True) as file:
        file.trace.raw[:] = (
            np.random.default_rng(1).uniform(0, 0.6, (ROW.size, SAMPLES)).astype("f4")
        )
    job = {"clay": "clay.sgy", "resume": True, "overwrite": False}
    with pytest.warns(seisporo.SeisporoWarning, match="lie outside clay.sgy"):
        whole = result(write(), **job)
    Path("out.zarr/porosity/c/1/1/0").unlink()
    with pytest.warns(seisporo.SeisporoWarning, match="lie outside clay.sgy"):
        assert result("cube.sgy", **job) == whole
