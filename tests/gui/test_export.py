"""Pictures of the diagram."""

from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage
from railway import line, train

from trainpath.engine.model import Corridor, InputError, Timetable
from trainpath.gui.diagram.scene import Look
from trainpath.gui.export import plot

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
    plot(LINE, tmp_path / "graph.svg", look=Look(time_down=down))
    wanted = {"Tram & <rail>", "A", "C", "4711", "<R&D>", "slow", "single track", "conflict"}
    assert wanted <= words(tmp_path / "graph.svg")


def test_corridor_hours_and_highlight(qapp, tmp_path):
    short = Corridor(name="Short", stations=("B", "A"))
    plot(LINE, tmp_path / "graph.svg", corridor=short, window_s=(28200, 31200), highlight="<R&D>")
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
        (Timetable(), "graph.svg", {}, "no line to draw"),
    ],
)
def test_what_cannot_be_drawn(qapp, tmp_path, timetable, name, options, complaint):
    with pytest.raises(InputError, match=complaint):
        plot(timetable, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
