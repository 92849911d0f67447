"""Stores on moto's S3 server, on loopback and with dummy credentials."""

import json
import pickle
import time
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest
import segyio
import xarray as xr
from moto.moto_server.werkzeug_app import DomainDispatcherApplication
from obstore.exceptions import PreconditionError
from surveys import cube_velocity, mapped, store_bytes
from werkzeug.wrappers import Response

import seisporo
from seisporo import InputError
from seisporo.core.location import Url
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
        (f"s3://{bucket.name}/cube.sgy", "out.zarr", "There is no file called"),
        (f"s3://{bucket.name}/cube.nc", "out.zarr", "Only SEG-Y and zarr"),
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


def test_a_folder_made_in_a_web_console_is_empty_and_may_have_any_name(bucket, cube, clean):
    bucket.put("out.zarr/", b"")
    seisporo.map_volume(cube, bucket.url, **JOB)
    assert bucket.bytes() == clean | {"": b""}
    url = bucket.url.replace("out", "Flatøy 1")
    seisporo.map_volume(cube, url, **JOB)
    xr.testing.assert_equal(mapped(url).porosity, xr.open_zarr("clean.zarr").porosity)


def test_a_damaged_object_is_named_and_redone(bucket, cube, clean, cli):
    seisporo.map_volume(cube, bucket.url, **JOB)
    bucket.put("out.zarr/porosity/c/0/0/0", b"")
    assert "is damaged: porosity/c/0/0/0" in cli("export", bucket.url, "out.sgy").err
    seisporo.map_volume(cube, bucket.url, resume=True, **JOB)
    assert bucket.bytes() == clean


@pytest.fixture
def faults(monkeypatch):
    """Set `faults.answer` to a function that takes each request and moto's answer to it."""
    faults, serve = SimpleNamespace(answer=None), DomainDispatcherApplication.__call__

    def call(application, environ, start_response):
        answer = Response.from_app(partial(serve, application), environ, buffered=True)
        changed = faults.answer and faults.answer(environ, answer)
        return changed(environ, start_response) if changed else answer(environ, start_response)

    monkeypatch.setattr(DomainDispatcherApplication, "__call__", call)
    return faults


def test_a_lease_that_was_written_but_answered_with_500_is_kept(bucket, cube, clean, faults):
    writes = []

    def fail_every_second(request, answer):
        if (request["REQUEST_METHOD"], request["PATH_INFO"][-5:], answer.status_code) == (
            "PUT",
            "lease",
            200,
        ):
            writes.append(answer)
            return Response(status=500) if len(writes) % 2 else None
        return None

    def wait(done, total):
        deadline = time.monotonic() + 20
        while len(writes) < 5 and time.monotonic() < deadline:
            time.sleep(0.05)

    faults.answer = fail_every_second
    seisporo.map_volume(cube, bucket.url, progress=wait, **JOB)
    assert len(writes) >= 5
    assert bucket.bytes() == clean


def test_the_timeout_of_the_environment_holds_beside_an_endpoint(bucket, monkeypatch):
    assert buckets.BucketFolder(Url(bucket.url))._store.client_options["timeout"] == "10m"
    monkeypatch.setenv("AWS_TIMEOUT", "77s")
    assert buckets.BucketFolder(Url(bucket.url))._store.client_options["timeout"] == "77s"


def test_a_worker_learns_that_the_lease_is_lost(bucket):
    folder, aside = (buckets.BucketFolder(Url(bucket.url + end)) for end in ("", ".partial"))
    aside.guard_by(folder)
    with folder.locked():
        sent = pickle.dumps(aside)
        pickle.loads(sent).write("early", b"tile")
    bucket.put("out.zarr/.work/lease", json.dumps({"job": "another"}))
    with pytest.raises(OSError, match="another has taken over"):
        pickle.loads(sent).write("late", b"tile")


def test_a_lease_is_renewed_and_taken_over_where_updates_go_by_version(monkeypatch):
    class Generations:
        """As Google's storage, which numbers the writes of an object and ignores its e_tag."""

        version, content = 1, b'{"host": "a lost node", "process": 1}'

        def put(self, key, content, mode):
            if mode == "create" or mode["version"] != str(self.version):
                raise PreconditionError(key)
            self.version, self.content = self.version + 1, content
            return self.get(key).meta

        def get(self, key):
            meta = {"e_tag": "same", "version": str(self.version)}
            return SimpleNamespace(meta=meta, bytes=lambda: self.content)

        def delete(self, key):
            self.content = None

    monkeypatch.setattr(buckets, "RENEWAL_SECONDS", 0.01)
    folder = buckets.BucketFolder(Url("gs://bucket/out.zarr"))
    folder._store = server = Generations()
    with folder.locked():
        deadline = time.monotonic() + 10
        while server.version < 5 and time.monotonic() < deadline:
            time.sleep(0.01)
    assert (server.version >= 5, server.content) == (True, None)
