"""Run the tiles of a job on a dask.distributed cluster."""

import ctypes
import hashlib
import pickle
import pkgutil
import platform
import secrets
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

import distributed
import psutil
from distributed.comm import CommClosedError
from distributed.protocol.pickle import dumps

from seisporo.core.errors import InputError, SeisporoWarning
from seisporo.core.tasks import most_queued
from seisporo.version import __version__

_CONNECT_SECONDS, _STOP_SECONDS = 10, 60
_BYTES_OF_WORKER, _COPIES_IN_TRANSIT = 300_000_000, 3


class _SharedJob(distributed.WorkerPlugin):  # type: ignore[misc]
    """A plugin that sends the plan and its tables once to each worker, even to late ones."""

    def __init__(self, name: str, task: Callable[[int], Any]) -> None:
        self.name, self.task = name, task
        self.run, self.version = secrets.token_hex(8), __version__

    def setup(self, worker: Any) -> None:
        keep_freed_memory(True)

    def teardown(self, worker: Any) -> None:
        keep_freed_memory(False)


def _run_tile(name: str, run: str, number: int) -> Any:
    job = distributed.get_worker().plugins.get(name)
    if not isinstance(job, _SharedJob) or job.run != run:
        raise OSError("The job has ended, or a worker could not load it. See the worker's log.")
    if job.version != __version__:
        raise OSError(f"A worker has seisporo {__version__}, and the job {job.version}.")
    try:
        return job.task(number)
    except FileNotFoundError as error:
        raise OSError(f"{error}. Every worker has to see the same files.") from None


def active_client() -> Any:
    with suppress(ValueError):
        return distributed.default_client()
    return None


@contextmanager
def on_cluster(given: Any, name: str) -> Iterator[Any]:
    """Yield a scheduler that runs the tiles of the job `name` on a cluster.

    `given` is a dask client, a scheduler's address, or a scheduler file.
    """
    # Name the plugin after the output, so that a resumed job replaces the plugin of a killed one.
    name = f"seisporo-{hashlib.sha256(name.encode()).hexdigest()[:16]}"
    with ExitStack() as stack:
        client = (
            given if isinstance(given, distributed.Client) else stack.enter_context(_connect(given))
        )
        yield partial(_run_tiles, client, name)


def _connect(address: Any) -> Any:
    is_file = isinstance(address, str | PathLike) and Path(address).is_file()
    where = {"scheduler_file": str(address)} if is_file else {"address": address}
    try:
        return distributed.Client(**where, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No dask scheduler answers at {address}.",
            "Give --scheduler its address, such as tcp://node:8786, or its scheduler file.",
        ) from error


def _require_seisporo(client: Any) -> None:
    """Refuse a cluster whose workers or scheduler cannot import seisporo.

    The scheduler needs the package too, since it unpickles the job before passing it on.
    """
    for who, run in (("The scheduler", client.run_on_scheduler), ("A worker", client.run)):
        try:
            run(pkgutil.resolve_name, "seisporo.version:__version__")
        except ImportError:
            raise InputError(
                f"{who} of the cluster cannot import seisporo.",
                f"Install seisporo {__version__} for the scheduler and for every worker.",
            ) from None


def _require_memory(client: Any, task: Callable[[int], Any]) -> None:
    tables: list[pickle.PickleBuffer] = []
    size = len(dumps(task, buffer_callback=tables.append)) + sum(t.raw().nbytes for t in tables)
    needed = _BYTES_OF_WORKER + _COPIES_IN_TRANSIT * size
    workers = client.scheduler_info()["workers"].values()
    limit = min((w["memory_limit"] for w in workers if w["memory_limit"]), default=needed)
    if limit < needed:
        raise InputError(
            f"The job's tables take {size / 1e6:.0f} MB, for which a worker needs about "
            f"{needed / 1e9:.1f} GB, and one has {limit / 1e9:.1f} GB.",
            "Give each worker more memory, or give the zones that need stress a constant clay.",
        )


def _run_tiles(
    client: Any,
    name: str,
    task: Callable[[int], Any],
    numbers: Sequence[int],
    collect: Callable[[Any], None],
) -> None:
    job, waiting = _SharedJob(name, task), iter(numbers)
    running: set[Any] = set()
    finished = distributed.as_completed(loop=client.loop)

    def top_up() -> None:
        wanted = most_queued(sum(client.nthreads().values()))
        batch = list(islice(waiting, max(wanted - len(running), 0)))
        keys = [f"tile-{job.run}-{number}" for number in batch]
        futures = client.map(partial(_run_tile, name, job.run), batch, key=keys)
        running.update(futures)
        finished.update(futures)

    _require_seisporo(client)
    _require_memory(client, task)
    try:
        client.register_plugin(job)
        if not client.nthreads():
            warnings.warn("The cluster has no workers yet. Waiting.", SeisporoWarning, stacklevel=1)
        top_up()
        for batch in finished.batches():
            for result in client.gather(batch):
                collect(result)
            running.difference_update(batch)
            top_up()
    except distributed.KilledWorker as error:
        raise OSError("One tile killed several workers in turn. Give each more memory.") from error
    except CommClosedError as error:
        raise OSError(
            "The connection to the cluster closed. A worker may have run out of memory."
        ) from error
    except distributed.CancelledError as error:
        raise OSError("The scheduler was lost, or it cancelled the job.") from error
    finally:
        with suppress(Exception):  # a lost cluster must not hide the first error
            client.unregister_worker_plugin(name)  # the tiles that are queued now fail at once
            if client.nthreads():
                distributed.wait(list(running), timeout=_STOP_SECONDS)


_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3
_USUAL_MMAP_THRESHOLD = 2**17


def keep_freed_memory(keep: bool) -> None:
    """Let a worker keep a few blocks' worth of freed memory, or restore its initial setting.

    dask starts workers with glibc told to hand every freed array back to the system at once. Each
    block of traces then faults its pages in anew, which doubles the time of a job.
    """
    started_with = psutil.Process().environ().get("MALLOC_TRIM_THRESHOLD_", "")
    if platform.libc_ver()[0] != "glibc" or not started_with.isdigit():
        return
    mallopt = ctypes.CDLL(None).mallopt
    mallopt(_TRIM_THRESHOLD, 2**27 if keep else int(started_with))
    mallopt(_MMAP_THRESHOLD, 2**25 if keep else _USUAL_MMAP_THRESHOLD)
