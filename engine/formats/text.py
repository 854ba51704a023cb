"""Bytes to text, in whatever encoding a spreadsheet or an editor saved them."""

import codecs
from itertools import pairwise
from typing import NamedTuple

from trainpath.engine.model import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What spreadsheets save, the commonest first. Rarer ones only add wrong guesses.
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1257": "Baltic",
    "cp1254": "Turkish",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Mac)",
}
_CODE_PAGES = tuple(CODE_PAGES)
# The accented letters of languages that these code pages serve. Names mostly keep to one.
_ALPHABETS = (
    *("äöüßàâçéèêëîïôûùœ", "áéíóúñüàèòçï", "áâãàçéêíóôõú", "àèéìòù", "åäöæøéü"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýžäľôĺŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    *("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž", "çğıöşüâ"),
)


class Text(NamedTuple):
    text: str
    guessed: str | None = None  # the code page, if the file does not mark its encoding


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes show."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:200:2].count(0), head[1:200:2].count(0)
    if max(even, odd) > len(head[:200]) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode_text(data: bytes) -> Text:
    """Turn a file into text, guessing its code page if it is not Unicode."""
    encoding = marked_encoding(data[:200])
    try:
        return Text(data.decode(encoding or "utf-8"))
    except UnicodeDecodeError as error:
        if encoding is not None or _mostly_utf8(data):
            encoding = encoding or "utf-8"
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            name = encoding.removesuffix("-sig").upper()
            raise InputError(f"Line {line} is damaged: it is not {name} text.") from None
    encoding = _code_page(data)
    return Text(data.decode(encoding, "replace"), encoding)


def guess_note(what: str, code_page: str) -> str:
    """Tell the user that a code page was guessed."""
    return (
        f"{what} is not UTF-8 and was read in the code page {code_page}. If names look wrong, "
        "save it as UTF-8."
    )


def _mostly_utf8(data: bytes) -> bool:
    """Text in a code page hardly ever forms valid UTF-8 by chance, so this has stray bytes."""
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > 2 * bad


def _code_page(data: bytes) -> str:
    # Imported here, as few files need it.
    from charset_normalizer import from_bytes

    # Times and figures would drown the few names that tell the code pages apart.
    cells = data[:2_000_000].translate(bytes.maketrans(b",;\t\r", b"\n\n\n\n")).split(b"\n")
    names = list(dict.fromkeys(cell for cell in cells[:-1] or cells if not cell.isascii()))
    sample = b" ".join(names[:2000]) or data
    matches = list(from_bytes(sample, cp_isolation=list(_CODE_PAGES), threshold=1.0))
    if not matches:
        return _CODE_PAGES[0]

    def rank(index: int) -> tuple[int, float, int]:
        match = matches[index]
        first = min(_CODE_PAGES.index(page) for page in match.could_be_from_charset)
        return _oddities(str(match)), round(match.chaos - match.coherence / 4, 1), first

    best = matches[min(range(len(matches)), key=rank)]
    return min(best.could_be_from_charset, key=_CODE_PAGES.index)


def _oddities(text: str) -> int:
    """Signs of a wrong code page: symbols in words, scripts or alphabets mixed."""
    count = 0
    for word in text.replace("-", " ").split():
        foreign = [c for c in word if not c.isascii() and c not in "–’‘“”„·"]
        latin = [c for c in foreign if c <= "\u024f"]
        has_ascii = any(c.isascii() and c.isalpha() for c in word)
        count += sum(not c.isalpha() or "\uff61" <= c <= "\uff9f" for c in foreign)
        count += len(foreign) - len(latin) if has_ascii else len(latin) * (len(latin) > 1)
        count += sum(a.islower() and b.isupper() for a, b in pairwise(word))
    accented = {c for c in text.replace("İ", "ı").lower() if "\x7f" < c <= "\u024f"}
    return count + min(len(accented - set(alphabet)) for alphabet in _ALPHABETS)
