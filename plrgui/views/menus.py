"""The menu bar, made from a list of commands."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QMainWindow, QMenu, QWidget

from plrgui.state.files.opening import Opening
from plrgui.state.files.saving import Saving
from plrgui.state.workspace import Workspace


@dataclass(frozen=True)
class Command:
    """A menu entry: what it runs, its keys, and when it is enabled or ticked."""

    text: str
    run: Callable[[], object]
    keys: str | QKeySequence.StandardKey = ""
    applies: Callable[[], object] = lambda: True
    is_ticked: Callable[[], bool] | None = None


RECENT = "Open &recent"

Entries = dict[str, list[Command | str | None]]
"""Each menu's content. None is a separator, and a text is the submenu of recent files."""


_KEYS = QKeySequence.StandardKey


def is_clipboard_key(event: QKeyEvent) -> bool:
    return any(map(event.matches, (_KEYS.Cut, _KEYS.Copy, _KEYS.Paste, _KEYS.SelectAll)))


class Menus(QObject):
    """Builds the menus, and keeps their entries enabled as their commands apply."""

    def __init__(
        self,
        window: QMainWindow,
        menus: Entries,
        workspace: Workspace,
        opening: Opening,
        saving: Saving,
        panel: QWidget,
    ) -> None:
        super().__init__(window)
        self._opening, self._saving, self._panel = opening, saving, panel
        self._commands: dict[QAction, Command] = {}
        for title, entries in menus.items():
            menu = window.menuBar().addMenu(title)
            for entry in entries:
                if isinstance(entry, Command):
                    self._add(menu, entry)
                elif entry is None:
                    menu.addSeparator()
                else:
                    self.recent = menu.addMenu(entry)
        workspace.study_changed.connect(self._update)
        for signal in (workspace.form.changed, workspace.table.changed, workspace.view_changed):
            signal.connect(self._update)
        self._jobs, self._can_cancel = workspace.jobs, False
        workspace.jobs.changed.connect(self._follow_jobs)
        opening.changed.connect(self._list_recent)
        saving.changed.connect(self._list_recent)
        for editor in window.findChildren(QLineEdit):
            (editor.focusProxy() or editor).installEventFilter(self)
        self._update()
        self._list_recent()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """On some systems a text field takes Ctrl+E and others for cursor moves. Menus go first."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            if is_clipboard_key(event):
                return False
            if event.matches(_KEYS.Undo) or event.matches(_KEYS.Redo):  # other texts keep their own
                return isinstance(watched, QWidget) and self._panel.isAncestorOf(watched)
            keys = QKeySequence(event.keyCombination())
            return any(action.shortcut() == keys for action in self._commands)
        return False

    def _add(self, menu: QMenu, command: Command) -> None:
        def run() -> None:
            command.run()
            self._update()

        action = QAction(command.text, self, checkable=command.is_ticked is not None)
        if isinstance(command.keys, str):
            action.setShortcut(QKeySequence(command.keys))
        else:
            action.setShortcuts(command.keys)
        action.triggered.connect(run)
        menu.addAction(action)
        self._commands[action] = command

    def _update(self) -> None:
        for action, command in self._commands.items():
            action.setEnabled(bool(command.applies()))
            if command.is_ticked:
                action.setChecked(command.is_ticked())

    def _follow_jobs(self) -> None:
        if (can_cancel := self._jobs.shown() is not None) != self._can_cancel:
            self._can_cancel = can_cancel
            self._update()

    def _list_recent(self) -> None:
        self.recent.clear()
        for state in self._opening.left_behind:
            name = Path(state.origin.file).name.replace("&", "&&") or "Untitled"
            left = time.strftime("%d %b, %H:%M", time.localtime(state.time))
            self.recent.addAction(
                f"{name}, unsaved ({left})", partial(self._opening.recover, state)
            )
        for name in self._saving.preferences.recent:
            self.recent.addAction(name.replace("&", "&&"), partial(self._opening.open, Path(name)))
        self.recent.setEnabled(not self.recent.isEmpty())
