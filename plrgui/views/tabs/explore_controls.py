"""The two rows of controls in the Explore tab."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from plrgui.core.criteria.discrepancy import DISCREPANCY
from plrgui.core.support.limits import MAX_NET_M
from plrgui.state.pictures import Pictures
from plrgui.state.workspace import Workspace
from plrgui.views.labels import MAP_MEASURES, MEASURES
from plrgui.views.widgets.buttons import button, choice, select, tick
from plrgui.views.widgets.editors import Number
from plrgui.views.widgets.layout import FlowRow, row
from plrgui.views.widgets.scramble import ScrambleControls


class ExploreControls(QObject):
    def __init__(self, workspace: Workspace, pictures: Pictures, check: Callable[[], None]) -> None:
        super().__init__(workspace)
        self._workspace, look = workspace, workspace.look
        keys = "With a projection in focus, the arrow keys step through pairs."
        self.first = Number(f"Coordinate across. {keys}", 1, 1)
        self.second = Number(f"Coordinate up. {keys}", 1, 1)
        for number in (self.first, self.second):
            number.edited.connect(
                lambda: look(first=self.first.value(), second=self.second.value())
            )
        self.worst = button(
            "Worst pair",
            "Worst pair. Show the rule's worst projection, by the heat map's measure.",
            pictures.go_to_worst_pair,
        )
        self.scramble = ScrambleControls(workspace)
        self.boxes = tick(
            "Boxes",
            "Boxes. Lay a grid of dyadic boxes over the points: pink ones hold too many and yellow "
            "ones too few. All are even while a + b is at most m - t.",
            lambda boxes: look(boxes=boxes),
        )
        self.box_a = Number("Boxes across. There are 2^a of them.", 0, MAX_NET_M)
        self.box_b = Number("Boxes up. There are 2^b of them.", 0, MAX_NET_M)
        self.box_a.edited.connect(lambda a: look(box_a=a, boxes=True))
        self.box_b.edited.connect(lambda b: look(box_b=b, boxes=True))
        for number in (self.box_a, self.box_b):
            number.setPrefix("2^")
        self.explain = button(
            "Explain t",
            "Explain t. Show the largest boxes in which the rule is uneven on this pair.",
            pictures.show_uneven_boxes,
        )
        self.map_measure = choice(
            MAP_MEASURES,
            "Measure of a pair. The t-value, or the pair's classical mean square L2 discrepancy. "
            "Smaller is better.",
            lambda measure: look(map_measure=measure),
        )
        self.map_measure.setFixedHeight(self.map_measure.fontMetrics().height() + 6)
        self.above = FlowRow(
            row("Pair", self.first, "×", self.second, self.worst),
            row(self.scramble),
            row(self.boxes, self.box_a, "×", self.box_b, self.explain),
        )

        self.measure = choice(
            MEASURES,
            "Quantity. The root of B, or of a variance, is on the scale of an error.",
            lambda measure: look(measure=measure),
        )
        self.m_from = Number("Smallest m. The plot and its slopes start here.", 1, MAX_NET_M)
        self.m_to = Number("Largest m. The plot and its slopes end here.", 1, MAX_NET_M)
        self.m_from.edited.connect(lambda m: look(m_from=m))
        self.m_to.edited.connect(lambda m: look(m_to=m if m < self.m_to.maximum() else MAX_NET_M))
        self.check = button(
            "Check by scrambling…",
            "Check by scrambling. Set the discrepancy of actual scrambled points beside B.",
            check,
        )
        self.between = FlowRow(
            row("Show", self.measure, "for m from", self.m_from, "to", self.m_to),
            row(self.check),
        )

    def display(self, span: tuple[float, float] | None) -> None:
        view, study = self._workspace.view, self._workspace.study
        s = study.net.s if study else 2
        for number, j in zip((self.first, self.second), view.pair(s), strict=True):
            number.limit(1, s)
            number.display(j)
        for each in (self.first, self.second, self.worst, self.explain):
            each.setEnabled(s > 1)
        self.boxes.setChecked(view.boxes)
        self.box_a.display(view.box_a)
        self.box_b.display(view.box_b)
        select(self.map_measure, view.map_measure)
        select(self.measure, view.measure)
        self.check.setEnabled(study is not None and study.request.criterion == DISCREPANCY)
        if span:
            for number, m in zip((self.m_from, self.m_to), span, strict=True):
                number.limit(1, self._workspace.largest_m)
                number.display(int(m))
