"""Stores on moto's S3 server, on loopback and with dummy credentials."""

import json
from pathlib import Path

import pytest
import segyio
import xarray as xr
from surveys import cube_velocity, mapped, store_bytes

import seisporo
from seisporo import InputError
from seisporo.store import bucket_folder as buckets

JOB = {"domain": "depth", "tile_traces": 12, "keep_velocity": True}


@pytest.fixture
def clean(cube):
    seisporo.map_volume(cube, "clean.zarr", **JOB)
    return store_bytes("clean.zarr")


def test_a_bucket_gets_the_bytes_of_a_disk_and_serves_as_input(bucket, cube, clean, cli):
    assert seisporo.map_volume(cube, bucket.url, **JOB).output == bucket.url
    assert bucket.bytes() == clean
    xr.testing.assert_equal(mapped(bucket.url).porosity, xr.open_zarr("clean.zarr").porosity)
    assert "7 inline x 9 crossline x 50 depth" in cli("inspect", bucket.url).out
    assert cli("export", bucket.url, "vp.sgy", "--variable=velocity").status == 0
    assert (segyio.tools.cube("vp.sgy") == cube_velocity()).all()


def test_a_job_on_a_bucket_resumes_after_its_holder_died(bucket, cube, clean):
    def stop(done, total):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        seisporo.map_volume(cube, bucket.url, progress=stop, workers=1, **JOB)
    bucket.put("out.zarr/.work/lease", json.dumps({"host": "a lost node", "process": 1}))
    counts = []
    seisporo.map_volume(
        cube, bucket.url, resume=True, progress=lambda n, _: counts.append(n), **JOB
    )
    assert counts[0] >= 3
    assert bucket.bytes() == clean


def test_two_jobs_cannot_write_one_bucket(bucket, cube, clean):
    refused = []

    def intrude(done, total):
        if done == 1:
            with pytest.raises(InputError, match="Another job is writing"):
                seisporo.map_volume(cube, bucket.url, overwrite=True, **JOB)
            refused.append(done)

    seisporo.map_volume(cube, bucket.url, progress=intrude, **JOB)
    assert refused
    assert bucket.bytes() == clean


def test_overwriting_leaves_no_old_object_and_spares_the_neighbours(bucket, cube, clean):
    bucket.put("out.zarr.notes/a.txt", b"mine")
    seisporo.map_volume(cube, bucket.url, domain="depth", model="bam", tile_traces=9)
    with pytest.raises(InputError, match="already exists"):
        seisporo.map_volume(cube, bucket.url, **JOB)
    seisporo.map_volume(cube, bucket.url, overwrite=True, **JOB)
    assert bucket.bytes() == clean | {"out.zarr.notes/a.txt": b"mine"}


def test_what_is_not_ours_or_not_there_is_refused(bucket, cube):
    bucket.put("out.zarr/thesis.tex", b"mine")
    for velocity, output, message in (
        (cube, bucket.url, "not a seisporo store"),
        (cube, "s3://no-such-bucket/out.zarr", "bucket of .* does not exist"),
        (f"s3://{bucket.name}/missing.zarr", "out.zarr", "There is nothing at"),
        (f"s3://{bucket.name}/cube.sgy", "out.zarr", "Only zarr"),
        (cube, "ftp://127.0.0.1/out.zarr", "not the URL of a store"),
    ):
        with pytest.raises(InputError, match=message):
            seisporo.map_volume(velocity, output, overwrite=True, **JOB)
    assert bucket.bytes() == {"thesis.tex": b"mine"}
    assert list(Path().iterdir()) == [cube]


def test_a_finished_store_outlives_a_failed_replacement(bucket, cube, clean):
    def stop(done, total):
        if done:
            raise InputError("It is wrong.", "Mend it.")

    seisporo.map_volume(cube, bucket.url, **JOB)
    with pytest.raises(InputError, match="It is wrong"):
        seisporo.map_volume(cube, bucket.url, overwrite=True, progress=stop, clay=0.1, **JOB)
    assert bucket.bytes() == clean


def test_a_replacement_that_breaks_off_in_the_copy_is_resumed(bucket, cube, clean, monkeypatch):
    seisporo.map_volume(cube, bucket.url, domain="depth", model="bam")
    with monkeypatch.context() as patch:
        patch.setattr(buckets.BucketFolder, "_copy_from", lambda *_, **__: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            seisporo.map_volume(cube, bucket.url, overwrite=True, **JOB)
    with pytest.raises(InputError, match="unfinished"):
        seisporo.export_segy(bucket.url, "out.sgy")
    seisporo.map_volume(cube, bucket.url, resume=True, **JOB)
    assert bucket.bytes() == clean


def test_a_name_that_a_url_would_cut_short_is_refused(bucket, cube):
    with pytest.raises(InputError, match="#"):
        seisporo.map_volume(cube, bucket.url.replace("out", "out#1"), **JOB)
