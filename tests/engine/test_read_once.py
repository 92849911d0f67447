"""A cube whose geometry is inferred from a few headers gives the store of a full scan."""

import json
from contextlib import nullcontext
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


def write(changes=(), one_trace=(), odd=1777, path="cube.sgy"):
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
    Path(path).write_bytes(head.tobytes() + traces.tobytes())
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


def test_a_dead_trace_costs_a_scan_but_no_finished_tile(passes):
    counts = []
    found = result(
        write(one_trace={29: 2}), workers=1, progress=lambda done, _: counts.append(done)
    )
    assert 2 < passes() <= 2.15  # only the tile with that trace is read twice
    assert counts == sorted(counts)
    assert np.isnan(xr.open_zarr("out.zarr").porosity[35, 27]).all()
    assert found == scanned("cube.sgy")


def test_a_fault_that_only_a_tile_finds_leaves_no_store():
    assert "are both at inline 170, crossline 20" in result(write(one_trace={193: 20}))
    assert sorted(path.name for path in Path().iterdir()) == ["cube.sgy"]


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


def test_what_needs_positions_first_gets_them(passes):
    x, y = X[::97] / 100, Y[::97] / 100
    np.savetxt("on-map.txt", np.column_stack([x, y, x - 399_700]), header="x y depth")
    Path("by-lines.txt").write_text(
        "inline crossline depth\n100 20 90\n100 69 150\n194 20 70\n194 69 99"
    )
    for seabed, expected in (("by-lines.txt", 1), ("on-map.txt", 2)):
        with pytest.warns() if expected == 2 else nullcontext():
            found, count = result(write(), seabed=seabed), passes()
            assert (found, count) == (scanned("cube.sgy", seabed=seabed), expected)
        passes()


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
        found = result(write(one_trace={29: 2}), scheduler=client)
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
