"""Reading XML safely, in any encoding, into elements that know their line."""

import codecs
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple
from xml.parsers import expat

from trainpath.engine.formats import limits
from trainpath.engine.formats.options import Progress
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.text import Text, decode_text, guess_note, marked_encoding
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError

FILE_BYTES = 500_000_000
ELEMENTS = 5_000_000
DEPTH = 100
# The parser goes over an unfinished tag again with each piece, so an endless one would hang it.
_PIECE_CHARACTERS = 1_000_000
_PIECES_WITHOUT_A_TAG = 20

_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|<([^\W\d][\w.:-]*)", re.DOTALL)
_DOCTYPE = re.compile(r"<!DOCTYPE\s+([\w.:-]+)")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_CLOCK = re.compile(r"(\d{1,3})[:.]([0-5]\d)(?::([0-5]\d(?:\.\d{1,12})?))?(?:Z|[+-]\d\d:\d\d)?")
# Windows programs declare the standard and write their own superset of it.
_SUPERSETS = {
    "iso8859-1": "cp1252",
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "euc_kr": "cp949",
}
_SPELLINGS = {"windows-31j": "cp932", "windows-874": "cp874"}


class Element:
    """Known by its local name. An attribute that is empty counts as missing."""

    __slots__ = ("attributes", "children", "line", "name", "text")

    def __init__(self, name: str, attributes: dict[str, str], line: int) -> None:
        self.name, self.attributes, self.line = name, attributes, line
        self.children: list[Element] = []
        self.text = ""

    def all(self, *path: str) -> list["Element"]:
        found = [self]
        for name in path:
            found = [child for parent in found for child in parent.children if child.name == name]
        return found

    def first(self, *path: str) -> "Element":
        """An empty element if there is none, so that what it would state reads as missing."""
        found = self.all(*path)
        return found[0] if found else Element(path[-1], {}, self.line)

    def get(self, *keys: str) -> str:
        """The first of these attributes that has a value."""
        for key in keys:
            if value := self.attributes.get(key, "").strip():
                return value
        return ""

    def required(self, key: str) -> str:
        if value := self.get(key):
            return value
        raise self.fault(f"it has no {key}.")

    def flag(self, key: str) -> bool:
        return self.get(key).lower() in ("true", "1")

    def number(self, key: str, text: str | None = None) -> float | None:
        """The attribute as a number, or `text` where that is one part of the attribute."""
        text = self.get(key) if text is None else text.strip()
        if not text:
            return None
        with suppress(ValueError):
            if math.isfinite(value := float(text.replace(",", "."))) and abs(value) < 1e15:
                return value
        raise self.not_a(key, "a number")

    def whole(self, key: str, text: str | None = None) -> int | None:
        value = self.number(key, text)
        if value is not None and not value.is_integer():
            raise self.not_a(key, "a whole number")
        return None if value is None else int(value)

    def clock_s(self, key: str) -> int | None:
        """The time as the clock shows it: a time zone is ignored."""
        if not (text := self.get(key)):
            return None
        if (match := _CLOCK.fullmatch(text)) is None:
            raise self.not_a(key, "a time such as 09:30:00")
        return int(match[1]) * 3600 + int(match[2]) * 60 + int(float(match[3] or 0) + 0.5)

    def not_a(self, key: str, expected: str) -> InputError:
        return self.fault(f"{key} is {quoted(self.get(key))}, not {expected}.")

    def fault(self, cause: str) -> InputError:
        label = self.get("name", "id")
        return InputError(
            f"Line {self.line}, <{self.name}>{f' {quoted(label)}' if label else ''}: {cause}"
        )


class XmlFile(NamedTuple):
    root: Element
    namespace: str  # of the root
    notes: tuple[str, ...]


def root_name(source: Source) -> str:
    """The root element's local name, from the head of the file; empty if it is not XML."""
    if not source.opening.startswith("<"):
        return ""
    tags = (match for match in _TAG.finditer(source.opening) if match[1])
    match = next(tags, None) or _DOCTYPE.search(source.opening)
    return match[1].rpartition(":")[2] if match else ""


def parse(source: Source, progress: Progress) -> XmlFile:
    """Read a whole XML file, within the limits on its size and depth."""
    limits.require_at_most(source.path.stat().st_size, FILE_BYTES, "bytes of XML")
    text, guessed = _decode(source.read())
    limits.require_at_most(text.count("<") - text.count("</"), ELEMENTS, "XML elements")
    tree = _Tree(text)
    for _ in tree.grow():
        progress("Reading the file")
    notes = (guess_note("The file", guessed),) if guessed else ()
    return XmlFile(tree.open[0].children[0], tree.namespace, notes)


def _decode(data: bytes) -> Text:
    """Editors change the encoding and leave its declaration, so marks and valid UTF-8 beat that."""
    declared = None if marked_encoding(data[:200]) else _DECLARED.match(data[:300])
    if declared is None:
        return decode_text(data)
    name = declared[1].decode()
    if b"\x1b" not in data:  # the escapes of ISO-2022 are valid UTF-8 too
        with suppress(UnicodeDecodeError):
            return Text(data.decode())
    try:
        encoding = codecs.lookup(_SPELLINGS.get(name.lower(), name)).name
        if encoding.startswith(("utf", "ascii")):
            return decode_text(data)
        with suppress(UnicodeError):
            return Text(data.decode(_SUPERSETS.get(encoding, encoding)))
        return Text(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} is damaged: it is not {name} text, as declared.") from None
    except (LookupError, UnicodeError):
        raise InputError(f"Its encoding {quoted(name)} is not known. Save it as UTF-8.") from None


class _Tree:
    def __init__(self, text: str) -> None:
        # Imported here, as it takes longer than recognising a file.
        from defusedxml.ElementTree import DefusedXMLParser

        # XML allows nothing before its declaration, but a paste often leaves an empty line there.
        self._text = text.lstrip()
        self._lines_above = text.count("\n", 0, len(text) - len(self._text))
        self._latest = Element("", {}, 0)
        self.open = [self._latest]
        self.namespace = ""
        self._parser: expat.XMLParserType = DefusedXMLParser(target=object()).parser
        self._parser.ordered_attributes = False
        self._parser.specified_attributes = True  # a DTD's defaults could multiply like entities
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda _: self.open.pop()
        self._parser.CharacterDataHandler = self._characters
        self._parser.DefaultHandlerExpand = None

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_above

    def grow(self) -> Iterator[None]:
        """Parse piece by piece, pausing after each."""
        idle = 0
        for start in range(0, len(self._text), _PIECE_CHARACTERS):
            latest = self._latest
            self._feed(self._text[start : start + _PIECE_CHARACTERS])
            idle = idle + 1 if self._latest is latest else 0
            if idle >= _PIECES_WITHOUT_A_TAG:
                raise InputError(f"Line {self._line}: a tag or a text has no end.")
            yield
        self._feed("")

    def _feed(self, piece: str) -> None:
        from defusedxml import DefusedXmlException

        try:
            self._parser.Parse(piece, not piece)
        except DefusedXmlException:
            raise InputError(
                f"Line {self._line}: it declares XML entities, which are not read, as they can "
                "grow without end or fetch other files. Write their text out in their place."
            ) from None
        except UnicodeEncodeError:
            raise InputError("It holds characters that are not text. Save it as UTF-8.") from None
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if not piece and len(self.open) > 1:
                cause = f"the file ends inside <{self.open[-1].name}>, so it was cut short"
            place = f"Line {error.lineno + self._lines_above}, column {error.offset + 1}"
            raise InputError(f"{place}: the XML is damaged: {cause}.") from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        namespace, _, name = tag.rpartition("}")
        if len(self.open) == 1:
            self.namespace = namespace
        elif len(self.open) > DEPTH:
            raise InputError(f"Line {self._line}: elements are nested more than {DEPTH} deep.")
        self._latest = Element(name, attributes, self._line)
        self.open[-1].children.append(self._latest)
        self.open.append(self._latest)

    def _characters(self, text: str) -> None:
        element = self.open[-1]
        if not element.children and not element.text:
            element.text = text.strip()
