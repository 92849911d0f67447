"""Run one task for each tile on dask's threads, or hand them to a cluster."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any, Protocol

from seisporo.core.errors import InputError

# A graph holds this many tiles at most, however many there are.
_BATCH = 2048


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
    if len(numbers) == 1:  # importing dask may take longer than the task
        collect(task(numbers[0]))
        return
    import dask.threaded
    from dask.system import CPU_COUNT

    # Tasks carry a number each; the plan, with its trace index, is shared and not copied.
    def run(number: int) -> Any:
        return task(number)

    # Passed, not registered, so that other dask work in the process does not report here.
    callbacks = [(None, None, None, lambda key, result, *_: collect(result), None)]
    with ThreadPoolExecutor(workers or CPU_COUNT) as pool:
        for start in range(0, len(numbers), _BATCH):
            graph = {("tile", number): (run, number) for number in numbers[start : start + _BATCH]}
            dask.threaded.get(graph, list(graph), pool=pool, callbacks=callbacks)
