"""The days on which trains run, from words such as "Mon-Fri", "Sa+So" or "平日"."""

import re
from functools import lru_cache

from trainpath.engine.formats.service_days import WEEKDAYS
from trainpath.engine.model import fold

Days = frozenset[str]  # keys of WEEK, or a single date as the table writes it

WEEK = {name[:3]: name.title() for name in WEEKDAYS}
_KEYS = tuple(WEEK)
_NAMES = (
    "monday montag lundi maandag lunes lunedi 周一 星期一 月曜",
    "tuesday dienstag mardi dinsdag martes martedi 周二 星期二 火曜",
    "wednesday mittwoch mercredi woensdag miercoles mercoledi 周三 星期三 水曜",
    "thursday donnerstag jeudi donderdag jueves giovedi 周四 星期四 木曜",
    "friday freitag vendredi vrijdag viernes venerdi 周五 星期五 金曜",
    "saturday samstag sonnabend samedi zaterdag sabado sabato 周六 星期六 土曜",
    "sunday sonntag sonn dimanche zondag domingo domenica 周日 星期日 日曜 休日 festivi festivo",
)
_SHORT = (
    *("mon mo m lun lu ma", "tue tues tu di mar", "wed we mi mer mie wo"),
    *("thu thur thurs th do jeu jue gio", "fri fr f ven vie ve vr", "sat sa sam sab za"),
    "sun su so dim dom zo",
)
_SPANS = {
    range(5): "weekday workday wochentag werkdag doordeweeks semaine laborable 平日 工作日",
    range(6): "werktag feriali feriale",
    range(5, 7): "weekend wochenende findesemana 土休日 土日 周末",
    range(
        7
    ): "daily everyday taglich tagl tgl quotidien dagelijks diario giornaliero 毎日 每日 每天",
}
_FULL = {word: (day,) for day, listed in enumerate(_NAMES) for word in listed.split()} | {
    word: tuple(span) for span, listed in _SPANS.items() for word in listed.split()
}
_ABBREVIATED = {word: (day,) for day, listed in enumerate(_SHORT) for word in listed.split()}
# British working timetables: Saturdays only, Saturdays excepted, and so on.
_BRITISH = re.compile(r"((?:M|Th|T|W|F|Su|S)+)([OX])")
_BRITISH_DAYS = ("M", "T", "W", "Th", "F", "S", "Su")
_UNTIL = frozenset(("-", "to", "thru", "through", "bis", "a", "au", "al", "tot", "tm", "至"))
_EXCEPT = frozenset(("not", "except", "excepted", "nicht", "ausser", "sauf", "niet", "excepto"))
_EXCEPT |= {"behalve", "escluso", "運休"}
_FILLERS = frozenset(("only", "and", "nur", "und", "u", "et", "en", "y", "e", "on", "runs"))
_TOKEN = re.compile(
    "|".join(sorted((w for w in (*_FULL, "至", "運休") if not w.isascii()), key=len, reverse=True))
    + r"|[a-z]+|-"
)
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[./-]\d\d?[./-]\d{2,4}")


def is_date(days: Days | None) -> bool:
    """Whether the days are one date, and not days of the week."""
    return bool(days and days.isdisjoint(WEEK))


@lru_cache(maxsize=1024)
def stated(text: str) -> Days | None:
    """The days in a cell that is known to hold days."""
    if _DATE.fullmatch(text):
        return frozenset((text,))
    if re.fullmatch("[01]{7}", text):
        return _days({day for day, digit in enumerate(text) if digit == "1"})
    if re.fullmatch("[1-7]-[1-7]", text):
        return _days(set(range(int(text[0]) - 1, int(text[2]))))
    if text and re.fullmatch("1?2?3?4?5?6?7?", re.sub("[-., _]", "", text)):
        return _days({int(digit) - 1 for digit in text if digit.isdigit()})
    return mentioned(text)


@lru_cache(maxsize=1024)
def mentioned(text: str) -> Days | None:
    """The days that a title or a remark speaks of, if any."""
    if british := _BRITISH.fullmatch(text):
        named = {_BRITISH_DAYS.index(day) for day in re.findall("Th|Su|.", british[1])}
        return _days(named if british[2] == "O" else set(range(6)) - named)
    plain = re.sub("[–—~〜]", "-", fold(text[:200])).replace("t/m", "tm")
    tokens = _TOKEN.findall(re.sub(r"week-end|fin de semana|fine settimana", "weekend", plain))
    small = _ABBREVIATED.keys() | _UNTIL | _EXCEPT | _FILLERS
    # Among other words, "Sun" or "do" is a day only as the end of a span.
    alone = all(token in small or _full(token) for token in tokens) and not re.search(r"\d", plain)
    days: set[int] = set()
    excepted: set[int] = set()
    into = days
    for position, token in enumerate(tokens):
        until, last = [*tokens[position + 1 : position + 3], "", ""][:2]
        first_day, last_day = (_full(t) or _ABBREVIATED.get(t, ()) for t in (token, last))
        if token in _EXCEPT:
            into = excepted
        elif until in _UNTIL and len(first_day) == len(last_day) == 1:
            into |= {(first_day[0] + k) % 7 for k in range((last_day[0] - first_day[0]) % 7 + 1)}
        elif _full(token) or (alone and len(token) > 1):
            into |= set(first_day)
    if into is excepted and not excepted:  # "Saturdays excepted"
        days, excepted = set(), days
    return _days((days or set(range(7))) - excepted) if days or excepted else None


def _full(token: str) -> tuple[int, ...]:
    forms = (token, token.removesuffix("s"), token.removesuffix("e"), token.removesuffix("en"))
    return next((_FULL[form] for form in forms if form in _FULL), ())


def _days(numbers: set[int]) -> Days | None:
    return frozenset(_KEYS[number] for number in numbers) or None
