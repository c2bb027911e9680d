"""A merit's sums by order, as bars for two nets on one scale."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen

from plrgui.core.analysis.groups import in_words
from plrgui.core.analysis.groups.faults import Faults
from plrgui.core.analysis.projections import Window
from plrgui.core.support.arrays import Floats
from plrgui.views.figures import ticks
from plrgui.views.figures.figure import Figure
from plrgui.views.figures.painting import Frame
from plrgui.views.figures.plot import Axis
from plrgui.views.figures.styles import Style

_LEAST_SHOWN = 0.005
"""The orders after the last one that has this share are drawn as one."""
_FEWEST_BARS = 3
_PAIR_WIDTH = 0.76
_LONGEST_NAME_ON_AN_AXIS = 14


class Judged(NamedTuple):
    """A net's faults, with its name and its style."""

    name: str
    style: Style
    faults: Faults


@dataclass(frozen=True, eq=False)
class Orders:
    """The rule, and any rival, in the criterion that has this `symbol`."""

    nets: list[Judged]
    symbol: str
    s: int

    @cached_property
    def shares(self) -> Floats:
        """Each net's sums, in per cent of the rule's merit. Small high orders join the last one."""
        sums = np.array([net.faults.breakdown.by_order for net in self.nets])
        is_visible = (sums > _LEAST_SHOWN * sums.sum(axis=1, keepdims=True)).any(axis=0)
        last = min(sums.shape[1] - 1, max(_FEWEST_BARS - 1, np.flatnonzero(is_visible).max()))
        merged = np.column_stack((sums[:, :last], sums[:, last:].sum(axis=1)))
        return np.asarray(100 * merged / sums[0].sum())

    def label(self, order: int) -> str:
        is_open = order == self.shares.shape[1] < self.s
        return f"{order}+" if is_open else str(order)

    @property
    def sentence(self) -> str:
        rival = self.nets[1] if len(self.nets) > 1 else None
        return in_words.why(self.nets[0].faults, self.symbol, rival and (rival.name, rival.faults))


class OrdersFigure(Figure[Orders]):
    """Draws the sums by order. The floor, which no search can lower, is hatched."""

    def table(self, model: Orders) -> Iterator[Sequence[object]]:
        yield ["points", "order", "group", "part", "share", "t_value"]
        for name, _, faults in model.nets:
            found = faults.breakdown
            for order, part in enumerate(found.by_order.tolist(), 1):
                yield name, order, "all", part, part / found.total, ""
            for group in dict.fromkeys((*found.groups, faults.most_uneven)):
                members = " ".join(map(str, group.coordinates))
                yield (
                    name,
                    len(group.coordinates),
                    members,
                    group.part,
                    faults.share(group),
                    group.t,
                )

    def legend_for_print(self) -> Sequence[tuple[Style, str]]:
        nets = self.model.nets if self.model else []
        return [(Style(net.style.role, "square", Qt.PenStyle.NoPen), net.name) for net in nets]

    def description(self) -> str:
        if (model := self.model) is None:
            return ""
        words = (
            f"The parts of {model.symbol}, summed over the groups of each size, as shares of the "
            f"{model.symbol} of {model.nets[0].name}."
        )
        has_floor = model.nets[0].faults.breakdown.floor
        return f"{words} No net has less than the hatched floor." if has_floor else words

    def _arrange(self, model: Orders) -> None:
        count = model.shares.shape[1]
        labels = [(float(order), model.label(order)) for order in range(1, count + 1)]
        self.title.setText(f"Where {model.symbol} comes from")
        sentence, scale = model.sentence, f"of this rule's {model.symbol}"
        if self.is_for_print:  # on paper, no strip says which rule "its" and "this" mean
            name = model.nets[0].name
            sentence = f"{name}: {sentence[0].lower()}{sentence[1:]}"
            whose = name if len(name) <= _LONGEST_NAME_ON_AN_AXIS else "the first net"
            scale = f"share of {model.symbol} of {whose}"
        self.caption.setText(sentence)
        self.set_axes(
            Axis("coordinates in a group", lambda *_: labels),
            Axis(scale, lambda low, high, _: ticks.per_cent(low, high, 5)),
        )
        self.show_window(Window(0.45, count + 0.55, 0, 1.17 * model.shares.max()))

    def _paint(self, painter: QPainter, frame: Frame, model: Orders) -> None:
        theme, width = self.theme, _PAIR_WIDTH / len(model.nets)
        painter.setPen(QPen(theme.colour("grid"), 1))
        frame.rule(painter, [], [y for y, _ in self.plot.ticks[1]])
        for (place, order), share in np.ndenumerate(model.shares):
            net, left = model.nets[place], order + 1 - _PAIR_WIDTH / 2 + place * width
            bar = frame.rectangle(Window(left, left + width, 0, share)).adjusted(0.5, 0, -0.5, 0)
            colour = theme.colour(net.style.role)
            if order or not net.faults.breakdown.floor:
                painter.fillRect(bar, colour)
                continue
            painter.fillRect(bar, theme.colour("paper"))
            painter.setPen(QPen(colour, 1))
            painter.setBrush(QBrush(colour, Qt.BrushStyle.BDiagPattern))
            painter.drawRect(bar.adjusted(0.5, 0.5, -0.5, 0))
        if model.nets[0].faults.breakdown.floor:
            x, y = frame.across([1])[0], frame.up([model.shares[:, 0].max()])[0]
            left = max(frame.area.left() + 1, x - self.fontMetrics().horizontalAdvance("floor") / 2)
            painter.setPen(theme.colour("muted"))
            painter.drawText(QRectF(left, y - 41, 80, 40), Qt.AlignmentFlag.AlignBottom, "floor")

    def _describe(self, frame: Frame, at: QPointF, model: Orders) -> str:
        count = model.shares.shape[1]
        order = min(max(1, round(frame.to_units(at)[0])), count)
        lines = [in_words.order_name(order, order == count < model.s).capitalize()]
        unit = model.nets[0].faults.breakdown.total / 100
        for net, share in zip(model.nets, model.shares[:, order - 1].tolist(), strict=True):
            own = in_words.share(share * unit / net.faults.breakdown.total)
            lines.append(f"{net.name}: {share * unit:.2e}, {own} of its own")
        if order == 1 and model.nets[0].faults.breakdown.floor:
            lines.append("No search can lower this floor.")
        return "\n".join(lines)
