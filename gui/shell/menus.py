"""Turns the declared actions into menus and tool buttons, and keeps them in step."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import qtawesome
from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from trainpath.gui.jobs.source import Source
from trainpath.gui.shell.conflicts import summary
from trainpath.gui.shell.entries import Action, Entry, Menu, Place
from trainpath.gui.shell.feature import Feature
from trainpath.gui.shell.interface import Shell
from trainpath.gui.widgets.basics import literal
from trainpath.gui.widgets.theme import mix

_JOBS = "path", "dispatch", "training"


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        shell: Shell,
        menus: Iterable[Menu],
        features: Sequence[Feature],
        corridor_chooser: QWidget,
    ) -> None:
        self._shell, self._features = shell, features
        self._declared: list[Action] = []
        self._shown: dict[str, tuple[bool, bool, str | None]] = {}
        self.actions: dict[str, QAction] = {}
        self.menus: dict[str, QMenu] = {}
        self._plugged = [feature.entries() for feature in features]
        for menu in menus:
            if any(self._expanded(menu.entries)):
                self._fill(window.menuBar().addMenu(menu.title), menu)
        self._bar = QToolBar("Tools", window, movable=False, iconSize=QSize(18, 18))
        self._bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        window.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._bar.setObjectName("tools")
        window.addToolBar(self._bar)
        self._add_buttons("start", "open", "save", "undo", "redo")
        self._bar.addSeparator()
        self._add_buttons("select", "new_train", "several")
        self._bar.addSeparator()
        self._add_buttons(*_JOBS, with_text=True)
        for name in self.actions.keys() & _JOBS:
            self.button(name).setProperty("role", "job")
        self.studies = QToolButton(self._bar)
        self.studies.setText("Studies")
        self.studies.setObjectName("studies")
        self.studies.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.studies.setMenu(self.menus.get("Studies") or QMenu(window))
        self.studies.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._bar.addWidget(self.studies)
        self._bar.addSeparator()
        corridor_chooser.setMinimumWidth(110)
        self._bar.addWidget(corridor_chooser)
        self._add_buttons("fit", "trains")
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._bar.addWidget(spacer)
        self._add_buttons("conflicts", with_text=True)

    def button(self, name: str) -> QWidget:
        return self._bar.widgetForAction(self.actions[name])

    def refresh(self) -> None:
        shell = self._shell
        for declared in self._declared:
            enabled = bool(declared.enabled(shell))
            ticked = bool(declared.ticked and declared.ticked(shell))
            detail = declared.detail(shell) if declared.detail else None
            if self._shown.get(declared.name) != (shown := (enabled, ticked, detail)):
                self._shown[declared.name], action = shown, self.actions[declared.name]
                action.setEnabled(enabled)
                action.setChecked(ticked)
                if detail is not None:
                    action.setText(f"{declared.text} {literal(detail)}".strip())

    def show_verdict(self) -> None:
        checker, theme = self._shell.state.checker, self._shell.state.theme
        icon, colour = "ph.check-circle", theme.good
        if len(checker.ledger) or not checker.complete:
            icon, colour = "ph.info", theme.muted
        if len(checker.ledger.new):
            icon, colour = "ph.warning", theme.conflict
        self.actions["conflicts"].setIconText(summary(checker))
        self.actions["conflicts"].setIcon(qtawesome.icon(icon, color=colour))

    def paint_icons(self) -> None:
        theme = self._shell.state.theme
        dimmed = mix(theme.panel, theme.ink, 0.3)
        for declared in self._declared:
            if declared.icon:
                icon = qtawesome.icon(
                    declared.icon, color=theme.ink, color_on=theme.accent, color_disabled=dimmed
                )
                self.actions[declared.name].setIcon(icon)
        self.show_verdict()

    def pop_up(self, at: QPointF) -> None:
        """The diagram's context menu."""
        shell = self._shell
        if (frame := shell.view.frame()) is None:
            return
        menu = QMenu(shell.widget)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        # Its entries are about what lay under the pointer.
        shell.document.changed.connect(menu.close)
        for feature in self._features:
            feature.fill_menu(menu, frame, at.x(), at.y())
            menu.addSeparator()
        if menu.isEmpty():
            menu.deleteLater()
        else:
            menu.popup(shell.view.mapToGlobal(at.toPoint()))

    def _expanded(self, entries: Iterable[Entry]) -> Iterator[Action | Menu | None]:
        for entry in entries:
            if isinstance(entry, Place):
                for plugged in self._plugged:
                    yield from self._expanded(plugged.get(entry, ()))
            else:
                yield entry

    def _fill(self, menu: QMenu, declared: Menu) -> None:
        self.menus[declared.title.replace("&", "")] = menu
        if declared.sources:
            menu.aboutToShow.connect(partial(self._list_sources, menu, declared))
        for entry in self._expanded(declared.entries):
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, Menu):
                self._fill(menu.addMenu(entry.title), entry)
            else:
                menu.addAction(self._make(entry))

    def _make(self, declared: Action) -> QAction:
        action = QAction(declared.text, self._shell.widget)
        action.setShortcuts([QKeySequence(key) for key in declared.keys])
        action.setCheckable(declared.ticked is not None)
        action.setIconVisibleInMenu(False)
        action.setStatusTip(declared.tip and f"   {declared.tip}")
        if declared.keys:
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{declared.text.replace('&', '').rstrip('…')} ({keys})")
        action.triggered.connect(lambda: self._run(declared))
        self._declared.append(declared)
        self.actions[declared.name] = action
        return action

    def _run(self, declared: Action) -> None:
        # Qt has just turned its tick over.
        self._shown.pop(declared.name, None)
        declared.run(self._shell)
        self._shell.refresh_actions()

    def _list_sources(self, menu: QMenu, declared: Menu) -> None:
        menu.clear()
        for text, source in declared.sources(self._shell) if declared.sources else ():
            action = menu.addAction(literal(text))
            action.triggered.connect(lambda _=False, s=source: self._shell.files.open(Source(s)))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _add_buttons(self, *names: str, with_text: bool = False) -> None:
        for name in filter(self.actions.__contains__, names):
            self._bar.addAction(self.actions[name])
            if with_text and isinstance(button := self.button(name), QToolButton):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
