"""Run one task for each tile on threads, or hand them to a dask cluster."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from itertools import islice
from typing import Any, Protocol

from seisporo.core.errors import InputError
from seisporo.engine.cores import usable_cores


class Scheduler(Protocol):
    def __call__(
        self, task: Callable[[int], Any], numbers: Sequence[int], collect: Callable[[Any], None]
    ) -> None:
        """Run `task` on each number, and `collect` the results in this thread, in any order.

        After an error, no task is still running.
        """


def open_scheduler(
    address: Any, workers: int | None, name: str
) -> AbstractContextManager[Scheduler]:
    """For the job `name`: a cluster that is named or active, unless `workers` asks for threads."""
    if address is not None and workers is not None:
        raise InputError("A cluster has its own workers.", "Give --workers or --scheduler.")
    # No client can be active unless its module was imported, which takes a second.
    if address is not None or (workers is None and "distributed" in sys.modules):
        from seisporo.engine.cluster import active_client, on_cluster

        if (client := active_client() if address is None else address) is not None:
            return on_cluster(client, name)
    return nullcontext(partial(_on_threads, workers))


def _on_threads(
    workers: int | None,
    task: Callable[[int], Any],
    numbers: Sequence[int],
    collect: Callable[[Any], None],
) -> None:
    """Not through dask, which takes long to import and would read a file from its end."""
    workers, waiting = workers or usable_cores(), iter(numbers)
    pool = ThreadPoolExecutor(workers)
    try:
        # One more than can run, so that no thread waits for this one to hand it the next.
        running = {pool.submit(task, number) for number in islice(waiting, workers + 1)}
        while running:
            done, running = wait(running, return_when=FIRST_COMPLETED)
            for future in done:
                collect(future.result())
            running |= {pool.submit(task, number) for number in islice(waiting, len(done))}
    finally:
        pool.shutdown(cancel_futures=True)
