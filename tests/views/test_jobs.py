import threading
import time

import pytest
from PySide6.QtCore import QObject

from plrgui.core import InputError
from plrgui.core.support.progress import checkpoint, tracked
from plrgui.state.jobs.jobs import Job, Jobs, offer


@pytest.fixture
def jobs(qapp):
    owner = QObject()
    jobs = Jobs(owner)
    yield jobs
    assert jobs.close(10)


def watched(endings, start):
    return Job(
        "lane",
        start,
        done=lambda value: endings.append(("done", value)),
        title="Working",
        partial=lambda value: endings.append(("partial", value)),
        failed=lambda problem: endings.append(("failed", str(problem))),
        cancelled=lambda: endings.append(("cancelled", None)),
    )


def test_work_is_off_the_gui_thread_and_a_stale_result_is_dropped(jobs, qtbot):
    endings, release = [], threading.Event()
    jobs.submit(watched(endings, release.wait))
    jobs.submit(watched(endings, threading.get_ident))
    release.set()
    qtbot.waitUntil(lambda: not jobs.is_busy())
    [(kind, thread)] = endings
    assert kind == "done"
    assert thread != threading.get_ident()


def test_cancelling_keeps_the_partial_result_and_unwinds_the_work(jobs, qtbot):
    endings, closed = [], threading.Event()

    def endless():
        try:
            while True:
                offer("best so far")
                checkpoint()
        finally:
            closed.set()

    jobs.submit(job := watched(endings, endless))
    qtbot.waitUntil(lambda: job.latest is not None)
    jobs.cancel()
    jobs.cancel(job)
    assert not jobs.is_busy()
    assert closed.wait(10)
    assert endings == [("partial", "best so far"), ("cancelled", None)]


def test_every_failure_is_visible(jobs, qtbot):
    def fail(problem):
        raise problem

    endings = []
    for problem in InputError("Too large."), MemoryError():
        jobs.submit(watched(endings, lambda problem=problem: fail(problem)), queue=True)
    with qtbot.waitSignal(jobs.crashed) as crash:
        jobs.submit(watched(endings, lambda: fail(KeyError("bug"))), queue=True)
    assert isinstance(crash.args[0], KeyError)
    assert [kind for kind, _ in endings] == ["failed", "failed", "cancelled"]


def test_each_job_has_its_own_progress_and_stop(user):
    def endless():
        for _ in tracked(range(60_000)):
            time.sleep(0.002)

    jobs, lines = user.workspace.jobs, user.window.status.lines
    for name in "First", "Second":
        jobs.submit(Job(name, endless, print, name))
    user.until(lines[1].isVisible)
    assert [line.activity.text()[:5] for line in lines[:2]] == ["First", "Secon"]
    user.click(lines[0].cancel, wait=False)
    assert [job.title for job in jobs.titled()] == ["Second"]
