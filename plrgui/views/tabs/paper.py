"""The paper's own questions: its tables, and the points that a target needs."""

from PySide6.QtWidgets import QStackedWidget, QWidget

from plrgui.state.files.exports import Exports
from plrgui.state.workspace import Workspace
from plrgui.views.labels import PAPER_PAGES
from plrgui.views.tabs.points_needed import PointsNeededPage
from plrgui.views.tabs.tables import TablesPage
from plrgui.views.widgets.buttons import switches
from plrgui.views.widgets.layout import column, lay_out, row


class PaperTab(QWidget):
    """The tab with the paper's tables and the points that a target needs."""

    def __init__(self, workspace: Workspace, exports: Exports) -> None:
        super().__init__()
        self._workspace = workspace
        self.tables = TablesPage(workspace, exports)
        self.needed = PointsNeededPage(workspace)
        self._pages = QStackedWidget()
        self.switches = switches(PAPER_PAGES, lambda page: workspace.paper.look(paper_page=page))
        for page in (self.tables, self.needed):
            self._pages.addWidget(page)
        lay_out(self, column(row(*self.switches.values(), None), self._pages), 6)
        workspace.paper.changed.connect(self._display)
        self._display()

    def _display(self) -> None:
        page = self._workspace.paper.settings.paper_page
        self.switches[page].setChecked(True)
        self._pages.setCurrentIndex(list(PAPER_PAGES).index(page))
