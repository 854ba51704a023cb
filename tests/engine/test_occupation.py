"""Who holds what and when: in the checker, the path searches, the forecast and responses."""

import datetime
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path

import pytest
from convoys import Convoy
from railway import late, line, shared_file, times, train, with_call, works

from trainpath.engine import (
    Link,
    Options,
    Prices,
    Request,
    Restriction,
    SlowTrain,
    check,
    find_station,
    forecast,
    insert,
    load,
    parse_time,
    price_change,
    repath,
    respond,
)
from trainpath.engine.formats import native
from trainpath.engine.insertion import METHODS, correct_delay
from trainpath.engine.model.routes import find_route
from trainpath.engine.rules import added_conflicts
from trainpath.engine.rules.berths import StationTracks
from trainpath.engine.rules.checker import close_calls
from trainpath.engine.simulation.randomness import CALM
from trainpath.engine.simulation.simulator import Simulator

FREE = Prices(energy_per_kwh=0, buffer_s=0)
QUICK = Options(seed=1, iterations=300)


def found(timetable):
    return [(c.kind, c.place, c.shortfall_s) for c in check(timetable)]


def ask(time, origin="A", destination="C", category="slow", until=None):
    times_s = {"earliest_s": parse_time(time), "latest_s": parse_time(until or time)}
    ends = {"origin": origin, "destination": destination}
    return Request(**ends, **times_s, category=category, supplement_percent=0)


def with_station(timetable, name, **changes):
    stations = (replace(s, **changes) if s.id == name else s for s in timetable.network.stations)
    return replace(timetable, network=replace(timetable.network, stations=tuple(stations)))


def turning(*others, tracks=(3, 1, 3), **link):
    """Single line. A unit comes from A, and stands at B from 08:10 until it goes back at 08:50."""
    unit = train("in", "A 8:00, B 8:10"), train("out", "B 8:50, A 9:00")
    turn = Link(kind="turnround", from_train="in", from_call=1, to_train="out", to_call=0, **link)
    return line(list(tracks), *unit, *others, tracks=1, links=(turn,), prices=FREE)


def late_on_a_calm_day_s(timetable):
    calls = Simulator(timetable, (0, 86_400)).run_day(CALM, 0)[0].calls
    return int(abs(calls["arrival_s"] - calls["planned_arrival_s"]).max())


class TestTurnrounds:
    THROUGH = train("3", "C 8:15, B 8:25, A 8:35")

    def test_the_stock_holds_its_track_unless_it_is_stabled(self):
        # Train 3 has the track from 08:25 to 08:25:30.
        assert found(turning(self.THROUGH)) == [("station", "B", 30)]
        assert "in (turning to form out) and 3" in check(turning(self.THROUGH))[0].text
        assert found(turning(self.THROUGH, stabled=True)) == []
        assert found(turning(self.THROUGH, tracks=(3, 2, 3))) == []

    @pytest.mark.parametrize("focus", ["in", "out", "3"])
    def test_each_of_the_trains_is_a_party(self, focus):
        (conflict,) = check(turning(self.THROUGH), trains=[focus])
        assert set(conflict.trains) == {"in", "out", "3"}

    def test_it_holds_the_track_over_midnight(self):
        unit = train("in", "A 23:00, B 23:10"), train("out", "B 5:00, A 5:10")
        links = turning(days_later=1).links
        night = line([3, 1, 3], *unit, train("3", "C 2:00, B 2:10, A 2:20"), tracks=1, links=links)
        assert found(night) == [("station", "B", 30)]
        assert len(check(night, trains=["3"])) == len(check(night, trains=["out"])) == 1

    @pytest.mark.parametrize("method", METHODS)
    def test_a_path_waits_until_the_unit_has_left(self, method):
        options = Options(method=method, seed=1, iterations=2000, allow_yield=False)
        path = insert(turning(), ask("8:15", "C", "A", until="9:00"), options).train
        # It follows the unit out of B, a headway later.
        assert path.calls[1].departure_s >= parse_time("8:53")

    def test_a_path_that_cannot_wait_has_the_unit_come_later(self):
        timetable = turning()
        proposal = insert(timetable, ask("8:02", "C", "A"), QUICK)
        assert added_conflicts(timetable, proposal.apply(timetable)) == []

    def test_the_unit_of_a_file_of_version_1(self):
        halt = load(Path(__file__).parents[1] / "fixtures/halt.trainpath")
        request = ask("8:15", "Aston", "Eastby", "freight", until="8:20")
        proposal = insert(halt, request, replace(QUICK, allow_yield=False))
        carlby = find_station(halt.network, "Carlby").id
        (passing,) = (call for call in proposal.train.calls if call.station == carlby)
        assert passing.arrival_s > parse_time("8:56")

    def test_a_file_of_version_1_inherits_what_only_the_standing_unit_causes(self):
        saved = native.encode(turning(self.THROUGH)).replace(b'"version": 2', b'"version": 1')
        assert [c.inherited for c in check(native.decode(saved))] == [True]
        both = turning(self.THROUGH, train("4", "B 8:25, C 8:35"))
        saved = native.encode(both).replace(b'"version": 2', b'"version": 1')
        assert not all(c.inherited for c in check(native.decode(saved)) if c.kind == "station")

    def test_a_late_unit_keeps_the_next_train_out(self):
        # It leaves B at 09:10, not 08:50. Train 3 cannot get in before that, and follows it.
        timetable = replace(
            turning(train("3", "C 8:45, B 8:55, A 9:05")), delays=(late("out", 0, 20),)
        )
        expected = timetable.with_trains(forecast(timetable).trains)
        assert times(expected, "3").startswith("C 08:45, B 09:10:30-09:13")
        for method in "auto", "keep-order", "first-come":
            after = respond(timetable, replace(QUICK, method=method)).apply(timetable)
            assert check(after) == []
            assert after.train("3").calls[1].arrival_s >= parse_time("9:10:30")
        corrected = correct_delay(replace(timetable, delays=()), late("out", 0, 20), QUICK)
        assert check(corrected.apply(corrected.base)) == []

    def test_a_response_uses_another_platform_past_the_unit(self):
        timetable = turning(train("3", "C 8:45, B 8:55, A 9:05"), tracks=(3, 2, 3))
        timetable = replace(timetable, delays=(late("out", 0, 20),))
        assert [t.id for t in respond(timetable, QUICK).trains if t.id != "3"] == ["out"]
        assert times(respond(timetable, QUICK).apply(timetable), "3") == times(timetable, "3")

    def test_a_train_that_is_laid_afresh_still_holds_its_platform(self):
        # Train 3 is due at B at 08:25, so the conflict goes only if the unit comes in after it.
        timetable = turning(self.THROUGH)
        proposal = repath(timetable, "in", replace(QUICK, allow_yield=False), leeway_s=2400)
        assert check(proposal.apply(timetable)) == []
        assert proposal.train.departure_s == parse_time("8:36")


class TestFullSections:
    """A train is 200 m long and takes up 300 m, so 700 m hold two."""

    def crawling(self, count):
        runs = (train(str(n), f"A 8:0{n}, B 8:1{n}") for n in range(count))
        return line([9, 9], *runs, section={"length_km": 0.7, "headway_s": 60})

    def test_a_section_holds_only_the_trains_that_fit(self):
        assert found(self.crawling(2)) == []
        # The third would have to wait from 08:02 until the first is out at 08:10.
        assert found(self.crawling(3)) == [("section-full", "A – B", 480)]
        assert len(check(self.crawling(3), trains=["0"])) == 1

    def test_it_holds_no_more_trains_than_it_has_blocks(self):
        runs = (train(str(n), f"A {n}:00, B {n + 3}:00") for n in range(3))
        kinds = [c.kind for c in check(line([9, 9], *runs, section={"signals_km": (9.5,)}))]
        assert "section-full" in kinds

    @pytest.mark.parametrize("method", METHODS)
    def test_a_path_enters_when_there_is_room(self, method):
        options = Options(method=method, seed=1, iterations=2000, allow_yield=False)
        slow = replace(self.crawling(2), restrictions=works("7:00", "9:00", speed_kmh=5))
        path = insert(slow, ask("8:02", "A", "B", until="8:11"), options).train
        assert path.departure_s >= parse_time("8:10")

    def test_trains_do_not_pile_up_behind_a_slow_one(self):
        runs = (train(str(n), f"A 8:0{n}, B 8:0{n + 1}") for n in range(5))
        timetable = line([9, 9], *runs, section={"length_km": 0.7, "headway_s": 60})
        timetable = replace(timetable, slow_trains=(SlowTrain(train="0", call=0, speed_kmh=10),))
        # Train 0 needs 252 s. Train 1 follows it in, and train 2 enters as it leaves.
        expected = timetable.with_trains(forecast(timetable).trains)
        assert expected.train("2").departure_s == parse_time("8:04:12")
        assert check(respond(timetable, QUICK).apply(timetable)) == []


class TestLongWaits:
    def test_a_train_waits_at_a_platform_and_not_before_the_next(self):
        runs = (
            train(
                str(n), f"A 8:{n}0, B 8:{n + 1}0-8:{n + 1}1, C 8:{n + 2}1-8:{n + 2}2, D 8:{n + 3}2"
            )
            for n in (0, 2)
        )
        timetable = line([4, 2, 2, 4], *runs, restrictions=works("8:20", "10:00", "C", "D"))
        # Train 0 has the platform at C until 10:00. Train 2 can roll for 20 min from B.
        expected = timetable.with_trains(forecast(timetable).trains)
        assert times(expected, "2").startswith("A 08:20, B 08:30-09:40:30, C 10:00:30")
        for method in "auto", "first-come":
            after = respond(timetable, replace(QUICK, method=method)).apply(timetable)
            runs_s = (b.arrival_s - a.departure_s for a, b in pairwise(after.train("2").calls))
            assert max(runs_s) <= 23 * 60

    def test_caltrain_blocked_for_two_hours(self):
        blocked = closed(caltrain(), "Palo Alto", "Menlo Park", "7:00", "9:00")
        for trains in (
            forecast(blocked).trains,
            respond(blocked, replace(QUICK, iterations=5)).trains,
        ):
            assert added_conflicts(blocked, blocked.with_trains(trains), responding=True) == []
            lost_s = (
                b.arrival_s - a.departure_s - (b.due_arrival_s - a.due_departure_s)
                for each in trains
                for a, b in pairwise(each.calls)
            )
            assert max(lost_s) < 12 * 60

    def test_bart_blocked_for_two_hours(self):
        bart = load(shared_file("timetables/gtfs/bart_2019.zip"), date=datetime.date(2019, 8, 7))
        blocked = closed(bart, "West Oak", "Embarc", "7:00", "9:00")
        after = blocked.with_trains(forecast(blocked).trains)
        assert [c for c in check(after) if not c.inherited] == []


def caltrain():
    return load(shared_file("timetables/gtfs/caltrain_2023.zip"), date=datetime.date(2023, 11, 7))


def closed(timetable, one, other, from_time, until_time, track=None):
    ends = [find_station(timetable.network, name).id for name in (one, other)]
    times_s = {"from_s": parse_time(from_time), "until_s": parse_time(until_time)}
    pairs = pairwise(find_route(timetable.network, ends))
    items = (Restriction(start=a, end=b, track=track, **times_s) for a, b in pairs)
    return replace(timetable, restrictions=tuple(items))


class TestCrossovers:
    DOWN, UP = train("1", "A 8:00, B 8:10, C 8:20"), train("2", "C 8:00, B 8:10, A 8:20")

    def wrong(self, *calls):
        run = self.DOWN
        for k in calls:
            run = with_call(run, k, line_track=2)
        return run

    def test_a_train_changes_track_only_where_it_can(self):
        timetable = line([2, 2, 2], self.wrong(0))
        assert found(with_station(timetable, "B", crossover=True)) == found(timetable) == []
        assert found(with_station(timetable, "B", crossover=False)) == [("crossover", "B", 1)]

    def test_opposing_trains_on_one_line_cannot_meet_at_a_halt(self):
        down = train("1", "A 8:00, B 8:10-8:12, C 8:22")
        down = with_call(with_call(down, 0, line_track=2), 1, line_track=2)
        timetable = line([2, 2, 2], down, train("2", "C 8:00, B 8:10-8:12, A 8:22"))
        assert [kind for kind, *_ in found(timetable)] == ["station"]
        assert found(with_station(timetable, "B", crossover=True)) == []

    @pytest.mark.parametrize("method", ["auto", "first-come"])
    def test_single_line_working_is_one_at_a_time_between_crossovers(self, method):
        shut = (*works("7:00", "12:00", track=1), *works("7:00", "12:00", "B", "C", track=1))
        timetable = line([2, 2, 2], self.DOWN, self.UP, restrictions=shut, prices=FREE)
        after = respond(timetable, replace(QUICK, method=method)).apply(timetable)
        first, second = sorted(after.trains, key=lambda each: each.departure_s)
        assert (first.arrival_s, second.departure_s) == (parse_time("8:20"), parse_time("8:21"))

    def test_the_wrong_line_goes_on_to_the_next_crossover(self):
        timetable = line([2, 2, 2], self.DOWN, restrictions=works("7:00", "12:00", track=1))
        for crossover, tracks in (None, [2, None]), (False, [2, 2]):
            response = respond(with_station(timetable, "B", crossover=crossover), QUICK)
            assert [call.line_track for call in response.train.calls[:2]] == tracks

    def test_caltrain_with_one_track_closed(self):
        timetable = closed(caltrain(), "Redwood City", "San Antonio", "7:00", "9:00", track=1)
        ends = {timetable.restrictions[0].start, timetable.restrictions[-1].end}
        response = respond(timetable, replace(QUICK, iterations=10))
        assert any("single-line working" in order.text for order in response.instructions)
        # Nobody is shut in between two closed sections, and the long holds are ordered.
        assert max(t.longest_delay_s for t in response.cost.affected) < 3600
        assert any(
            order.kind == "wait" and "to arrive" in order.text for order in response.instructions
        )
        inside = []
        for each in response.apply(timetable).trains:
            if ends <= set(each.route):
                enters, leaves = sorted(map(each.route.index, ends))
                from_s, until_s = each.calls[enters].departure_s, each.calls[leaves].arrival_s
                if parse_time("7:00") <= from_s and until_s <= parse_time("9:00"):
                    inside.append((each.route[enters], from_s, until_s))
        assert len({way for way, *_ in inside}) == 2
        for one, other in product(inside, repeat=2):
            assert one[0] == other[0] or one[2] <= other[1] or other[2] <= one[1]

    def test_a_path_keeps_its_track_where_there_is_no_crossover(self):
        # On four tracks it would pass the slow train on the other line, and come back at B.
        slow = with_call(train("1", "A 8:00, B 8:10, C 8:20"), 1, line_track=3)
        timetable = with_station(line([6, 6, 6], slow, tracks=4), "B", crossover=False)
        timetable = with_station(timetable, "A", crossover=True)
        path = insert(timetable, ask("8:03", category="fast"), Options(method="exact")).train
        assert [call.line_track for call in path.calls] == [None] * 3

    def test_no_train_turns_back_on_a_double_line_without_one(self):
        timetable = with_station(line([2, 2, 2]), "B", crossover=False)
        proposal = insert(timetable, replace(ask("8:00", "A", "A"), via=("B",)))
        assert proposal.reason == "It cannot turn back at B, which has no crossover."


class TestWays:
    def test_a_train_stops_to_reverse(self):
        timetable = line([2, 2, 2], train("1", "A 8:00, B 8:10, C 8:20"))
        assert found(with_station(timetable, "B", dead_end=True)) == [("reversal", "B", 1)]
        timetable = line([2, 2, 2], train("1", "A 8:00, B 8:10-8:13, C 8:23"))
        assert found(with_station(timetable, "B", same_side=(("C", "A"),))) == []
        brief = with_station(timetable, "B", dead_end=True, reversal_s=300)
        assert found(brief) == [("reversal", "B", 120)]

    def test_a_line_is_closed_to_a_category(self):
        runs = train("1", "A 8:00, B 8:10"), train("2", "A 9:00, B 9:10", "fast")
        assert found(line([2, 2], *runs, section={"closed_to": ("fast",)})) == [
            ("closed-line", "A – B", 1)
        ]


class TestBlockingTimes:
    @pytest.mark.parametrize(
        "section",
        [{"block_length_m": 0}, {"block_length_m": 1500}, {"signals_km": (1, 2.5, 6, 7, 9.2)}],
    )
    @pytest.mark.parametrize("slower", [1, 1.5])
    def test_six_freights_at_their_headway_are_on_time(self, section, slower):
        convoy = Convoy(section, "freight", slower)
        assert convoy.late_s(convoy.headway_s) <= 2
        assert convoy.late_s(convoy.headway_s // 3) > 30

    def test_slower_trains_need_longer(self):
        quick, slow = (Convoy({"block_length_m": 1500}, "freight", s).headway_s for s in (1, 2))
        assert slow > 1.2 * quick

    def test_six_inserted_freights_are_on_time(self):
        timetable = line([8, 2, 2, 8], section={"block_length_m": 1500})
        request = replace(ask("8:00", "A", "D", "freight", "9:00"), wanted_s=parse_time("8:00"))
        for _ in range(6):
            timetable = insert(timetable, request, Options(method="exact")).apply(timetable)
        assert late_on_a_calm_day_s(timetable) <= 2

    def test_a_file_of_version_1_inherits_what_its_own_rule_allowed(self):
        # That was a block, 278 m to brake and 200 m of train at 60 km/h, and 20 s: 193 s.
        for gap, inherited in ("3:13", True), ("3:12", False):
            runs = train("1", "A 8:00, B 8:10"), train("2", f"A 8:0{gap}, B 8:1{gap}")
            timetable = line([3, 3], *runs, section={"block_length_m": 2400})
            saved = native.encode(timetable).replace(b'"version": 2', b'"version": 1')
            assert [c.inherited for c in check(native.decode(saved))] == [inherited]


class TestMargins:
    OPPOSING = train("1", "C 8:00, B 8:10-8:30, A 8:40")

    def test_a_path_keeps_a_margin_where_the_interval_is_nothing(self):
        timetable = line([2, 2, 2], self.OPPOSING, tracks=1, section={"crossing_s": 0}, prices=FREE)
        proposal = insert(timetable, ask("8:00"), Options(method="exact"))
        assert proposal.train.calls[1].departure_s == parse_time("8:10:30")
        (crossing,) = proposal.buffers
        assert (crossing.kind, crossing.place, crossing.gap_s) == ("crossing", "B", 30)
        assert "Crosses 1 at B without a stop." in [step.text for step in proposal.steps]

    @pytest.mark.parametrize(("price", "leaves", "cost"), [(4, "8:12", 0), (0.5, "8:11", 0.5)])
    def test_it_takes_a_buffer_if_that_is_worth_the_time(self, price, leaves, cost):
        # Its own minute costs 1.
        prices = Prices(energy_per_kwh=0, per_thin_buffer_min=price)
        timetable = line([2, 2, 2], self.OPPOSING, tracks=1, prices=prices)
        proposal = insert(timetable, ask("8:00"), Options(method="exact"))
        assert proposal.train.calls[1].departure_s == parse_time(leaves)
        assert proposal.cost.buffers == pytest.approx(cost)
        assert [buffer.thin for buffer in proposal.buffers] == [cost > 0]

    def test_following_closely_is_priced_by_the_length(self):
        # 45 s short over 20 km is as two crossings that lack 45 s each, at 4 a minute.
        timetable = line([2, 2, 2], train("1", "A 8:00, B 8:10, C 8:20"), prices=Prices())
        path = train("2", "A 8:03:15, B 8:13:15, C 8:23:15", request=ask("8:00"))
        after = timetable.with_trains([path])
        assert price_change(timetable, after).buffers == pytest.approx(6)
        assert price_change(after, timetable).buffers == pytest.approx(-6)

    def test_an_inferred_gap_is_no_permission_for_a_freight(self):
        # At 100 km/h it needs 62 s to brake, and the road takes 10 s to set.
        guessed = {"crossing_s": 0, "inferred": ("crossing_s",), "speed_kmh": 100}
        timetable = line([2, 2, 2], self.OPPOSING, tracks=1, section=guessed, prices=FREE)
        proposal = insert(timetable, ask("8:01", category="freight"), Options(method="exact"))
        assert proposal.train.calls[1].departure_s >= parse_time("8:11:12")
        assert late_on_a_calm_day_s(proposal.apply(timetable)) <= 2

    def test_obama(self):
        obama = load(shared_file("timetables/oudia/obama.oud"))
        request = replace(
            ask("7:03", "綾部", "敦賀", "freight", "9:03"), wanted_s=parse_time("8:03")
        )
        proposal = insert(obama, request, QUICK)
        after = proposal.apply(obama)
        crossings = [buffer for buffer in proposal.buffers if buffer.kind == "crossing"]
        assert len(crossings) >= 3
        assert min(buffer.gap_s for buffer in crossings) >= 30
        assert close_calls(after, [proposal.train.id]) == []
        assert late_on_a_calm_day_s(after) <= 10


def test_a_train_without_a_named_track_takes_that_of_its_direction():
    named = with_call(train("1", "A 8:00, B 8:10, C 8:20"), 1, track=2)
    timetable = line([2, 2, 2], named, train("2", "C 8:01, B 8:11, A 8:21"))
    tracks = StationTracks(timetable, "B", [(each, 1) for each in timetable.trains])
    assert tracks.planned["2", 1].track == 1
