"""Controls for the scramble, which several tabs share."""

import re

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from plrgui.state.view import MAX_REPLICATE, MAX_SEED
from plrgui.state.workspace import Workspace
from plrgui.views import labels
from plrgui.views.widgets.buttons import choice, select, small_button
from plrgui.views.widgets.editors import Text
from plrgui.views.widgets.layout import Part, lay_out, row
from plrgui.views.widgets.text import mark_wrong

_LEAST_DIGITS = 3
_STEPS = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}


def new_scramble(workspace: Workspace) -> None:
    view = workspace.view
    workspace.look(seed=(view.seed + 1) % (MAX_SEED + 1), scramble=view.random_scramble)


class LongNumber(Text):
    """A whole number that may be too large for a spin box, which would drop its last digits."""

    chosen = Signal(object)
    refused = Signal(str)

    def __init__(self, noun: str, largest: int, tip: str) -> None:
        super().__init__(tip)
        self._noun, self._largest, self._number = noun, largest, 0
        self.edited.connect(self._read)
        self.editingFinished.connect(self._show_what_was_taken)
        self.textChanged.connect(self._fit_width)

    def display_number(self, number: int) -> None:
        if number != self._number or not self.hasFocus():
            self._number = number
            self.display(str(number))
            mark_wrong(self, False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _STEPS.get(Qt.Key(event.key())):
            self.commit_if_typed()
            self.chosen.emit(min(max(0, self._number + step), self._largest))
        else:
            super().keyPressEvent(event)

    def _read(self, text: str) -> None:
        is_right = bool(re.fullmatch(r" *[0-9]{1,20} *", text)) and int(text) <= self._largest
        mark_wrong(self, not is_right)
        if is_right:
            self._number = int(text)
            self.chosen.emit(self._number)
        elif text:
            self.refused.emit(
                f"The {self._noun} must be a whole number below 2^{self._largest.bit_length()}, "
                f"so it stays {self._number}."
            )

    def _show_what_was_taken(self) -> None:
        self.commit_if_typed()
        self.display(str(self._number))
        mark_wrong(self, False)

    def _fit_width(self, text: str) -> None:
        digits = min(max(_LEAST_DIGITS, len(text)), len(str(self._largest)))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * (digits + 2)))


class ScrambleControls(QWidget):
    """The kind of scramble, its seed and replicate, and the button for a new one."""

    def __init__(self, workspace: Workspace, can_switch_off: bool = True) -> None:
        """Estimates cannot switch the scramble off, and have no use for one replicate."""
        super().__init__()
        self._workspace = workspace
        self._can_switch_off = can_switch_off
        self.kind = choice(
            labels.SCRAMBLES if can_switch_off else labels.RANDOM_SCRAMBLES,
            "Kind of scramble. Owen's nested uniform scramble is the one that B is defined for.",
            lambda scramble: workspace.look(scramble=scramble),
        )
        self.seed = LongNumber(
            "seed", MAX_SEED, "Seed. The same seed gives the same points, here and in exports."
        )
        self.seed.chosen.connect(lambda seed: workspace.look(seed=seed))
        self.replicate = LongNumber(
            "replicate",
            MAX_REPLICATE,
            "Replicate. Each number, from 0, gives another scramble of this seed: the one that an "
            "exported program gives for it.",
        )
        self.replicate.chosen.connect(lambda replicate: workspace.look(replicate=replicate))
        for number in (self.seed, self.replicate):
            number.refused.connect(workspace.said)
        self.new = small_button(
            "New",
            "New scramble. Take the next seed (Ctrl+R).",
            lambda: new_scramble(workspace),
        )
        replicate: list[Part] = ["Replicate", self.replicate] if can_switch_off else []
        lay_out(self, row("Scramble", self.kind, "Seed", self.seed, *replicate, self.new))
        workspace.view_changed.connect(self._display)
        self._display()

    def _display(self) -> None:
        view = self._workspace.view
        select(self.kind, view.scramble if self._can_switch_off else view.random_scramble)
        self.seed.display_number(view.seed)
        self.replicate.display_number(view.replicate)
