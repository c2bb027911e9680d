"""Fields for numbers and text, which report after a pause in typing."""

from PySide6.QtCore import (
    QModelIndex,
    QPersistentModelIndex,
    QSignalBlocker,
    QTimer,
    Signal,
)
from PySide6.QtWidgets import (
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

    def _typed(self, text: str) -> None:
        self._held = ""
        if len(text) > self._LONGEST_SHOWN:
            self._pause.stop()
            self.clear()
            self.display(text)
        self._pause.start()
