"""The main window, which puts the state and the views together."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMessageBox, QSplitter, QTabWidget

from plrgui import __version__
from plrgui.locations import resource
from plrgui.state.compare.kinds import KindComparison
from plrgui.state.compare.rivals import Rivals
from plrgui.state.explore.parts import Parts
from plrgui.state.explore.pictures import Pictures
from plrgui.state.explore.scramble_check import ScrambleChecker
from plrgui.state.explore.settings import Mode
from plrgui.state.explore.steps import Steps
from plrgui.state.files.exports import Exports
from plrgui.state.files.opening import Opening
from plrgui.state.files.saving import Saving
from plrgui.state.integrate.integration import Integration
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace
from plrgui.views.commands import commands
from plrgui.views.dialogs import prompts
from plrgui.views.dialogs.dimension import DimensionDialog
from plrgui.views.dialogs.help import HelpDialog
from plrgui.views.dialogs.scramble_check import ScrambleCheckDialog
from plrgui.views.figures.figure import Figure
from plrgui.views.file_actions import FileActions
from plrgui.views.labels import TABS
from plrgui.views.menus import Menus, is_clipboard_key
from plrgui.views.panel.rule_panel import RulePanel
from plrgui.views.status import StatusBar
from plrgui.views.strip import ResultStrip
from plrgui.views.tabs.explore import ExploreTab
from plrgui.views.tabs.integrate import IntegrateTab
from plrgui.views.tabs.paper import PaperTab
from plrgui.views.tabs.rules import RulesTab
from plrgui.views.theme import Themes
from plrgui.views.widgets.layout import column, holding

_FRAME_PIXELS = 40
_DIMMING_MS = 190
"""The plots wait this long before they dim, or they would flicker while a formula is typed."""
_ABOUT = (
    f"plrgui {__version__}\n\nScrambled polynomial lattice rules over F2, after T. Goda, "
    "“Construction of scrambled polynomial lattice rules over F2 with small mean square weighted "
    "L2 discrepancy”. The Sobol' direction numbers are S. Joe and F. Y. Kuo's, from SciPy."
)


class MainWindow(QMainWindow):
    """The window. It owns the workspace, and the views of it."""

    closed = Signal()

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.workspace = workspace = Workspace(self)
        self.pictures, self.checker = Pictures(workspace), ScrambleChecker(workspace)
        self.parts = Parts(workspace, self.pictures)
        self.steps, self.kinds = Steps(workspace), KindComparison(workspace)
        self.saving, self.exports = Saving(workspace, folder), Exports(workspace)
        self.opening, self.preferences = Opening(workspace, self.saving), self.saving.preferences
        self.integration = Integration(workspace, self.preferences)
        self.files = FileActions(self, workspace, self.opening, self.saving, self.exports)
        self.themes = Themes(self, self.preferences.theme)
        self.threads_have_stopped = True
        self._may_close = False
        self._tab = workspace.view.tab

        self.panel = RulePanel(workspace, self.pictures)
        self.rivals = Rivals(workspace)
        self.strip = ResultStrip(workspace, self.rivals, self.files.export_rule)
        self.explore = ExploreTab(
            workspace, self.pictures, self.parts, self.checker, self.rivals, self.steps
        )
        self.integrate = IntegrateTab(workspace, self.integration, self.files.export_program)
        self.rules = RulesTab(workspace, self.rivals, self.kinds, self.exports)
        self.paper = PaperTab(workspace, self.exports)
        self.tabs = QTabWidget(documentMode=True)
        pages = self.explore, self.integrate, self.rules, self.paper
        for name, page in zip(TABS.values(), pages, strict=True):
            self.tabs.addTab(page, name)
        self.tabs.setCornerWidget(self.explore.scramble)
        self.tabs.currentChanged.connect(lambda i: workspace.look(tab=list(TABS)[i]))

        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        splitter.setObjectName("panel")
        splitter.addWidget(self.panel)
        result = column(self.strip, self.tabs)
        result.setSpacing(0)
        splitter.addWidget(holding(result))
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([self.panel.minimumWidth(), 1000])
        self.setCentralWidget(splitter)
        self.status = StatusBar(workspace)
        self.setStatusBar(self.status)
        self.menus = Menus(self, commands(self), workspace, self.opening, self.saving, self.panel)
        self.setWindowIcon(QIcon(str(resource("icon.svg"))))
        self.setAcceptDrops(True)

        for figure in self.findChildren(Figure):
            figure.export_wanted.connect(self.files.export_figure)
        workspace.view_changed.connect(self._show_tab)
        workspace.jobs.refused.connect(lambda text: prompts.tell(self, text))
        workspace.jobs.crashed.connect(self.report_crash)
        self.opening.function_opened.connect(self._take_function)
        self.integration.function.dimension_needed.connect(
            lambda name, then: DimensionDialog(self, name, then).open()
        )
        self._of_the_rule = [*self.explore.findChildren(Figure), self.integrate.figure]
        self._of_the_rule.remove(self.explore.merit_map.figure)  # it follows the form instead
        self._dimming = QTimer(self, singleShot=True, interval=_DIMMING_MS)
        self._dimming.timeout.connect(self._dim)
        for signal in (
            workspace.form.changed,
            workspace.study_changed,
            workspace.table.changed,
        ):
            signal.connect(self._show_title)
            signal.connect(self._dim_soon)
        workspace.jobs.changed.connect(self._dim_soon)
        self.saving.changed.connect(self._show_title)
        self._show_title()
        self._restore_layout()

    def choose_theme(self, name: str) -> None:
        self.preferences.theme = name
        self.themes.choose(name)

    def check_by_scrambling(self) -> None:
        dialog = ScrambleCheckDialog(self, self.checker)
        dialog.accepted.connect(lambda: self.workspace.open_explore(Mode.PROJECTION))
        dialog.open()

    def show_help(self, section: str = "") -> None:
        """Open the help at a section, by default the one on what is in view."""
        tab, mode = self.workspace.view.tab, self.workspace.explore.settings.mode
        dialog = self.findChild(HelpDialog) or HelpDialog(self)
        dialog.show()
        dialog.raise_()
        dialog.page.scrollToAnchor(section or (mode if tab == Tab.EXPLORE else tab))

    def show_glossary(self) -> None:
        self.show_help("glossary")

    def show_about(self) -> None:
        prompts.tell(self, _ABOUT, QMessageBox.Icon.Information)

    def report_crash(self, problem: BaseException) -> None:
        """An error in painting would come back with every repaint, so one dialog is enough."""
        if self.findChild(prompts.CrashDialog) is None:
            prompts.CrashDialog(self, problem).open()

    def event(self, event: QEvent) -> bool:
        """Keep from the menus the keys of the clipboard, and Esc while a plot is enlarged."""
        is_override = event.type() == QEvent.Type.ShortcutOverride
        key = event if is_override and isinstance(event, QKeyEvent) else None
        if key is not None and (is_clipboard_key(key) or self._restores_plots(key)):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Take the keys that no editor has. Copy and paste are then about the rule."""
        if self._restores_plots(event):
            self.workspace.explore.look(maximised="")
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.files.paste()
        elif event.matches(QKeySequence.StandardKey.Copy):
            self.panel.vector.copy_vector()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if self.files.take(event.mimeData()):
            event.acceptProposedAction()

    def close_unasked(self) -> None:
        """Close with no question, as a signal demands, and keep all that can be kept."""
        if not self._may_close:
            self._note_layout()
            self.saving.keep_without_asking()
            self._may_close = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        self._note_layout()
        if not (self._may_close or self.saving.try_to_close(self.close, self.close_unasked)):
            event.ignore()
            return
        self._may_close = True
        self.hide()
        self.threads_have_stopped = self.saving.close()
        event.accept()
        self.closed.emit()

    def _restores_plots(self, event: QKeyEvent) -> bool:
        return event.key() == Qt.Key.Key_Escape and self.explore.has_enlarged_plot

    def _note_layout(self) -> None:
        states = {each.objectName(): each.saveState() for each in self._splitters()}
        states["window"] = self.saveGeometry()
        self.preferences.layout = {name: bytes(x.data()).hex() for name, x in states.items()}

    def _take_function(self, path: Path) -> None:
        self.integration.function.choose_file(path)
        self.workspace.look(tab=Tab.INTEGRATE)

    def _splitters(self) -> list[QSplitter]:
        central = self.centralWidget()
        return [
            each
            for each in (central, *self.explore.findChildren(QSplitter))
            if isinstance(each, QSplitter)
        ]

    def _restore_layout(self) -> None:
        def stored(name: str) -> QByteArray:
            text = self.preferences.layout.get(name, "")
            return QByteArray.fromHex(text.encode(errors="ignore"))

        if not self.restoreGeometry(stored("window")):
            room = self.screen().availableGeometry().size()
            wanted = (room * 0.8).expandedTo(QSize(1280, 720))
            self.resize(wanted.boundedTo(room))
            if wanted.height() + _FRAME_PIXELS > room.height():
                self.setWindowState(Qt.WindowState.WindowMaximized)
        for splitter in self._splitters():
            splitter.restoreState(stored(splitter.objectName()))

    def _show_tab(self) -> None:
        before, self._tab = self._tab, self.workspace.view.tab
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(list(TABS).index(self._tab))
        self.explore.scramble.setVisible(self._tab == Tab.EXPLORE)
        if self._tab == Tab.RULES != before:
            self.rules.setFocus()

    def _show_title(self) -> None:
        path = self.saving.path
        name = path.name.replace("[*]", "[*][*]") if path else "Untitled"
        self.setWindowTitle(f"{name}[*] – plrgui")
        self.setWindowModified(self.saving.is_modified)

    def _dim_soon(self) -> None:
        if not self.workspace.is_stale:
            self._dim()
        elif not self._dimming.isActive():
            self._dimming.start()

    def _dim(self) -> None:
        is_waiting = self.workspace.is_waiting
        for figure in self._of_the_rule:
            figure.dim(is_waiting)
