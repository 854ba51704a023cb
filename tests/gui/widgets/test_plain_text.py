"""Users' text is never read as markup."""

from dataclasses import replace
from xml.etree import ElementTree

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QLabel, QMessageBox
from railway import line, train

from trainpath.engine import formats
from trainpath.engine.formats import Choice
from trainpath.gui.features.files.choice_fields import ChoiceFields
from trainpath.gui.features.paper.export import plot
from trainpath.gui.jobs.source import Source

NAME = "<b>R&D</b> [*]"
LINE = line([2, 2], train(NAME, "A 8:00, B 8:10"), name=NAME, notes=(NAME,))


def test_labels_menus_and_titles(desk):
    window = desk.window
    desk.show(LINE)
    desk.click("A-B 8:05")
    desk.key("U")
    window.close()
    showing = [label for label in window.findChildren(QLabel) if NAME in label.text()]
    assert len(showing) >= 2
    assert {label.textFormat() for label in showing} == {Qt.TextFormat.PlainText}
    desk.answer("Cancel")
    assert window.windowHandle().title() == f"{NAME} • – trainpath"
    assert window.menus.actions["undo"].text() == "&Undo Make <b>R&&D</b> [*] untouchable"


def test_a_file_name_in_the_recent_menu(desk, tmp_path):
    formats.save(LINE, path := tmp_path / "R&D.trainpath")
    desk.window.files.open(Source(str(path)))
    desk.settle()
    recent = desk.window.menus.menus["Open recent"]
    recent.aboutToShow.emit()
    assert recent.actions()[0].text().endswith("R&&D.trainpath")


def test_the_labels_that_qt_makes_itself(desk):
    box = QMessageBox(QMessageBox.Icon.NoIcon, "", NAME, parent=desk.window)
    box.show()
    (label,) = (label for label in box.findChildren(QLabel) if label.text() == NAME)
    assert label.textFormat() == Qt.TextFormat.PlainText


def test_a_readers_choices(qapp):
    fields = ChoiceFields(lambda *_: None)
    fields.show_choices({"k": Choice(key="k", label=NAME, kind="many", values={"1": NAME})})
    tip = fields.fields["k"].list.item(0).toolTip()
    assert QTextDocumentFragment.fromHtml(tip).toPlainText() == NAME
    assert {label.textFormat() for label in fields.findChildren(QLabel)} == {
        Qt.TextFormat.PlainText
    }


def test_a_drawing_stays_well_formed(qapp, tmp_path):
    name = '</title><script>&amp;"\x0b]]>'
    stations = tuple(replace(station, name=name) for station in LINE.network.stations)
    odd = replace(LINE, name=name, network=replace(LINE.network, stations=stations))
    plot(odd, tmp_path / "graph.svg")
    drawing = ElementTree.parse(tmp_path / "graph.svg")
    assert drawing.find(".//{*}script") is None
    assert drawing.find("{*}title").text == name.replace("\x0b", " ")
