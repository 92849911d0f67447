"""Run one task for each tile on dask's threads."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import Any, TypeVar

import dask.threaded

from seisporo.arrays import Window

Result = TypeVar("Result")
Progress = Callable[[int, int], None]


def run_tiles(
    task: Callable[[Window], Result], windows: Sequence[Window], workers: int, progress: Progress
) -> list[Result]:
    """Results come in the order of `windows`. After an error, no task is still running."""

    # Tasks carry a number each; the plan, with its trace index, is shared and not copied.
    def run(number: int) -> Result:
        return task(windows[number])

    graph = {("tile", number): (run, number) for number in range(len(windows))}
    finished = count(1)

    def report(*_: Any) -> None:
        progress(next(finished), len(windows))

    progress(0, len(windows))
    with ThreadPoolExecutor(workers) as pool:
        # Passed, not registered, so that other dask work in the process does not report here.
        callbacks = [(None, None, None, report, None)]
        return list(dask.threaded.get(graph, list(graph), pool=pool, callbacks=callbacks))
