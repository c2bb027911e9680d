"""The kind of points, and the options of its search, folded away until they are wanted."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from plrgui.core.search.catalogue import SEARCHES
from plrgui.core.search.request import MAX_EFFORT
from plrgui.core.support.phrases import clipped
from plrgui.state.rules.rule_settings import RuleSettings
from plrgui.state.workspace import Workspace
from plrgui.views.figures.ticks import lowered
from plrgui.views.labels import SEARCH_NAMES
from plrgui.views.panel.criterion_options import CriterionOptions
from plrgui.views.widgets.buttons import choice, select, tick
from plrgui.views.widgets.editors import Number, Text
from plrgui.views.widgets.layout import column, holding, lay_out, row
from plrgui.views.widgets.text import Note, describe, mark_wrong

_GIVEN = "These points stay as they are. Choose another kind to search again."


class SearchOptions(QWidget):
    """The list of kinds, above the options that the chosen search heeds."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.toggle = QToolButton(autoRaise=True)
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        describe(
            self.toggle, "Options. The criterion, interlacing, effort, the modulus and repeats."
        )
        self.search = choice(
            SEARCH_NAMES,
            "Kind of points. A tuned net is the best for one m, and a tuned sequence can grow.",
            lambda search: workspace.choose_kind(search) if search else None,
        )
        self.search.setMinimumWidth(80)
        self.effort = Number("Effort. Each step up takes about three times as long.", 1, MAX_EFFORT)
        self.effort.edited.connect(lambda effort: workspace.edit(effort=effort))
        self.advice, self.criterion = Note(), CriterionOptions(workspace)
        self.advice.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.search.setSizeAdjustPolicy(
            self.search.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.modulus = Text(
            "Modulus. An irreducible polynomial of degree m, as 1033, 0x409 or x^10+x^3+1. "
            "Left empty, CBC takes the smallest and a thorough search tries many."
        )
        self.modulus.edited.connect(lambda modulus: workspace.edit(modulus=modulus))
        self.distinct = tick(
            "No repeated components",
            "No repeated components. Two equal components make two identical coordinates.",
            lambda distinct: workspace.edit(distinct=distinct),
        )
        self.extensible = tick(
            "Extensible (no proven bound)",
            "Extensible. Ignore subsets past the current coordinate, so that the vector does not "
            "depend on s. It changes nothing for product weights.",
            lambda extensible: workspace.edit(extensible=extensible),
        )
        self.as_published = tick(
            "As published in the paper",
            "As published. Take the modulus, and break ties, as the paper's tables do.",
            lambda as_published: workspace.edit(as_published=as_published),
        )
        self.fixed = tick(
            "",
            "Fixed components. Untick this to let CBC choose them again.",
            lambda _: workspace.edit(fixed=()),
        )
        kind = row("Kind", self.search)
        kind.setStretch(1, 1)
        self._by_option: dict[str, QWidget] = {
            "effort": holding(row("Effort", self.effort, None)),
            "modulus": holding(row("Modulus", self.modulus)),
            "as_published": self.as_published,
            "distinct": self.distinct,
            "extensible": self.extensible,
        }
        self._body = holding(column(self.criterion, *self._by_option.values()))
        self.toggle.clicked.connect(lambda: self._unfold(self._body.isHidden()))
        lay_out(self, column(kind, self.advice, self.fixed, row(self.toggle, None), self._body))
        self._unfold(False)

    def display(self, wrong_setting: str) -> None:
        settings = self._workspace.form.settings
        if self.search.count() > len(SEARCH_NAMES):
            self.search.removeItem(len(SEARCH_NAMES))
        if settings.base:
            self.search.addItem(f"Given: {clipped(settings.base_name, 40)}", "")
        select(self.search, "" if settings.base else settings.search)
        self.effort.display(settings.effort)
        self.modulus.display(settings.modulus)
        self.modulus.setPlaceholderText("automatic")
        self.as_published.setChecked(settings.as_published)
        self.distinct.setChecked(settings.distinct)
        self.extensible.setChecked(settings.extensible)
        self.fixed.setText(f"Keep the components up to q{lowered(len(settings.fixed))} fixed")
        self.fixed.setChecked(True)
        self.fixed.setVisible(bool(settings.fixed))
        self.criterion.display()
        for option, part in self._by_option.items():
            part.setVisible(option in settings.options)
        for each in (self.effort, self.as_published, self.extensible):
            each.setEnabled(settings.base is None)
        has_paper_s_modulus = settings.as_published and "as_published" in settings.options
        self.modulus.setEnabled(settings.base is None and not has_paper_s_modulus)
        search = SEARCHES.get(settings.search)
        self.advice.say(search.advice if search and settings.base is None else _GIVEN)
        usual = RuleSettings()
        names = settings.options - {"start", "fixed"} | {"criterion", "interlacing"}
        changed = sum(getattr(settings, name) != getattr(usual, name) for name in names)
        self.toggle.setText(f"Options: {changed} set" if changed else "Options")
        mark_wrong(self.modulus, wrong_setting == "modulus")
        mark_wrong(self.criterion.alpha, wrong_setting == "criterion")
        if wrong_setting in ("modulus", "criterion"):
            self._unfold(True)

    def _unfold(self, is_open: bool) -> None:
        self._body.setVisible(is_open)
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
