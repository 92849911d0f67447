"""Map a task over numbers with dask's scheduler for threads."""

import secrets
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice
from typing import Any

Scheduler = Callable[[Callable[[int], Any], Sequence[int], Callable[[Any], None]], None]
"""A function that runs a task on each number, and collects each result in the caller's thread.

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
    from dask.callbacks import Callback
    from dask.system import cpu_count

    def put_in_order(graph: Any, state: Any) -> None:
        """Sort the tasks so that the file is read from its start. dask takes the last first."""
        state["ready"].sort(reverse=True)

    def hand_over(key: Any, result: Any, graph: Any, state: Any, thread: Any) -> None:
        state["cache"][key] = None  # or dask would hold every result until its graph is done
        collect(result)

    # dask takes the hooks start, start_state, pretask, posttask and finish.
    callbacks = [*Callback.active, (None, put_in_order, None, hand_over, None)]
    # The name is random, so that a user's dask cache never returns a result of another job.
    name, workers = f"seisporo-{secrets.token_hex(8)}", workers or cpu_count()
    waiting = enumerate(numbers)
    # dask's own pool of threads would run on after an error, and hang after a fork.
    with ThreadPoolExecutor(workers) as threads:
        while batch := list(islice(waiting, most_queued(workers))):
            graph = {(name, place): (partial(task, number),) for place, number in batch}
            dask.threaded.get(graph, list(graph), pool=threads, callbacks=callbacks, chunksize=1)
    return None
