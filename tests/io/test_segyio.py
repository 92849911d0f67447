"""Which files segyio decodes, and how it checks the decoding of the others."""

from pathlib import Path

import numpy as np
import pytest
import segyio
from surveys import cube_velocity, mapped, write_cube, write_line

from seisporo import InputError
from seisporo.core.errors import Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.formats import open_source
from seisporo.io.volumes.segy import samples

VALUES = 1.0 + np.arange(40 * 30).reshape(40, 30) % 120
TYPES = {
    1: "f4",
    2: "i4",
    3: "i2",
    5: "f4",
    6: "f8",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
    16: "u1",
}


@pytest.fixture
def by_segyio(monkeypatch):
    """The numbers of the traces that segyio has decoded."""
    traces, read = [], segyio.trace.RawTrace.__getitem__

    def watched(self, wanted):
        traces.extend(range(len(self))[wanted])
        return read(self, wanted)

    monkeypatch.setattr(segyio.trace.RawTrace, "__getitem__", watched)
    return traces


def read(path, **options):
    return open_source(Path(path), ReadOptions(**options), Notes()).read((slice(0, 40),))


def write(code, endian="big", values=VALUES):
    """With numpy, so that segyio is not checked against itself."""
    head = bytearray(write_line("a.sgy", VALUES, endian=endian).read_bytes()[:3600])
    head[3224:3226] = code.to_bytes(2, endian)
    order = ">" if endian == "big" else "<"
    traces = np.zeros(40, [("header", "V240"), ("samples", order + TYPES[code], 30)])
    if code == 1:  # whole numbers below 256 have one or two hexadecimal digits
        whole = values.astype(np.uint32)
        words = np.where(whole < 16, 0x41000000 | whole << 20, 0x42000000 | whole << 16)
        values = words.astype(np.uint32).view(np.float32)
    traces["samples"] = values
    Path("a.sgy").write_bytes(head + traces.tobytes())
    return "a.sgy"


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("code", TYPES)
@pytest.mark.parametrize("is_large", [False, True])
def test_segyio_decodes_a_small_file_and_checks_a_large_one(
    code, endian, is_large, by_segyio, monkeypatch
):
    monkeypatch.setattr(samples, "LARGE_BYTES", 0 if is_large else samples.LARGE_BYTES)
    np.testing.assert_array_equal(read(write(code, endian)), VALUES)
    assert by_segyio == list(range(0, 40, 8 if is_large else 1))


def test_a_job_takes_every_trace_of_a_small_cube_from_segyio(cube, by_segyio):
    mapped(cube, tile_traces=9)
    assert set(by_segyio) == set(range(63))


def test_a_decoder_that_disagrees_with_segyio_stops_the_job(monkeypatch):
    cube, decode = write_cube("a.sgy", cube_velocity(), format=1), samples.decode_floats
    monkeypatch.setattr(samples, "LARGE_BYTES", 0)
    monkeypatch.setattr(samples, "decode_floats", lambda raw, _, *rest: decode(raw, False, *rest))
    with pytest.raises(InputError, match="seisporo and segyio read different samples"):
        mapped(cube)
    assert not Path("out.zarr").exists()


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("trace", [0, 13, 39])
@pytest.mark.parametrize(
    ("word", "value"),
    [(0x460007D0, 2000), (0x43000000, 0), (0xC400_1000, -16), (0x7FFFFFFF, np.inf)],
)
def test_one_float_that_segyio_misreads_keeps_its_value(word, value, trace, is_large, monkeypatch):
    monkeypatch.setattr(samples, "LARGE_BYTES", 0 if is_large else samples.LARGE_BYTES)
    np.memmap(write(1), ">u4", "r+", 3600, (40, 90))[trace, 77] = word
    expected = VALUES.copy()
    expected[trace, 17] = value
    np.testing.assert_array_equal(read("a.sgy"), expected)


@pytest.mark.parametrize("label", [0, 1, 2, 77])
def test_a_mislabelled_file_is_read_as_the_user_says(label, by_segyio):
    np.memmap(write(5), ">u2", "r+", 3224, 1)[0] = label
    np.testing.assert_array_equal(read("a.sgy", sample_format="ieee"), VALUES)
    assert not by_segyio


def test_a_file_that_is_cut_after_its_opening_is_refused():
    source = open_source(Path(write(5)), ReadOptions(), Notes())
    Path("a.sgy").write_bytes(Path("a.sgy").read_bytes()[:-360])
    with pytest.raises(InputError, match="changed while it was being read"):
        source.read((slice(0, 40),))
