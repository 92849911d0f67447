"""Reach a folder on an object store through obstore, with credentials from the environment."""

import io
import json
import os
import secrets
import socket
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import accumulate
from typing import IO, Any

import psutil
from obstore import exceptions
from obstore.store import from_url

from seisporo.core.arrays import UInt8
from seisporo.core.errors import InputError
from seisporo.core.location import Url
from seisporo.store.folder import WORK, Entry, Folder, Range, at_once
from seisporo.store.metadata import METADATA, as_json

LEASE = f"{WORK}/lease"
RENEWAL_SECONDS = 5.0
_MISSED_RENEWALS = 4
_REQUESTS_AT_ONCE, _LONGEST_REQUEST = 32, 2**22
_ENDPOINTS = ("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT")
_PREFIXES = {"s3": "AWS", "gs": "GOOGLE"}
_CLIENT_OPTIONS = (
    *("timeout", "connect_timeout", "allow_http", "allow_invalid_certificates", "proxy_url"),
    *("http1_only", "http2_only", "pool_idle_timeout", "pool_max_idle_per_host", "user_agent"),
    *("proxy_ca_certificate", "proxy_excludes"),
)
_TIMEOUT = "10m"
"""The time limit of one request, which may carry a whole shard over a slow link."""
_Version = dict[str, str]
_TAKEN = (exceptions.AlreadyExistsError, exceptions.PreconditionError)


class BucketFolder(Folder):
    batch_bytes = 2**25

    def __init__(self, url: Url) -> None:
        self.location = url
        self._lease_lost, self._checked = False, 0.0
        self._job: str | None = None
        """The random token that marks the lease as this job's."""
        self._holder: BucketFolder | None = None

    def __getstate__(self) -> dict[str, Any]:
        """Leave the client out of a pickle, so that no credentials travel to the workers."""
        return {name: value for name, value in vars(self).items() if name != "_store"} | {
            "_checked": 0.0
        }

    @cached_property
    def _store(self) -> Any:
        return self._open(str(self.location))

    def _open(self, url: str) -> Any:
        # Once any option of the client is given, obstore reads none from the environment.
        prefix = _PREFIXES.get(url.partition(":")[0], "AZURE")
        stated = {name: os.environ.get(f"{prefix}_{name.upper()}") for name in _CLIENT_OPTIONS}
        client = {"timeout": _TIMEOUT} | {name: value for name, value in stated.items() if value}
        options: dict[str, Any] = {"client_options": client}
        endpoint = next(filter(None, map(os.environ.get, _ENDPOINTS)), None)
        if endpoint and str(self.location).startswith("s3:"):
            client["allow_http"] = str(endpoint.startswith("http://")).lower()
            options["endpoint"] = endpoint
        with self._errors():
            return from_url(url, **options)

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except (exceptions.PermissionDeniedError, exceptions.UnauthenticatedError) as error:
            raise PermissionError(
                f"{self.location}: access was denied. Check the credentials in the environment."
            ) from error
        except (exceptions.BaseError, FileNotFoundError) as error:
            if "NoSuchBucket" in str(error):
                raise InputError(
                    f"The bucket of {self.location} does not exist.",
                    "Create it, or check its name.",
                ) from None
            if isinstance(error, (*_TAKEN, FileNotFoundError)):
                raise
            raise OSError(f"{self.location}: {str(error).splitlines()[0]}") from error

    def read(self, key: str, start: int = 0, length: int | None = None) -> bytes | None:
        with suppress(FileNotFoundError), self._errors():
            if length is None:
                return bytes(self._store.get(key).bytes())[start:]
            return bytes(self._store.get_range(key, start=start, length=length))
        return None

    def read_into(self, key: str, ranges: Sequence[Range], out: UInt8, sparse: bool) -> None:
        requests = [
            Range(start + offset, min(length - offset, _LONGEST_REQUEST))
            for start, length in ranges
            for offset in range(0, length, _LONGEST_REQUEST)
        ]

        def fetch(wanted: Range, end: int) -> None:
            content = self.read(key, *wanted)
            if content is None or len(content) < wanted.length:
                raise EOFError
            out.data[end - wanted.length : end] = content

        ends = accumulate(wanted.length for wanted in requests)
        at_once(fetch, requests, ends, most=_REQUESTS_AT_ONCE)

    @contextmanager
    def writing(self, key: str) -> Iterator[IO[bytes]]:
        buffer = io.BytesIO()
        yield buffer
        (self._holder or self)._require_lease()
        with self._errors():
            self._store.put(key, buffer.getbuffer(), use_multipart=False)

    def entry(self, key: str) -> Entry | None:
        with suppress(FileNotFoundError), self._errors():
            item = self._store.head(key)
            return Entry(item["size"], str(item["e_tag"]))
        return None

    def entries(self, prefix: str = "") -> Iterator[tuple[str, Entry]]:
        with self._errors():
            for batch in self._store.list(prefix or None, chunk_size=1000):
                for item in batch:
                    if item["size"] or item["path"].strip("/") not in self._markers:
                        yield item["path"], Entry(item["size"], str(item["e_tag"]))

    @property
    def _markers(self) -> tuple[str, ...]:
        """The listed names of the empty object that a web console creates to mark this folder."""
        return "", str(self.location).split("/", 3)[3]

    def remove(self, prefix: str = "", keep: str | None = None) -> None:
        keys = [key for key, _ in self.entries(prefix) if key not in (keep, LEASE)]
        # The metadata goes last, so that a half-removed folder is still known as a store.
        for batch in ([key for key in keys if key != METADATA], {METADATA} & set(keys)):
            if batch:
                with self._errors():
                    self._store.delete(list(batch))

    def publish(self, finished: Folder) -> None:
        """Copy the `finished` store here, since a bucket cannot rename.

        The output is marked unfinished until the copy is complete.
        """
        if finished is self:
            return
        whole = finished.read(METADATA) or b""
        group = json.loads(whole)
        group["attributes"]["finished"] = False
        self.write(METADATA, as_json(group))
        self.remove(keep=METADATA)
        self._copy_from(finished, but=METADATA)
        self.write(METADATA, whole)
        finished.write(METADATA, as_json(group))  # a half-removed store must not look finished
        finished.remove()

    def _copy_from(self, other: Folder, but: str) -> None:
        """Copy the objects of a sibling folder on the server, except the key `but`."""
        parent = self._open(str(self.location).rpartition("/")[0])

        def copy(key: str) -> None:
            parent.copy(f"{other.location.name}/{key}", f"{self.location.name}/{key}")

        with self._errors():
            at_once(copy, [key for key, _ in other.entries() if key != but])

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Hold a lease: an object that is created only if absent, and renewed during the job."""
        version, ended = self._take_lease(), threading.Event()

        def renew() -> None:
            nonlocal version
            while not (ended.wait(RENEWAL_SECONDS) or self._lease_lost):
                try:
                    renewed = self._put_lease(version)
                except OSError:  # the next renewal may get through
                    continue
                version, self._lease_lost = renewed or version, renewed is None

        thread = threading.Thread(target=renew, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
            with suppress(OSError), self._errors():
                if self._own_lease():
                    self._store.delete(LEASE)

    def for_zarr(self) -> Any:
        from zarr.storage import ObjectStore

        return ObjectStore(self._store, read_only=True)

    def guard_by(self, holder: Folder) -> None:
        assert isinstance(holder, BucketFolder)
        self._holder = holder

    def _require_lease(self) -> None:
        """Raise OSError if the lease is lost. Workers do not renew it, so they poll it here."""
        if self._job and time.time() - self._checked > RENEWAL_SECONDS:
            self._lease_lost |= self._own_lease() is None
            self._checked = time.time()
        if self._lease_lost:
            raise OSError(f"This job stalled, and another has taken over {self.location}.")

    def _own_lease(self) -> _Version | None:
        version, holder = self._read_lease()
        return version if holder.get("job") == self._job else None

    def _read_lease(self) -> tuple[_Version | None, dict[str, Any]]:
        with suppress(FileNotFoundError), self._errors():
            lease = self._store.get(LEASE)
            version, content = _version_of(lease.meta), bytes(lease.bytes())
            with suppress(ValueError, TypeError):
                return version, dict(json.loads(content))
            return version, {}
        return None, {}

    def _put_lease(self, mode: Any) -> _Version | None:
        """Write the lease and return its version, or None if another job holds it."""
        holder = {"host": _host(), "process": os.getpid(), "job": self._job}
        content = json.dumps(holder | {"renewal": secrets.token_hex(8)}).encode()
        with suppress(*_TAKEN, FileNotFoundError), self._errors():
            return _version_of(self._store.put(LEASE, content, mode=mode))
        # A write may succeed but report an error. Its retry then finds this job's own lease.
        return self._own_lease()

    def _take_lease(self) -> _Version:
        self._job = secrets.token_hex(8)
        if version := self._put_lease("create"):
            return version
        # Watch for renewals instead of reading a timestamp, so that no two clocks have to agree.
        version, holder = self._read_lease()
        is_dead = holder.get("host") == _host() and not psutil.pid_exists(holder["process"])
        for _ in range(0 if is_dead or version is None else 5 * _MISSED_RENEWALS):
            time.sleep(RENEWAL_SECONDS / 5)
            if self._read_lease()[0] != version:
                raise self.busy()
        if version := self._put_lease(version or "create"):
            return version
        raise self.busy()


def _version_of(answer: Mapping[str, Any]) -> _Version:
    """Return an object's version, which is `e_tag` on S3 and Azure, and `version` on Google."""
    return {key: answer[key] for key in ("e_tag", "version") if answer.get(key)}


def _host() -> str:
    """Identify this host by its name and the start time of its first process.

    Containers may share a name and a boot time, but not their first process.
    """
    with suppress(psutil.Error):
        return f"{socket.gethostname()} {psutil.Process(1).create_time():.0f}"
    return socket.gethostname()
