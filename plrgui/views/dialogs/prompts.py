"""Questions and messages. Each returns at once, and calls back with the answer."""

import platform
import traceback
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QFileDialog, QLayout, QMessageBox, QPlainTextEdit, QWidget

from plrgui import __version__
from plrgui.views.widgets.buttons import button
from plrgui.views.widgets.layout import column, lay_out, row
from plrgui.views.widgets.text import Note, describe

_last_folder: list[Path] = []


class Dialog(QDialog):
    """A dialog with a Close button, which deletes itself when it closes."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.close_button = button("Close", "Close this dialog (Esc).", self.reject)

    def fill(self, layout: QLayout, width: int, height: int = 0) -> None:
        lay_out(self, layout, 12)
        room_for_a_message = self.fontMetrics().height()
        self.resize(width, height or layout.totalHeightForWidth(width) + room_for_a_message)


def code_box(tip: str) -> QPlainTextEdit:
    box = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
    box.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    box.setTabChangesFocus(True)
    describe(box, tip)
    return box


def ask_to_open(parent: QWidget, title: str, kinds: str, then: Callable[[Path], object]) -> None:
    dialog = QFileDialog(parent, title, filter=kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    _ask_for_file(dialog, then)


def ask_for_program(parent: QWidget, title: str, then: Callable[[Path], object]) -> None:
    dialog = QFileDialog(parent, title)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    # An environment's Python is a link, and what it points to lacks the environment's packages.
    dialog.setOption(QFileDialog.Option.DontResolveSymlinks)
    _ask_for_file(dialog, then)


def ask_to_save(parent: QWidget, title: str, name: str, then: Callable[[Path], object]) -> None:
    suffix = Path(name).suffix
    dialog = QFileDialog(parent, title, filter=f"{suffix} files (*{suffix});;All files (*)")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    _ask_for_file(dialog, then)
    dialog.selectFile(name)


def _ask_for_file(dialog: QFileDialog, then: Callable[[Path], object]) -> None:
    """Open the dialog in the folder of the last file that was chosen."""

    def chosen(name: str) -> None:
        _last_folder[:] = [Path(name).parent]
        then(Path(name))

    if _last_folder and _last_folder[0].is_dir():
        dialog.setDirectory(str(_last_folder[0]))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.fileSelected.connect(chosen, Qt.ConnectionType.SingleShotConnection)
    dialog.open()


def _message(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "plrgui", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def tell(parent: QWidget, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning) -> None:
    _message(parent, icon, text).open()


def _ask(
    parent: QWidget,
    question: str,
    answers: Mapping[str, Callable[[], object]],
    cancel: str = "Cancel",
) -> None:
    """Offer a button for each answer, of which Enter takes the first. Cancel calls none."""
    box = _message(parent, QMessageBox.Icon.Question, question)
    buttons = [box.addButton(text, QMessageBox.ButtonRole.AcceptRole) for text in answers]
    for each, action in zip(buttons, answers.values(), strict=True):
        each.clicked.connect(lambda _=False, action=action: action())
    box.addButton(QMessageBox.StandardButton.Cancel).setText(cancel)
    box.setDefaultButton(buttons[0])
    box.open()


def ask_bit_order(parent: QWidget, then: Callable[[str], object]) -> None:
    question = (
        "These matrices have no header, and their content does not tell which bit of each number "
        "is row 1. Files from the Magic Point Shop have it in the lowest bit; LDData and LatNet "
        "Builder put it in the top bit."
    )
    _ask(parent, question, {"Lowest bit": lambda: then("lowest"), "Top bit": lambda: then("top")})


def ask_to_keep(
    parent: QWidget, question: str, save: Callable[[], object], discard: Callable[[], object]
) -> None:
    _ask(parent, question, {"Save": save, "Don't save": discard})


def ask_to_stop(parent: QWidget, titles: Sequence[str], stop: Callable[[], object]) -> None:
    listed = "\n".join(f"• {title}" for title in titles)
    this_is, it = ("This is", "it") if len(titles) == 1 else ("These are", "them")
    question = (
        f"{this_is} still running:\n\n{listed}\n\nStop {it}? A search keeps its best rule so far."
    )
    _ask(parent, question, {"Stop": stop}, "Keep running")


def ask_to_drop(parent: QWidget, nouns: Sequence[str], drop: Callable[[], object]) -> None:
    question = (
        f"It took a while to compute {' and '.join(nouns)}, and saved work does not hold that. "
        "Export it first if you need it. Quit anyway?"
    )
    _ask(parent, question, {"Quit": drop})


def ask_to_overwrite(
    parent: QWidget, name: str, overwrite: Callable[[], object], save_as: Callable[[], object]
) -> None:
    question = f"{name} has changed since this window read it. Overwriting it loses those changes."
    _ask(parent, question, {"Save as…": save_as, "Overwrite": overwrite})


class CrashDialog(Dialog):
    """Reports an unexpected error, with details to copy."""

    def __init__(self, parent: QWidget, problem: BaseException) -> None:
        super().__init__(parent, "Unexpected error")
        versions = f"plrgui {__version__}, Python {platform.python_version()}, Qt {qVersion()}"
        text = (
            f"{versions}, {platform.platform()}\n\n{''.join(traceback.format_exception(problem))}"
        )
        self.details = code_box("Details of the error.")
        self.details.setPlainText(text)
        self.copy = button(
            "Copy details",
            "Copy the details for a report.",
            lambda: QGuiApplication.clipboard().setText(text),
        )
        apology = "Something went wrong. Your work is still here: you can carry on, or save it."
        self.fill(
            column(Note("text", apology), self.details, row(self.copy, None, self.close_button)),
            680,
            380,
        )
