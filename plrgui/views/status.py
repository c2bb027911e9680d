"""The status bar: what is running, how far it is, and Cancel."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from plrgui.state.integrate.measurements import Outcome
from plrgui.state.workspace import Workspace
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.text import Line, label
from plrgui.wording import progress_in_words

_QUIET_SECONDS = 0.15
"""Shorter jobs come and go unseen."""
_MESSAGE_MS = 12_000


class StatusBar(QStatusBar):
    """Shows the latest message, and the progress of the newest job that has a title."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.message, self.activity = Line(), label("")
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setFixedSize(180, 14)
        self.cancel = button(
            "Cancel", "Stop this job (Esc). What it has found so far stays.", workspace.jobs.cancel
        )
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 0, 6, 0)
        self.setFixedHeight(self.cancel.sizeHint().height() + 5)
        self.addWidget(self.message, 1)
        for each in (self.activity, self.progress, self.cancel):
            self.addPermanentWidget(each)
        self._fade = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._fade.timeout.connect(self.message.clear)
        workspace.said.connect(self._say)
        workspace.jobs.changed.connect(self._display)
        self._display()

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self._fade.start()

    def _display(self) -> None:
        job = self._workspace.jobs.shown()
        elapsed = time.monotonic() - job.began if job else 0.0
        for each in (self.activity, self.progress, self.cancel):
            each.setVisible(elapsed > _QUIET_SECONDS)
        if job is None:
            return
        is_preparing = self._workspace.builds.is_preparing
        left = "" if is_preparing else progress_in_words(job.fraction, elapsed, job.expected)
        self.activity.setText(", ".join(filter(None, (job.title[:90], left))))
        self.progress.setMaximum(0 if is_preparing or isinstance(job.latest, Outcome) else 1000)
        self.progress.setValue(round(1000 * job.fraction))
        keeps = self._workspace.builds.has_best_so_far(job) or isinstance(job.latest, Outcome)
        self.cancel.setText("Stop" if keeps else "Cancel")
