"""Offering the unsaved work of windows that did not close."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from trainpath.engine.model import Timetable
from trainpath.gui.features.files.autosave import Autosave
from trainpath.gui.features.files.opening import Opener
from trainpath.gui.features.files.shelf import Shelf
from trainpath.gui.jobs.source import Source
from trainpath.gui.shell import Shell
from trainpath.gui.widgets import dialogs


class Recovery:
    def __init__(self, shell: Shell, opener: Opener, autosave: Autosave) -> None:
        self._shell, self._opener, self._autosave = shell, opener, autosave
        self._shelves: Iterator[Shelf] = iter(())
        self._in_hand: Shelf | None = None
        self._otherwise: Callable[[], None] = lambda: None

    def offer(self, otherwise: Callable[[], None]) -> None:
        """One piece of work after another, until one is recovered."""
        self._shelves = Shelf.abandoned(self._shell.settings.autosave_folder)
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
        recover = partial(self._shell.saver.unless_unsaved, partial(self._recover, shelf))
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
        dialogs.ask(self._shell.widget, "Recover unsaved work", text, answers, escape="Not now")

    def _recover(self, shelf: Shelf) -> None:
        shell, label = self._shell, shelf.label

        def open_it(timetable: Timetable) -> None:
            path = Path(label.path) if label.path else None
            shell.document.open(timetable, label.source, path, label.digest, unsaved=True)
            self._autosave.adopt(shelf)
            self._in_hand = None

        def show(timetable: Timetable) -> None:
            self._opener.replace_document(partial(open_it, timetable))
            shell.say(f"Recovered {shell.document.title}. It is not saved yet.")

        def failed(text: str) -> None:
            self._ask(shelf, f"The changes to {label.title} cannot be recovered.\n\n{text}", {})

        self._opener.fetch(Source(str(shelf.timetable_path)), show, failed)
