"""Printing, pictures and offers in the window. A worker draws them all."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QMenu

from trainpath.engine.cost import Cost
from trainpath.engine.model import Timetable, Train
from trainpath.gui.diagram.paper.setup import PageSetup
from trainpath.gui.diagram.paper.subject import Subject
from trainpath.gui.diagram.scene import Frame
from trainpath.gui.features.paper import export, tasks
from trainpath.gui.jobs.lane import Job
from trainpath.gui.shell import Action, Entry, Feature, Place, Shell, has_line
from trainpath.gui.widgets import dialogs
from trainpath.gui.widgets.banner import Banner
from trainpath.gui.widgets.basics import link
from trainpath.gui.wording import counted

if TYPE_CHECKING:
    from trainpath.gui.diagram.paper.devices import PrintOrder
    from trainpath.gui.features.paper.dialog import Go

_PICTURES = {".pdf": "PDF document", ".svg": "SVG drawing", ".png": "PNG image"}


class Paper(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._jobs: list[Job] = []
        self._inserted: list[str] = []
        self.offers_link = link("", self.offers)

    @cached_property
    def progress(self) -> Banner:
        return Banner(self.shell.view, "busy", self._stop)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        def picture(extension: str, text: str, *keys: str) -> Action:
            name = f"export_{extension[1:]}"
            return Action(name, text, lambda _: self.export(extension), keys, enabled=has_line)

        offer = Action(
            "offer",
            "&Offer for the path…",
            lambda _: self.offer(),
            ("Ctrl+Shift+O",),
            enabled=lambda _: self._offered(),
            tip="One page for the applicant, from a proposal or a selected inserted train",
        )
        offers = Action(
            "offers",
            "Offers for &all inserted paths…",
            lambda _: self.offers(),
            enabled=lambda _: self._inserted,
            tip="One PDF, with a page for each",
        )
        printing = Action.on_line("print", "Prin&t…", self.print, "Ctrl+P")
        return {
            Place.PICTURES: (
                picture(".pdf", "&PDF…", "Ctrl+E"),
                picture(".svg", "S&VG…"),
                picture(".png", "P&NG…"),
                offer,
                offers,
            ),
            Place.PAPER: (printing,),
        }

    def connect(self) -> None:
        self.shell.proposer.add_to_form(self.offers_link)
        self.shell.document.changed.connect(self._follow_document)
        self._follow_document()

    def fill_menu(self, menu: QMenu, frame: Frame, x: float, y: float) -> None:
        if self._offered():
            menu.addAction(self.shell.action("offer"))

    def go_back(self) -> bool:
        if busy := bool(self._jobs):
            self._stop()
        return busy

    def export(self, extension: str) -> None:
        def go(timetable: Timetable, subject: Subject, setup: PageSetup, pages: int) -> bool:
            kinds = {extension: _PICTURES[extension]} | _PICTURES
            if (path := self.shell.saver.ask_target("Export", kinds)) is None:
                return False
            paths = export.files_for(path, pages)
            text = f"Exported {' to '.join(dict.fromkeys((paths[0].name, paths[-1].name)))}"
            write = partial(self._write, tasks.draw, path, timetable, text, subject, setup)
            # The file dialog has asked only about the name without a page number.
            if taken := [each for each in paths if each != path and each.exists()]:
                question = f"This replaces {counted(len(taken), 'file')}, such as {taken[0].name}."
                dialogs.ask(
                    self.shell.widget, "Export", question, {"Cancel": None, "Replace": write}
                )
            else:
                write()
            return True

        self._set_up(f"Export as {extension[1:].upper()}", "Export…", go)

    def print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        from trainpath.gui.diagram.paper.devices import PrintOrder, Stationery

        def go(timetable: Timetable, subject: Subject, setup: PageSetup, pages: int) -> bool:
            printer = QPrinter()
            layout = Stationery("", setup.size_mm(self.shell.state.look.time_down)).layout()
            printer.setPageSize(layout.pageSize())
            printer.setPageOrientation(layout.orientation())
            dialog = QPrintDialog(printer, self.shell.widget)
            dialog.setMinMax(1, pages)
            accepted = dialog.exec()
            dialog.deleteLater()
            if accepted:
                self._print(timetable, subject, setup, PrintOrder.of(printer, pages))
            return bool(accepted)

        self._set_up("Print", "Print…", go)

    def offer(self) -> None:
        if (offered := self._offered()) is None:
            return
        train, changed, cost = offered
        timetable = self.shell.document.timetable.with_trains(changed)
        suffix = "-offer-" + re.sub(r"\W+", "-", train.name).strip("-")
        kinds = {".pdf": _PICTURES[".pdf"]}
        if path := self.shell.saver.ask_target(f"Offer for {train.name}", kinds, suffix):
            self._write(tasks.offer, path, timetable, f"Exported {path.name}", train.id, cost)

    def offers(self) -> None:
        shell = self.shell
        if path := shell.saver.ask_target("Offers", {".pdf": _PICTURES[".pdf"]}, "-offers"):
            text = f"Exported {path.name}"
            self._write(tasks.offers, path, shell.document.timetable, text, self._inserted)

    def _follow_document(self) -> None:
        inserted = [train.id for train in self.shell.document.timetable.trains if train.request]
        if inserted != self._inserted:
            self._inserted = inserted
            self.shell.refresh_actions()
        offers = "offer" if len(inserted) == 1 else f"{len(inserted)} offers"
        self.offers_link.setText(f"Save the {offers} as PDF…")
        self.offers_link.setVisible(bool(inserted))

    def _offered(self) -> tuple[Train, tuple[Train, ...], Cost | None] | None:
        """The path, with the trains and cost of its proposal if it has not been applied."""
        selected = self.shell.state.selected
        if found := self.shell.proposer.offer:
            return found.train, found.trains, found.cost
        return (selected, (), None) if selected and selected.request else None

    def _set_up(self, title: str, action: str, go: "Go") -> None:
        from trainpath.gui.features.paper.dialog import PageDialog

        shell = self.shell
        if (frame := shell.view.frame()) is None:
            return

        def remembering(timetable: Timetable, subject: Subject, setup: PageSetup, n: int) -> bool:
            shell.settings.set_text("paper", setup.as_text())
            return go(timetable, subject, setup, n)

        setup = PageSetup.from_text(shell.settings.text("paper"))
        dialog = PageDialog(shell.widget, shell.pool.files, frame, self._on_show(), setup)
        dialog.begin(title, action, remembering)

    def _on_show(self) -> tuple[Timetable, Subject]:
        """A proposal or a forecast is drawn as if it had been applied."""
        state = self.shell.state
        timetable, highlight, remark = state.document.timetable, state.selected, ""
        preview = state.proposal if state.proposal and not state.proposal.draft else None
        outlook = preview.outlook if preview else None
        if preview is not None:
            timetable = timetable.with_trains(preview.trains)
        if outlook is not None:
            remark = outlook.title
        elif preview is not None:
            highlight, remark = preview.trains[0], "proposal, not applied"
        return timetable, Subject(
            corridor=state.corridor,
            highlight=highlight.id if highlight else None,
            look=state.look,
            remark=remark,
            broken=outlook.broken if outlook else (),
            now_s=outlook.now_s if outlook else None,
            compared=state.compared,
        )

    def _write(
        self, task: Callable[..., object], path: Path, timetable: Timetable, text: str, *more: Any
    ) -> None:
        shell = self.shell
        job = shell.saver.write(
            task,
            path,
            *more,
            timetable=timetable,
            done=lambda _: shell.say(text),
            progress=partial(self._tell, f"Drawing {path.name}"),
            ended=self._ended,
        )
        self._jobs.append(job)
        self.progress.tell(f"Drawing {path.name}…")

    def _print(
        self, timetable: Timetable, subject: Subject, setup: PageSetup, order: "PrintOrder"
    ) -> None:
        job = Job(
            tasks.print_out,
            (subject, setup, order),
            timetable,
            lambda _: self.shell.say(f"Printed {counted(len(order.pages), 'page')}"),
            partial(self._tell, "Printing"),
            ended=self._ended,
        )
        self._jobs.append(self.shell.pool.files.submit(job))
        self.progress.tell("Printing…")

    def _tell(self, doing: str, stage: str) -> None:
        self.progress.tell(f"{doing}: {stage}")

    def _stop(self) -> None:
        self.shell.say("")
        for job in self._jobs[::-1]:
            self.shell.pool.files.stop(job)

    def _ended(self) -> None:
        lane = self.shell.pool.files
        self._jobs = [job for job in self._jobs if job is lane.running or job in lane.queue]
        self.progress.setVisible(bool(self._jobs))
