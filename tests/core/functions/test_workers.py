"""Evaluations in other processes and on executors give what one process gives."""

import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from scipy import stats

from plrgui.core import InputError, fit, integrate, suggest_weights
from plrgui.core.functions.workers import opened
from plrgui.core.support.progress import watching

INPUTS = [(1, 3), stats.norm(0, 0.3), (0, 1)]
POINTS = np.random.default_rng(1).random((203, 3))


def of_array(x):
    return np.exp(x @ [0.3, 1, 0.1])


def of_numbers(a, b, c):
    return float(a) * b + c, c


def process_number(x):
    time.sleep(0.02)
    return np.full(len(x), os.getpid())


def noisy(x):
    return x[:, 0] + x[:, 1] + np.random.default_rng().normal(size=len(x))


def crashing(x):
    os._exit(1)


def stuck(x):
    time.sleep(60)


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = set(multiprocessing.active_children())
    yield
    assert set(multiprocessing.active_children()) <= before


def results(workers):
    options = {"inputs": INPUTS, "rng": 1, "workers": workers, "budget": 260}
    return (
        list(suggest_weights(of_array, **options).importance),
        list(suggest_weights(of_numbers, output=0, **options).importance),
        fit(of_array, m=4, **options),
        integrate(of_array, **options),
    )


@pytest.mark.filterwarnings("ignore:The function is steep")
def test_processes_and_executors_give_the_same_result():
    expected = results(None)
    assert results(2) == results(3) == expected
    with ThreadPoolExecutor(2) as threads:
        assert results(threads) == expected
        assert threads.submit(int).result() == 0  # it is the user's, and stays open


def test_a_dask_cluster_gives_the_same_result():
    from distributed import Client, LocalCluster

    settings = dict.fromkeys(["dashboard_address", "worker_dashboard_address"], "127.0.0.1:0")
    settings |= {"host": "127.0.0.1", "protocol": "tcp://"}  # over TCP, tasks are really pickled
    with (
        LocalCluster(n_workers=2, processes=False, **settings) as cluster,
        Client(cluster) as client,
    ):
        options = {"inputs": INPUTS, "rng": 1, "budget": 260}
        weights = suggest_weights(
            lambda x: np.exp(x @ [0.3, 1, 0.1]), workers=client.get_executor(), **options
        )
        result = integrate(noisy, 2, rel_tol=0.1, budget=256, workers=client.get_executor())
        assert "different values at the same point" in result.remarks[0]
        with pytest.raises(InputError, match="get_executor"):
            suggest_weights(of_array, workers=client, **options)
    assert list(weights.importance) == list(suggest_weights(of_array, **options).importance)


def test_the_work_is_really_shared():
    with opened(process_number, None, 2) as function:
        function.takes, function.outputs = "array", 1
        numbers = set(function.rows(POINTS).ravel())
    assert len(numbers) == 2
    assert os.getpid() not in numbers


def test_a_worker_s_exception_and_its_crash_reach_the_caller():
    with pytest.raises(IndexError):
        suggest_weights(of_array_of_five, 3, workers=2)
    with pytest.raises(InputError, match="worker process ended"):
        suggest_weights(crashing, 3, workers=2)


def of_array_of_five(x):
    return x[:, 4]


def test_cancelling_ends_the_workers():
    def cancel(_):
        raise KeyboardInterrupt

    with opened(stuck, None, 2) as function:
        with pytest.raises(KeyboardInterrupt), watching(cancel):
            function.rows(POINTS)
        started = [child.pid for child in multiprocessing.active_children()]
    assert started
    assert not any(map(psutil.pid_exists, started))


@pytest.mark.parametrize(("call", "cause"), [(1, "no more tasks"), (3, "cancelled the function's")])
def test_an_executor_that_is_shut_down_ends_the_run(call, cause):
    pool, calls = ThreadPoolExecutor(1), []

    def function(x):
        calls.append(len(x))
        if len(calls) == call:
            time.sleep(0.1)  # the other pieces are submitted meanwhile
            pool.shutdown(wait=False, cancel_futures=True)
        return x[:, 0]

    with pytest.raises(InputError, match=cause):
        suggest_weights(function, 3, workers=pool)


def test_workers_that_are_no_use():
    with ProcessPoolExecutor(1) as pool, pytest.raises(InputError, match="top level of a module"):
        suggest_weights(lambda x: x[:, 0], 2, workers=pool)
    for workers in 0, -1, 1.5, "two", True:
        with pytest.raises(InputError, match="number of workers"):
            suggest_weights(of_array, 3, workers=workers)
