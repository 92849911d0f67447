"""dask maps tiles on local threads: in order, in a bounded graph, and to a clean stop."""

import multiprocessing
import threading
import time
import weakref

import pytest
from dask.callbacks import Callback
from surveys import mapped

from seisporo.core.tasks import on_threads


def test_each_tile_is_a_task_of_dask(cube):
    keys, totals = [], []
    with Callback(pretask=lambda key, *_: keys.append(key)):
        mapped(cube, tile_traces=9, workers=2, progress=lambda _, total: totals.append(total))
    assert sum(key[0].startswith("seisporo") for key in keys) == totals[-1] > 1


def test_no_task_has_the_key_of_an_earlier_one_and_the_users_callbacks_stay():
    keys, active = [], []
    with Callback(pretask=lambda key, *_: keys.append(key)):
        for _ in range(2):
            on_threads(2, lambda _: len(Callback.active), range(300), active.append)
    assert len(set(keys)) == 600
    assert set(active) == {1}


def test_a_result_is_let_go_once_it_is_collected():
    held, most = weakref.WeakSet(), []
    on_threads(
        1, lambda _: threading.Event(), range(50), lambda r: most.append(len(held)) or held.add(r)
    )
    assert max(most) < 3


def test_tasks_start_in_order_and_the_graph_stays_small():
    numbers, started, collected, graphs = range(5, 2000, 2), [], [], []

    def collect(result):
        collected.append((result, threading.current_thread()))

    with Callback(start=lambda graph: graphs.append(len(graph))):
        on_threads(1, lambda number: started.append(number) or -number, numbers, collect)
    assert started == list(numbers)
    assert collected == [(-number, threading.current_thread()) for number in numbers]
    assert (max(graphs), sum(graphs)) == (256, len(numbers))


def test_as_many_tasks_run_at_once_as_there_are_workers():
    barrier, threads = threading.Barrier(3, timeout=30), set()
    on_threads(3, lambda _: (barrier.wait(), threading.get_ident())[1], range(9), threads.add)
    assert len(threads) == 3


@pytest.mark.parametrize("failing", ["task", "collect"])
def test_after_an_error_no_task_runs_on(failing):
    started, ended = [], []

    def task(number):
        started.append(number)
        time.sleep(0.3 * (number == 0))
        ended.append(number)
        if (failing, number) == ("task", 1):
            raise KeyboardInterrupt

    def collect(_):
        if failing == "collect":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        on_threads(2, task, range(50), collect)
    assert sorted(started) == sorted(ended) == [0, 1]


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_run_a_job_too():
    job = 2, abs, range(9), [].append
    on_threads(*job)
    child = multiprocessing.get_context("fork").Process(target=on_threads, args=job, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0
