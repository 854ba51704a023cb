"""Pictures of the diagram, and offers."""

import re
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QImage
from railway import late, line, train

from trainpath.engine.cost import price_change
from trainpath.engine.model import (
    Call,
    Corridor,
    InputError,
    Network,
    Section,
    Station,
    Timetable,
    Train,
)
from trainpath.gui.diagram.paper.setup import PageSetup, tiles
from trainpath.gui.diagram.paper.subject import Subject
from trainpath.gui.diagram.scene import Look
from trainpath.gui.features.paper.export import plot, write_offers
from trainpath.gui.features.paper.offers import Offer, offer_for
from trainpath.gui.jobs.scenarios import pack
from trainpath.gui.widgets.canvas import Canvas

LINE = line(
    [2, 2, 2],
    train("4711", "A 8:00, B 8:10, C 8:20"),
    train("<R&D>", "C 8:12, B 8:17, A 8:22", "fast"),
    tracks=1,
    name="Tram & <rail>",
)


def words(path):
    return {
        "".join(node.itertext()).strip() for node in ElementTree.parse(path).iterfind(".//{*}text")
    }


@pytest.mark.parametrize("down", [False, True])
def test_a_drawing_has_title_stations_numbers_and_legend(qapp, tmp_path, down):
    plot(LINE, tmp_path / "graph.svg", Subject(look=Look(time_down=down)))
    wanted = {"Tram & <rail>", "A", "C", "4711", "<R&D>", "slow", "single track", "conflict"}
    assert wanted <= words(tmp_path / "graph.svg")


def test_corridor_hours_and_highlight(qapp, tmp_path):
    short = Corridor(name="Short", stations=("B", "A"))
    plot(
        LINE,
        tmp_path / "graph.svg",
        Subject(corridor=short, window_s=(28200, 31200), highlight="<R&D>"),
    )
    found = words(tmp_path / "graph.svg")
    assert {"07:50", "17", "22"} <= found
    assert "C" not in found


def test_png_and_pdf(qapp, tmp_path):
    plot(LINE, tmp_path / "graph.PNG")
    plot(line([2, 2]), tmp_path / "empty.pdf")
    assert QImage(str(tmp_path / "graph.PNG")).width() == 3174
    assert (tmp_path / "empty.pdf").read_bytes().startswith(b"%PDF")
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    ("timetable", "name", "options", "complaint"),
    [
        (LINE, "graph.gif", {}, "must end in .png, .svg or .pdf"),
        (LINE, "missing/graph.svg", {}, "Cannot write"),
        (LINE, "graph.svg", {"window_s": (60, 60)}, "must end after"),
        (LINE, "graph.svg", {"highlight": "9"}, "There is no train '9'"),
        (LINE, "graph.svg", {"window_s": (0, 500_000)}, "four days at most"),
        (Timetable(), "graph.svg", {}, "no line to draw"),
    ],
)
def test_what_cannot_be_drawn(qapp, tmp_path, timetable, name, options, complaint):
    with pytest.raises(InputError, match=complaint):
        plot(timetable, tmp_path / name, Subject(**options))
    assert not list(tmp_path.iterdir())


def pages_of(path):
    """The width and height of each, in mm."""
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", path.read_bytes())
    return [tuple(round(float(side) * 25.4 / 72) for side in box) for box in boxes]


@given(st.integers(1, 90_000), st.sampled_from([0.5, 1, 7]), st.integers(1, 40), st.integers(5, 50))
def test_pages_cover_every_hour_and_section_at_one_scale(span_s, hours, sections, most):
    setup = PageSetup(hours_a_page=hours, stations_a_page=most)
    cut = tiles(setup, (-600, span_s - 600), (0, sections))
    times, stretches = sorted({t.hours_s for t in cut}), sorted({t.stations for t in cut})
    assert len(cut) == len(times) * len(stretches)
    assert times[0][0] == -600
    assert times[-1][0] < span_s - 600 <= times[-1][1]
    assert len({until_s - from_s for from_s, until_s in times}) == 1
    assert (stretches[0][0], stretches[-1][1]) == (0, sections)
    assert all(0 < last - first < most for first, last in stretches)
    assert all(a[1] == b[0] for each in (times, stretches) for a, b in pairwise(each))
    assert all(t.times_s[0] < t.hours_s[0] for t in cut) == (len(times) > 1)


def test_tiles_are_numbered_and_begin_on_the_hour(qapp, tmp_path):
    # 8:00 to 9:20 is two pages of an hour, and A-B and B-C are two stretches.
    timetable = LINE.with_trains([train("9", "A 9:00, B 9:10, C 9:20")])
    setup = PageSetup(paper="A4", orientation="portrait", hours_a_page=1, stations_a_page=2)
    paths = plot(timetable, tmp_path / "graph.svg", setup=setup)
    assert [path.name for path in paths] == [f"graph-{k}.svg" for k in (1, 2, 3, 4)]
    first, last = words(paths[0]), words(paths[3])
    assert {"Page 1 of 4", "The line continues on page 3", "A", "4711"} <= first
    assert {"Page 4 of 4", "B – C  ·  daily  ·  09:00 to 10:00", "C", "9"} <= last
    assert not {"A", "4711"} & last
    plot(timetable, tmp_path / "graph.pdf", setup=setup)
    assert pages_of(tmp_path / "graph.pdf") == [(210, 297)] * 4


def test_dark_paper(qapp, tmp_path):
    plot(LINE, tmp_path / "graph.png", setup=PageSetup(paper="A4", theme="dark"))
    assert QImage(str(tmp_path / "graph.png")).pixelColor(3, 3).lightness() < 40


def test_marks_now_and_the_other_scenario_are_drawn(qapp, tmp_path):
    marked = replace(LINE, delays=(late("4711", 1, 6),), now_s=29100)
    other = pack(LINE.with_trains([train("4711", "A 8:02, B 8:12, C 8:22")]), "Winter")
    plot(marked, tmp_path / "alone.svg")
    plot(marked, tmp_path / "both.svg", Subject(compared=other))
    found = words(tmp_path / "both.svg")
    assert {"now 08:05", "Winter"} <= found
    assert any("+6" in text for text in found)
    dashes = [(tmp_path / f"{n}.svg").read_text().count('dasharray="4') for n in ("alone", "both")]
    assert dashes[0] < dashes[1]


def test_an_export_that_is_stopped_leaves_no_file(qapp, tmp_path):
    def say(stage):
        if stage == "page 2 of 2":
            raise KeyboardInterrupt

    for name in "graph.pdf", "graph.svg":
        with pytest.raises(KeyboardInterrupt):
            plot(LINE, tmp_path / name, setup=PageSetup(stations_a_page=2), say=say)
    assert not list(tmp_path.iterdir())


def delayed(run, minutes):
    by_s = 60 * minutes
    calls = tuple(c.moved_to(c.arrival_s + by_s, c.departure_s + by_s) for c in run.calls)
    return replace(run, calls=calls)


def test_an_applied_path_answers_only_for_the_trains_that_it_holds():
    # With a headway of 3 min, X at 8:00 pushes 1 from 8:01 to 8:03, and that pushes 2 from 8:04
    # to 8:06. Train 3 is late at noon for reasons of its own.
    one, two = train("1", "A 8:01, B 8:11"), train("2", "A 8:04, B 8:14")
    before = line([4, 4], one, two, delayed(train("3", "A 12:00, B 12:10"), 9))
    after = before.with_trains([train("X", "A 8:00, B 8:10"), delayed(one, 2), delayed(two, 2)])
    cost = offer_for(after, "X").cost
    assert {affected.name for affected in cost.affected} == {"1", "2"}
    assert cost == price_change(before, after)


@pytest.mark.parametrize(("count", "left_out"), [(3, ""), (90, "passing points"), (400, "stops")])
def test_an_offer_stays_on_one_page(qapp, tmp_path, monkeypatch, count, left_out):
    names = [f"駅{k}" for k in range(count)]
    network = Network(
        stations=tuple(Station(id=name, name=name) for name in names),
        sections=tuple(Section(start=a, end=b, length_km=1) for a, b in pairwise(names)),
    )
    calls = tuple(Call(name, 300 * k, 300 * k, k % 3 == 0) for k, name in enumerate(names))
    others = [train(str(k), f"駅0 {k}:30, 駅1 {k}:40", "regional") for k in range(1, 10)]
    before = Timetable(network=network, trains=tuple(others))
    path = Train(id="X", name="X", category="freight", calls=calls)
    after = before.with_trains([path, *(delayed(other, 1) for other in others)])
    cost, written, text = price_change(before, after), {}, Canvas.text

    def note(canvas, x, y, words, *more, **named):
        written[words] = canvas.painter.transform().map(x, y)[1]
        text(canvas, x, y, words, *more, **named)

    monkeypatch.setattr(Canvas, "text", note)
    write_offers([Offer(after, "X", cost)], tmp_path / "offer.pdf")
    assert pages_of(tmp_path / "offer.pdf") == [(210, 297)]
    assert max(written.values()) < 1123 - 48
    assert {"Path offer for X", names[-1], f"{cost.total:,.2f}", "4 more trains"} <= set(written)
    (legend,) = (words for words in written if words.startswith("Booked stops"))
    assert (left_out in legend.partition("Not listed")[2]) if left_out else "Not" not in legend
    if count == 90:
        assert set(names[::3]) <= set(written)
