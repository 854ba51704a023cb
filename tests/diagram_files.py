"""What the tests of qETRC, OuDia and Netzgrafik-Editor files share."""

import copy
import json

from hypothesis import strategies as st

from trainpath.engine.formats import load
from trainpath.engine.model import InputError, format_time, validate
from trainpath.engine.rules import check

_ODD_VALUES = [
    *(None, True, -1, 0, 1, 2, 0.5, 61, 1e308, 10**400, float("nan")),
    *("", "x", "25:61", "00:00", "\ud800", [], [[]], [{}], {}, {"id": 1}),
]


def opened(folder, content, **choices):
    """Under a name without an extension, since the content tells the format."""
    if isinstance(content, dict):
        content = json.dumps(content)
    path = folder / "made_up"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load(path, choices=choices)


def times(timetable, name):
    """Such as "A 08:00, (B 08:05), C 08:10-08:12": brackets pass, and ~ is an estimate."""
    texts = []
    for call in timetable.train(name).calls:
        clocks = dict.fromkeys(
            format_time(s).removesuffix(":00") for s in (call.arrival_s, call.departure_s)
        )
        when = "~" if call.estimated and not call.stop else "-".join(clocks)
        text = f"{timetable.network.station(call.station).name} {when}"
        texts.append(text if call.stop else f"({text})")
    return ", ".join(texts)


def links(timetable, kind="turnround"):
    return {(link.from_train, link.to_train) for link in timetable.links if link.kind == kind}


def in_conflict(timetable):
    return {train for conflict in timetable.inherited for train, _ in conflict.calls}


def noted(timetable, text):
    return any(text in note for note in timetable.notes)


def assert_opens_or_is_refused(folder, content):
    try:
        timetable = opened(folder, content)
    except InputError as error:
        message = str(error)
    else:
        validate(timetable)
        assert all(conflict.inherited for conflict in check(timetable))
        return
    assert "made_up" in message
    assert "\n" not in message


@st.composite
def damaged_json(draw, body):
    body = copy.deepcopy(body)
    for _ in range(draw(st.integers(1, 3))):
        holder, key = draw(st.sampled_from(list(_fields(body))))
        if draw(st.integers(0, 3)):
            holder[key] = copy.deepcopy(draw(st.sampled_from(_ODD_VALUES)))
        else:
            del holder[key]
    return body


def _fields(holder):
    for key in holder if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _fields(holder[key])


@st.composite
def damaged_text(draw, text):
    data = text.encode()
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        filler = bytes(draw(st.lists(st.sampled_from(b"012359;:/$,.=-\n\\\xff"), max_size=3)))
        data = data[:start] + filler + data[start + draw(st.integers(0, 4)) :]
    return data
