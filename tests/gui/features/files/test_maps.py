import pytest
from made_up_maps import Sketch, degrees, feed, geojson
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from trainpath.engine import load
from trainpath.gui.features.files.maps.table import MapTables
from trainpath.gui.jobs.source import Source

PLACES = {"Ash": degrees(0), "Birch": degrees(5000), "Cedar": degrees(9000, 4000)}


@pytest.fixture
def source(tmp_path):
    return feed(tmp_path / "feed", PLACES, {"1": "Ash 8:00, Birch 8:06-8:07, Cedar 8:14"})


@pytest.fixture
def extract(tmp_path):
    sketch = Sketch().track((-500, 0), (6000, 0), maxspeed=120).loop(4700, 5400)
    return sketch.write(tmp_path / "line.osm")


@pytest.fixture
def begin(desk, choose, source):
    def begin(path, timetable=None):
        desk.show(timetable or load(source))
        choose(path)
        menu = desk.window.menus.menus["Tables"]
        menu.popup(desk.window.pos())
        menu.setActiveAction(desk.window.menus.actions["map"])
        QTest.keyClick(menu, Qt.Key.Key_Return)

    return begin


def test_a_map_is_previewed_and_applied_as_one_undo_step(desk, begin, extract):
    begin(extract)
    before, dialog = desk.document.timetable, desk.dialog
    assert not dialog.go_button.isEnabled()
    desk.settle()
    assert "matches 2 of 3 stations and 1 of 2 sections" in dialog.status.text()
    assert "OpenStreetMap contributors" in dialog.notes.text()
    taken, _, missed = dialog.tables.models
    assert ("Birch", "station tracks", "1", "2") in taken.rows
    assert ("Cedar", "it lies 5.0 km from the nearest track") in missed.rows
    assert taken.rows[0][-1] == "5.000 km"
    QTest.keyClicks(dialog.tables.filter, "loop")
    assert taken.rows == [("Birch", "loop length", "any", "620 m")]
    desk.turn(dialog.tables, 2)
    assert dialog.tables.tabText(dialog.tables.currentIndex()) == "Not on the map (0)"
    assert desk.document.timetable is before
    desk.push(dialog.go_button)
    desk.activate()
    assert desk.document.timetable.network.section("Ash", "Birch").speed_kmh == 120
    assert desk.document.history.count() == 1
    desk.key("Ctrl+Z")
    assert desk.document.timetable is before


def test_it_can_be_stopped_read_again_and_cancelled(desk, begin, extract):
    begin(extract)
    dialog = desk.dialog
    desk.push(dialog.stop_button)
    desk.settle()
    assert (dialog.status.text(), dialog.go_button.isEnabled()) == ("Stopped", False)
    desk.push(dialog.again_button)
    desk.settle()
    assert dialog.go_button.isEnabled()
    desk.push(dialog.cancel_button)
    assert not dialog.isVisible()
    assert not desk.document.modified


def test_a_bad_map_is_replaced_and_its_property_chosen(desk, begin, choose, tmp_path):
    (bad := tmp_path / "bad.osm").write_text("no map")
    begin(bad)
    desk.settle()
    dialog = desk.dialog
    assert "bad.osm: It is no map" in dialog.error.text()
    choose(geojson(tmp_path / "lines.json", ({"vmax": 140, "goods": 90}, (0, 0), (5000, 0))))
    desk.push(dialog.choices.fields["map"].choose_button)
    desk.settle()
    assert not dialog.error.isVisible()
    desk.pick(dialog.choices.fields["map-speed"], "goods")
    desk.push(dialog.go_button)
    assert desk.document.timetable.network.section("Ash", "Birch").speed_kmh == 90


def test_without_coordinates_it_says_where_to_enter_them(desk, begin, extract):
    begin(extract, load("sample:single"))
    assert desk.window.notice.isVisible()
    assert desk.window.pool.files.idle


def test_the_import_dialog_takes_a_map(desk, choose, source, extract):
    desk.window.files.open(Source(str(source)))
    desk.settle()
    dialog = desk.dialog
    tables, field = dialog.preview.map_tables, dialog.choices.fields["map"]
    assert not tables.isVisible()
    choose(extract)
    desk.push(field.choose_button)
    desk.settle()
    assert tables.isVisible()
    assert ("Birch", "station tracks", "1", "2") in tables.models[0].rows
    desk.pick(dialog.choices.fields["map-replaces"], "Stated")
    desk.push(field.remove_button)
    desk.settle()
    assert not tables.isVisible()
    assert dialog.go_button.isEnabled()
    desk.push(field.choose_button)
    desk.settle()
    desk.push(dialog.go_button)
    desk.settle()
    assert desk.document.timetable.network.station("Birch").loop_length_m == 620


@pytest.mark.parametrize("width_px", [920, 1070])
def test_no_cell_of_the_preview_is_cut(qtbot, width_px):
    place = "Gare de St-Mariens-St-Yzan – Gare de St-Dalmas-de-Tende"
    why = f"OCESN864202F0200260130 runs {place} in 6 min, and these limits allow no less than 8 min"
    speeds = "100 to 160 km/h"
    rows = (place, "speed", speeds, speeds), (place, "speed", *[speeds] * 3, why), (place, why)
    tables = MapTables()
    qtbot.addWidget(tables)
    tables.resize(width_px, 560)
    tables.show()
    for page, row in zip(tables.pages, rows, strict=True):
        page.model.show_rows([row] * 3000)
        tables.setCurrentWidget(page)
        view = page.view
        for number in 0, 1500, 2999:
            view.scrollTo(page.model.index(number, 0))
            qtbot.wait(1)
            for k, text in enumerate(row):
                cell = view.visualRect(page.model.index(number, k))
                room = cell.adjusted(3, 0, -3, 0)
                needed = view.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text)
                assert needed.height() <= room.height()
                assert cell.right() <= view.viewport().width()
        assert view.viewport().rect().contains(cell.center())
