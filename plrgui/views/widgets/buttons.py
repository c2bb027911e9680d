"""Buttons, tick boxes and lists to choose from."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QPushButton,
    QToolButton,
)

from plrgui.views.widgets.text import describe


def button(text: str, tip: str, action: Callable[[], object]) -> QPushButton:
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    describe(widget, tip)
    widget.clicked.connect(lambda: action())
    return widget


def small_button(text: str, tip: str, action: Callable[[], object]) -> QToolButton:
    widget = QToolButton()
    widget.setText(text)
    describe(widget, tip)
    widget.clicked.connect(lambda: action())
    return widget


def tick(text: str, tip: str, action: Callable[[bool], object]) -> QCheckBox:
    widget = QCheckBox(text)
    describe(widget, tip)
    widget.clicked.connect(lambda: action(widget.isChecked()))
    return widget


def choice(options: Mapping[str, str], tip: str, action: Callable[[str], object]) -> QComboBox:
    """`options` gives each value its label."""
    widget = QComboBox()
    for value, text in options.items():
        widget.addItem(text, value)
    widget.setMaxVisibleItems(16)
    describe(widget, tip)
    widget.activated.connect(lambda: action(widget.currentData()))
    return widget


def select(widget: QComboBox, value: str) -> None:
    widget.setCurrentIndex(widget.findData(value))
