"""The text of a file as nested blocks of properties."""

import re
from contextlib import suppress
from dataclasses import dataclass, field

from trainpath.engine.formats.options import Progress
from trainpath.engine.formats.text import Text, decode_text
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError

_DEEPEST = 32
_WIDE_THEN_BACKSLASH = re.compile(r"([^\x00-\x7f])\\")
_ESCAPE = re.compile(r"\\([n\\])")


@dataclass(slots=True)
class OudiaBlock:
    name: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    children: list["OudiaBlock"] = field(default_factory=list)

    def blocks(self, name: str) -> list["OudiaBlock"]:
        return [child for child in self.children if child.name == name]

    def text(self, key: str) -> str:
        """On one line, without its escapes."""
        value = self.values.get(key, "")
        if "\\" in value:
            value = _WIDE_THEN_BACKSLASH.sub(_without_spare_backslash, value)
            value = _ESCAPE.sub(lambda match: " " if match[1] == "n" else "\\", value)
        return " ".join(value.split())

    def index(self, key: str, count: int, what: str) -> int | None:
        """A position from 0 in a list of `count`. The program writes -1, or nothing, for none."""
        text = self.text(key)
        if text in ("", "-1"):
            return None
        if not re.fullmatch(r"\d{1,9}", text) or int(text) >= count:
            raise self.fault(key, f"{key} is {quoted(text)}, and there is no such {what}.")
        return int(text)

    def place(self, key: str) -> str:
        return f"Line {self.lines.get(key, self.line)}"

    def fault(self, key: str, cause: str) -> InputError:
        return InputError(f"{self.place(key)}: {cause}")


def _without_spare_backslash(match: re.Match[str]) -> str:
    """OuDia escapes bytes, so it doubles the 0x5C that ends some characters in CP932."""
    return match[1] if match[1].encode("cp932", "replace").endswith(b"\\") else match[0]


def decode(data: bytes) -> Text:
    """Turn the file into text. CP932 is the program's own encoding, and so no guess."""
    with suppress(UnicodeDecodeError):
        if data.startswith(b"FileType"):
            try:
                return Text(data.decode())
            except UnicodeDecodeError:
                return Text(data.decode("cp932"))
    return decode_text(data)


def parse_blocks(text: str, progress: Progress) -> OudiaBlock:
    """Read the text into its blocks, under a root without a name."""
    open_blocks = [OudiaBlock("", 1)]
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if number % 20_000 == 0:
            progress("Reading the file")
        key, equals, value = line.partition("=")
        key, block = key.strip(), open_blocks[-1]
        if equals:
            block.values[key], block.lines[key] = value, number
        elif key == ".":
            if len(open_blocks) == 1:
                raise InputError(f"Line {number} closes a block, and none is open.")
            open_blocks.pop()
        elif key.endswith("."):
            if len(open_blocks) > _DEEPEST:
                raise InputError(f"Line {number}: blocks are nested more than {_DEEPEST} deep.")
            block.children.append(OudiaBlock(key[:-1], number))
            open_blocks.append(block.children[-1])
        elif key:
            raise InputError(f"Line {number}: {quoted(key)} is neither a property nor a block.")
    if len(open_blocks) > 1:
        block = open_blocks[-1]
        raise InputError(
            f"The file is cut short: block {quoted(block.name)} of line {block.line} never ends."
        )
    return open_blocks[0]
