"""The window's two worker processes: opening never waits for compiling, nor a drag for a search."""

from PySide6.QtCore import QObject, Signal

from trainpath.gui.jobs import solvers
from trainpath.gui.jobs.lane import Worker


class Pool(QObject):
    failed = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        # Threads rather than more processes, since each that loads numba takes 200 MB.
        self._workers = Worker(self, 5), Worker(self, 4, solvers.warm_up)
        self.files, self.checks, self.drafts, self.autosaves, self.analyses = self._workers[0].lanes
        self.search, self.live, self.strip, self.studies = self._workers[1].lanes
        self.lanes = (*self._workers[0].lanes, *self._workers[1].lanes)
        for worker in self._workers:
            worker.failed.connect(self.failed)

    def close(self) -> None:
        for worker in self._workers:
            worker.close()
