"""The window's lanes. Each has its own process, so that opening never waits for compiling."""

from PySide6.QtCore import QObject, Signal

from trainpath.gui.jobs import tasks
from trainpath.gui.jobs.lane import Lane


class Pool(QObject):
    failed = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.files = Lane(self)
        self.search = Lane(self, warm_up=tasks.warm_up)
        self.lanes = (self.files, self.search)
        for lane in self.lanes:
            lane.failed.connect(self.failed)

    def close(self) -> None:
        for lane in self.lanes:
            lane.close()
