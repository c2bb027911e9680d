"""Fields for numbers and text, which report after a pause in typing."""

from collections.abc import Sequence

from PySide6.QtCore import (
    QModelIndex,
    QPersistentModelIndex,
    QSignalBlocker,
    QTimer,
    Signal,
)
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QSpinBox,
)

from plrgui.views.widgets.text import describe

TYPING_PAUSE_MS = 70

Index = QModelIndex | QPersistentModelIndex


class Number(QSpinBox):
    """Steps stay within limits. With `lenient`, any number can be typed and then explained."""

    edited = Signal(int)

    def __init__(self, tip: str, low: int, high: int, lenient: bool = False) -> None:
        super().__init__()
        self._lenient = lenient
        self.limit(low, high)
        describe(self, tip)
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.commit)
        self.valueChanged.connect(self._wait_for_more)

    def limit(self, low: int, high: int) -> None:
        self._limits = low, high
        with QSignalBlocker(self):
            wanted = (0, 10 ** (len(str(high)) + 1) - 1) if self._lenient else (low, high)
            if wanted != (self.minimum(), self.maximum()):
                self.setRange(*wanted)

    def display(self, value: int) -> None:
        if value != self.value() and not self._pause.isActive():
            with QSignalBlocker(self):
                self.setValue(value)

    def commit(self) -> None:
        self._pause.stop()
        self.edited.emit(self.value())

    def stepBy(self, steps: int) -> None:
        low, high = self._limits
        super().stepBy(min(high, max(low, self.value() + steps)) - self.value())
        self.commit()

    def _wait_for_more(self) -> None:
        self._pause.start()


class Text(QLineEdit):
    """A line of text that reports after a pause in typing.

    A very long text, such as 100,000 weights, is held but not laid out.
    """

    edited = Signal(str)
    _LONGEST_SHOWN = 20_000

    def __init__(self, tip: str) -> None:
        super().__init__()
        describe(self, tip)
        self.setMaxLength(2**26)
        self._held = ""
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.commit)
        self.textEdited.connect(self._typed)

    @property
    def content(self) -> str:
        return self._held or self.text()

    def display(self, text: str) -> None:
        if text == self.content or self._pause.isActive():
            return
        self._held = text if len(text) > self._LONGEST_SHOWN else ""
        self.setPlaceholderText(f"A long list: {text[:40]}…" if self._held else "")
        self.setText("" if self._held else text)
        self.setCursorPosition(0)

    def commit(self) -> None:
        self._pause.stop()
        self.edited.emit(self.content)

    def commit_if_typed(self) -> None:
        if self._pause.isActive():
            self.commit()

    def _typed(self, text: str) -> None:
        self._held = ""
        if len(text) > self._LONGEST_SHOWN:
            self._pause.stop()
            self.clear()
            self.display(text)
        self._pause.start()


class PresetText(QComboBox):
    """A line of text with presets."""

    def __init__(self, tip: str, presets: Sequence[str]) -> None:
        super().__init__()
        self.line = Text(tip)
        self.setLineEdit(self.line)
        self.setCompleter(None)  # type: ignore[arg-type]
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.addItems(presets)
        self.setCurrentIndex(-1)
        self.setMinimumWidth(60)
        describe(self, tip)
        self.textActivated.connect(self._take_preset)

    def set_presets(self, presets: Sequence[str]) -> None:
        if list(presets) != [self.itemText(i) for i in range(self.count())]:
            text = self.line.text()
            self.clear()
            self.addItems(presets)
            self.setCurrentIndex(-1)
            self.line.setText(text)

    def _take_preset(self, text: str) -> None:
        self.line.display(text)
        self.line.commit()
