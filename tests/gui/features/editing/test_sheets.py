"""What each table makes of the text in its cells and in its form for a new row."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import line, train, works
from random_lines import random_case

from trainpath.engine.formats import native
from trainpath.engine.model import InputError, Link, PairHeadway, Threshold, validate
from trainpath.gui.features.editing.tables.line_sheets import (
    CORRIDORS,
    PAIR_HEADWAYS,
    SECTIONS,
    STATIONS,
)
from trainpath.gui.features.editing.tables.price_sheets import ALIGHTING, LOADS, PRICES, THRESHOLDS
from trainpath.gui.features.editing.tables.service_sheets import LINKS, RESTRICTIONS
from trainpath.gui.features.editing.tables.sheets import SHEETS
from trainpath.gui.features.editing.tables.stock_sheets import CATEGORIES, STOCK

LINK = Link(kind="connection", from_train="1", from_call=1, to_train="2", to_call=0)
THREE = line(
    [2, 4, 2],
    train("1", "A 8:00, B 8:10-8:11, C 8:21"),
    train("2", "B 8:20, A 8:25", "fast"),
    train("3", "C 8:30, B 8:40"),
    links=(LINK,),
    restrictions=works("1:00", "2:00"),
)


def typed(sheet, row, texts, timetable=THREE):
    key, headings = list(sheet.rows(timetable))[row], [c.heading for c in sheet.columns]
    return sheet.edited(timetable, {(key, headings.index(h)): text for h, text in texts.items()})


def added(sheet, *texts):
    return sheet.add(THREE, None).answered(THREE, *texts)


def test_the_resistance_law_is_changed_with_its_figures():
    hauled = typed(STOCK, 0, {"Resistance": "h", "Locomotive, t": "80", "a, N/kN": ""})
    assert hauled.stock[0].resistance.locomotive_t == 80
    davis = typed(STOCK, 0, {"Resistance": "davis"}, hauled)
    terms = hauled.stock[0].resistance_terms()
    assert davis.stock[0].resistance_terms() == pytest.approx(terms, abs=1e-6)


def test_a_link_moves_to_where_its_new_train_is_met():
    assert typed(LINKS, 0, {"To train": "3"}).links == (replace(LINK, from_call=2, to_train="3"),)
    assert added(LINKS, "turn", "3", "2", "", "5").links[1] == Link(
        kind="turnround",
        from_train="3",
        from_call=1,
        to_train="2",
        to_call=0,
        min_s=300,
        days_later=1,
    )


def test_works_may_pass_midnight_and_cover_several_sections():
    assert typed(RESTRICTIONS, 0, {"Begins": "23:00", "Ends": "4:00"}).restrictions == works(
        "23:00", "28:00"
    )
    assert typed(RESTRICTIONS, 0, {"Begins": "5:00"}).restrictions == works("5:00", "6:00")
    new = added(RESTRICTIONS, "C", "A", "9:00", "10:00", "40", "", "Leaves").restrictions[1:]
    assert [(r.start, r.end, r.speed_kmh) for r in new] == [("C", "B", 40), ("B", "A", 40)]


def test_pair_headways_and_corridors_are_added_and_changed():
    timetable = typed(
        PAIR_HEADWAYS, 1, {"Headway, s": "200"}, added(PAIR_HEADWAYS, "slow", "fast", "300", "", "")
    )
    timetable = PAIR_HEADWAYS.remove(timetable, {("A", "B", 0): None})
    pair = PairHeadway(leader="slow", follower="fast", headway_s=200)
    assert [section.pair_headways for section in timetable.network.sections] == [(), (pair,)]
    assert typed(CORRIDORS, 0, {"From": "B"}).corridors[0].stations == ("B", "C")
    assert added(CORRIDORS, "C", "A", "", "").corridors[1].name == "C – A"


def test_the_figures_that_judge_a_response_are_edited():
    assert typed(CATEGORIES, 0, {"In a peak, min": "0.5"}).categories[0].peak_late_s == 30
    assert typed(LOADS, 1, {"Priority": "2"}).train("2").priority == 2
    assert typed(ALIGHTING, 0, {"Alighting": "30"}).train("1").calls[1].alighting == 30
    night = Threshold(late_s=240, category="fast", station="B", from_s=79200, until_s=93600)
    assert added(THRESHOLDS, "4", "fas", "b", "22:00-02:00").criteria.thresholds == (night,)
    now = PRICES.edited(
        THREE, {(0, 1): "Valley", (1, 1): "NOK", (2, 1): "1,5", (10, 1): "6:00-8:00"}
    )
    assert (now.name, now.prices.currency, now.prices.energy_per_kwh) == ("Valley", "NOK", 1.5)
    assert now.criteria.peaks_s == ((21600, 28800),)


@pytest.mark.parametrize(
    ("sheet", "heading", "text", "complaint"),
    [
        (CATEGORIES, "Passengers", "many", "Category slow: “Passengers” must be a number, not"),
        (CATEGORIES, "Late from, min", "", "Category slow: “Late from, min” needs a number."),
        (CATEGORIES, "Category", "fast", "The category 'fast' exists already."),
        (LOADS, "Priority", "0", "the priority must be from 0.01 to 100, not 0."),
        (LOADS, "Train", "9", "Train 1: “Train” cannot be changed here."),
        (ALIGHTING, "Alighting", "1.5", "Train 1 at B: “Alighting” must be a whole number"),
        (LINKS, "Kind", "turnround", "1 ends at C and 2 starts at B"),
        (STOCK, "G", "3", "Rolling stock slow: the davis law has no such figure."),
        (RESTRICTIONS, "To", "C", "There is no section between A and C."),
    ],
)
def test_bad_text_is_refused_with_its_place(sheet, heading, text, complaint):
    with pytest.raises(InputError, match=complaint):
        typed(sheet, 0, {heading: text})


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_whatever_is_typed_the_timetable_validates_saves_and_reopens(seed):
    timetable, chance = random_case(seed, most_trains=4)[0], random.Random(seed)

    def text(choices):
        if choices and (offer := choices(timetable)) and chance.random() < 0.8:
            return chance.choice(offer)
        return chance.choice(
            ("", "", "0", "1", "2", "3", "-1", "0.5", "1e11", "9:00", "7:30", "東")
        )

    for _ in range(60):
        sheet = chance.choice(list(SHEETS.values()))
        rows, k, luck = sheet.rows(timetable), chance.randrange(len(sheet.columns)), chance.random()
        some = dict(chance.sample(list(rows.items()), min(len(rows), chance.randint(1, 2))))
        with suppress(InputError):
            if luck < 0.1 and sheet.remove:
                timetable = sheet.remove(timetable, some)
            elif luck < 0.5 and sheet.add:
                form = sheet.add(timetable, next(iter(some.values()), None))
                timetable = form.answered(timetable, *(text(p.choices) for p in form.prompts))
            else:
                texts = {(key, k): text(sheet.columns[k].choices) for key in some}
                timetable = sheet.edited(timetable, texts)
        validate(timetable)
    assert native.decode(native.encode(timetable)) == timetable
    for sheet in SHEETS.values():
        shown = {
            (key, k): sheet.text(timetable, item, k)
            for key, item in sheet.rows(timetable).items()
            for k in range(len(sheet.columns))
        }
        assert sheet.edited(timetable, shown) is timetable


def test_a_stations_crossover_sides_and_reversal_are_typed():
    texts = {"Crossover": "no", "Dead end": "yes", "Same side": "c + a", "Reversal, min": "7.5"}
    edited = typed(STATIONS, 1, texts)
    station = edited.network.station("B")
    assert (station.crossover, station.dead_end) == (False, True)
    assert (station.same_side, station.reversal_s) == ((("C", "A"),), 450)
    assert typed(STATIONS, 1, dict.fromkeys(texts, ""), edited) == THREE


def test_a_sections_signals_and_bans_are_typed_with_either_comma():
    texts = {"Signals, km": "7, 2.5", "Signals back, km": "1,5; 4", "Closed to": "fa, slow"}
    edited = typed(SECTIONS, 0, texts)
    section = edited.network.sections[0]
    assert (section.signals_km, section.signals_back_km) == ((2.5, 7), (1.5, 4))
    assert section.closed_to == ("fast", "slow")
    assert typed(SECTIONS, 0, {"Length, km": "5"}, edited).network.sections[0].signals_km == (
        1.25,
        3.5,
    )
    everyone = typed(SECTIONS, 0, {"Closed to": "all"}).network.sections[0].closed_to
    assert everyone == tuple(THREE.category_by_id)


@pytest.mark.parametrize(
    ("sheet", "heading", "text", "complaint"),
    [
        (STATIONS, "Crossover", "perhaps", "must be yes, no or empty"),
        (STATIONS, "Same side", "B + C", "'C' is not one of its neighbours: B"),
        (STATIONS, "Same side", "B", "two or more neighbours"),
        (STATIONS, "Reversal, min", "-1", "A: the time to reverse"),
        (SECTIONS, "Signals, km", "3; 11", "A – B: the km of a signal"),
        (SECTIONS, "Signals, km", "3; x", "must be a number, not 'x'"),
        (SECTIONS, "Closed to", "tram", "tram"),
    ],
)
def test_a_wrong_side_signal_or_ban_is_explained(sheet, heading, text, complaint):
    with pytest.raises(InputError, match=complaint):
        typed(sheet, 0, {heading: text})


@pytest.mark.parametrize("texts", [{"Stabled": "yes"}, {"Least time, min": "6"}, {"Guessed": "no"}])
def test_an_edited_guess_is_no_longer_a_guess(texts):
    guess = replace(LINK, kind="turnround", from_call=2, to_train="3", guessed=True)
    (link,) = typed(LINKS, 0, texts, replace(THREE, links=(guess,))).links
    assert (link.guessed, link.stabled) == (False, "Stabled" in texts)
