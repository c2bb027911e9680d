"""Where B comes from: the bars by order, beside each net's list of its worst groups."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QIcon, QPainter
from PySide6.QtWidgets import QWidget

from plrgui import wording
from plrgui.core.analysis.groups import in_words
from plrgui.core.analysis.groups.breakdown import Group
from plrgui.state.explore.parts import Parts
from plrgui.state.explore.pictures import Pictures
from plrgui.state.workspace import Workspace
from plrgui.views.figures.orders import Judged, Orders, OrdersFigure
from plrgui.views.figures.painting import blank_pixmap
from plrgui.views.tabs.sides import look_of
from plrgui.views.theme import current_theme
from plrgui.views.widgets.buttons import button, make_low, small_button
from plrgui.views.widgets.layout import column, holding, lay_out
from plrgui.views.widgets.short_table import ShortTable
from plrgui.views.widgets.text import set_tooltip

_PATIENCE_MS = 190
"""Old findings stay this long, or the panel would flicker while a formula is typed."""
_LIST_WIDTH = 12.5
"""The width of a list, in heights of a line."""


class GroupList(QWidget):
    """One net's groups with the largest parts, above a button for its most uneven group."""

    def __init__(self, show: Callable[[tuple[int, ...]], object]) -> None:
        super().__init__()
        self._groups: tuple[Group, ...] = ()
        self._most_uneven: tuple[int, ...] = ()
        self.table = ShortTable(
            ["", "share", "t"],
            "Worst groups. These coordinates have the largest shares of the merit. Pick a group "
            "to see it.",
        )
        self.table.chosen.connect(lambda row: show(self._groups[row].coordinates))
        self.most_uneven = small_button("", "Most uneven group", lambda: show(self._most_uneven))
        make_low(self.most_uneven)
        self.setFixedWidth(round(_LIST_WIDTH * self.fontMetrics().height()))
        self.most_uneven.setFixedWidth(self.width())
        layout = column(self.table, self.most_uneven)
        layout.setSpacing(2)
        lay_out(self, layout)

    def display(self, net: Judged) -> None:
        faults, uneven = net.faults, net.faults.most_uneven
        self._groups, self._most_uneven = faults.breakdown.groups, uneven.coordinates
        swatch = blank_pixmap(16, 16)
        with QPainter(swatch) as painter:
            painter.fillRect(2, 3, 10, 10, current_theme().colour(net.style.role))
        self.table.name_first_column(net.name, QIcon(swatch))
        self.table.fill(
            [in_words.group(x.coordinates), in_words.share(faults.share(x)), str(x.t)]
            for x in self._groups
        )
        words = f"Highest t: {in_words.group(uneven.coordinates)}" if uneven.t else "Every t is 0"
        self.most_uneven.setEnabled(uneven.t > 0)
        room = self.width() - 8
        self.most_uneven.setText(
            self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, room)
        )
        set_tooltip(
            self.most_uneven,
            f"Show the most uneven group, {in_words.group(uneven.coordinates)}. Its t-value, "
            f"{uneven.t}, is that of the whole net. The t-value takes no weights into account, and "
            f"this group's share of the merit is {in_words.share(faults.share(uneven))}.",
        )

    def mark(self, group: tuple[int, ...]) -> None:
        """Select the row of the group on show, if it is in the list."""
        rows = (row for row, x in enumerate(self._groups) if set(x.coordinates) == set(group))
        self.table.mark(next(rows, None))


class PartsPanel(QObject):
    """Fills `figure` with the bars and the lists, or with the reason why there are none yet."""

    def __init__(self, workspace: Workspace, pictures: Pictures, parts: Parts) -> None:
        super().__init__(workspace)
        self._workspace, self._parts = workspace, parts
        self.figure = OrdersFigure(
            "Where B comes from", "The merit's parts, summed over the groups of each size."
        )
        self.lists = [GroupList(pictures.show_group) for _ in range(2)]
        for each in self.lists:
            self.figure.body.addWidget(each)
        self.find = button(
            "Find the worst groups",
            "Find the worst groups. For a large rule this can take minutes.",
            parts.find,
        )
        self._asking = holding(column(None, self.find, None))
        self.figure.body.addWidget(self._asking, 1, Qt.AlignmentFlag.AlignHCenter)
        self._drawn: object = None
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._display_waiting)
        parts.changed.connect(self._display)
        self._display_waiting()

    def _display(self) -> None:
        study, faults, sides = self._workspace.study, self._parts.current, self._parts.sides()
        if study is None or not faults:
            if self.figure.model is None:
                self._display_waiting()
            elif not self._patience.isActive():
                self._patience.start()
            return
        self._patience.stop()
        nets = [Judged(*look_of(sides, place), each) for place, each in enumerate(faults)]
        if (nets, current_theme()) != self._drawn:
            self._drawn = nets, current_theme()
            self._show(Orders(nets, wording.symbol(study.request.criterion.name), study.net.s))
        for each in self.lists:
            each.mark(self._workspace.explore.settings.group_within(study.net.s))

    def _display_waiting(self) -> None:
        self._drawn, parts = None, self._parts
        self._show(None)
        asks = self._workspace.study is not None and parts.waits_for_click
        self._asking.setVisible(asks)
        words = "The worst groups are being found."
        if asks:
            words = "Finding the worst groups of this rule takes a while, so it waits for a click."
        elif self._workspace.builds.is_running:
            words = "The worst groups follow when the search ends."
        self.figure.caption.setText(parts.found.problem or words)

    def _show(self, orders: Orders | None) -> None:
        self.figure.display(orders)
        self.figure.plot.setVisible(orders is not None)
        self._asking.setVisible(False)
        nets = orders.nets if orders else []
        for place, each in enumerate(self.lists):
            each.setVisible(place < len(nets) and bool(nets[place].faults.breakdown.groups))
            if place < len(nets):
                each.display(nets[place])
