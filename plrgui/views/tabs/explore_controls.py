"""The controls of the Explore tab."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QSizePolicy, QWidget

from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.support.limits import MAX_NET_M
from plrgui.core.support.phrases import clipped
from plrgui.state.compare.rivals import Rivals
from plrgui.state.explore.pictures import Pictures
from plrgui.state.explore.settings import (
    RANDOM,
    SOBOL,
    UNCHOSEN,
    UNSCRAMBLED,
    WHOLE_SQUARE,
    Mode,
    usual_square,
)
from plrgui.state.rules.history import names_of
from plrgui.state.workspace import Workspace
from plrgui.views.figures import charts
from plrgui.views.labels import BY_COORDINATE, MAP_MEASURES, MEASURES, MODES
from plrgui.views.widgets.buttons import choice, select, small_button, switches, tick
from plrgui.views.widgets.editors import Number
from plrgui.views.widgets.layout import FlowRow, holding, row
from plrgui.views.widgets.scramble import ScrambleControls
from plrgui.views.widgets.text import Swatch


class ExploreControls(QObject):
    """The controls of the Explore tab, which it places among its plots."""

    def __init__(
        self,
        workspace: Workspace,
        pictures: Pictures,
        rivals: Rivals,
        steps: QWidget,
        check: Callable[[], None],
    ) -> None:
        """`steps` are that mode's own controls, which take the place of the pair's."""
        super().__init__(workspace)
        self._workspace, self._rivals, self._steps = workspace, rivals, steps
        look = workspace.explore.look
        self.modes = switches(MODES, lambda mode: look(mode=mode))
        self._entries: dict[str, str] = {}
        keys = "With a projection in focus, the arrow keys step through pairs."
        self.first = Number(f"Coordinate across. {keys}", 1, 1)
        self.second = Number(f"Coordinate up. {keys}", 1, 1)
        for number in (self.first, self.second):
            number.edited.connect(
                lambda: look(first=self.first.taken(), second=self.second.taken())
            )
        self.worst = small_button(
            "Worst pair",
            "Worst pair. Show the rule's worst projection, by the heat map's measure.",
            pictures.go_to_worst_pair,
        )
        self.scramble = ScrambleControls(workspace)
        self.boxes = tick(
            "Boxes",
            "Boxes. Lay a grid of dyadic boxes over the points: pink ones hold too many and yellow "
            "ones too few. All are even while a + b is at most m - t.",
            lambda boxes: look(boxes=boxes, explains_t=False),
        )
        self.box_a = Number("Boxes across. There are 2^a of them.", 0, MAX_NET_M)
        self.box_b = Number("Boxes up. There are 2^b of them.", 0, MAX_NET_M)
        for number in (self.box_a, self.box_b):
            number.edited.connect(self._choose_boxes)
            number.setFixedWidth(number.fontMetrics().horizontalAdvance("2^00") + 28)
            number.setPrefix("2^")
        self.explain = small_button(
            "Explain t",
            "Explain t. Show the largest boxes in which each side is uneven on this pair.",
            pictures.show_uneven_boxes,
        )
        self.map_measure = choice(
            MAP_MEASURES,
            "Measure of a pair. The t-value, or the pair's classical mean square L2 discrepancy. "
            "Smaller is better.",
            lambda measure: look(map_measure=measure),
        )
        self.beside = choice(
            {},
            "Second projection. Sobol', random points, a rule from the table, or this one "
            "unscrambled.",
            lambda beside: look(beside=beside),
        )
        self.beside.setMinimumWidth(60)
        self.beside.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.beside.view().setMinimumWidth(280)
        self.worst_beside = small_button(
            "Worst pair",
            "Worst pair of this side. Show the projection on which these points are worst.",
            lambda: pictures.go_to_worst_pair(1),
        )
        self.whole = small_button("", "Zoom. See the whole square, or single points.", self._zoom)
        self.key = holding(row(Swatch("too_many"), "too many", Swatch("too_few"), "too few"))
        self.box_row = holding(row("Boxes", self.box_a, "×", self.box_b, "  ", self.key, None))
        self._of_pair = holding(
            row("Coordinates", self.first, "×", self.second, self.explain, self.boxes)
        )
        self.above = FlowRow(
            row(*self.modes.values()), row(self._of_pair, steps), row(self.scramble)
        )

        self.measure = choice(
            MEASURES,
            "Quantity. The root of B, or of a variance, is on the scale of an error.",
            lambda measure: look(measure=measure),
        )
        self.m_from = Number("Smallest m. The plot and its slopes start here.", 1, MAX_NET_M)
        self.m_to = Number("Largest m. The plot and its slopes end here.", 1, MAX_NET_M)
        self.m_from.edited.connect(lambda m: look(m_from=m))
        self.m_to.edited.connect(lambda m: look(m_to=m if m < rivals.largest_m else MAX_NET_M))
        self.check = small_button(
            "Check by scrambling…",
            "Check by scrambling. Set the discrepancy of actual scrambled points beside B.",
            check,
        )
        self.sizes = FlowRow(row("m from", self.m_from, "to", self.m_to), row(self.check))
        self.by_coordinate = choice(
            BY_COORDINATE,
            "Measure by coordinate. The merit, or the t-value, of the first j coordinates.",
            lambda measure: look(by_coordinate=measure),
        )
        lists = self.beside, self.map_measure, self.measure, self.by_coordinate
        for each in (*lists, self.worst, self.worst_beside, self.whole):  # they stand in headings
            each.setFixedHeight(each.fontMetrics().height() + 6)

    def _choose_boxes(self) -> None:
        a, b = self.box_a.taken(), self.box_b.taken()
        self._workspace.explore.look(box_a=a, box_b=b, boxes=True, explains_t=False)

    def _zoom(self) -> None:
        self._workspace.explore.look(window=UNCHOSEN if self._is_whole() else WHOLE_SQUARE)

    def _is_whole(self) -> bool:
        study = self._workspace.study
        return study is None or self._workspace.explore.settings.square(study.net.m) == WHOLE_SQUARE

    def _list_beside(self) -> None:
        workspace, study, rows = self._workspace, self._workspace.study, self._workspace.rows
        entries = {
            SOBOL: charts.sobol_title(study.net) if study else "Sobol'",
            RANDOM: "Random points",
            UNSCRAMBLED: "This rule, unscrambled",
            **{x.key: clipped(name, 60) for x, name in zip(rows, names_of(rows), strict=True)},
        }
        if entries != self._entries and not self.beside.view().isVisible():
            self._entries = entries
            self.beside.clear()
            for key, text in entries.items():
                self.beside.addItem(text, key)
        select(
            self.beside,
            workspace.explore.settings.beside
            if workspace.explore.settings.beside in entries
            else SOBOL,
        )

    def display(self, span: tuple[float, float] | None, shape: tuple[int, int] | None) -> None:
        """`shape` is that of the boxes on the rule's side."""
        view, study = self._workspace.explore.settings, self._workspace.study
        s = study.net.s if study else 2
        for number, j in zip((self.first, self.second), view.pair(s), strict=True):
            number.limit(1, s)
            number.display(j)
        for each in (self.first, self.second, self.worst, self.worst_beside, self.explain):
            each.setEnabled(s > 1)
        self.worst_beside.setEnabled(s > 1 and view.beside != RANDOM)
        self.modes[view.mode].setChecked(True)
        self._of_pair.setVisible(view.mode == Mode.PROJECTION)
        self._steps.setVisible(view.mode == Mode.STEPS)
        self.boxes.setChecked(view.boxes)
        self.box_row.setVisible(view.boxes and view.mode == Mode.PROJECTION)
        a, b = shape if shape and view.explains_t else (view.box_a, view.box_b)
        self.box_a.display(a)
        self.box_b.display(b)
        self._list_beside()
        self.whole.setText("Zoom to points" if self._is_whole() else "Whole square")
        has_too_many = study is not None and usual_square(study.net.m) != WHOLE_SQUARE
        self.whole.setVisible(has_too_many or not self._is_whole())
        select(self.map_measure, view.map_measure)
        select(self.measure, view.measure)
        select(self.by_coordinate, view.by_coordinate)
        self.check.setEnabled(study is not None and study.request.criterion == DISCREPANCY)
        if span:
            for number, m in zip((self.m_from, self.m_to), span, strict=True):
                number.limit(1, self._rivals.largest_m)
                number.display(int(m))
