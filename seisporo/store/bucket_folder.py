"""A folder on an object store, through obstore. Credentials come from the environment."""

import io
import json
import os
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import IO, Any

import psutil
from obstore import exceptions
from obstore.store import from_url

from seisporo.core.errors import InputError
from seisporo.core.location import Url
from seisporo.store.folder import WORK, Entry, Folder
from seisporo.store.metadata import METADATA, as_json

LEASE = f"{WORK}/lease"
RENEWAL_SECONDS = 5.0
_MISSED_RENEWALS, _COPIES_AT_ONCE = 4, 16
_ENDPOINTS = ("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT")
_TAKEN = (exceptions.AlreadyExistsError, exceptions.PreconditionError)


class BucketFolder(Folder):
    def __init__(self, url: Url) -> None:
        self.location = url
        self._lease_lost = False

    def __getstate__(self) -> dict[str, Any]:
        """Each process makes its own client, so no credentials travel to the workers."""
        return {name: value for name, value in vars(self).items() if name != "_store"}

    @cached_property
    def _store(self) -> Any:
        return self._open(str(self.location))

    def _open(self, url: str) -> Any:
        options: dict[str, Any] = {}
        endpoint = next(filter(None, map(os.environ.get, _ENDPOINTS)), None)
        if endpoint and str(self.location).startswith("s3:"):
            plain = {"allow_http": endpoint.startswith("http://")}
            options = {"endpoint": endpoint, "client_options": plain}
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

    def read_end(self, key: str, length: int) -> bytes | None:
        with suppress(FileNotFoundError), self._errors():
            size = self._store.head(key)["size"]  # not every service takes a range from the end
            return self.read(key, max(size - length, 0), min(size, length)) if size else b""
        return None

    @contextmanager
    def writing(self, key: str) -> Iterator[IO[bytes]]:
        buffer = io.BytesIO()
        yield buffer
        if self._lease_lost:
            raise OSError(f"This job stalled, and another has taken over {self.location}.")
        with self._errors():
            self._store.put(key, buffer.getbuffer(), use_multipart=False)

    def entries(self, prefix: str = "") -> Iterator[tuple[str, Entry]]:
        with self._errors():
            for batch in self._store.list(prefix or None, chunk_size=1000):
                for item in batch:
                    yield item["path"], Entry(item["size"], str(item["e_tag"]))

    def remove(self, prefix: str = "", keep: str | None = None) -> None:
        keys = [key for key, _ in self.entries(prefix) if key not in (keep, LEASE)]
        # The metadata goes last, so that a folder half removed is still known as ours.
        for batch in ([key for key in keys if key != METADATA], {METADATA} & set(keys)):
            if batch:
                with self._errors():
                    self._store.delete(list(batch))

    def publish(self, finished: Folder) -> None:
        """A bucket cannot rename. Until the copy is whole, the output is marked unfinished."""
        if finished is self:
            return
        whole = finished.read(METADATA) or b""
        group = json.loads(whole)
        group["attributes"]["finished"] = False
        self.write(METADATA, as_json(group))
        self.remove(keep=METADATA)
        self._copy_from(finished, but=METADATA)
        self.write(METADATA, whole)
        finished.write(METADATA, as_json(group))  # half removed, it must not pass for whole
        finished.remove()

    def _copy_from(self, other: Folder, but: str) -> None:
        """Copy inside the server, from a folder beside this one."""
        parent = self._open(str(self.location).rpartition("/")[0])

        def copy(key: str) -> None:
            parent.copy(f"{other.location.name}/{key}", f"{self.location.name}/{key}")

        with self._errors(), ThreadPoolExecutor(_COPIES_AT_ONCE) as pool:
            list(pool.map(copy, [key for key, _ in other.entries() if key != but]))

    @contextmanager
    def locked(self) -> Iterator[None]:
        """A lease: an object that is made only if absent, and renewed while the job runs."""
        version, ended = self._take_lease(), threading.Event()

        def renew() -> None:
            nonlocal version
            while not (ended.wait(RENEWAL_SECONDS) or self._lease_lost):
                try:
                    version = self._put_lease({"e_tag": version})
                except _TAKEN:
                    self._lease_lost = True
                except OSError:  # the next renewal may get through
                    continue

        thread = threading.Thread(target=renew, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
            if not self._lease_lost:
                with suppress(OSError), self._errors():
                    self._store.delete(LEASE)

    def for_zarr(self) -> Any:
        from zarr.storage import ObjectStore

        return ObjectStore(self._store, read_only=True)

    def _put_lease(self, mode: Any) -> str:
        holder = {"host": _host(), "process": os.getpid(), "renewal": secrets.token_hex(8)}
        with self._errors():
            return str(self._store.put(LEASE, json.dumps(holder).encode(), mode=mode)["e_tag"])

    def _take_lease(self) -> str:
        with suppress(*_TAKEN):
            return self._put_lease("create")
        # Watched rather than dated, so that no two clocks have to agree.
        try:
            with self._errors():
                lease = self._store.get(LEASE)
                version, holder = lease.meta["e_tag"], json.loads(bytes(lease.bytes()))
                is_dead = holder["host"] == _host() and not psutil.pid_exists(holder["process"])
                for _ in range(0 if is_dead else 5 * _MISSED_RENEWALS):
                    time.sleep(RENEWAL_SECONDS / 5)
                    if self._store.head(LEASE)["e_tag"] != version:
                        raise self.busy()
            return self._put_lease({"e_tag": version})
        except (*_TAKEN, FileNotFoundError):
            raise self.busy() from None


def _host() -> str:
    """Containers may share a name and a boot, but then not their first process."""
    with suppress(psutil.Error):
        return f"{socket.gethostname()} {psutil.Process(1).create_time():.0f}"
    return socket.gethostname()
