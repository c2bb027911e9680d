"""Buttons, tick boxes and lists to choose from."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QMenu,
    QPushButton,
    QRadioButton,
    QToolButton,
    QWidget,
)

from plrgui.views.widgets.text import describe

Key = TypeVar("Key", bound=str)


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


def menu_button(text: str, tip: str, entries: Mapping[str, Callable[[], object]]) -> QPushButton:
    widget = QPushButton(text)
    describe(widget, tip)
    menu = QMenu(widget)
    for entry, action in entries.items():
        menu.addAction(entry, action)
    widget.setMenu(menu)
    return widget


def switches(
    options: Mapping[Key, tuple[str, str]], action: Callable[[Key], object]
) -> dict[Key, QRadioButton]:
    """Round buttons of which one is on. `options` gives each value its label and its tooltip."""
    widgets = {value: QRadioButton(text) for value, (text, _) in options.items()}
    for value, widget in widgets.items():
        describe(widget, f"{widget.text()}. {options[value][1]}")
        widget.clicked.connect(lambda _=False, value=value: action(value))
    return widgets


def tick(text: str, tip: str, action: Callable[[bool], object]) -> QCheckBox:
    widget = QCheckBox(text)
    describe(widget, tip)
    widget.clicked.connect(lambda: action(widget.isChecked()))
    return widget


def choice(options: Mapping[Key, str], tip: str, action: Callable[[Key], object]) -> QComboBox:
    """`options` gives each value its label."""
    widget = QComboBox()
    for value, text in options.items():
        widget.addItem(text, value)
    widget.setMaxVisibleItems(16)
    describe(widget, tip)
    widget.activated.connect(lambda: action(widget.currentData()))
    return widget


def make_low(control: QWidget) -> None:
    """Give a control no more height than its text needs, as in a plot's heading."""
    control.setFixedHeight(control.fontMetrics().height() + 6)


def select(widget: QComboBox, value: str) -> None:
    widget.setCurrentIndex(widget.findData(value))
