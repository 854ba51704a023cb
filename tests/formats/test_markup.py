"""What both XML formats share: encodings, limits and damage."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trainpath.engine.formats import load, markup
from trainpath.engine.model import InputError, validate

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"


@pytest.fixture(scope="module", params=["valley.railml", "valley.fpl"])
def text(request):
    return (FIXTURES / request.param).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("markup") / "plan.txt"

    def read(data):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return load(path)

    return read


def with_doctype(text, doctype):
    return text.replace("?>", f"?>\n{doctype}", 1)


@pytest.mark.parametrize(
    ("declared", "actual", "name"),
    [
        ("UTF-8", "utf-8-sig", "Älder"),
        ("UTF-16", "utf-16", "Älder"),
        ("UTF-16", "utf-16-be", "Älder"),
        ("UTF-8", "utf-16", "Älder"),
        ("UTF-16", "utf-8", "Älder"),
        ("UTF-32", "utf-32", "Älder"),
        ("ISO-8859-1", "cp1252", "Älder – Süd"),
        ("ISO-8859-1", "utf-8", "Älder"),
        ("windows-1250", "cp1250", "Łódź"),
        ("Shift_JIS", "cp932", "十村①"),
        ("ISO-2022-JP", "iso2022_jp", "小浜"),
        ("GB2312", "gbk", "北京南"),
    ],
)
def test_any_encoding_gives_the_same_timetable(read, text, declared, actual, name):
    text = text.replace("Älder", name)
    assert read(text.replace("UTF-8", declared).encode(actual)) == read(text)
    assert name in {station.name for station in read(text).network.stations}


def test_a_code_page_that_had_to_be_guessed_is_noted(read, text):
    assert any("code page" in note for note in read(text.encode("cp1252")).notes)


def test_layout_makes_no_difference(read, text):
    for variant in (
        text.replace("\n", "\r\n"),
        re.sub(r">\s+<", "><", text),
        "\n  " + text,
        text.partition("\n")[2],
        with_doctype(text, '<!DOCTYPE plan SYSTEM "absent.dtd">'),
        re.sub(r"<(/?)(?=\w)", r"<\1x:", re.sub(r"(<\w+)", r'\1 xmlns:x="urn:x"', text)),
    ):
        assert read(variant) == read(text)


@pytest.mark.parametrize("entity", ['e "text"', 'e SYSTEM "absent.txt"', '% e "text"'])
def test_entities_are_refused(read, text, entity):
    with pytest.raises(InputError, match="Line 2: it declares XML entities"):
        read(with_doctype(text, f"<!DOCTYPE plan [<!ENTITY {entity}>]>"))


def test_faults_name_their_place(read, text):
    with pytest.raises(InputError, match=r"Line \d+, column \d+: .* cut short"):
        read(text[: len(text) // 2])
    line = text[: text.index('name="Birch"')].count("\n") + 1
    with pytest.raises(InputError, match=f"Line {line}, column"):
        read(text.replace('name="Birch"', 'name="Birch & Co"'))
    with pytest.raises(InputError, match="encoding 'Klingon' is not known"):
        read(text.replace("UTF-8", "Klingon").encode("cp1252"))
    with pytest.raises(InputError, match=r"Line \d+ is damaged: it is not EUC-JP"):
        read(text.replace("UTF-8", "EUC-JP").encode("cp1252"))


def test_limits(read, monkeypatch):
    with pytest.raises(InputError, match="nested more than 100 deep"):
        read("<railml>" + "<a>" * 10_000)
    with pytest.raises(InputError, match="has no end"):
        read('<railml><a b="' + "x" * 22_000_000)
    monkeypatch.setattr(markup, "ELEMENTS", 50)
    with pytest.raises(InputError, match="more than 50 XML elements"):
        read("<railml>" + "<a/>" * 50 + "</railml>")
    monkeypatch.setattr(markup, "FILE_BYTES", 5)
    with pytest.raises(InputError, match="more than 5 bytes"):
        read("<railml/>")


ODD_VALUES = ("", "0", "1", "-1", "9" * 14, "-" + "9" * 14, "1e400", "nan", "0.5", "x", "true")
ODD_VALUES += ("99:00:00", "0001-01-01", "9999-12-31", "P999999999D", "0000000", "0:1;1:")


@settings(max_examples=150)
@given(data=st.data())
def test_damage_gives_a_timetable_or_a_message(read, text, data):
    for _ in range(data.draw(st.integers(1, 4))):
        kind = data.draw(st.sampled_from(["value"] * 5 + ["element"] * 2 + ["text"]))
        pattern = {"value": r'(?<==")[^"]*', "element": r"<\w[^<>]*/>", "text": r"(?s).{9}"}[kind]
        found = list(re.finditer(pattern, text))
        place = data.draw(st.sampled_from(found))
        others = st.sampled_from([match[0] for match in found])
        filler = data.draw(others | st.sampled_from(ODD_VALUES))
        text = text[: place.start()] + filler + text[place.end() :]
    try:
        timetable = read(text)
    except InputError:
        return
    validate(timetable)
