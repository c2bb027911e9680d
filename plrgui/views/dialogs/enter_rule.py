"""Typing or pasting a modulus and a vector."""

import shiboken6
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from plrgui.state.files.opening import Opening
from plrgui.views.dialogs.prompts import Dialog
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.editors import Text
from plrgui.views.widgets.layout import column, row
from plrgui.views.widgets.text import Note, describe


class EnterRuleDialog(Dialog):
    """Asks for a modulus and a vector, and shows what is wrong with them."""

    def __init__(self, parent: QWidget, opening: Opening) -> None:
        super().__init__(parent, "Enter a rule")
        self._opening = opening
        self.modulus = Text("Modulus. Its degree is m.")
        self.modulus.setPlaceholderText("1033, 0x409 or x^10+x^3+1")
        self.vector = QPlainTextEdit(placeholderText="1, 800, 839", tabChangesFocus=True)
        describe(
            self.vector,
            "Generating vector. Polynomials as integers, with commas or spaces between.",
        )
        self.problem = Note("error")
        self.accept_button = button(
            "Evaluate", "Study this rule under the present weights.", self._enter
        )
        self.accept_button.setDefault(True)
        buttons = row(None, self.close_button, self.accept_button)
        self.fill(
            column(
                "Modulus", self.modulus, "Generating vector", self.vector, self.problem, buttons
            ),
            460,
            300,
        )

    def _enter(self) -> None:
        self._opening.enter(self.modulus.content, self.vector.toPlainText(), self._report)

    def _report(self, problem: str) -> None:
        if not shiboken6.isValid(self):  # it was closed while the text was being read
            return
        self.problem.say(problem)
        if not problem:
            self.accept()
