"""What it takes to plug a feature into the shell."""

from PySide6.QtTest import QTest

from trainpath.engine import load
from trainpath.gui.shell.entries import Action, Place
from trainpath.gui.shell.feature import Feature
from trainpath.gui.shell.window import MainWindow


class Counting(Feature):
    def entries(self):
        return {Place.STUDIES: (Action.on_line("count", "&Count", self.count, "Ctrl+J"),)}

    def count(self):
        self.shell.say(f"{len(self.shell.document.timetable.network.stations)} stations")


def test_the_shell_needs_no_feature_but_those_that_it_is_given(qtbot, shared_pool, settings):
    window = MainWindow(settings, shared_pool, [Counting])
    window.show()
    qtbot.waitUntil(window.isActiveWindow)
    assert not window.action("count").isEnabled()
    window.document.open(timetable := load("sample:single"))
    QTest.keySequence(window, window.action("count").shortcut())
    assert window.said == f"{len(timetable.network.stations)} stations"
    qtbot.waitUntil(lambda: window.checker.complete and shared_pool.checks.idle, timeout=60_000)
    window.hide()
    window.deleteLater()
