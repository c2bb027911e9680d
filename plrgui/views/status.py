"""The status bar: what is running, how far it is, and Cancel."""

import time
from itertools import zip_longest

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar, QWidget

from plrgui.state.integrate.measurements import Outcome
from plrgui.state.jobs.jobs import Job
from plrgui.state.workspace import Workspace
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.layout import lay_out, row
from plrgui.views.widgets.text import Line, label, set_tooltip
from plrgui.wording import progress_in_words

_QUIET_SECONDS = 0.15
"""Shorter jobs come and go unseen."""
_MESSAGE_MS = 12_000
_MOST_JOBS, _BAR_PIXELS = 3, 180


class JobLine(QWidget):
    """One running job: its title, its progress, and a button that stops it alone."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._job: Job | None = None
        self.activity, self.progress = label(""), QProgressBar(maximum=1000, textVisible=False)
        self.cancel = button(
            "Cancel",
            "Stop this job. What it has found so far stays. Esc stops the newest job.",
            lambda: workspace.jobs.cancel(self._job),
        )
        lay_out(self, row(self.activity, self.progress, self.cancel))

    def display(self, job: Job | None, count: int) -> None:
        """Show a job, in its share of the room that `count` jobs have."""
        self._job, builds = job, self._workspace.builds
        self.setVisible(job is not None)
        if job is None:
            return
        elapsed = time.monotonic() - job.began
        left = "" if builds.is_preparing else progress_in_words(job.fraction, elapsed, job.expected)
        words = ", ".join(filter(None, (job.title, left)))
        room = self.window().width() // count - _BAR_PIXELS // count - 2 * self.cancel.width()
        self.activity.setText(
            self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, room)
        )
        set_tooltip(self.activity, words)
        self.progress.setFixedSize(_BAR_PIXELS // count, 14)
        is_open_ended = isinstance(job.latest, Outcome)
        self.progress.setMaximum(0 if builds.is_preparing or is_open_ended else 1000)
        self.progress.setValue(round(1000 * job.fraction))
        self.cancel.setText("Stop" if builds.has_best_so_far(job) or is_open_ended else "Cancel")


class StatusBar(QStatusBar):
    """Shows the latest message, and a line for each of the newest jobs that have a title."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._jobs = workspace.jobs
        self.message = Line()
        self.lines = [JobLine(workspace) for _ in range(_MOST_JOBS)]
        """The oldest job's line is the first, at the right, so a new job moves no button."""
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 0, 6, 0)
        self.setFixedHeight(self.lines[0].cancel.sizeHint().height() + 5)
        self.addWidget(self.message, 1)
        for line in reversed(self.lines):
            self.addPermanentWidget(line)
        self._fade = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._fade.timeout.connect(self.message.clear)
        workspace.said.connect(self._say)
        workspace.jobs.changed.connect(self._display)
        self._display()

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self._fade.start()

    def _display(self) -> None:
        now = time.monotonic()
        lasting = [job for job in self._jobs.titled() if now - job.began > _QUIET_SECONDS]
        jobs = lasting[-_MOST_JOBS:]
        for line, job in zip_longest(self.lines, jobs):
            line.display(job, len(jobs))
