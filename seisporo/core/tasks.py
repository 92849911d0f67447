"""Map a task over numbers with dask's scheduler for threads."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

Scheduler = Callable[[Callable[[int], Any], Sequence[int], Callable[[Any], None]], None]
"""Runs a task on each number, and hands each result to a function in the caller's thread.

The results come in any order. After an error, no task is still running.
"""
_LEAST_QUEUED, _QUEUED_PER_THREAD = 256, 16


def most_queued(threads: int) -> int:
    """Return how many tasks dask is given at a time, however many a job has."""
    return max(_LEAST_QUEUED, _QUEUED_PER_THREAD * threads)


def on_threads(
    workers: int | None,
    task: Callable[[int], Any],
    numbers: Sequence[int],
    collect: Callable[[Any], None],
) -> None:
    """Act as a `Scheduler` that starts the tasks in order, by default one on each core."""
    if len(numbers) == 1:  # importing dask would take longer than a small job
        return collect(task(numbers[0]))
    import dask.threaded
    from dask.callbacks import local_callbacks
    from dask.system import cpu_count

    workers, waiting, results = workers or cpu_count(), iter(numbers), deque[Any]()

    def run_next() -> None:
        """dask orders independent tasks as it likes, and a file is best read from its start."""
        results.append(task(next(waiting)))

    def after_task(*_: Any) -> None:
        collect(results.popleft())

    # The threads that dask would keep for itself run on after an error, and hang after a fork.
    with ThreadPoolExecutor(workers) as threads, local_callbacks() as of_user:
        callbacks, size = [*of_user, (None, None, None, after_task, None)], most_queued(workers)
        for start in range(0, len(numbers), size):
            graph = {("task", n): (run_next,) for n in range(start, len(numbers))[:size]}
            dask.threaded.get(graph, list(graph), pool=threads, callbacks=callbacks, chunksize=1)
    return None
