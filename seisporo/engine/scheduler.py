"""Choose where dask runs the tasks of a job: on local threads, or on a cluster."""

import sys
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any

from seisporo.core.errors import InputError
from seisporo.core.tasks import Scheduler, on_threads


def open_scheduler(
    address: Any, workers: int | None, name: str
) -> AbstractContextManager[Scheduler]:
    """Open the scheduler for the job `name`.

    It is the cluster at `address`, or else an active cluster, or else local threads. Giving
    `workers` always selects local threads.
    """
    if address is not None and workers is not None:
        raise InputError("A cluster has its own workers.", "Give --workers or --scheduler.")
    # No client can be active unless its module was imported, which takes a second.
    if address is not None or (workers is None and "distributed" in sys.modules):
        from seisporo.engine.cluster import active_client, on_cluster

        if (client := active_client() if address is None else address) is not None:
            return on_cluster(client, name)
    return nullcontext(partial(on_threads, workers))
