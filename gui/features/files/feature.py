"""Opening, saving and exporting in the window, and the view that it starts with."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from PySide6.QtCore import QTimer

from trainpath.gui.features.files.autosave import Autosave
from trainpath.gui.features.files.drops import Drops
from trainpath.gui.features.files.opening import Opener
from trainpath.gui.features.files.recovery import Recovery
from trainpath.gui.features.files.start import StartView
from trainpath.gui.jobs import files
from trainpath.gui.shell import Action, Entry, Feature, Menu, Place, Shell, has_line
from trainpath.gui.widgets import file_kinds
from trainpath.gui.widgets.banner import Banner


class Files(Feature):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        pool, settings = shell.pool, shell.settings
        self.opener = shell.files = Opener(shell.widget, shell.state, pool, settings, shell.saver)
        self.autosave = Autosave(shell.document, pool.autosaves, settings.autosave_folder)
        self.recovery = Recovery(shell, self.opener, self.autosave)
        self._asked_for = self.starting = False

    @cached_property
    def start(self) -> StartView:
        return StartView(self.shell)

    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        opener, saver = self.opener, self.shell.saver
        start = Action(
            "start",
            "Start &view",
            lambda _: self._ask_for_start(not self._asked_for),
            ("Alt+Home",),
            "ph.house",
            has_line,
            lambda _: self.starting,
        )
        entries = (
            Action("open", "&Open…", lambda _: opener.choose(), ("Ctrl+O",), "ph.folder-open"),
            Action("open_folder", "Open GTFS &folder…", lambda _: opener.choose(folder=True)),
            Menu("Open &recent", sources=lambda w: [(path, path) for path in w.settings.recent]),
            Menu("Open sa&mple", sources=lambda _: [(n, f"sample:{n}") for n in opener.samples]),
            Action.plain("paste", "Paste a tab&le", opener.paste, "Ctrl+Shift+V"),
            Action.plain(
                "import_again",
                "&Import again…",
                opener.import_again,
                "Ctrl+Shift+I",
                enabled=lambda _: opener.imported,
            ),
            Action.plain("recover", "Re&cover unsaved work…", self._recover),
            None,
            Action(
                "save", "&Save", lambda _: saver.save(), ("Ctrl+S",), "ph.floppy-disk", has_line
            ),
            Action.on_line("save_as", "Save &as…", saver.save_as, "Ctrl+Shift+S"),
        )
        formats = [self._export_action(extension) for extension in file_kinds.EXPORTS]
        return {Place.START: (start,), Place.OPEN_AND_SAVE: entries, Place.FORMATS: formats}

    def connect(self) -> None:
        shell, opener = self.shell, self.opener
        Drops(shell)
        self.progress = Banner(shell.view, "busy", opener.cancel_opening)
        self.autosave.failed.connect(shell.complain)
        opener.busy.connect(self.progress.tell)
        opener.busy.connect(self._follow)
        opener.told.connect(shell.say)
        opener.opened.connect(shell.refresh_actions)
        opener.report_wanted.connect(lambda: shell.side.toggle(shell.side.report))
        opener.samples_listed.connect(self._refill)
        for signal in shell.document.changed, shell.state.corridor_changed:
            signal.connect(self._leave_start)
        QTimer.singleShot(0, shell.widget, self._follow)

    def follow_tool(self, name: str) -> None:
        if self._asked_for:
            self._leave_start()

    def go_back(self) -> bool:
        if self.opener.opening:
            self.opener.cancel_opening()
            return True
        asked_for = self._asked_for
        self._leave_start()
        return asked_for

    def close(self) -> None:
        self.autosave.close()
        self.recovery.release()

    def _recover(self) -> None:
        self.recovery.offer(lambda: self.shell.say("There is no other unsaved work to recover."))

    def _export_action(self, extension: str) -> Action:
        kind, lost = file_kinds.EXPORTS[extension], file_kinds.not_kept(extension)

        def export(shell: Shell) -> None:
            kinds = dict.fromkeys(kind.writers, kind.name)
            if path := shell.saver.ask_target(f"Export as {kind.name}", kinds):
                text = f"Exported {path.name}. {lost}"
                shell.saver.write(files.export, path, done=lambda _: shell.notify(text))

        text = f"{kind.name} ({extension})…"
        return Action(f"export{extension}", text, export, enabled=has_line, tip=lost)

    def _leave_start(self) -> None:
        self._ask_for_start(False)

    def _ask_for_start(self, wanted: bool) -> None:
        self._asked_for = wanted
        if wanted:
            self.shell.state.select(None)
        self._follow()

    def _follow(self) -> None:
        shell = self.shell
        wanted = self._asked_for or not (has_line(shell) or self.opener.opening)
        if wanted != self.starting:
            self.starting = wanted
            shell.cover(self.start, wanted)
            shell.view.setFocus()
            self._refill()
            shell.refresh_actions()

    def _refill(self) -> None:
        if self.starting:
            self.start.fill()
            self.start.setFocus()
