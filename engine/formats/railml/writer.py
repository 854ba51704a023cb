"""Writing railML 2.4: one operational train, with one part, for each of ours."""

import datetime
from collections import defaultdict
from collections.abc import Iterator

from trainpath.engine.formats.railml.dialect import ESTIMATED, EXTRA_STOP, SOURCE, Coverage
from trainpath.engine.formats.railml.tags import Value, group, tag, text_tag
from trainpath.engine.formats.railml.write_network import NetworkWriter
from trainpath.engine.formats.service_days import EVERY_DAY
from trainpath.engine.model import (
    DAY_S,
    Call,
    Category,
    InputError,
    Link,
    Timetable,
    Train,
    format_time,
    validate,
)
from trainpath.engine.model.train import track_of

_ROOT = {
    "xmlns": "https://www.railml.org/schemas/2018",
    "xmlns:dc": "http://purl.org/dc/elements/1.1/",
    "version": "2.4",
}


def encode(timetable: Timetable) -> bytes:
    """Write the timetable and its infrastructure as railML 2.4."""
    validate(timetable)
    network = NetworkWriter(timetable)
    try:
        parts = _metadata(timetable), network.infrastructure(), _Writer(timetable, network).write()
    except OverflowError:
        raise InputError("Its date is too near the start or the end of the calendar.") from None
    return ('<?xml version="1.0" encoding="UTF-8"?>\n' + tag("railml", *parts, **_ROOT)).encode()


def _metadata(timetable: Timetable) -> str:
    coverage = Coverage(timetable.date, timetable.known_s).texts() if timetable.date else []
    return tag(
        "metadata",
        text_tag("dc:format", _ROOT["version"]),
        text_tag("dc:source", SOURCE),
        *(text_tag("dc:coverage", text) for text in coverage),
    )


class _Writer:
    def __init__(self, timetable: Timetable, network: NetworkWriter) -> None:
        self._timetable, self._network = timetable, network
        self._numbers = {train.id: k for k, train in enumerate(timetable.trains, 1)}
        self._categories = {c.id: f"category{k}" for k, c in enumerate(timetable.categories, 1)}
        self._days = sorted({0, *map(self._day, timetable.trains)})
        self._rostered: dict[str, Link] = {}
        self._connections: dict[tuple[str, int], list[Link]] = defaultdict(list)
        for link in (link for link in timetable.links if not link.guessed):
            ends = len(timetable.train(link.from_train).calls) - 1, 0
            whole = link.kind == "turnround" and (link.from_call, link.to_call) == ends
            # A rostering gives stock one next working, and only after its train has ended.
            if whole and link.from_train not in self._rostered:
                self._rostered[link.from_train] = link
            else:
                self._connections[link.from_train, link.from_call].append(link)

    def write(self) -> str:
        timetable = self._timetable
        return tag(
            "timetable",
            self._calendar(),
            group("categories", map(self._category, timetable.categories)),
            group("trainParts", map(self._part, timetable.trains)),
            group("trains", map(self._train, timetable.trains)),
            self._rosterings(),
            id="timetable",
            name=timetable.name or None,
        )

    def _day(self, train: Train) -> int:
        return 0 if self._timetable.daily else train.day

    def _period_id(self, day: int) -> str:
        return f"days{self._days.index(day) + 1}"

    def _calendar(self) -> str:
        date = self._timetable.date
        if date is None:
            week = tag("operatingDay", operatingCode=EVERY_DAY)
            return tag("operatingPeriods", tag("operatingPeriod", week, id=self._period_id(0)))
        span = range(self._days[0], self._days[-1] + 1)
        first, last = (str(date + datetime.timedelta(days=day)) for day in (span[0], span[-1]))
        periods = (
            tag(
                "operatingPeriod",
                id=self._period_id(day),
                timetablePeriodRef="period",
                bitMask="".join("01"[other == day] for other in span),
            )
            for day in self._days
        )
        whole = tag("timetablePeriod", id="period", startDate=first, endDate=last)
        return tag("timetablePeriods", whole) + group("operatingPeriods", periods)

    def _category(self, category: Category) -> str:
        light = category.stock == "light-engine"
        return tag(
            "category",
            id=self._categories[category.id],
            code=category.id,
            name=category.id,
            description=category.stock,
            trainUsage="passenger" if category.passenger else None if light else "goods",
            deadrun=(light and not category.passenger) or None,
        )

    def _train(self, train: Train) -> str:
        number = self._numbers[train.id]
        return tag(
            "train",
            tag("trainPartSequence", tag("trainPartRef", ref=f"part{number}"), sequence=1),
            id=f"train{number}",
            code=train.id,
            type="operational",
            trainNumber=train.name,
        )

    def _part(self, train: Train) -> str:
        stock = self._timetable.stock_of(train)
        return tag(
            "trainPart",
            tag(
                "formationTT",
                weight=round(stock.mass_t, 3),
                length=stock.length_m,
                speed=round(stock.top_speed_kmh, 1),
            ),
            tag("operatingPeriodRef", ref=self._period_id(self._day(train))),
            group("ocpsTT", (self._row(train, k) for k in range(len(train.calls)))),
            id=f"part{self._numbers[train.id]}",
            trainNumber=train.name,
            categoryRef=self._categories[train.category],
        )

    def _row(self, train: Train, position: int) -> str:
        call = train.calls[position]
        links = self._connections.get((train.id, position), ())
        track = call.track and self._network.station_track_id(call.station, call.track)
        return tag(
            "ocpTT",
            tag("times", scope="scheduled", **dict(self._times(train, position))),
            group("connections", (self._connection(link, call) for link in links)),
            self._section(train, position),
            _stop(call),
            sequence=position + 1,
            ocpRef=self._network.ocp_ids[call.station],
            ocpType="stop" if call.stands else "pass",
            trackRef=track,
            trackInfo=call.track,
            remarks=ESTIMATED if call.estimated else None,
        )

    def _times(self, train: Train, position: int) -> Iterator[tuple[str, Value]]:
        """A pass and a start have only a departure, and an end only an arrival."""
        call, last = train.calls[position], position == len(train.calls) - 1
        dwells = call.departure_s > call.arrival_s
        for key, time_s, wanted in (
            ("arrival", call.arrival_s, dwells or (call.stands and position > 0)),
            ("departure", call.departure_s, dwells or not (call.stands and last)),
        ):
            if wanted:
                days, clock_s = divmod(time_s - self._day(train) * DAY_S, DAY_S)
                yield key, format_time(clock_s)
                yield f"{key}Day", days or None

    def _section(self, train: Train, position: int) -> str:
        if position == len(train.calls) - 1:
            return ""
        call = train.calls[position]
        section = self._timetable.network.section(call.station, train.route[position + 1])
        track = tag(
            "trackRef",
            ref=self._network.line_track_id(section, track_of(section, call)),
            dir="up" if call.station == section.start else "down",
        )
        return tag("sectionTT", track, distance=1000 * section.length_km)

    def _connection(self, link: Link, call: Call) -> str:
        there = self._timetable.train(link.to_train).route[link.to_call]
        turns = link.kind == "turnround"
        return tag(
            "connection",
            trainRef=f"train{self._numbers[link.to_train]}",
            ocpRef=None if there == call.station else self._network.ocp_ids[there],
            connType="operational" if turns else "commercial",
            connOperation="turnaround" if turns else "IsExpectedBy",
            minConnTime=f"PT{link.min_s}S",
            notGuaranteed=None if turns else not link.guaranteed,
        )

    def _rosterings(self) -> str:
        """A block for each train, and a circulation for each turnround."""
        links = self._rostered
        if not links:
            return ""
        parts, blocks, circulations = [], [], []
        for key in dict.fromkeys((*links, *(link.to_train for link in links.values()))):
            number, link = self._numbers[key], links.get(key)
            parts.append(
                tag(
                    "blockPart",
                    id=f"duty{number}",
                    trainPartRef=f"part{number}",
                    mission="timetable",
                )
            )
            step = tag(
                "blockPartSequence",
                tag("blockPartRef", ref=f"duty{number}"),
                sequence=1,
                postProcessingTime=f"PT{link.min_s}S" if link else None,
            )
            blocks.append(tag("block", step, id=f"block{number}"))
            circulations.append(
                tag(
                    "circulation",
                    blockRef=f"block{number}",
                    operatingPeriodRef=self._period_of(key),
                    nextBlockRef=f"block{self._numbers[link.to_train]}" if link else None,
                    nextOperatingPeriodRef=self._period_of(link.to_train) if link else None,
                )
            )
        lists = (
            group("blockParts", parts),
            group("blocks", blocks),
            group("circulations", circulations),
        )
        return tag("rosterings", tag("rostering", *lists, id="rostering"))

    def _period_of(self, train_id: str) -> str:
        return self._period_id(self._day(self._timetable.train(train_id)))


def _stop(call: Call) -> str:
    if call.stop:
        return tag("stopDescription", tag("stopTimes", minimalTime=f"PT{call.min_dwell_s}S"))
    return tag("stopDescription", commercial=False, purpose=EXTRA_STOP) if call.stands else ""
