"""Exporting, printing and offers, from the window."""

from dataclasses import replace

from desk import count_until_stopped
from PySide6.QtGui import QPageRanges
from PySide6.QtPrintSupport import QPrintDialog
from railway import line, train

from trainpath.engine.model import Request
from trainpath.engine.solving import Options
from trainpath.gui.features.paper.feature import Paper
from trainpath.gui.jobs.lane import Job

LINE = line([3, 3, 3], train("4711", "A 8:00, B 8:10, C 8:20"))


def pages_in(path):
    return path.read_bytes().count(b"/MediaBox")


def test_a_pdf_is_set_up_with_a_preview_and_the_set_up_is_kept(desk, choose, tmp_path):
    desk.show(LINE, "7:00-10:00")
    desk.key("Ctrl+E")
    dialog = desk.dialog
    assert dialog.hours.text() == "07:00-10:00"
    desk.type(dialog.hours_a_page, "many")
    assert dialog.error.text() == "Hours a page must be a number, not 'many'."
    assert not dialog.go_button.isEnabled()
    desk.type(dialog.hours_a_page, "1")
    desk.pick(dialog.orientation, "Portrait")
    desk.push(dialog.next_button)
    desk.settle()
    assert dialog.position.text() == "Page 2 of 3"
    assert 0 < dialog.preview.image.width() < dialog.preview.image.height()
    choose(tmp_path / "graph.pdf")
    desk.push(dialog.go_button)
    desk.settle()
    assert pages_in(tmp_path / "graph.pdf") == 3
    desk.key("Ctrl+E")
    assert desk.dialog.hours_a_page.text() == "1"
    desk.dialog.reject()


def test_numbered_pictures_replace_no_file_unasked(desk, choose, tmp_path):
    desk.show(LINE)
    (tmp_path / "graph-2.svg").write_text("mine")
    choose(tmp_path / "graph.svg")
    for answer in "Cancel", "Replace":
        assert (tmp_path / "graph-2.svg").read_text() == "mine"
        desk.window.menus.actions["export_svg"].trigger()
        desk.type(desk.dialog.stations_a_page, "2")
        desk.push(desk.dialog.go_button)
        desk.answer(answer)
    assert "07:30 to 10:00" in (tmp_path / "graph-2.svg").read_text("utf-8")


def test_an_export_can_be_cancelled(desk, choose, tmp_path):
    desk.show(LINE)
    lane, progress = desk.window.pool.files, desk.window.feature(Paper).progress
    busy = lane.submit(Job(count_until_stopped))
    choose(tmp_path / "graph.pdf")
    desk.key("Ctrl+E")
    desk.push(desk.dialog.go_button)
    desk.push(progress.button)
    lane.stop(busy)
    desk.settle()
    assert not progress.isVisible()
    assert not desk.window.saver.writing
    assert not (tmp_path / "graph.pdf").exists()


def test_printing_some_of_the_pages(desk, monkeypatch, tmp_path):
    def answer(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.printer().setPageRanges(QPageRanges.fromString("2-3"))
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", answer)
    desk.show(LINE, "7:00-11:00")
    desk.key("Ctrl+P")
    desk.type(desk.dialog.hours_a_page, "1")
    desk.push(desk.dialog.go_button)
    desk.settle()
    assert pages_in(tmp_path / "printed.pdf") == 2


def test_an_offer_from_a_proposal_and_from_the_applied_train(desk, choose, tmp_path):
    desk.show(LINE)
    desk.state.select("4711")
    assert not desk.window.menus.actions["offer"].isEnabled()
    request = Request(origin="A", destination="C", earliest_s=32400, latest_s=32400)
    extra = replace(train("X 1", "A 9:00, B 9:10, C 9:20"), request=request)
    desk.window.planner.lay_by_hand(extra, Options())
    for name in "proposed.pdf", "applied.pdf":
        choose(tmp_path / name)
        desk.key("Ctrl+Shift+O")
        desk.settle()
        assert pages_in(tmp_path / name) == 1
        desk.key("Ctrl+Return")
    assert "X 1" in desk.document.timetable.train_by_id


def test_the_form_leads_to_the_offers_for_all_inserted_paths(desk, choose, tmp_path):
    desk.show(LINE, "7:00-16:00")
    desk.push(desk.window.menus.button("path"))
    link = desk.window.feature(Paper).offers_link
    assert not link.isVisible()
    desk.ready()
    for hour in 9, 10, 11:
        desk.drag(f"A {hour}:00", f"C {hour}:20")
        desk.in_hand()
        desk.settle()
        desk.key("Ctrl+Return")
    assert link.text() == "Save the 3 offers as PDF…"
    choose(tmp_path / "offers.pdf")
    desk.push(link)
    desk.settle()
    assert pages_in(tmp_path / "offers.pdf") == 3
    assert desk.state.selected.name == "Extra 3"
    desk.push(desk.window.menus.button("dispatch"))
    assert desk.state.selected is None
