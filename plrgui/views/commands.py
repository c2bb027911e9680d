"""Every command, declared once with its label, its shortcut and when it applies."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QLineEdit

from plrgui.state.explore.parts import Parts
from plrgui.state.explore.pictures import Pictures
from plrgui.state.explore.scramble_check import ScrambleChecker
from plrgui.state.explore.settings import UNCHOSEN
from plrgui.state.explore.steps import Steps
from plrgui.state.files.opening import Opening
from plrgui.state.workspace import Workspace
from plrgui.views import labels
from plrgui.views.file_actions import FileActions
from plrgui.views.menus import RECENT, Command, Entries
from plrgui.views.panel.rule_panel import RulePanel
from plrgui.views.theme import Themes
from plrgui.views.widgets.scramble import new_scramble

_KEYS = QKeySequence.StandardKey


class Target(Protocol):
    """The parts of the window that commands act on."""

    workspace: Workspace
    pictures: Pictures
    parts: Parts
    steps: Steps
    files: FileActions
    themes: Themes
    panel: RulePanel
    opening: Opening
    checker: ScrambleChecker

    def choose_theme(self, name: str) -> None: ...
    def check_by_scrambling(self) -> None: ...
    def show_help(self) -> None: ...
    def show_glossary(self) -> None: ...
    def show_about(self) -> None: ...
    def close(self) -> bool: ...


def _to_focus(method: str, otherwise: Callable[[], object]) -> None:
    """A text field, also in a system's file dialog, comes before the rule."""
    focused = QApplication.focusWidget()
    if isinstance(focused, QAbstractSpinBox | QComboBox):
        focused = focused.findChild(QLineEdit)
    if hasattr(focused, method):
        getattr(focused, method)()
    elif QApplication.activeModalWidget() is None:
        otherwise()


def commands(window: Target) -> Entries:
    workspace, files = window.workspace, window.files

    def has_result() -> bool:
        return workspace.study is not None

    def step(across: int, up: int) -> Callable[[], None]:
        return partial(window.pictures.step_pair, across, up)

    def theme(name: str) -> Command:
        return Command(
            f"{labels.THEMES[name]} theme",
            partial(window.choose_theme, name),
            is_ticked=lambda: window.themes.choice == name,
        )

    return {
        "&File": [
            Command("&New", window.opening.new, "Ctrl+N"),
            Command("&Open…", files.open, "Ctrl+O"),
            RECENT,
            Command("A&dd rules from a file…", files.add_rules, applies=has_result),
            None,
            Command("&Save work", files.save, "Ctrl+S", has_result),
            Command("Save work &as…", files.save_as, "Ctrl+Shift+S", has_result),
            None,
            Command("&Export…", files.export_rule, "Ctrl+E", has_result),
            Command("Export the &points…", files.export_points, "Ctrl+Shift+E", has_result),
            Command("Export &figure…", files.export_figure, "Ctrl+Shift+F", has_result),
            None,
            Command("&Quit", window.close, "Ctrl+Q"),
        ],
        "&Edit": [
            Command("&Undo", workspace.undo, _KEYS.Undo, lambda: workspace.undo_stack.undoable),
            Command("&Redo", workspace.redo, _KEYS.Redo, lambda: workspace.undo_stack.redoable),
            None,
            Command("Cu&t", partial(_to_focus, "cut", lambda: None), _KEYS.Cut),
            Command(
                "&Copy", partial(_to_focus, "copy", window.panel.vector.copy_vector), _KEYS.Copy
            ),
            Command("&Paste", partial(_to_focus, "paste", files.paste), _KEYS.Paste),
            Command("Select a&ll", partial(_to_focus, "selectAll", lambda: None), _KEYS.SelectAll),
            None,
            Command(
                "Copy the &vector or matrices",
                window.panel.vector.copy_vector,
                "Ctrl+Shift+C",
                has_result,
            ),
            Command("Paste a rule", files.paste, "Ctrl+Shift+V"),
            Command("&Enter a modulus and vector…", files.enter_rule),
            None,
            Command("&Build", window.panel.build_now, "Ctrl+B"),
            Command("C&ancel", workspace.jobs.cancel, "Esc", workspace.jobs.shown),
            Command("&Improve", workspace.improve, "Ctrl+I", has_result),
        ],
        "&View": [
            *(
                Command(labels.TABS[tab], partial(workspace.look, tab=tab), f"Ctrl+{i}")
                for i, tab in enumerate(labels.TABS, 1)
            ),
            None,
            *(
                Command(
                    f"Explore: {title}",
                    partial(workspace.open_explore, mode),
                    f"Alt+{i}",
                )
                for i, (mode, (title, _)) in enumerate(labels.MODES.items(), 1)
            ),
            None,
            Command("&Next pair or slice", step(1, 1), "Ctrl+]", has_result),
            Command("&Previous pair or slice", step(-1, -1), "Ctrl+[", has_result),
            Command("&Worst group", window.parts.show_worst, "Ctrl+Shift+W", has_result),
            Command("&Mend the group on show", window.steps.mend, "Ctrl+Shift+M", has_result),
            Command("New sc&ramble", partial(new_scramble, workspace), "Ctrl+R"),
            Command(
                "&Check by scrambling…", window.check_by_scrambling, applies=window.checker.applies
            ),
            None,
            Command("Zoom &in", partial(window.pictures.zoom, 0.5), "Ctrl++"),
            Command("Zoom &out", partial(window.pictures.zoom, 2.0), "Ctrl+-"),
            Command(
                "Reset &zoom",
                partial(workspace.explore.look, window=UNCHOSEN, map_window=UNCHOSEN),
                "Ctrl+0",
            ),
            None,
            *map(theme, labels.THEMES),
        ],
        "&Help": [
            Command("&Help on what is in view", window.show_help, "F1"),
            Command("&Glossary", window.show_glossary, "Shift+F1"),
            Command("&About", window.show_about),
        ],
    }
