"""The small dialogs about the selected train."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QWidget

from trainpath.engine.editing import services, trains
from trainpath.engine.model import Timetable, Train, format_duration
from trainpath.engine.model.routes import Routing
from trainpath.engine.model.train import track_of
from trainpath.gui.features.editing import edits, typed
from trainpath.gui.features.editing.editor import Editor
from trainpath.gui.features.editing.edits import Edit
from trainpath.gui.features.editing.route_fields import RouteFields
from trainpath.gui.widgets.basics import form, label, literal_title
from trainpath.gui.widgets.dialogs import Question
from trainpath.gui.widgets.fields import Choice, number_text, parse_number
from trainpath.gui.wording import clock, counted

_LAST_OF_A_SERIES_S = 22 * 3600


def ask_shift(editor: Editor, train: Train) -> None:
    """Ask how far to shift a whole train, or when it is to leave."""
    field = QLineEdit(placeholderText=f"+5, -1:30 or {clock(train.departure_s)}")

    def make(timetable: Timetable) -> Edit:
        text = field.text().strip()
        if ":" in text and text[:1] not in "+-":
            by_s = typed.time_s(text, train.departure_s) - train.departure_s
        else:
            by_s = typed.span_s(text, "A shift")
        return edits.shift(timetable, train, by_s)

    advice = label("Type the minutes to shift it by, or its new departure.", "muted")
    _ask(editor, f"Shift {train.name}", "Shift", make, advice, form(("By or to", field)))


def ask_repeat(editor: Editor, train: Train, every_s: int = 3600) -> None:
    """Ask for the interval and the last departure of a series of copies."""
    every, step = QLineEdit(typed.span_text(every_s)), QLineEdit("2")
    until = QLineEdit(clock(max(_LAST_OF_A_SERIES_S, train.departure_s + every_s)))

    def make(timetable: Timetable) -> Edit:
        interval_s, until_s = typed.span_s(every.text(), "The interval"), typed.time_s(until.text())
        number_step = typed.whole(step.text(), "The step between numbers") or 0
        repeated = services.repeat_train(timetable, train.id, interval_s, until_s, number_step)
        more = counted(len(repeated.trains) - len(timetable.trains), "train")
        name = f"Repeat {train.name} every {format_duration(interval_s)} ({more})"
        return Edit(name, repeated, train.id)

    advice = label(f"{train.name} leaves at {clock(train.departure_s)}.", "muted")
    fields = form(("Every, min", every), ("Last leaves by", until), ("Numbers rise by", step))
    _ask(editor, f"Repeat {train.name}", "Repeat", make, advice, fields)


def ask_return(editor: Editor, train: Train) -> None:
    """Ask for the turnround time of a return working."""
    turnround = QLineEdit("10")

    def make(timetable: Timetable) -> Edit:
        turnround_s = typed.span_s(turnround.text(), "The turnround")
        whole = all(call.departure_s % 60 == 0 for call in train.calls[:-1] if call.stop)
        added = services.add_returns(timetable, [train.id], turnround_s, whole_minutes=whole)
        back = added.trains[-1]
        return Edit(f"Add {back.name}, the return of {train.name}", added, back.id)

    end = edits.place_of(editor.timetable, train, -1)
    advice = label(f"{train.name} reaches {end} at {clock(train.arrival_s)}.", "muted")
    fields = form(("Return after, min", turnround))
    _ask(editor, f"Return working of {train.name}", "Add", make, advice, fields, reveal=True)


def ask_route(editor: Editor, train: Train) -> None:
    """Ask for a train's new ends and vias."""
    routing = Routing.of(editor.timetable.category_of(train), editor.timetable.stock_of(train))
    way = RouteFields(editor.timetable.network, train.route, lambda: routing)

    def make(timetable: Timetable) -> Edit:
        route = way.route()
        edited = trains.set_route(timetable, train.id, route)
        ends = timetable.network.place_name(route[0], route[-1])
        return Edit(f"Run {train.name} {ends}", edited, train.id)

    advice = label("It keeps its times where it ran before, and passes new stations.", "muted")
    _ask(editor, f"Route of {train.name}", "Change", make, advice, way)


def ask_call(editor: Editor, train: Train, position: int) -> None:
    """Ask for the dwell, the station track and the line track at one call."""
    network, call, last = editor.timetable.network, train.calls[position], len(train.calls) - 1
    place, between = network.place_name(call.station), 0 < position < last
    dwell_text = typed.span_text(call.departure_s - call.arrival_s) * call.stands
    least_text = typed.span_text(call.min_dwell_s) * call.stop
    dwell = QLineEdit(dwell_text, placeholderText="it passes")
    least = QLineEdit(least_text, placeholderText="as long as the stop")
    tracks = network.station(call.station).tracks
    track = QLineEdit(number_text(call.track), placeholderText=f"any of {tracks}")
    line_track = QLineEdit(number_text(call.line_track))
    rows = [("Stop, min", dwell), ("Least stop, min", least)] * between + [("Track", track)]
    if position < last:
        section = network.section(call.station, train.route[position + 1])
        usual = track_of(section, replace(call, line_track=None))
        line_track.setPlaceholderText(f"{usual} of {section.tracks}")
        rows.append(("Line track ahead", line_track))

    def make(timetable: Timetable) -> Edit:
        stays, here = dwell.text().strip(), (train.id, position)
        if stays != dwell_text:
            dwell_s = typed.span_s(stays, "A stop") if stays else None
            timetable = trains.set_stop(timetable, *here, dwell_s)
        if stays and least.text().strip() != least_text:
            least_s = typed.span_s(least.text().strip() or stays, "The least stop")
            timetable = trains.set_least_dwell(timetable, *here, least_s)
        timetable = trains.set_track(timetable, *here, typed.whole(track.text(), "The track"))
        ahead = typed.whole(line_track.text(), "The line track") if position < last else None
        timetable = trains.set_line_track(timetable, *here, ahead)
        return Edit(f"Change {train.name} at {place}", timetable, train.id)

    _ask(editor, f"{train.name} at {place}", "Change", make, form(*rows))


def ask_properties(editor: Editor, train: Train) -> None:
    """Ask for a train's number, category, stock and own figures."""
    known = editor.timetable
    name, category = QLineEdit(train.name), Choice(list(known.category_by_id))
    category.setCurrentText(train.category)
    stock = Choice(["As the category", *known.stock_by_id])
    stock.setCurrentIndex(1 + list(known.stock_by_id).index(train.stock) if train.stock else 0)
    captions = {
        "mass_t": "Mass, t",
        "length_m": "Length, m",
        "top_speed_kmh": "Top speed, km/h",
        "supplement_percent": "Supplement, %",
    }
    fields = {key: QLineEdit(number_text(getattr(train, key))) for key in captions}

    def stock_id() -> str | None:
        return stock.currentText() if stock.currentIndex() else None

    def show_usual() -> None:
        usual = known.stock_by_id[stock_id() or known.category_by_id[category.currentText()].stock]
        for key, field in fields.items():
            field.setPlaceholderText(number_text(getattr(usual, key, 0)))

    def figure(key: str) -> float | None:
        """One that is shown rounded stays exact unless it is retyped."""
        old: float | None = getattr(train, key)
        text = fields[key].text()
        return old if text == number_text(old) else parse_number(text, captions[key].split(",")[0])

    def make(timetable: Timetable) -> Edit:
        described = replace(
            train,
            name=name.text(),
            category=category.currentText(),
            stock=stock_id(),
            mass_t=figure("mass_t"),
            length_m=figure("length_m"),
            top_speed_kmh=figure("top_speed_kmh"),
            supplement_percent=figure("supplement_percent") or 0.0,
        )
        edited = trains.describe_train(timetable, described)
        if replace(described, name=train.name) == train:
            return Edit(f"Rename {train.name} to {edited.train(train.id).name}", edited, train.id)
        return Edit(f"Change the properties of {train.name}", edited, train.id)

    show_usual()
    for choice in category, stock:
        choice.currentIndexChanged.connect(lambda: show_usual())
    rows = [(captions[key], field) for key, field in fields.items()]
    parts = form(("Number", name), ("Category", category), ("Rolling stock", stock), *rows)
    advice = label("The times stay. Recalculate running times fits them to new figures.", "muted")
    _ask(editor, f"Properties of {train.name}", "Change", make, parts, advice)


def _ask(
    editor: Editor,
    title: str,
    action: str,
    make: Callable[[Timetable], Edit],
    *parts: QWidget,
    reveal: bool = False,
) -> None:
    def answered() -> None:
        editor.commit(make(editor.timetable), reveal=reveal)

    dialog = Question(editor.shell.widget, literal_title(title), action, answered, *parts)
    dialog.open()
    first = dialog.findChildren(QLineEdit)[0]
    first.setFocus()
    first.selectAll()
