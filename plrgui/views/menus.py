"""Every command, declared once with its label, its shortcut and when it applies."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QMenu

from plrgui.state.view import TABS, View
from plrgui.views.tabs.point_controls import new_scramble
from plrgui.views.theme import THEME_CHOICES

if TYPE_CHECKING:
    from plrgui.views.window import MainWindow


@dataclass(frozen=True)
class Command:
    text: str
    run: Callable[[], object]
    keys: str = ""
    applies: Callable[[], object] = lambda: True
    is_ticked: Callable[[], bool] | None = None


_RECENT = "Open &recent"


def _commands(window: "MainWindow") -> dict[str, list[Command | str | None]]:
    """None is a separator, and a text is a submenu."""
    workspace, files = window.workspace, window.files

    def has_result() -> bool:
        return workspace.study is not None

    def has_rule() -> bool:
        return workspace.study is not None and workspace.study.kind == "Lattice"

    def step(across: int, up: int) -> Callable[[], None]:
        return partial(workspace.step_pair, across, up)

    def theme(name: str) -> Command:
        return Command(
            f"{name} theme",
            partial(window.choose_theme, name),
            is_ticked=lambda: window.themes.choice == name,
        )

    return {
        "&File": [
            Command("&Open…", files.open, "Ctrl+O"),
            _RECENT,
            None,
            Command("&Save work", files.save, "Ctrl+S", has_result),
            Command("Save work &as…", files.save_as, "Ctrl+Shift+S", has_result),
            None,
            Command("&Export the rule…", files.export_rule, "Ctrl+E", has_result),
            Command("Export the &points…", files.export_points, "Ctrl+Shift+E", has_result),
            None,
            Command("&Quit", window.close, "Ctrl+Q"),
        ],
        "&Edit": [
            Command("&Copy the vector", window.vector.copy_vector, "Ctrl+Shift+C", has_rule),
            Command("&Paste a rule", files.paste, "Ctrl+Shift+V"),
            Command("&Enter a modulus and vector…", files.enter_rule),
            None,
            Command("&Build", window.panel.build_now, "Ctrl+B"),
            Command("C&ancel", workspace.jobs.cancel, "Esc", workspace.jobs.shown),
            Command("&Keep this vector", workspace.keep_vector, applies=has_result),
        ],
        "&View": [
            *(
                Command(tab, partial(workspace.look, tab=tab), f"Ctrl+{i}")
                for i, tab in enumerate(TABS, 1)
            ),
            None,
            Command("&Next pair", step(1, 1), "Ctrl+]", has_result),
            Command("&Previous pair", step(-1, -1), "Ctrl+[", has_result),
            Command("&Worst pair", window.pictures.go_to_worst_pair, "Ctrl+Shift+W", has_result),
            Command("New sc&ramble", partial(new_scramble, workspace), "Ctrl+R"),
            None,
            Command("Zoom &in", partial(workspace.zoom, 0.5), "Ctrl++"),
            Command("Zoom &out", partial(workspace.zoom, 2.0), "Ctrl+-"),
            Command(
                "Reset &zoom",
                partial(workspace.look, window=View().window, map_window=View().map_window),
                "Ctrl+0",
            ),
            None,
            *map(theme, THEME_CHOICES),
        ],
        "&Help": [
            Command("plrgui &help", window.show_help, "F1"),
            Command("&About", window.show_about),
        ],
    }


class Menus(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._documents = window.documents
        self._commands: dict[QAction, Command] = {}
        for title, entries in _commands(window).items():
            menu = window.menuBar().addMenu(title)
            for entry in entries:
                if isinstance(entry, Command):
                    self._add(menu, entry)
                elif entry is None:
                    menu.addSeparator()
                else:
                    self.recent = menu.addMenu(entry)
        window.workspace.study_changed.connect(self._update)
        window.workspace.jobs.changed.connect(self._update)
        window.documents.changed.connect(self._list_recent)
        for editor in window.findChildren(QLineEdit):
            (editor.focusProxy() or editor).installEventFilter(self)
        self._update()
        self._list_recent()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """On some systems a text field takes Ctrl+E and others for cursor moves. Menus go first."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence(event.keyCombination())
            return any(action.shortcut() == keys for action in self._commands)
        return False

    def _add(self, menu: QMenu, command: Command) -> None:
        def run() -> None:
            command.run()
            self._update()

        action = QAction(command.text, self, checkable=command.is_ticked is not None)
        action.setShortcut(QKeySequence(command.keys))
        action.triggered.connect(run)
        menu.addAction(action)
        self._commands[action] = command

    def _update(self) -> None:
        for action, command in self._commands.items():
            action.setEnabled(bool(command.applies()))
            if command.is_ticked:
                action.setChecked(command.is_ticked())

    def _list_recent(self) -> None:
        self.recent.clear()
        for name in self._documents.preferences.recent:
            self.recent.addAction(
                name.replace("&", "&&"), partial(self._documents.open, Path(name))
            )
        self.recent.setEnabled(not self.recent.isEmpty())
