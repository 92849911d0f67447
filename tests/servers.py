"""Fixtures for an S3 server and a dask cluster, on loopback and with dummy credentials."""

import os
import uuid

import boto3
import distributed
import pytest
from moto.server import ThreadedMotoServer

from seisporo.store import bucket_folder as buckets


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["local_directory"] = str(tmp_path_factory.mktemp("workers"))
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def endpoint():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield "http://{}:{}".format(*server.get_host_and_port())
    server.stop()


class Bucket:
    def __init__(self):
        self.client, self.name = boto3.client("s3"), uuid.uuid4().hex
        self.client.create_bucket(Bucket=self.name)
        self.url = f"s3://{self.name}/out.zarr"

    def put(self, key, content):
        self.client.put_object(Bucket=self.name, Key=key, Body=content)

    def bytes(self):
        keys = [
            item["Key"]
            for item in self.client.list_objects_v2(Bucket=self.name).get("Contents", [])
        ]
        read = self.client.get_object
        return {
            k.removeprefix("out.zarr/"): read(Bucket=self.name, Key=k)["Body"].read() for k in keys
        }


@pytest.fixture
def bucket(endpoint, monkeypatch):
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    dummy = {"ACCESS_KEY_ID": "dummy", "SECRET_ACCESS_KEY": "dummy", "DEFAULT_REGION": "us-east-1"}
    for name, value in (
        dummy | {"ENDPOINT_URL": endpoint, "EC2_METADATA_DISABLED": "true"}
    ).items():
        monkeypatch.setenv(f"AWS_{name}", value)
    monkeypatch.setattr(buckets, "RENEWAL_SECONDS", 0.2)
    return Bucket()
