"""A seeded walk over the controls. PLRGUI_WALK_STEPS makes it long, and then it checks memory."""

import gc
import os
import random
import shutil
from concurrent.futures import wait

import psutil
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QWidget

from plrgui.core import construct, merit, save, sobol_net
from plrgui.core.formats.readers.load import recognise
from plrgui.views.dialogs.export import ExportDialog
from plrgui.views.figures.figure import Figure
from plrgui.views.glossary import TERMS
from plrgui.views.labels import TABS
from plrgui.views.widgets.explained import Explained
from plrgui.wording import merit_in_words
from tests.support import DATA, close
from tests.views.user import CONTROL, LEFT, PLAIN

STEPS = int(os.environ.get("PLRGUI_WALK_STEPS", "400"))
LONG_JOBS = {
    "build",
    "kinds",
    "tables",
    "scrambles",
    "needed",
    "fit",
    "integral",
    "tolerance",
    "merit",
}
TEXTS = ["1", "0.9^j", "1/j^2", "0.5^k", "1,5", "1/", "0", "x1+x2", "1, 2, 3", "", "19", "1e-4"]


class Walk:
    def __init__(self, user, folder, seed):
        self.user, self.window, self.folder = user, user.window, folder
        self.chance = random.Random(seed)
        save(construct(7, 5, "1"), folder / "rule.txt")
        save(sobol_net(9, 3), folder / "net.col")
        (folder / "bad.txt").write_text("# dnet\n2\n")
        self.files = [folder / name for name in ("rule.txt", "net.col", "bad.txt")]
        self.files.append(shutil.copy(DATA / "work-v1.json", folder))  # the walk saves over it
        self.written = 0

    def dialogs(self):
        return [x for x in self.window.findChildren(QDialog) if x.isVisible()]

    def usable(self, name):
        dialogs = self.dialogs()
        parent = dialogs[-1] if dialogs else self.window
        widgets = parent.findChildren(QWidget)
        found = [x for x in widgets if x.inherits(name) and x.isVisible() and x.isEnabled()]
        # A button with a menu waits for a choice in a loop of its own.
        return [x for x in found if not (x.inherits("QPushButton") and x.menu())]

    def step(self):
        user, chance = self.user, self.chance
        dialogs = self.dialogs()
        if popup := QApplication.activePopupWidget():
            popup.close()
            if popup.actions():  # a term's meaning has none
                chance.choice(popup.actions()).trigger()
        elif dialogs and isinstance(dialogs[-1], QFileDialog):
            self.written += 1
            saving = dialogs[-1].acceptMode() == QFileDialog.AcceptMode.AcceptSave
            path = self.folder / f"out{self.written}" if saving else chance.choice(self.files)
            user.give_file(path, wait=False)
        elif dialogs and chance.random() < 0.3:
            dialogs[-1].reject()
        else:
            moves = [self.click, self.click, self.choose, self.number, self.text]
            if not dialogs:
                moves += [self.number, self.tab, self.shortcut, self.plot, self.item, self.drop]
                moves += [self.command, self.term, self.key]
            chance.choice(moves)()
        QTest.qWait(chance.choice([0, 0, 5, 30, 100]))
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect(1)

    def one(self, name):
        found = self.usable(name)
        return [self.chance.choice(found)] if found else []

    def click(self):
        for button in self.one("QAbstractButton"):
            self.user.click(button, wait=False)

    def choose(self):
        for combo in (x for x in self.one("QComboBox") if x.count()):
            self.user.choose(
                combo, combo.itemText(self.chance.randrange(combo.count())), wait=False
            )

    def number(self):
        for box in self.one("QSpinBox"):
            self.user.type(box, self.chance.choice([0, 1, 2, 3, 5, 8, 11, 14, 40]), wait=False)

    def text(self):
        for line in self.one("QLineEdit"):
            if not line.parent().inherits("QSpinBox"):
                self.user.type(line, self.chance.choice(TEXTS), wait=False)

    def tab(self):
        self.user.go_to(self.chance.choice([*TABS.values(), "Explore", "Rules"]), wait=False)

    def shortcut(self):
        keys = [Qt.Key.Key_B, Qt.Key.Key_E, Qt.Key.Key_S, Qt.Key.Key_R, Qt.Key.Key_V, Qt.Key.Key_C]
        keys += [Qt.Key.Key_Z, Qt.Key.Key_Z, Qt.Key.Key_Y, Qt.Key.Key_I]
        key, modifiers = self.chance.choice(
            [(Qt.Key.Key_Escape, Qt.KeyboardModifier.NoModifier), *((k, CONTROL) for k in keys)]
        )
        self.window.activateWindow()
        QApplication.processEvents()
        self.user.press(key, modifiers, on=self.window, wait=False)

    def command(self):
        names = [
            "New",
            "Add rules from a file…",
            "Explore: Projection",
            "Explore: Map",
            *["Explore: Steps"] * 3,
        ]
        self.user.menu_action(self.chance.choice(names)).trigger()

    def term(self):
        labels = [x for x in self.window.findChildren(Explained) if x.isVisible()]
        places = [(x, at) for x in labels for term in TERMS if (at := x.place_of(term.title))]
        if places:
            label, at = self.chance.choice(places)
            QTest.mouseClick(label, LEFT, pos=at)

    def key(self):
        key = Qt.Key
        keys = [key.Key_Down, key.Key_Up, key.Key_Right, key.Key_Space, key.Key_Delete]
        for widget in self.one(self.chance.choice(["QAbstractItemView", "QSlider"])):
            widget.setFocus()
            for _ in range(2):
                modifiers = self.chance.choice([PLAIN, PLAIN, Qt.KeyboardModifier.ShiftModifier])
                QTest.keyClick(widget, self.chance.choice(keys), modifiers)

    def plot(self):
        figure = self.chance.choice([x for x in self.window.findChildren(Figure) if x.isVisible()])
        left, right, bottom, top = figure.plot.window_shown
        at = self.chance.uniform(left, right), self.chance.uniform(bottom, top)
        self.user.hover(figure, *at)
        self.user.click_at(figure, *at, wait=False)
        self.user.scroll(figure, self.chance.randint(-9, 9), wait=False)

    def item(self):
        for view in self.one("QAbstractItemView"):
            if (model := view.model()) and model.rowCount():
                index = model.index(self.chance.randrange(model.rowCount()), 0)
                self.user.click_item(view, index, self.chance.random() < 0.5, wait=False)

    def drop(self):
        self.user.drop(self.chance.choice(self.files), wait=False)

    def settle_and_check(self):
        user, workspace = self.user, self.user.workspace
        while not user.is_idle():
            job = workspace.jobs.shown()
            if job and job.lane.split()[0] in LONG_JOBS:
                workspace.jobs.cancel(job)
            QTest.qWait(30)
        user.wait()
        study, view = workspace.study, workspace.view
        criterion = study.request.criterion.name
        assert user.crashes == []
        assert not self.window.status.lines[0].progress.isVisible()
        assert study.b == close(merit(study.net, study.request.weights, criterion))
        record, strip, rules = workspace.record, self.window.strip, self.window.rules
        assert record.net == study.net
        assert f"{merit_in_words(study.request.criterion)} is {study.b:.3e}" in strip.verdict.text()
        assert f"m = {study.net.m}, s = {study.net.s:,}" in strip.name.text()
        assert user.explore.projections.own.is_dimmed == workspace.is_stale
        assert not rules.isVisible() or rules.table.highlighted().is_same_result(record)
        if not self.dialogs():
            user.click(strip.export)
            dialog = user.dialog(ExportDialog)
            user.choose(dialog.format, "JSON")
            assert recognise(self.window.exports.preview.value).net == study.net
            dialog.reject()
        assert workspace.is_stale or study.request == workspace.form.settings.request()
        if step := self.window.steps.step.value:
            assert (step.rule.vector, step.component) == (
                study.net.vector,
                min(workspace.explore.settings.step, len(study.net.vector)),
            )
        if scatter := user.explore.projections.own.model:
            shown = scatter.picture.projection
            points = study.net.points(view.scramble, [view.seed, view.replicate])
            assert (shown.points[:, 0] == points[shown.numbers, scatter.picture.axes[0] - 1]).all()
            assert scatter.picture.group == workspace.explore.settings.group_within(study.net.s)


def test_random_walk(user, tmp_path):
    walk = Walk(user, tmp_path, int(os.environ.get("PLRGUI_WALK_SEED", "1")))
    memory = []
    for step in range(1, STEPS + 1):
        walk.step()
        if step % 50 == 0:
            walk.settle_and_check()
            wait(list(user.workspace.jobs._futures))  # a cancelled job holds memory until it stops
            gc.collect()
            memory.append(psutil.Process().memory_info().rss // 10**6)
    if STEPS >= 2000:
        print("Memory in MB:", memory[:: len(memory) // 20])
        half = len(memory) // 2
        assert max(memory[half:]) < 1.25 * max(memory[:half])
    user.workspace.build(m=20, s=500, weights="1/j", base=None, modulus="", search="cbc")
    user.until(lambda: user.workspace.builds.is_running)
