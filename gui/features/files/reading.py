"""One file on its way in: read again in the background whenever an answer changes."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from trainpath.engine.formats import Choice
from trainpath.engine.formats.maps import MapReport
from trainpath.engine.formats.options import SEPARATOR
from trainpath.engine.model import Timetable
from trainpath.gui.jobs import files
from trainpath.gui.jobs.lane import Job, Lane
from trainpath.gui.jobs.latest import Latest
from trainpath.gui.jobs.source import Source
from trainpath.gui.jobs.steps import Steps

# Long enough to tick the next route or type the next digit.
_PAUSE_MS = 300


class Reading(QObject):
    changed = Signal()
    choices_changed = Signal()

    def __init__(
        self, parent: QObject, lane: Lane, show: Callable[[Timetable], Iterator[None]]
    ) -> None:
        """`show` is stepped through with each timetable that is read."""
        super().__init__(parent)
        self._latest, self._show = Latest(lane, self.changed.emit), show
        self.source = Source("")
        self.choices: dict[str, Choice] = {}
        self.timetable: Timetable | None = None  # only ever the one for the present answers
        self.map_report: MapReport | None = None
        self.stage = self.refusal = ""
        self._last_key: str | None = None
        self._steps = Steps(self, self.changed.emit)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.read)

    @property
    def busy(self) -> bool:
        return not self._latest.settled or self._pause.isActive() or self._steps.running

    def begin(self, source: Source) -> None:
        self.source, self.choices, self._last_key = source, {}, None
        self.choices_changed.emit()
        self.read()

    def change(self, source: Source, key: str | None = None) -> None:
        self.source, self._last_key = source, key
        self._clear()
        self._pause.start()
        self.changed.emit()

    def answer(self, key: str, value: str | None) -> None:
        """None leaves it to the reader again."""
        choices = {k: v for k, v in self.source.choices.items() if k != key}
        if value is not None:
            choices[key] = value
        self.change(replace(self.source, choices=choices), key)

    def stop(self, refusal: str = "") -> None:
        self._clear()
        self.refusal = refusal
        self.changed.emit()

    def read(self) -> None:
        self._read(self.source)

    def _read(self, source: Source) -> None:
        """Answers that `source` lacks are forgotten only if it can be read without them."""
        self._clear()
        offered: dict[str, Choice] = {}

        def hear(news: str | Choice | MapReport) -> None:
            if isinstance(news, str):
                self.stage = news
                self.changed.emit()
            elif isinstance(news, MapReport):
                self.map_report = news
            else:
                offered[news.key] = self.choices[news.key] = news
                self.choices_changed.emit()

        def keep_offered() -> None:
            self.choices = offered
            self.choices_changed.emit()

        def steps(timetable: Timetable) -> Iterator[None]:
            yield from self._show(timetable)
            self.timetable = timetable

        def done(timetable: Timetable) -> None:
            self.source = source
            keep_offered()
            self._steps.start(steps(timetable))

        def failed(text: str) -> None:
            # A failure before the first choice, such as a dead worker, says nothing about them.
            if offered and (void := self._void(source.choices, offered)):
                kept = {key: value for key, value in source.choices.items() if key not in void}
                self._read(replace(source, choices=kept))
                return
            if offered:
                keep_offered()
            self.refusal = text.removeprefix(f"{self.source.name}: ")

        self._latest.ask(Job(files.read, (source,), None, done, hear, failed))
        self.changed.emit()

    def _void(self, answers: Mapping[str, str], offered: Mapping[str, Choice]) -> set[str]:
        """The answers that the last one may have voided, such as a column of another sheet."""
        earlier = answers.keys() - {self._last_key}
        wrong = {key for key in earlier & offered.keys() if not _holds(offered[key], answers[key])}
        return wrong or earlier - offered.keys()

    def _clear(self) -> None:
        self._pause.stop()
        self.timetable, self.stage, self.refusal = None, "", ""
        self.map_report = None
        self._latest.cancel()
        self._steps.cancel()


def _holds(choice: Choice, answer: str) -> bool:
    if choice.kind == "many":
        return len(choice.chosen) >= len(set(filter(None, answer.split(SEPARATOR))))
    return bool(choice.chosen)
