"""What headers and marks mean, in the languages that timetables come in."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from trainpath.engine.model import fold

_LONGEST_HEADER = 60
_ASIDE = re.compile(r"(?<=.)[(\[].*")
# "Scheduled arrival time" is "arrival", and so are its translations.
_PADDING = re.compile(
    r"^(scheduled|sched|planned|booked|plan|soll|geplante|heure(de|d)?|horade|hora|oradi|ora"
    r"|orario(di)?|计划|图定)|(time|szeit|zeit|tijd|时间|时刻|時刻|時間)$"
)
_DISTANCE = re.compile(
    r"(cumulative|cum|total|route|track|line|strecken|tarif|累计|営業|中心)?"
    r"(km|kms|kilomet[a-z]*|chilometri|miles?|mi|mileage|milepost|chainage|dist|distance|distanz"
    r"|distancia|distanza|entfernung|afstand|position|metres|meters|pk|progressiva"
    r"|里程|公里标?|距离|距離|キロ程?)"
    r"(in)?(km|m|mi|miles|metres|meters|post|from.+|ab.+)?"
)


def key(text: str) -> str:
    """A header's bare letters and digits, without what follows in brackets."""
    return "".join(filter(str.isalnum, _ASIDE.sub("", fold(text[:_LONGEST_HEADER]))))


class Vocabulary:
    """Meanings, each with its words between spaces. An earlier word is a surer sign."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self._meanings = {
            key(word): (meaning, rank)
            for meaning, listed in words.items()
            for rank, word in enumerate((meaning, *listed.split()))
        }
        self.lookup = lru_cache(maxsize=4096)(self._lookup)

    def meaning(self, text: str) -> str | None:
        found = self.lookup(text)
        return found[0] if found else None

    def _lookup(self, text: str) -> tuple[str, int] | None:
        # A header in two languages, or the corner of a grid, has its parts either side of a stroke.
        for word in dict.fromkeys((key(text), key(re.split(r"[/\\\n]", text)[0]))):
            if word in self._meanings:
                return self._meanings[word]
            bare = self._meanings.get(_PADDING.sub("", word))
            if bare and bare[0] in ("arrival", "departure"):
                return bare[0], bare[1] + 100
            if "km" in self._meanings and _DISTANCE.fullmatch(word):
                return "km", 1 if "km" in text.lower() else 2
        return None


ARRIVAL = (
    "arr arrive arrives arriving arrivals ankunft an ank arrivée aankomst aank llegada lleg arrivo "
    "chegada przyjazd příjezd ankomst прибытие 到达 到達 到站 到点 到 着 到着 도착"
)
DEPARTURE = (
    "dep depart departs departing departures dept leave leaves lv abfahrt ab abf vertrek vertr "
    "salida sal partenza part partida odjazd odjezd avgång отправление 出发 出發 发车 开车 开点 "
    "离站 发 开 発 発車 出発 출발"
)
PASS = "passing passes durchfahrt passage doorkomst paso transito 通过 通過"
STATION_WORDS = {
    "station": "stations location place timingpoint stopname bahnhof bahnhöfe betriebsstelle "
    "haltestelle haltepunkt bf bhf ort gare gares arrêt halte dienstregelpunt estación estaciones "
    "parada stazione stazioni fermata località estação stacja stanice станция 车站 車站 站名 "
    "车站名称 车站名 站点 站 駅 駅名 停車場 역 stationid stopid",
    "station_name": "",
    "code": "stationcode stopcode crs tiploc abbreviation abbr kürzel ds100 ril100",
    "km": "",
    "station_tracks": "",
}
TRAIN_WORDS = {
    "train": "trainno trainnumber trainnr trainnum trains headcode zug zugnummer zugnr "
    "numérodetrain numérodutrain nodetrain ndetrain ndutrain notrain ntrain trein treinnummer "
    "treinnr tren númerodetren notren treno numerotreno ntreno comboio pociąg vlak tåg поезд 车次 "
    "車次 列车 列车车次 列車 列車番号 열차번호 trainid traincode trip tripno tripnumber tripid "
    "run runno runnumber fahrt fahrtnummer rit ritnummer serviceno servicenumber signalid",
    "train_name": "zugname 列車名",
    "category": "traintype type traincategory class trainclass gattung zuggattung zugart zugtyp "
    "typ kategorie catégorie typedetrain soort treinsoort tipo tipodetren categoría 类型 种类 "
    "列车类型 種別 列車種別",
    "days": "day daysrun daysofoperation runningdays operatingdays servicedays daytype runs "
    "calendar calendarservice verkehrstage tage jours joursdecirculation circulation dagen "
    "rijdagen días giorni periodicità 开行日 运行日 運転日 曜日 date servicedate datum fecha  "
    "dates 日期 日付",
}
_GRID = Vocabulary(
    {
        **STATION_WORDS,
        **TRAIN_WORDS,
        "station": STATION_WORDS["station"] + " stop stops",
        "train": TRAIN_WORDS["train"] + " number no nr nummer numéro",
        "platform": "platforms plat plt pl track gleis gl bahnsteig voie quai spoor vía andén "
        "binario 股道 站台 番線 発着番線 zone",
        "duration": "journeytime traveltime runningtime runtime triptime totaltime total headway "
        "interval layover dwell fahrzeit fahrtzeit reisezeit dauer durée reistijd duración durata "
        "历时 所要時間",
        "notes": "note remarks remark comments footnotes bemerkung bemerkungen hinweis hinweise "
        "remarques opmerkingen notas 备注 備考",
        "aside": "direction dir from to origin destination headsign operator line route richtung "
        "von nach ziel linie sens ligne richting naar lijn sentido destino línea direzione "
        "destinazione 方向 始发站 终到站 始発 終着 行先",
        "way": "northbound southbound eastbound westbound inbound outbound up down  "
        "上行 下行 上り 下り",
    }
)
_EVENTS = Vocabulary(
    {"arrival": ARRIVAL + " a ar", "departure": DEPARTURE + " d dp v p", "pass": PASS}
)
_EVENT_AFTER = re.compile(r"(.+?)(?:[\s_,:(\[-]+([^\W\d_]+)[.)\]]*|([着発到发开]))")
_EVENT_BEFORE = re.compile(r"([^\W\d_]{2,})[.:]?[\s_]+(.+)")

PASS_MARKS = frozenset((*"|│┃｜¦↓↑⇩∣レﾚ", "pass", "通过", "通過"))
OTHER_ROUTE_MARKS = frozenset((*"<>‖∥≀⁞", "||"))
_NO_TIME = re.compile(r"[\W_]*|[xX]|n/?a|N/?A|null|NULL|None|NaN|nan|NaT")
# In place of the first arrival and the last departure.
END_MARKS = frozenset(
    (
        "start",
        "starts",
        "source",
        "origin",
        "end",
        "ends",
        "destination",
        "terminus",
        "始发",
        "终到",
    )
)
# Such as "and then every 30 minutes until".
REPEATS = re.compile(
    r"\b(every|hourly|same minutes|and then|alle \d+|stündlich|toutes les|elke? (half )?uur"
    r"|cada \d+|ogni \d+)\b|毎時|分間隔|每隔",
    re.IGNORECASE,
)


def role(text: str) -> str | None:
    """What a row or column of a grid holds, if this is its header."""
    return _GRID.meaning(text) if text else None


def event(text: str) -> str | None:
    """The event that a word marks, if any: "arrival", "departure" or "pass"."""
    return _EVENTS.meaning(text) if text and "/" not in text else None


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or has a mark that stands where a train has no time."""
    return not text or bool(_NO_TIME.fullmatch(text)) or text.lower() in PASS_MARKS


def without_events(labels: Sequence[str]) -> list[tuple[str, str | None]]:
    """Labels such as "Bern ab" as name and event, if that is the habit of this list."""
    split = [_without_event(label) for label in labels]
    events = [found for _, found in split if found]
    # One alone may be a part of a name, as in "Tai an".
    habit = len(events) > 1 and "departure" in events
    return split if habit else [(label, None) for label in labels]


def _without_event(label: str) -> tuple[str, str | None]:
    if len(label) > 2 * _LONGEST_HEADER:
        return label, None
    if found := event(label) if len(label) > 1 or not label.isupper() else None:
        return "", found
    if match := _EVENT_AFTER.fullmatch(label):
        word = match[2] or match[3]
        # "Depot A" is a name, and so is "Donner Pass".
        if event(word) and not (len(word) == 1 and word.isupper()) and word != "Pass":
            return match[1], event(word)
    if (match := _EVENT_BEFORE.fullmatch(label)) and event(match[1]) in ("arrival", "departure"):
        return match[2], event(match[1])
    return label, None
