import pytest

from trainpath.engine.formats.text import decode_text
from trainpath.engine.model import InputError


@pytest.mark.parametrize(
    ("code_page", "names"),
    [
        ("cp1252", "Zürich,Genève"),
        ("cp1252", "København,Århus,Næstved"),
        ("cp1250", "Łódź,Kraków Główny,Świdnica"),
        ("cp1250", "Plzeň,České Budějovice,Přerov"),
        ("cp1250", "Braşov,Măgurele,Constanţa"),
        ("cp1251", "Москва,Тверь,Клин"),
        ("cp1254", "Eskişehir,İzmir,Balıkesir"),
        ("cp932", "東京,品川,新横浜,さいたま"),
        ("gb18030", "北京南,天津,济南西,上海虹桥"),
    ],
)
def test_a_code_page_is_told_from_a_few_names(code_page, names):
    text = f"1,{names},08:00\n"
    assert decode_text(text.encode(code_page)) == (text, code_page)


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page():
    with pytest.raises(InputError, match="Line 2 is damaged"):
        decode_text("Zürich,Genève,Malmö\n".encode() + b"Bern\x96\n")
