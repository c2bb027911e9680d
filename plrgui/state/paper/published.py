"""The paper's three tables, as they are recomputed with one kind of search."""

from PySide6.QtCore import QObject

from plrgui.core.analysis.published import Cell, recompute
from plrgui.core.search.request import DEFAULT_SEARCH
from plrgui.state.jobs.derived import Derived
from plrgui.state.jobs.jobs import offer
from plrgui.state.paper.settings import PaperPage
from plrgui.state.rules.rule_settings import RuleSettings
from plrgui.state.view import Tab
from plrgui.state.workspace import Workspace

AS_PUBLISHED = "published"


class PublishedTables(QObject):
    """Fills `cells` when the tables come into view, or for a slow search when it is chosen."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, jobs = workspace, workspace.jobs
        self.cells: Derived[tuple[Cell, ...]] = Derived(
            jobs, "tables", "Recomputing the tables", "the recomputed tables"
        )
        self._kind = AS_PUBLISHED
        workspace.view_changed.connect(self._refresh)
        workspace.paper.changed.connect(self._refresh)

    def recompute(self, kind: str) -> None:
        """Fill the tables with the search of this name, or with CBC `AS_PUBLISHED`."""
        if kind != self._kind:
            self._kind = kind
            self.cells.clear()
        memo, search, as_published = self._workspace.memo, self._search, kind == AS_PUBLISHED
        self.cells.compute(
            kind, lambda: recompute(memo, search, report=offer, as_published=as_published)
        )

    def build(self, cell: Cell) -> None:
        """Build the very rule whose merit the cell shows."""
        as_published = self._kind == AS_PUBLISHED
        self._workspace.build_published(
            RuleSettings(
                cell.m, cell.s, cell.weights, search=self._search, as_published=as_published
            )
        )

    @property
    def _search(self) -> str:
        return DEFAULT_SEARCH if self._kind == AS_PUBLISHED else self._kind

    def _refresh(self) -> None:
        tab, page = self._workspace.view.tab, self._workspace.paper.settings.paper_page
        if (tab, page, self._search) == (Tab.PAPER, PaperPage.TABLES, DEFAULT_SEARCH):
            self.recompute(self._kind)
