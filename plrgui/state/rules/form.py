"""The form in the Rule panel: the settings as typed, and what checking them has found."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal

from plrgui.core.support.errors import InputError
from plrgui.state.jobs.jobs import Job, Jobs
from plrgui.state.rules.rule_settings import Checked, RuleSettings, check_first_usable


class Form(QObject):
    """The settings, which are checked on a worker thread whenever they change.

    Once a check has ended, either `checked` holds their request or `problem` says what is wrong.
    """

    changed = Signal()

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs)
        self._jobs = jobs
        self.settings = RuleSettings()
        self.checked: Checked | None = None
        self.problem: InputError | None = None

    @property
    def is_being_checked(self) -> bool:
        return self._jobs.is_busy("check")

    def fill(self, choices: Sequence[RuleSettings], then: Callable[[Checked], object]) -> None:
        """Take the first of the settings that pass the check, and hand the result to `then`.

        It is not called if the form is filled again before the check has ended.
        """

        def passed(usable: tuple[RuleSettings, Checked]) -> None:
            (self.settings, self.checked), self.problem = usable, None
            then(self.checked)
            self.changed.emit()

        self.settings = choices[0]
        job = Job("check", lambda: check_first_usable(choices), passed, failed=self.refuse)
        self._jobs.submit(job)
        self.changed.emit()

    def refuse(self, problem: InputError) -> None:
        self.checked, self.problem = None, problem
        self.changed.emit()
