"""The options that describe a new train and its way, for `insert`, `slots` and `capacity`."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from trainpath import engine
from trainpath.cli.options import option
from trainpath.engine import InputError, Request, RollingStock, Timetable
from trainpath.engine.insertion.asking import spelt_out
from trainpath.engine.model.errors import faults_at
from trainpath.engine.model.names import find_stock
from trainpath.engine.model.request import parse_stop

TYPES = "freight, regional, intercity, light-engine, or the file's own."


@dataclass(frozen=True)
class JourneyOptions:
    """A new train's way, type and size."""

    origin: Annotated[str | None, option("--from", "STATION", "Where the train starts.")] = None
    destination: Annotated[str | None, option("--to", "STATION", "Where it ends.")] = None
    via: Annotated[list[str] | None, option("--via", "STATION", "On its way; repeatable.")] = None
    stops: Annotated[
        list[str] | None,
        option(
            "--stop", "STATION[=MINUTES]", "A stop, of the usual length if not said; repeatable."
        ),
    ] = None
    category: Annotated[
        str | None, option("--type", "TYPE", f"{TYPES} Freight, if like no train.")
    ] = None
    mass_t: Annotated[float | None, option("--mass", "T", "Its mass in tonnes.")] = None
    length_m: Annotated[float | None, option("--length", "M", "Its length in metres.")] = None
    top_speed_kmh: Annotated[float | None, option("--top-speed", "KMH", "Its top speed.")] = None

    def request(self, timetable: Timetable, span_s: tuple[int, int], like: str = "") -> Request:
        """Ask for it, as yet without a type. An end left out is that of the train it is like."""

        def station(text: str) -> str:
            return engine.find_station(timetable.network, text).id

        if not like and not (self.origin and self.destination):
            raise InputError("Give --from and --to, or a train to be --like.")
        with faults_at("--stop"):
            named = [parse_stop(text) for text in self.stops or ()]
        return Request(
            origin=station(self.origin) if self.origin else "",
            destination=station(self.destination) if self.destination else "",
            earliest_s=span_s[0],
            latest_s=span_s[1],
            via=tuple(map(station, self.via or ())),
            stops=tuple(replace(stop, station=station(stop.station)) for stop in named),
            like=like and engine.find_train(timetable, like).id,
            mass_t=self.mass_t,
            length_m=self.length_m,
            top_speed_kmh=self.top_speed_kmh,
        )


@dataclass(frozen=True)
class JourneyOrLikeOptions(JourneyOptions):
    """The same, where it may also take after a train or name its stock."""

    like: Annotated[
        str,
        option("--like", "TRAIN", "Another like this one: its route, stops, stock and margins."),
    ] = ""
    stock: Annotated[
        str | None,
        option("--stock", "TRAIN", "Stock of the timetable, or a railtoolkit or TTOBench file."),
    ] = None

    def whole_request(self, timetable: Timetable, span_s: tuple[int, int], **more: Any) -> Request:
        """Ask for it, with all that it takes from its type or from the train it is like."""
        request = self.request(timetable, span_s, self.like)
        request = replace(request, stock=_stock(timetable, self.stock), **more)
        return spelt_out(timetable, request, self.category)


def _stock(timetable: Timetable, text: str | None) -> str | RollingStock | None:
    """Look up --stock. The timetable's own names win over files."""
    if text is None or text in timetable.stock_by_id:
        return text
    file = Path(text.partition("#")[0])
    with faults_at("--stock"):
        if file.suffix.lower() in (".yaml", ".yml", ".json") or os.path.isfile(file):  # noqa: PTH113
            return engine.load_stock(text)
        return find_stock(timetable, text).id
