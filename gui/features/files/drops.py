"""Opening a file that is dropped on the window."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QDropEvent

from trainpath.gui.jobs.source import Source
from trainpath.gui.shell import Shell


class Drops(QObject):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.widget)
        self._shell = shell
        shell.widget.setAcceptDrops(True)
        shell.widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            # Never a move, after which a file manager would delete the file.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            if event.type() == QEvent.Type.Drop:
                # Later, so that the file manager does not wait for a question to be answered.
                QTimer.singleShot(0, self, lambda: self._open(paths))
        return bool(paths)

    def _open(self, paths: list[str]) -> None:
        if len(paths) == 1:
            self._shell.files.open(Source(str(Path(paths[0]))))
        else:
            self._shell.complain(
                f"{len(paths)} files were dropped. Drop one file, or one GTFS folder."
            )
