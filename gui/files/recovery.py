"""Offering the unsaved work of windows that did not close."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from trainpath.engine.model import Timetable
from trainpath.gui.files.shelf import Shelf
from trainpath.gui.jobs.tasks import Source
from trainpath.gui.panels import dialogs

if TYPE_CHECKING:
    from trainpath.gui.window import MainWindow


class Recovery:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self._shelves: Iterator[Shelf] = iter(())
        self._in_hand: Shelf | None = None
        self._otherwise: Callable[[], None] = lambda: None

    def offer(self, otherwise: Callable[[], None]) -> None:
        """One piece of work after another, until one is recovered."""
        self._shelves = Shelf.abandoned(self._window.settings.autosave_folder)
        self._otherwise = otherwise
        self._next()

    def release(self) -> None:
        """Leave the work in hand to be offered again."""
        shelf, self._in_hand = self._in_hand, None
        if shelf is not None:
            shelf.release()

    def _next(self) -> None:
        self.release()
        shelf = self._in_hand = next(self._shelves, None)
        if shelf is None:
            self._otherwise()
            return
        recover = partial(self._window.saver.unless_unsaved, partial(self._recover, shelf))
        self._ask(
            shelf,
            f"trainpath did not close properly, and has kept unsaved changes to "
            f"{shelf.label.title} from {shelf.written:%Y-%m-%d %H:%M}.",
            {"Recover": recover},
        )

    def _ask(self, shelf: Shelf, text: str, first: dict[str, Callable[[], None] | None]) -> None:
        def discard() -> None:
            shelf.remove()
            self._next()

        answers = first | {"Not now": self._next, "Discard": discard}
        dialogs.ask(self._window, "Recover unsaved work", text, answers, escape="Not now")

    def _recover(self, shelf: Shelf) -> None:
        window, label = self._window, shelf.label

        def open_it(timetable: Timetable) -> None:
            path = Path(label.path) if label.path else None
            window.document.open(timetable, label.source, path, label.digest, unsaved=True)
            window.autosave.adopt(shelf)
            self._in_hand = None

        def show(timetable: Timetable) -> None:
            window.files.replace_document(partial(open_it, timetable))
            window.say(f"Recovered {window.document.title}. It is not saved yet.")

        def failed(text: str) -> None:
            self._ask(shelf, f"The changes to {label.title} cannot be recovered.\n\n{text}", {})

        window.files.fetch(Source(str(shelf.timetable_path)), show, failed)
